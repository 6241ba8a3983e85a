//! Where the algorithms report what they find.

use super::instance::LIMIT;
use super::{Instance, Schedule};
use crate::solve::Incumbent;

/// An instance with its incumbent: the caller's own, or one connected part of it.
///
/// Algorithms count in 128 bits, since a poor schedule may cost far more than an objective can hold.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub instance: &'a Instance,
    pub incumbent: &'a Incumbent<Schedule>,
    /// Called on any news, so that a part can pass it on to the whole.
    pub relay: &'a (dyn Fn() + Sync),
}

impl<'a> Attempt<'a> {
    pub fn of(instance: &'a Instance, incumbent: &'a Incumbent<Schedule>) -> Self {
        Self { instance, incumbent, relay: &|| () }
    }

    /// The cost to beat.
    #[inline]
    pub fn objective(self) -> i128 {
        self.incumbent.objective().into()
    }

    pub fn is_proved(self) -> bool {
        self.incumbent.bound() >= self.incumbent.objective()
    }

    /// Offers a valid schedule. Returns `false` if its cost is too large to hold.
    pub fn offer(self, algorithm: &'static str, schedule: Schedule) -> bool {
        let Some(objective) = self.instance.objective(&schedule) else { return false };
        if self.incumbent.offer(algorithm, objective, || schedule) {
            (self.relay)();
        }
        true
    }

    /// Records the proof that no schedule costs less than `bound`.
    pub fn prove(self, bound: i128) {
        self.incumbent.prove(bound.min(LIMIT.into()) as i64);
        (self.relay)();
    }

    /// Offers a schedule that is proved optimal.
    pub fn settle(self, algorithm: &'static str, schedule: Schedule) {
        self.prove(self.instance.cost(&schedule));
        self.offer(algorithm, schedule);
    }
}
