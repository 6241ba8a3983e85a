//! The ways to solve an instance: for a caller, and for the driver.

use super::auto::auto;
use super::check::check;
use super::rules::{
    AFTER, COMPLETION, COUNTED, DEADLINES, ELIGIBILITY, FAMILIES, MACHINES, MAKESPAN, PINS, READS, RELEASES, TARDINESS,
};
use super::{Instance, Placement, Schedule, opening};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, RuleSet, solve_alone};

impl Instance {
    /// Finds the best schedule that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Schedule>, Error> {
        solve_alone(self, options)
    }
}

impl Problem for Instance {
    type Solution = Schedule;
    type Placement = Placement;

    const NAME: &'static str = "job-scheduling";
    const ALGORITHMS: &'static [Algorithm<Self>] = &[Algorithm {
        name: "auto",
        applies_to: "any jobs",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[
            COUNTED,
            READS,
            FAMILIES,
            AFTER,
            MACHINES,
            ELIGIBILITY,
            RELEASES,
            DEADLINES,
            PINS,
            MAKESPAN,
            COMPLETION,
            TARDINESS,
        ],
        run: auto,
    }];

    fn rule_set(&self) -> RuleSet {
        self.rules.in_force(&self.jobs)
    }

    fn open(&self, incumbent: &Incumbent<Schedule>, budget: &Budget) {
        opening::open(self, incumbent, budget);
    }

    fn check(&self, schedule: &Schedule) -> Result<i64, Vec<Finding>> {
        check(&self.jobs, &self.rules, schedule)
    }

    fn assemble(&self, placements: Vec<Placement>, _: &Budget) -> Schedule {
        let (starts, machines) = placements.into_iter().map(|Placement { start, machine }| (start, machine)).unzip();
        Schedule { starts, machines }
    }

    fn repair(&self, placements: &[Option<Placement>], budget: &Budget) -> Option<Schedule> {
        opening::repair(self, placements, budget)
    }
}
