//! The only way a search learns that it must stop.
//!
//! A search reports its work with [`Budget::spend`] and returns as soon as that fails. Counting work does two jobs:
//! the clock is read only now and then, and a run limited by work alone is the same on every machine.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::{Cores, Random, Signal, Spent, Step, Stop};
use crate::graph::Meter;

/// The work in one iteration of `max_iterations`: about a tenth of a millisecond.
const WORK_PER_ITERATION: u64 = 1 << 16;
/// The work between two looks at the clock. Less stops sooner and reads the clock more often.
const WORK_PER_POLL: u64 = 1 << 14;

/// The limits of a solve, in a form that can cross threads.
#[derive(Debug, Clone)]
pub(crate) struct Terms {
    pub deadline: Option<Instant>,
    /// A limit on iterations also makes the solve repeatable: it runs on one thread, and shares are of work.
    pub iterations: Option<u64>,
    /// The longest time without an improvement on the first signal.
    pub stall: Option<Duration>,
    pub signals: Vec<Signal>,
    pub seed: u64,
    pub threads: usize,
    pub cores: Cores,
}

/// What one thread may still spend.
#[derive(Debug, Clone)]
pub(crate) struct Budget {
    terms: Rc<Terms>,
    /// The work done on this thread, shared with the budgets that this one was cut from.
    odometer: Rc<Cell<u64>>,
    work_limit: u64,
    deadline: Option<Instant>,
    on_borrowed_core: bool,
    next_poll: Cell<u64>,
}

impl Budget {
    pub fn new(terms: Terms) -> Self {
        Self {
            work_limit: terms.iterations.map_or(u64::MAX, |count| count.saturating_mul(WORK_PER_ITERATION)),
            deadline: terms.deadline,
            terms: Rc::new(terms),
            odometer: Rc::default(),
            on_borrowed_core: false,
            next_poll: Cell::new(0),
        }
    }

    /// A budget that never ends, on one thread. For work that is known to be short.
    pub fn unlimited() -> Self {
        let signals = Vec::new();
        let cores = Cores::new(1);
        Self::new(Terms { deadline: None, iterations: None, stall: None, signals, seed: 0, threads: 1, cores })
    }

    /// Records `work` units, each about one pass of an inner loop (a nanosecond or two). Cheap enough for any loop.
    #[inline]
    pub fn spend(&self, work: usize) -> Step {
        let done = self.odometer.get() + work as u64;
        self.odometer.set(done);
        if done < self.next_poll.get() { Ok(()) } else { self.check() }
    }

    /// Looks at every limit now.
    #[cold]
    pub fn check(&self) -> Step {
        if self.exhausted().is_some() || self.on_borrowed_core && self.terms.cores.overbooked() {
            self.next_poll.set(0);
            return Err(Spent);
        }
        self.next_poll.set(self.work_limit.min(self.odometer.get() + WORK_PER_POLL));
        Ok(())
    }

