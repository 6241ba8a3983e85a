//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), on a cooling schedule that fills the budget.
//!
//! A move that raises the cost by Δ is accepted with probability exp(−Δ/T), which is Metropolis's rule. Here the rule
//! is turned round: a [`Temperature`] draws the largest rise that the next move may cause, so a model can give up on a
//! move as soon as it is past that. The temperature falls geometrically with the share of the run that is over, and
//! ends at 0.
//!
//! A search that takes turns in a portfolio implements [`Model`] and resumes an [`Annealing`]. One that has its budget
//! in one piece passes a closure to [`anneal`].

use std::sync::LazyLock;
use std::time::Instant;

use super::{counters, params};
use crate::solve::{Budget, Random, Step};

params! {
    struct Params in "annealing" {
        /// The temperatures of [`anneal`]. More follow the curve more closely, and read the clock more often.
        stages: u64 = 24,
        /// The most work that an [`Annealing`] does at one temperature.
        work_per_stage: usize = 1 << 14,
    }
}

counters! {
    struct Counters { moves, accepted }
}

/// Evenly spaced quantiles of the exponential distribution, which spare each move a logarithm.
static EXPONENTIAL: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|rank| -((rank as f64 + 0.5) / 1024.0).ln()));

/// One point of a cooling schedule.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Temperature {
    /// In units of the cost.
    pub value: f64,
    /// The share of the run that is over.
    pub progress: f64,
    quantiles: &'static [f64; 1024],
}

impl Temperature {
    fn new(value: f64, progress: f64) -> Self {
        Self { value, progress, quantiles: &EXPONENTIAL }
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
    let mut value = hot;
    for left in (1..=stages).rev() {
        let temperature = Temperature::new(value, 1.0 - left as f64 / stages as f64);
        let stage = budget.share(1.0 / left as f64).slice(budget.work_left() / left);
        while stage.spend(1).is_ok() && step(temperature, &stage).is_ok() {}
        value *= if left > 2 { ratio } else { 0.0 };
    }
}

/// A solution that changes by small random moves.
pub(crate) trait Model {
    /// Draws one move, and makes it if the temperature allows.
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial;

    /// Whether the cost that its moves have added up to is the true one. Only debug builds ask.
    fn is_consistent(&self) -> bool;
}

/// What became of one move.
pub(crate) struct Trial {
    pub accepted: bool,
    /// Never much more than a turn of the portfolio, since a move cannot pause.
    pub work: usize,
}

/// A geometric fall from `hot` to `cold`, which fades linearly to 0 over the last `quench` of the run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cooling {
    pub hot: f64,
    pub cold: f64,
    pub quench: f64,
}

impl Cooling {
    fn at(self, progress: f64) -> Temperature {
        let geometric = self.hot.powf(1.0 - progress) * self.cold.powf(progress);
        let fade = if progress < 1.0 { ((1.0 - progress) / self.quench).min(1.0) } else { 0.0 };
        Temperature::new(geometric * fade, progress)
    }
}

/// One run of annealing that can be interrupted. It lasts a given time by the caller's clock, such as a [`Clock`].
pub(crate) struct Annealing {
    cooling: Cooling,
    start: u64,
    length: u64,
    counters: Counters,
}

impl Annealing {
    /// `name` labels its counters.
    pub fn new(name: &'static str, cooling: Cooling, start: u64, length: u64) -> Self {
        Self { cooling, start, length: length.max(1), counters: Counters::new(name) }
    }

    pub fn is_over(&self, now: u64) -> bool {
        now.saturating_sub(self.start) >= self.length
    }

    /// Makes moves for a short while at the temperature of `now`, which is 0 once the run is over. Returns their work.
    pub fn advance(&mut self, now: u64, model: &mut (impl Model + ?Sized), random: &mut Random) -> usize {
        let temperature = self.cooling.at((now.saturating_sub(self.start) as f64 / self.length as f64).min(1.0));
        let enough = Params::get().work_per_stage.max(1);
        let mut work = 0;
        while work < enough {
            let trial = model.step(temperature, random);
            work += trial.work;
            self.counters.moves += 1;
            self.counters.accepted += u64::from(trial.accepted);
        }
        debug_assert!(model.is_consistent());
        work
    }
}

/// Counts nanoseconds, so that a run is cold when it should be however busy the machine is; or work, if the solve
/// must be repeatable. Unlike a turn's budget, it knows when the whole search ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    /// `None` if it counts work.
    started: Option<Instant>,
    work_before: u64,
    length: u64,
}

impl Clock {
    pub fn new(budget: &Budget) -> Self {
        let started = (!budget.is_repeatable()).then(Instant::now);
        Self { started, work_before: budget.work_done(), length: budget.work_left() }
    }

    pub fn now(&self, turn: &Budget) -> u64 {
        match self.started {
            Some(started) => started.elapsed().as_nanos() as u64,
            None => turn.work_done() - self.work_before,
        }
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn left(&self, turn: &Budget) -> u64 {
        self.length.saturating_sub(self.now(turn))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rise_is_accepted_as_often_as_metropolis_says() {
        let temperature = Temperature::new(10.0, 0.0);
        let random = &mut Random::new(1, 0);
        for rise in [1.0, 10.0, 30.0f64] {
            let accepted = (0..100_000).filter(|_| rise <= temperature.threshold(random)).count();
            assert!((accepted as f64 / 100_000.0 - (-rise / 10.0).exp()).abs() < 0.005, "{rise}: {accepted}");
        }
    }

    #[test]
    fn the_stages_fall_from_hot_to_cold_and_end_at_zero() {
        let mut seen = Vec::new();
        anneal(8.0, 2.0, &Budget::unlimited().slice(24_000), |temperature, stage| {
            seen.push(temperature.value);
            stage.spend(99)
        });
        seen.dedup();
        assert_eq!((seen.len(), seen[0], seen[11].round(), seen[22].round(), seen[23]), (24, 8.0, 4.0, 2.0, 0.0));
    }

    #[test]
    fn a_cooling_is_geometric_until_its_quench() {
        let cooling = Cooling { hot: 16.0, cold: 1.0, quench: 0.5 };
        assert_eq!([0.0, 0.5, 0.75, 1.0].map(|progress| cooling.at(progress).value), [16.0, 4.0, 1.0, 0.0]);
    }
}
