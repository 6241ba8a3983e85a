//! Following a solve as it goes.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Where a solve stands, as the solver claims: the checker runs only at the end.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress<N = i64> {
    /// The value of the best solution, once there is one.
    pub objective: Option<N>,
    /// No solution is better than this.
    pub bound: N,
    /// The time since the solve started.
    pub elapsed: Duration,
}

impl<N> Progress<N> {
    pub(crate) fn new(objective: Option<N>, bound: N, started: Instant) -> Self {
        Self { objective, bound, elapsed: started.elapsed() }
    }
}

/// A function that hears of each better solution and each better bound. Clones share it.
#[derive(Clone)]
pub struct Listener<N = i64>(AssertUnwindSafeFn<N>);

/// [`Options`](super::Options) may cross `catch_unwind`, and holding a listener must not change that.
type AssertUnwindSafeFn<N> = Arc<AssertUnwindSafe<Box<dyn Fn(Progress<N>) + Send + Sync>>>;

impl<N> Listener<N> {
    /// The function is called in order, on the solver's threads and while they wait, so it must be quick.
    pub fn new(listen: impl Fn(Progress<N>) + Send + Sync + 'static) -> Self {
        Self(Arc::new(AssertUnwindSafe(Box::new(listen))))
    }

    pub(crate) fn tell(&self, progress: Progress<N>) {
        (self.0.0)(progress);
    }
}

impl<N> fmt::Debug for Listener<N> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Listener")
    }
}
