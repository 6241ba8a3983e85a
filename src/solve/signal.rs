//! Ending a solve from another thread.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Why a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The solution was proved optimal, or the instance infeasible.
    Proof,
    /// The time limit passed.
    TimeLimit,
    /// The budget of iterations was used.
    IterationLimit,
    /// The objective reached the target.
    Target,
    /// Nothing improved for the time given.
    Stalled,
    /// The caller cancelled.
    Cancelled,
    /// The algorithm ran to its end.
    Finished,
}

/// A flag that ends every solve that watches it. Clones share the flag.
#[derive(Debug, Clone)]
pub struct Signal(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    reason: OnceLock<Stop>,
    created: Instant,
    improved_at_micros: AtomicU64,
}

impl Default for Signal {
    fn default() -> Self {
        Self(Arc::new(Shared { reason: OnceLock::new(), created: Instant::now(), improved_at_micros: 0.into() }))
    }
}

impl Signal {
    /// Makes the solve return its best so far.
    pub fn cancel(&self) {
        self.raise(Stop::Cancelled);
    }

    /// The first reason raised stands.
    pub(crate) fn raise(&self, reason: Stop) {
        self.0.reason.get_or_init(|| reason);
    }

    pub(crate) fn reason(&self) -> Option<Stop> {
        self.0.reason.get().copied()
    }

    pub(super) fn note_improvement(&self) {
        self.0.improved_at_micros.store(self.0.created.elapsed().as_micros() as u64, Relaxed);
    }

    pub(super) fn since_improvement(&self) -> Duration {
        self.0.created.elapsed().saturating_sub(Duration::from_micros(self.0.improved_at_micros.load(Relaxed)))
    }
}
