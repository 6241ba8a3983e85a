//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), on a cooling schedule that fills the budget.
//!
//! A move that raises the cost by Δ is accepted with probability exp(−Δ/T), which is Metropolis's rule. Here the rule
//! is turned round: a [`Temperature`] draws the largest rise that the next move may cause, so a model can give up on a
//! move as soon as it is past that. The temperature falls geometrically with the share of the run that is over, and
//! ends at 0.

use std::sync::LazyLock;

use super::{counters, params};
use crate::solve::{Budget, Random, Step};

params! {
    struct Params in "annealing" {
        /// The temperatures of [`anneal`]. More follow the curve more closely, and read the clock more often.
        stages: u64 = 24,
    }
}

counters! {
    struct Counters { steps }
}

/// Evenly spaced quantiles of the exponential distribution, which spare each move a logarithm.
static EXPONENTIAL: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|rank| -((rank as f64 + 0.5) / 1024.0).ln()));

/// One point of a cooling schedule.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Temperature {
    /// In units of the cost.
    pub value: f64,
    quantiles: &'static [f64; 1024],
}

impl Temperature {
    fn new(value: f64) -> Self {
        Self { value, quantiles: &EXPONENTIAL }
    }

    /// Draws the most by which the next move may raise the cost.
    #[inline]
    pub fn threshold(&self, random: &mut Random) -> f64 {
        self.value * self.quantiles[random.below(self.quantiles.len())]
    }
}

/// Calls `step` until the budget ends, as the temperature falls from `hot` to `cold`. The last stage is at 0.
pub(crate) fn anneal(hot: f64, cold: f64, budget: &Budget, mut step: impl FnMut(Temperature, &Budget) -> Step) {
    let stages = Params::get().stages;
    let ratio = if cold < hot { (cold / hot).powf(1.0 / (stages as f64 - 2.0)) } else { 1.0 };
    let mut counters = Counters::new("annealing");
    let mut value = hot;
    for left in (1..=stages).rev() {
        let temperature = Temperature::new(value);
        let stage = budget.share(1.0 / left as f64).slice(budget.work_left() / left);
        while stage.spend(1).is_ok() && step(temperature, &stage).is_ok() {
            counters.steps += 1;
        }
        value *= if left > 2 { ratio } else { 0.0 };
    }
}
