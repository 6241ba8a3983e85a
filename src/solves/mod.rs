//! Long solves: stored before they are accepted, saved as they run, and taken up again after any crash.
//!
//! ```text
//!             claim              finish
//! -> queued --------> running ------------> done | cancelled | failed
//!      ^----------------'
//!    hand back, or lose the lease
//! ```
//!
//! Servers and workers meet only in the [`Store`], so it makes no difference whether they share a process. Each looks
//! there a few times a second; within one process a [`bell::Bell`] cuts the wait short.

mod bell;
mod follow;
mod location;
mod record;
mod store;
mod worker;

pub(crate) use follow::{Event, Follower, cancel};
pub(crate) use location::Location;
pub(crate) use record::{Progress, Record, SolveId, State, StoredRequest, now_ms};
pub(crate) use store::{Idempotency, Store};
pub(crate) use worker::{Worker, WorkerConfig};
