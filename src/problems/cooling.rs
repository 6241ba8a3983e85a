//! A schedule for simulated annealing that fills whatever budget it is given.

use std::sync::LazyLock;

use crate::solve::{Budget, Random, Step};

/// The temperatures on the way down. More follow the curve more closely, and read the clock more often.
const STAGES: u64 = 24;

/// Evenly spaced quantiles of the exponential distribution, which spare each move a logarithm.
static EXPONENTIAL: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|rank| -((rank as f64 + 0.5) / 1024.0).ln()));

/// One temperature.
#[derive(Debug, Clone, Copy)]
pub(super) struct Heat {
    pub temperature: f64,
    draws: &'static [f64; 1024],
}

impl Heat {
    /// The most by which the next move may worsen the objective, by Metropolis's rule.
    #[inline]
    pub fn tolerance(&self, random: &mut Random) -> i64 {
        (self.temperature * self.draws[random.below(self.draws.len())]) as i64
    }
}

/// Calls `walk` until the budget ends, as the temperature falls geometrically from `hot` to `cold`, and lastly to 0.
pub(super) fn cool(hot: f64, cold: f64, budget: &Budget, mut walk: impl FnMut(Heat, &Budget) -> Step) {
    let ratio = if cold < hot { (cold / hot).powf(1.0 / (STAGES - 2) as f64) } else { 1.0 };
    let mut heat = Heat { temperature: hot, draws: &EXPONENTIAL };
    for left in (1..=STAGES).rev() {
        let stage = budget.share(1.0 / left as f64).slice(budget.work_left() / left);
        while stage.spend(1).and_then(|()| walk(heat, &stage)).is_ok() {}
        heat.temperature *= if left > 2 { ratio } else { 0.0 };
    }
}