    /// The limit that has been reached, if any.
    pub fn exhausted(&self) -> Option<Stop> {
        let Terms { signals, stall, .. } = &*self.terms;
        if let (Some(signal), Some(stall)) = (signals.first(), stall)
            && signal.since_improvement() >= *stall
        {
            signal.raise(Stop::Stalled);
        }
        if let Some(reason) = signals.iter().find_map(Signal::reason) {
            Some(reason)
        } else if self.odometer.get() >= self.work_limit {
            Some(Stop::IterationLimit)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Stop::TimeLimit)
        } else {
            None
        }
    }

    /// A part of this budget that also ends after `work` units. What it spends counts here too.
    pub fn slice(&self, work: u64) -> Self {
        let work_limit = self.work_limit.min(self.odometer.get().saturating_add(work));
        Self { work_limit, next_poll: Cell::new(0), ..self.clone() }
    }

    /// A part of this budget that ends after `fraction` of what is left: of the work if the solve is repeatable,
    /// otherwise of the time.
    pub fn share(&self, fraction: f64) -> Self {
        if self.is_repeatable() {
            return self.slice((self.work_limit.saturating_sub(self.odometer.get()) as f64 * fraction) as u64);
        }
        let now = Instant::now();
        let deadline = self.deadline.map(|deadline| now + deadline.saturating_duration_since(now).mul_f64(fraction));
        Self { deadline, next_poll: Cell::new(0), ..self.clone() }
    }

    /// A part of this budget that ends after `fraction` of the time or of the work that is left, whichever is sooner.
    pub fn part(&self, fraction: f64) -> Self {
        self.share(fraction).slice((self.work_left() as f64 * fraction) as u64)
    }

    /// This budget, in which spending cannot fail before `work` is done: for a first solution, which is owed however
    /// late it is.
    pub fn assured(&self, work: usize) -> Self {
        Self { next_poll: Cell::new(self.odometer.get() + work as u64), ..self.clone() }
    }

    /// This budget, ended also by `signal`: for an inner solve with an incumbent of its own.
    pub fn until(&self, signal: &Signal) -> Self {
        self.amended(|terms| terms.signals.push(signal.clone()))
    }

    /// This budget with no helper threads and another seed: for an inner solve that runs inside a portfolio's task.
    pub fn inner(&self, seed: u64) -> Self {
        self.amended(|terms| (terms.threads, terms.seed) = (1, seed))
    }

    fn amended(&self, amend: impl FnOnce(&mut Terms)) -> Self {
        let mut terms = Terms::clone(&self.terms);
        amend(&mut terms);
        Self { terms: Rc::new(terms), next_poll: Cell::new(0), ..self.clone() }
    }

    /// Roughly the work that is left, counting a unit as a nanosecond: for choosing between a quick and a slow plan.
    pub fn work_left(&self) -> u64 {
        let by_time = self.deadline.filter(|_| !self.is_repeatable());
        let nanos = by_time.map_or(u64::MAX, |at| at.saturating_duration_since(Instant::now()).as_nanos() as u64);
        nanos.min(self.work_limit.saturating_sub(self.odometer.get()))
    }

    /// The work done on this thread so far.
    pub fn work_done(&self) -> u64 {
        self.odometer.get()
    }

    /// The most threads that a portfolio will run at once.
    pub fn threads(&self) -> usize {
        if self.is_repeatable() { 1 } else { self.terms.threads.clamp(1, self.terms.cores.total()) }
    }

    /// Random numbers that depend only on the solve's seed and on `stream`.
    pub fn random(&self, stream: u64) -> Random {
        Random::new(self.terms.seed, stream)
    }

    /// Whether the solve must give the same result each time, and so may go by work alone.
    pub fn is_repeatable(&self) -> bool {
        self.terms.iterations.is_some()
    }

    /// The terms for a helper thread that works within this budget.
    pub(super) fn terms(&self) -> Terms {
        Terms { deadline: self.deadline, ..Terms::clone(&self.terms) }
    }

    /// The budget of a helper thread, which also ends when its core is wanted back.
    pub(super) fn borrowed(terms: Terms) -> Self {
        Self { on_borrowed_core: true, ..Self::new(terms) }
    }
}

impl Meter for Budget {
    #[inline]
    fn spend(&self, work: usize) -> Step {
        Budget::spend(self, work)
    }

    fn check(&self) -> Step {
        Budget::check(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_ends_first_and_counts_against_its_parent() {
        let parent = Budget::unlimited().slice(100);
        let child = parent.slice(60);
        assert_eq!([child.spend(59), child.spend(1), parent.spend(39)], [Ok(()), Err(Spent), Ok(())]);
        assert_eq!(parent.spend(1), Err(Spent));
        assert_eq!(parent.exhausted(), Some(Stop::IterationLimit));
    }

    #[test]
    fn assured_work_outlasts_the_budget_and_no_more_does() {
        let assured = Budget::unlimited().slice(0).assured(100);
        assert_eq!([assured.spend(99), assured.spend(1)], [Ok(()), Err(Spent)]);
    }

    #[test]
    fn an_inner_signal_leaves_the_outer_budget_running() {
        let outer = Budget::unlimited();
        let signal = Signal::default();
        let inner = outer.until(&signal);
        signal.cancel();
        assert_eq!((inner.exhausted(), outer.exhausted()), (Some(Stop::Cancelled), None));
    }
}
