//! Forests and cacti of degree at most 3 (Dahal 2017, 3.4 to 3.6 and 4.2.5). O(n² log n).
//!
//! Four batches are enough, and the first lasts as long as the heaviest vertex. For each duration of the second, the
//! feasible durations of the third and fourth are bounded by a staircase. Walking along it changes O(n) lists, each in
//! O(log n). Lemma 4.8 has three batches where the second must be as long as the first, but they are not enough.

use super::elimination::Elimination;
use super::profile::{Profile, cheapest};
use crate::problems::max_coloring::kernel::Kernel;
use crate::solve::{Budget, Step};

/// An optimal batching, or `None` if the graph is too tangled for elimination.
pub(super) fn solve(kernel: &Kernel, budget: &Budget) -> Step<Option<Vec<u32>>> {
    let Some(lists) = Elimination::new(&kernel.graph, budget)? else { return Ok(None) };
    let mut stairs = Stairs { kernel, lists, too_heavy: [0; 4] };
    let range = [kernel.floor.at(1), kernel.floor.at(0)];
    let best = cheapest(&kernel.weights, range, i64::MAX, |second, below| stairs.walk(second, below, budget))?;
    let Some(profile) = best else { return Ok(None) };
    for (batch, duration) in (1..).zip(profile) {
        stairs.close(batch, kernel.heavier_than(duration), budget)?;
    }
    Ok(Some(stairs.lists.colors()))
}

struct Stairs<'a> {
    kernel: &'a Kernel,
    lists: Elimination,
    /// For each batch, how many of the first vertices it is closed to.
    too_heavy: [usize; 4],
}

impl Stairs<'_> {
    /// The cheapest third and fourth durations, if they cost less than `below`.
    fn walk(&mut self, second: i64, mut below: i64, budget: &Budget) -> Step<Option<Profile>> {
        let kernel = self.kernel;
        let mut best = None;
        let duration =
            |batch, heavy: usize| kernel.weights.get(heavy).copied().unwrap_or(0).max(kernel.floor.at(batch));
        let first_third = kernel.heavier_than(second.min(below - 1 - kernel.floor.at(3)));
        let mut fourth = kernel.len();
        self.close(1, kernel.heavier_than(second), budget)?;
        for third in first_third..=kernel.len() {
            if third > fourth {
                break;
            }
            self.close(2, third, budget)?;
            self.close(3, fourth, budget)?;
            while !self.lists.is_colorable() {
                if fourth == third {
                    return Ok(best);
                }
                fourth -= 1;
                self.close(3, fourth, budget)?;
            }
            let rest = [duration(2, third), duration(3, fourth)];
            if rest[0] + rest[1] < below {
                below = rest[0] + rest[1];
                best = Some(rest.to_vec());
            }
        }
        Ok(best)
    }

    /// Closes a batch to exactly the `heavy` first vertices.
    fn close(&mut self, batch: usize, heavy: usize, budget: &Budget) -> Step {
        let before = std::mem::replace(&mut self.too_heavy[batch], heavy);
        let change = if before < heavy { -1 } else { 1 };
        for vertex in before.min(heavy)..before.max(heavy) {
            budget.spend(self.lists.change_list(vertex, change))?;
        }
        Ok(())
    }
}
