//! The best solution and the best bound of a solve, shared by all its threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::{Finding, Signal, Stop};

/// Which way is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    Minimize,
    Maximize,
}

impl Sense {
    /// Whether `value` is strictly better than `other`.
    pub fn prefers(self, value: i64, other: i64) -> bool {
        if self == Self::Minimize { value < other } else { value > other }
    }
}

/// A solution with its value and its finder.
#[derive(Debug)]
pub(crate) struct Found<S> {
    pub solution: S,
    pub objective: i64,
    pub algorithm: &'static str,
}

/// All that is known at one time.
#[derive(Debug)]
pub(crate) struct Standing<S> {
    pub best: Option<Arc<Found<S>>>,
    pub bound: i64,
    /// Why no solution exists, once that is proved.
    pub refuted: Option<Finding>,
}

impl<S> Clone for Standing<S> {
    fn clone(&self) -> Self {
        Self { best: self.best.clone(), bound: self.bound, refuted: self.refuted.clone() }
    }
}

type Watcher<S> = Box<dyn Fn(&Standing<S>) + Send + Sync>;

/// Takes solutions and bounds from any thread, and raises its signal when they meet.
pub(crate) struct Incumbent<S> {
    sense: Sense,
    target: Option<i64>,
    signal: Signal,
    watcher: Option<Watcher<S>>,
    standing: Mutex<Standing<S>>,
    /// The shortfall of the reason in `standing`, or -1.
    shortfall: AtomicI64,
    // Copies of what `standing` holds, for inner loops to read without the lock.
    objective: AtomicI64,
    bound: AtomicI64,
}

impl<S> Incumbent<S> {
    /// Objectives are never negative, so a minimum starts with the bound 0.
    pub fn new(sense: Sense) -> Self {
        let (objective, bound) = if sense == Sense::Minimize { (i64::MAX, 0) } else { (-1, i64::MAX) };
        Self {
            sense,
            target: None,
            signal: Signal::default(),
            watcher: None,
            standing: Mutex::new(Standing { best: None, bound, refuted: None }),
            shortfall: AtomicI64::new(-1),
            objective: objective.into(),
            bound: bound.into(),
        }
    }

    /// Also raises the signal once the objective is as good as `target`.
    pub fn with_target(self, target: Option<i64>) -> Self {
        Self { target, ..self }
    }

    /// Calls `watcher` on each improvement, in order and on the solver's thread, so it must be quick.
    pub fn with_watcher(self, watcher: impl Fn(&Standing<S>) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Box::new(watcher)), ..self }
    }

    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    /// The value to beat. Before the first solution, one that any solution beats: `i64::MAX` or -1.
    #[inline]
    pub fn objective(&self) -> i64 {
        self.objective.load(Relaxed)
    }

    #[inline]
    pub fn bound(&self) -> i64 {
        self.bound.load(Relaxed)
    }

    pub fn best(&self) -> Option<Arc<Found<S>>> {
        self.standing.lock().best.clone()
    }

    pub fn standing(&self) -> Standing<S> {
        self.standing.lock().clone()
    }

    /// Offers a valid solution, which is built only if it beats the best. Returns whether it was taken.
    pub fn offer(&self, algorithm: &'static str, objective: i64, build: impl FnOnce() -> S) -> bool {
        if !self.sense.prefers(objective, self.objective()) {
            return false;
        }
        let found = Arc::new(Found { solution: build(), objective, algorithm });
        let mut standing = self.standing.lock();
        let still_best = self.sense.prefers(objective, self.objective());
        if still_best {
            standing.best = Some(found);
            self.objective.store(objective, Relaxed);
            self.signal.note_improvement();
            self.announce(&standing);
        }
        still_best
    }

    /// Replaces the best solution by a better-documented one of the same value, if `revise` gives one.
    pub fn annotate(&self, revise: impl FnOnce(&S) -> Option<S>) {
        if let Some(best) = &mut self.standing.lock().best
            && let Some(solution) = revise(&best.solution)
        {
            *best = Arc::new(Found { solution, objective: best.objective, algorithm: best.algorithm });
        }
    }

    /// Records the proof that no solution is better than `bound`.
    pub fn prove(&self, bound: i64) {
        let mut standing = self.standing.lock();
        if self.sense.prefers(standing.bound, bound) {
            standing.bound = bound;
            self.bound.store(bound, Relaxed);
            self.announce(&standing);
        }
    }

    /// Records the proof that there is no solution. An earlier reason stands.
    pub fn refute(&self, reason: Finding) {
        self.refute_by(0, reason);
    }

    /// Records the proof that the instance needs `shortfall` more of something than it has. The reason with the largest
    /// shortfall stands, since a caller who makes up a smaller one is only refused again.
    pub fn refute_by(&self, shortfall: i64, reason: Finding) {
        let mut standing = self.standing.lock();
        if self.shortfall.fetch_max(shortfall, Relaxed) < shortfall {
            standing.refuted = Some(reason);
        }
        self.signal.raise(Stop::Proof);
    }

    fn announce(&self, standing: &Standing<S>) {
        if let Some(best) = &standing.best {
            if !self.sense.prefers(standing.bound, best.objective) {
                self.signal.raise(Stop::Proof);
            } else if self.target.is_some_and(|target| !self.sense.prefers(target, best.objective)) {
                self.signal.raise(Stop::Target);
            }
        }
        if let Some(watcher) = &self.watcher {
            watcher(standing);
        }
    }
}
