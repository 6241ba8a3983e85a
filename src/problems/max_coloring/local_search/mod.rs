//! Local search over partial batchings, with penalties on the vertices that are hard to place.

mod partial;
mod pressure;
mod room;
mod walk;

use self::partial::{TABLE_LIMIT, UNPLACED};
pub(super) use self::walk::{Style, Walk};
use super::kernel::{Arena, Kernel};
use crate::search::{Budget, Random, Step};
use crate::tune;

pub(super) const NAME: &str = "local-search";

/// Walks that restart when they stall.
pub(super) struct LocalSearch<'a> {
    walk: Option<Walk<'a>>,
    random: Random,
    restarts: u64,
    patience: u64,
}

impl<'a> LocalSearch<'a> {
    pub fn new(random: Random) -> Self {
        Self { walk: None, random, restarts: 0, patience: 0 }
    }

    /// Whether the search's table fits in memory.
    pub fn can_hold(arena: &Arena) -> bool {
        let batches =
            arena.best().map_or(arena.kernel.limits.slots.min(arena.kernel.len()), |best| Kernel::batches(&best).len());
        batches.max(arena.kernel.floor.durations().len()) * arena.kernel.len() <= TABLE_LIMIT
    }

    pub fn resume(&mut self, arena: &'a Arena, budget: &Budget) -> Step {
        while arena.bound() < arena.best_cost() {
            let walk = self.walk.get_or_insert_with(|| {
                let start = arena.best().unwrap_or_else(|| vec![UNPLACED; arena.kernel.len()]);
                let mut style = Style::default();
                if self.restarts > 0 {
                    style.price *= tune!("vary", 2.0f64).powf(2.0 * self.random.unit() - 1.0) as f32;
                }
                self.restarts += 1;
                self.patience =
                    (tune!("pat", 200.0) as u64 * arena.kernel.len() as u64) << self.restarts.trailing_zeros();
                Walk::new(&arena.kernel, &start, style, Random::new(self.random.bits(), 0))
            });
            walk.aim_below(arena.best_cost());
            let ending = walk.run(arena.bound(), self.patience, budget);
            if let Some(labels) = walk.take_improvement() {
                arena.offer(NAME, &labels);
            }
            ending?;
            budget.check()?;
            self.walk = None;
        }
        Ok(())
    }
}
