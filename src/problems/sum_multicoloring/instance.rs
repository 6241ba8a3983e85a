//! An instance of sum multi-coloring.

use itertools::Itertools;

use super::attempt::Attempt;
use super::greedy::{self, Recipe};
use super::rules::Job;
use super::{Model, Placement, Rules, Schedule, Segments, algorithms, batches, bounds, check};
use crate::graph::Conflicts;
use crate::problems::check_amounts;
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, solve_alone};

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
    /// The weight of every job, if that makes the three models one problem.
    round: Option<i64>,
    /// Where a careless schedule would cost more than [`LIMIT`], one that does not.
    affordable: Option<Schedule>,
}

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
            let first = greedy::build(&instance, Recipe::PLAIN, &Budget::unlimited().slice(0)).schedule;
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

    /// From numbers that are known to be valid.
    pub(super) fn of_jobs(conflicts: Conflicts, jobs: Vec<Job>, model: Model, machines: Option<usize>) -> Self {
        let has_releases = jobs.iter().any(|job| job.release > 0);
        let shared_weight = jobs.iter().map(|job| job.weight).all_equal_value().ok();
        let round = shared_weight.filter(|&w| !has_releases && (w == 1 || w > 1 && model != Model::Preemptive));
        let machines = machines.filter(|&machines| machines < jobs.len());
        Self { conflicts, jobs, model, machines, has_releases, round, affordable: None }
    }

    pub(crate) fn model(&self) -> Model {
        self.model
    }

    pub(crate) fn weight(&self, vertex: usize) -> i64 {
        self.jobs[vertex].weight
    }

    pub(super) fn len(&self) -> usize {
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

    pub(super) fn has_equal_priorities(&self) -> bool {
        self.jobs.iter().map(|job| job.priority).all_equal()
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

    /// The schedule for segments that are valid in [`Self::model_in_effect`], which is not co-scheduling.
    pub(super) fn schedule(&self, segments: Vec<Segments>) -> Schedule {
        let schedule = Schedule::unbatched(segments);
        match self.round {
            Some(_) if self.model == Model::CoScheduling => batches::in_order(self, &batches::of(self, &schedule)),
            _ => schedule,
        }
    }

    pub(super) fn cost(&self, schedule: &Schedule) -> i128 {
        self.jobs.iter().enumerate().map(|(vertex, job)| job.cost(schedule.end(vertex))).sum()
    }

    /// The cost, unless it is too large.
    pub(super) fn objective(&self, schedule: &Schedule) -> Option<i64> {
        i64::try_from(self.cost(schedule)).ok().filter(|&cost| cost < LIMIT)
    }

    /// Offers greedy's schedule. Returns whether that is the one that the paper's analysis is about.
    pub(super) fn offer_first(&self, attempt: Attempt, algorithm: &'static str, budget: &Budget) -> bool {
        let first = greedy::build(self, Recipe::PLAIN, budget);
        let offered = attempt.offer(algorithm, first.schedule);
        if let (false, Some(affordable)) = (offered, &self.affordable) {
            attempt.offer(algorithm, affordable.clone());
        }
        offered && first.thorough
    }
}

impl Problem for Instance {
    type Solution = Schedule;
    type Placement = Placement;

    const NAME: &'static str = "sum-multicoloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = algorithms::ALGORITHMS;

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        let attempt = Attempt::of(self, incumbent);
        self.offer_first(attempt, "greedy", &budget.share(0.5));
        bounds::prove_first(attempt, &budget.share(0.5));
    }

    fn check(&self, schedule: &Schedule) -> Result<i64, Vec<Finding>> {
        check::check(self, schedule)
    }

    fn assemble(&self, placements: Vec<Placement>, _: &Budget) -> Schedule {
        if self.model != Model::CoScheduling {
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
