//! An instance of sum multi-coloring.

use itertools::Itertools;

use super::rules::{Job, MACHINES, PRIORITIES, RELEASES};
use super::{Model, Schedule};
use crate::graph::Conflicts;
use crate::solve::{Finding, Rule, RuleSet};

/// Times and objectives stay below this, so that any two can be added.
pub(super) const LIMIT: i64 = i64::MAX / 2;

/// Jobs with their conflicts, and the rules that they run by.
#[derive(Debug, Clone)]
pub struct Instance {
    conflicts: Conflicts,
    jobs: Vec<Job>,
    model: Model,
    /// `None` if there are enough for all jobs.
    machines: Option<usize>,
    has_releases: bool,
    rules: RuleSet,
    /// The weight of every job, if that makes the three models one problem.
    round: Option<i64>,
    /// Where a careless schedule would cost more than [`LIMIT`], one that does not.
    pub(super) affordable: Option<Schedule>,
}

impl Instance {
    /// From numbers that are known to be valid.
    pub(super) fn of_jobs(conflicts: Conflicts, jobs: Vec<Job>, model: Model, machines: Option<usize>) -> Self {
        let has_releases = jobs.iter().any(|job| job.release > 0);
        let shared_weight = jobs.iter().map(|job| job.weight).all_equal_value().ok();
        let round = shared_weight.filter(|&w| !has_releases && (w == 1 || w > 1 && model != Model::Preemptive));
        let machines = machines.filter(|&machines| machines < jobs.len());
        let has_priorities = !jobs.iter().map(|job| job.priority).all_equal();
        let rules =
            RuleSet::of([(MACHINES, machines.is_some()), (RELEASES, has_releases), (PRIORITIES, has_priorities)]);
        Self { conflicts, jobs, model, machines, has_releases, rules, round, affordable: None }
    }

    pub(crate) fn model(&self) -> Model {
        self.model
    }

    pub(crate) fn weight(&self, vertex: usize) -> i64 {
        self.jobs[vertex].weight
    }

    pub(crate) fn len(&self) -> usize {
        self.jobs.len()
    }

    pub(super) fn conflicts(&self) -> &Conflicts {
        &self.conflicts
    }

    pub(super) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    pub(super) fn machines(&self) -> Option<usize> {
        self.machines
    }

    pub(super) fn has_releases(&self) -> bool {
        self.has_releases
    }

    pub(super) fn rules_in_force(&self) -> &RuleSet {
        &self.rules
    }

    /// Whether every rule in force is among those that a method supports.
    pub(super) fn has_only(&self, supported: &[Rule]) -> bool {
        self.rules.first_unsupported(supported).is_none()
    }

    /// The same, with the evidence for refusing a named algorithm.
    pub(super) fn require_only(&self, supported: &[Rule]) -> Result<(), Finding> {
        let Some(rule) = self.rules.first_unsupported(supported) else { return Ok(()) };
        let late = self.jobs.iter().position(|job| job.release > 0);
        Err(match rule {
            MACHINES => Finding::new(rule.0, "it cannot keep to a limit on machines", []),
            RELEASES => Finding::new(rule.0, "it needs every release to be 0, unlike that of", late),
            Rule(name) => Finding::new(name, format!("it cannot honour {name}"), []),
        })
    }

    /// The one weight of all jobs, where that lets the best schedule run in rounds of this length whatever the
    /// model. The problem is then sum colouring.
    pub(super) fn round(&self) -> Option<i64> {
        self.round
    }

    /// The model to solve: the non-preemptive one wherever that has the same optimum.
    pub(super) fn model_in_effect(&self) -> Model {
        if self.round.is_some() { Model::NonPreemptive } else { self.model }
    }

    pub(super) fn cost(&self, schedule: &Schedule) -> i128 {
        self.jobs.iter().enumerate().map(|(vertex, job)| job.cost(schedule.end(vertex))).sum()
    }

    /// The cost, unless it is too large.
    pub(super) fn objective(&self, schedule: &Schedule) -> Option<i64> {
        i64::try_from(self.cost(schedule)).ok().filter(|&cost| cost < LIMIT)
    }
}
