//! Where the algorithms report what they find.

use super::instance::LIMIT;
use super::{Instance, Schedule};
use crate::solve::{Incumbent, Postsolve, Step, View};

pub(super) type ScheduleView<'a> = View<'a, Schedule, Subproblem<'a>>;

/// The caller's own instance, or one connected component of it with an incumbent of its own.
pub(super) struct Subproblem<'a> {
    pub instance: &'a Instance,
    /// Passes a component's best schedule and bound on to the whole instance.
    pub relay: &'a (dyn Fn() + Sync),
}

impl Postsolve for Subproblem<'_> {
    type Candidate = Schedule;
    type Solution = Schedule;

    /// A poor schedule may cost more than an objective can hold. It is then given one that is never taken.
    fn objective(&self, schedule: &Schedule) -> i64 {
        self.instance.objective(schedule).unwrap_or(i64::MAX)
    }

    fn solution(&self, schedule: &Schedule) -> Schedule {
        schedule.clone()
    }
}

impl<'a> ScheduleView<'a> {
    pub fn of(instance: &'a Instance, incumbent: &'a Incumbent<Schedule>) -> Self {
        Self::new(incumbent, Subproblem { instance, relay: &|| () })
    }

    pub fn is_proved(&self) -> bool {
        self.bound() >= self.objective()
    }

    /// Records a bound in the 128 bits that the algorithms count in.
    pub fn prove_cost(&self, bound: i128) {
        self.prove(bound.min(LIMIT.into()) as i64);
    }

    /// Ends a search's turn, so that the whole instance hears of a component's progress as it is made.
    pub fn after_turn(&self, ending: Step) -> Step {
        (self.relay)();
        ending
    }
}
