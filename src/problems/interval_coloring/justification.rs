//! Turns a layout upside down and lets it settle, over and over.
//!
//! First-fit from the top down gives a layout that is no higher (pins and alignment aside), and often lower, as each
//! vertex may drop into a gap that was above it. Noise in the order keeps the layouts changing. It never lists the
//! pairs of a resource or of spans, so it works at any size.

use super::first_fit::first_fit;
use super::{Instance, Layout};
use crate::solve::{Budget, Incumbent, Random, Step};

/// The greatest noise on a vertex's place in the order, as a multiple of its weight.
const NOISE: f64 = 2.0;
/// The passes after which a layout that is still higher than the one it came from is dropped.
const PATIENCE: u32 = 4;

pub(super) struct Justification<'a> {
    instance: &'a Instance,
    random: Random,
    /// The lowest layout so far, whatever the capacity, and its height.
    home: (Vec<i64>, i64),
    current: Vec<i64>,
    passes_away: u32,
    /// Whether the last pass brought nothing new, so that the next needs noise.
    is_stuck: bool,
}

impl<'a> Justification<'a> {
    pub fn new(instance: &'a Instance, draft: &[i64], random: Random) -> Self {
        let home = (draft.to_vec(), instance.height(draft));
        Self { instance, random, home, current: draft.to_vec(), passes_away: 0, is_stuck: false }
    }

    /// Builds and offers one layout.
    pub fn pass(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        if let Some(best) = incumbent.best().filter(|best| best.objective < self.home.1) {
            *self = Self::new(self.instance, best.solution.starts(), self.random.clone());
        }
        budget.spend(48 * self.instance.len())?;
        let noise = if self.is_stuck && self.passes_away == 0 { NOISE * self.random.unit().powi(2) } else { 0.0 };
        let order = self.instance.order_by(|vertex| {
            let weight = self.instance.weights()[vertex];
            -(self.current[vertex] + weight).saturating_add((noise * self.random.unit() * weight as f64) as i64)
        });
        self.current = first_fit(self.instance, &order, budget)?;
        let height = self.instance.offer(incumbent, "justification", &self.current);
        self.is_stuck = height >= self.home.1;
        self.passes_away += 1;
        if height <= self.home.1 {
            (self.home, self.passes_away) = ((self.current.clone(), height), 0);
        } else if self.passes_away == PATIENCE {
            (self.current, self.passes_away) = (self.home.0.clone(), 0);
        }
        Ok(())
    }
}
