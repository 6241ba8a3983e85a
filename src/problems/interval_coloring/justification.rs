//! Justification (Valls, Ballestín and Quintanilla 2005): turns a layout upside down and lets it settle, over and over.
//!
//! First-fit from the top down gives a layout that is no higher (pins and alignment aside), and often lower, as each
//! vertex may drop into a gap that was above it. Noise in the order keeps the layouts changing. It never lists the
//! pairs of a resource or of spans, so it works at any size.

use super::first_fit::first_fit;
use super::{Instance, Layout};
use crate::engines::{counters, params};
use crate::solve::{Budget, Incumbent, Random, Step};

params! {
    struct Params in "interval_coloring.justification" {
        /// The greatest noise on a vertex's place in the order, as a multiple of its weight.
        noise: f64 = 2.0,
        /// The passes after which a layout that is still higher than the best is dropped.
        patience: u32 = 4,
    }
}

counters! {
    struct Counters { passes, improvements }
}

pub(super) struct Justification<'a> {
    instance: &'a Instance,
    random: Random,
    /// The lowest layout so far, whatever the capacity, and its height.
    best: Vec<i64>,
    best_height: i64,
    current: Vec<i64>,
    /// The passes since `current` was last as low as `best`.
    passes_above: u32,
    /// Whether the last pass brought nothing new, so that the next needs noise.
    is_stuck: bool,
    counters: Counters,
}

impl<'a> Justification<'a> {
    pub fn new(instance: &'a Instance, draft: &[i64], random: Random) -> Self {
        Self {
            instance,
            random,
            best: draft.to_vec(),
            best_height: instance.height(draft),
            current: draft.to_vec(),
            passes_above: 0,
            is_stuck: false,
            counters: Counters::new("interval_coloring.justification"),
        }
    }

    /// Builds and offers one layout.
    pub fn pass(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        let params = Params::get();
        if let Some(best) = incumbent.best().filter(|best| best.objective < self.best_height) {
            self.current.copy_from_slice(best.solution.starts());
            self.keep_current(best.objective);
            self.is_stuck = false;
        }
        budget.spend(48 * self.instance.len())?;
        let needs_noise = self.is_stuck && self.passes_above == 0;
        let noise = if needs_noise { params.noise * self.random.unit().powi(2) } else { 0.0 };
        let order = self.instance.order_by(|vertex| {
            let weight = self.instance.weights()[vertex];
            -(self.current[vertex] + weight).saturating_add((noise * self.random.unit() * weight as f64) as i64)
        });
        self.current = first_fit(self.instance, &order, budget)?;
        let height = self.instance.offer(incumbent, "justification", &self.current);
        self.is_stuck = height >= self.best_height;
        self.counters.passes += 1;
        self.counters.improvements += u64::from(!self.is_stuck);
        self.passes_above += 1;
        if height <= self.best_height {
            self.keep_current(height);
        } else if self.passes_above >= params.patience {
            self.current.clone_from(&self.best);
            self.passes_above = 0;
        }
        Ok(())
    }

    fn keep_current(&mut self, height: i64) {
        self.best.clone_from(&self.current);
        self.best_height = height;
        self.passes_above = 0;
    }
}
