//! The one way through, for any problem: read, validate, solve, check, write.

mod endpoint;
mod job;
mod prepared;
mod saved;
mod solved;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use self::endpoint::{AlgorithmInfo, Components, ENDPOINTS, Endpoint, describe};
use crate::format::{Decimal, Error, Output, Summary, Verdict};
use crate::solve::{Control, Options, Stop};

/// Hears of each improvement, on the solver's thread. Keeping the answer is cheap; writing it is not.
pub(crate) type Watcher = Arc<dyn Fn(Arc<dyn Answer>) + Send + Sync>;

/// A validated request for any problem. It can be solved more than once.
pub(crate) trait Job: Send + Sync {
    fn options(&self) -> &Options;

    /// Whether it brings a plan to start from, or to verify.
    fn has_plan(&self) -> bool;

    /// The things to schedule plus the entries that describe their conflicts.
    fn size(&self) -> usize;

    /// A generous estimate of the bytes that solving and answering take on one thread.
    fn footprint(&self) -> usize;

    /// When the search must end for the answer to be ready within the time limit, counted from `started`.
    fn deadline(&self, started: Instant) -> Instant;

    fn solve(self: Arc<Self>, control: &Control, watcher: Option<Watcher>) -> Result<Arc<dyn Answer>, Error>;

    /// Solves on from a JSON answer that this request was given earlier. The result is never worse than that.
    fn resume(self: Arc<Self>, saved: &str, control: &Control, watcher: Watcher) -> Result<Arc<dyn Answer>, Error>;

    /// Reads such an answer back, to write it in another form. `None` if its version read the request differently.
    fn recall(self: Arc<Self>, saved: &str, control: &Control) -> Result<Option<Arc<dyn Answer>>, Error>;

    /// Judges the request's `solution`, and writes that as JSON.
    fn verify(&self, control: &Control) -> Result<(Verdict, Vec<u8>), Error>;
}

/// Where a solve stands or ended. The checker runs before any of it is written.
pub(crate) trait Answer: Send + Sync {
    /// The objective and the bound as the solver claims them: for showing progress.
    fn progress(&self) -> (Option<Decimal>, Decimal);

    /// `None` while the solve runs.
    fn stopped_by(&self) -> Option<Stop>;

    /// Checks and writes the answer. Its `elapsed_ms` counts from `started`.
    fn write(&self, output: Output, started: Instant) -> Result<(Summary, Vec<u8>), Error>;
}
