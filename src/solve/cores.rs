//! Shares processor cores among solves.
//!
//! Each solve holds one core throughout. It borrows idle ones for its helper threads, and hands them back as soon as
//! another solve starts, so a lone request uses the whole machine and nobody waits for a helper.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A count of cores, and of how many are in use. Clones share the count.
#[derive(Debug, Clone)]
pub(crate) struct Cores {
    total: usize,
    busy: Arc<AtomicUsize>,
}

/// One core, in use until this is dropped.
#[derive(Debug)]
pub(crate) struct Core(Arc<AtomicUsize>);

impl Cores {
    pub fn new(total: usize) -> Self {
        Self { total: total.max(1), busy: Arc::default() }
    }

    /// The cores this process may use, within its container's limit.
    pub fn available() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    pub fn total(&self) -> usize {
        self.total
    }

    /// Takes a core even if none is idle; a borrower then gives way.
    pub fn occupy(&self) -> Core {
        self.busy.fetch_add(1, Relaxed);
        Core(self.busy.clone())
    }

    pub(super) fn borrow(&self) -> Option<Core> {
        let taken = self.busy.fetch_update(Relaxed, Relaxed, |busy| (busy < self.total).then_some(busy + 1));
        taken.ok().map(|_| Core(self.busy.clone()))
    }

    pub(super) fn overbooked(&self) -> bool {
        self.busy.load(Relaxed) > self.total
    }
}

impl Drop for Core {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}
