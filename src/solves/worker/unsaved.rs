//! The improvements of a running solve, between the solver's threads and the database.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use crate::pipeline::Answer;
use crate::solves::record::Progress;

/// The most events in one save. Past that every second one is dropped, but never the latest.
const MOST_EVENTS: usize = 100;

#[derive(Default)]
pub(super) struct Unsaved(Mutex<Improvements>);

#[derive(Clone, Default)]
pub(super) struct Improvements {
    /// `None` if the best is saved.
    pub best: Option<Arc<dyn Answer>>,
    /// Each with its place among all the improvements of this run.
    events: Vec<(u64, Progress)>,
    count: u64,
}

impl Unsaved {
    pub fn add(&self, answer: Arc<dyn Answer>, elapsed: Duration) {
        let ((objective, bound), mut all) = (answer.progress(), self.0.lock());
        if all.events.len() >= MOST_EVENTS {
            all.events = all.events.iter().copied().step_by(2).collect();
        }
        let event = (all.count, Progress { objective, bound, elapsed_ms: elapsed.as_millis() as u64 });
        all.events.push(event);
        all.count += 1;
        all.best = Some(answer);
    }

    /// They stay here until they are known to be saved.
    pub fn peek(&self) -> Improvements {
        self.0.lock().clone()
    }

    pub fn forget(&self, saved: &Improvements) {
        let mut all = self.0.lock();
        all.events.retain(|&(place, _)| place >= saved.count);
        if all.count == saved.count {
            all.best = None;
        }
    }
}

impl Improvements {
    pub fn events(&self) -> Vec<Progress> {
        self.events.iter().map(|&(_, progress)| progress).collect()
    }
}
