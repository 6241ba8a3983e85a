//! The ways to make and to solve an instance: for a caller, and for the driver.

use itertools::Itertools;

use super::greedy::{self, PriorityRule};
use super::instance::LIMIT;
use super::rules::Job;
use super::view::ScheduleView;
use super::{Instance, Model, Placement, Rules, Schedule, algorithms, batches, bounds, check};
use crate::graph::Conflicts;
use crate::problems::check_amounts;
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, RuleSet, solve_alone};

impl Instance {
    /// An instance with one weight (a duration, 0 or more) for each vertex.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a weight, priority or release is missing or negative, if there is no machine, or if a
    /// time or the objective of a first schedule is too large for 62 bits.
    pub fn new(conflicts: Conflicts, weights: Vec<i64>, rules: Rules) -> Result<Self, Error> {
        let invalid = |code, detail: &str| Error::Invalid(Finding::new(code, detail, []));
        let count = conflicts.len();
        let priorities = rules.priorities.unwrap_or_else(|| vec![1; count]);
        let releases = rules.releases.unwrap_or_else(|| vec![0; count]);
        let total_weight = check_amounts("weights", &weights, count)?;
        let total_priority = check_amounts("priorities", &priorities, count)?;
        // Releases are never added up, so only their number and their signs matter here.
        check_amounts("releases", &releases.iter().map(|release| release.signum()).collect_vec(), count)?;
        if rules.machines == Some(0) {
            return Err(invalid("no_machines", "there must be at least one machine"));
        }
        let horizon = total_weight.saturating_add(releases.iter().copied().max().unwrap_or(0));
        if horizon >= LIMIT / 2 {
            let detail = "the weights and the last release add up to more than can be held exactly; use a coarser unit";
            return Err(invalid("too_large", detail));
        }

        let jobs = (0..count).map(|v| Job { weight: weights[v], priority: priorities[v], release: releases[v] });
        let mut instance = Self::of_jobs(conflicts, jobs.collect(), rules.model, rules.machines);
        if total_priority.saturating_mul(horizon) >= LIMIT {
            let first = greedy::build(&instance, PriorityRule::PLAIN, &Budget::unlimited().slice(0)).schedule;
            let detail = "the sum of priority × end is more than can be held exactly; use a coarser unit for either";
            instance.objective(&first).ok_or_else(|| invalid("too_large", detail))?;
            instance.affordable = Some(first);
        }
        Ok(instance)
    }

    /// Finds the best schedule that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Schedule>, Error> {
        solve_alone(self, options)
    }
}

impl Problem for Instance {
    type Solution = Schedule;
    type Placement = Placement;

    const NAME: &'static str = "sum-multicoloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = algorithms::ALGORITHMS;

    fn rule_set(&self) -> RuleSet {
        self.rules_in_force().clone()
    }

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        let view = &ScheduleView::of(self, incumbent);
        greedy::offer_first(view, "greedy", &budget.share(0.5));
        bounds::prove_first(view, &budget.share(0.5));
    }

    fn check(&self, schedule: &Schedule) -> Result<i64, Vec<Finding>> {
        check::check(self, schedule)
    }

    fn assemble(&self, placements: Vec<Placement>, _: &Budget) -> Schedule {
        if self.model() != Model::CoScheduling {
            return Schedule::unbatched(placements.into_iter().map(|placement| placement.segments).collect());
        }
        let mut schedule = batches::in_order(self, &placements.iter().map(|placement| placement.batch).collect_vec());
        for (earliest, given) in schedule.segments.iter_mut().zip(placements) {
            if !given.segments.is_empty() {
                *earliest = given.segments;
            }
        }
        schedule
    }

    fn repair(&self, placements: &[Option<Placement>], budget: &Budget) -> Option<Schedule> {
        Some(greedy::repair(self, placements, budget))
    }
}
