//! How jobs may run.

use std::cmp::Ordering;

use crate::solve::Rule;

pub(super) const MACHINES: Rule = Rule("machines");
pub(super) const RELEASES: Rule = Rule("release");
/// In force only if the priorities differ.
pub(super) const PRIORITIES: Rule = Rule("priority");

/// How a job occupies time. Each model allows every schedule of the one before it (Salman, lemma 3.1).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Jobs run in batches. The members of a batch start together, once the batch before has ended.
    CoScheduling,
    /// A job runs to its end once it has started.
    #[default]
    NonPreemptive,
    /// A job may be interrupted at any whole time.
    Preemptive,
}

/// All that an instance has beyond conflicts and weights. Start from [`Rules::default`] and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rules {
    /// How a job occupies time.
    pub model: Model,
    /// At most this many jobs run at once.
    pub machines: Option<usize>,
    /// What each job's end counts for; 1 by default.
    pub priorities: Option<Vec<i64>>,
    /// The earliest start of each job; 0 by default.
    pub releases: Option<Vec<i64>>,
}

/// The numbers of one vertex, or of a batch taken as one *composite* job.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Job {
    pub weight: i64,
    pub priority: i64,
    pub release: i64,
}

impl Job {
    /// What it adds to the objective by ending at `end`.
    #[inline]
    pub fn cost(self, end: i64) -> i128 {
        i128::from(self.priority) * i128::from(end)
    }

    /// What it adds if nothing is in its way.
    pub fn least_cost(self) -> i128 {
        self.cost(self.release + self.weight)
    }

    /// The order that is best on one machine: by weight over priority (Smith's rule).
    #[inline]
    pub fn by_ratio(self, other: Self) -> Ordering {
        match (self.weight, other.weight) {
            (0, _) | (_, 0) => self.weight.cmp(&other.weight),
            _ => other.cost(self.weight).cmp(&self.cost(other.weight)),
        }
    }

    /// The batch that holds both.
    pub fn with(self, other: Self) -> Self {
        Self {
            weight: self.weight.max(other.weight),
            priority: self.priority + other.priority,
            release: self.release.max(other.release),
        }
    }
}
