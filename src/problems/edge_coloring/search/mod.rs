//! Local search among partial batchings that cost less than the best so far.
//!
//! No batch is ever shorter than its level of the floor, so near the bound almost all durations are fixed, and what is
//! left is to fit the edges. An unplaced edge takes the place that pushes out the least penalty, and may swap a chain
//! to get it. Edges that keep being pushed out gather penalty, until it pays to lengthen a batch for one of them and to
//! shorten another. When no edge is unplaced, that is the new best.

mod moves;
mod walk;

use self::walk::Walk;
use super::{Batching, Instance};
use crate::solve::{Budget, Incumbent, Random, Step};

/// The moves without a new best after which the penalties are forgotten, for each edge, at least and at most.
const PATIENCE: [usize; 2] = [20, 200];
/// Past this many moves, patience grows a hundred times slower, as most edges of a large instance play no part.
const MOST_PATIENCE: usize = 20_000;
/// With more edges than this unplaced by then, the walk has lost its way and goes back to the best batching.
const LOST: usize = 16;
/// Offering a batching costs about this much for each edge.
const OFFER_WORK: usize = 16;

pub(super) struct Search<'a> {
    instance: &'a Instance,
    random: Random,
    walk: Option<Walk<'a>>,
    /// The best cost when the walk began or last improved on it.
    known: i64,
    moves_left: usize,
    /// By how much the next best is to beat this one. It grows while offering costs more than finding.
    stride: i64,
    work_since_offer: usize,
}

impl<'a> Search<'a> {
    pub const NAME: &'static str = "local-search";

    pub fn new(instance: &'a Instance, random: Random) -> Self {
        Self { instance, random, walk: None, known: i64::MAX, moves_left: 0, stride: 1, work_since_offer: 0 }
    }

    /// Goes on until the budget ends, as it does when the incumbent is proved.
    pub fn resume(&mut self, incumbent: &Incumbent<Batching>, budget: &Budget) -> Step {
        let (instance, offer_work) = (self.instance, OFFER_WORK * self.instance.len());
        loop {
            let walk = match &mut self.walk {
                Some(walk) if self.known <= incumbent.objective() => walk,
                stale => {
                    let best = incumbent.best();
                    self.known = best.as_ref().map_or(i64::MAX, |best| best.objective);
                    self.moves_left = 0;
                    *stale = Some(Walk::new(instance, best.as_ref().map(|best| &best.solution)));
                    budget.spend(4 * offer_work)?;
                    continue;
                }
            };
            if self.moves_left == 0 {
                let [least, most] =
                    PATIENCE.map(|moves| (moves * instance.len()).min(MOST_PATIENCE + moves * instance.len() / 100));
                self.moves_left = least + self.random.below(most - least);
                walk.forget(&mut self.random);
            }
            self.moves_left -= 1;
            let mut work = walk.advance(self.known - self.stride, &mut self.random);
            self.work_since_offer += work;
            if self.work_since_offer > 4 * offer_work {
                self.stride = 1;
            }
            if let Some(labels) = walk.complete() {
                self.known = instance.offer(incumbent, Self::NAME, labels.to_vec());
                let was_quick = std::mem::take(&mut self.work_since_offer) < offer_work;
                self.stride = if was_quick { self.stride.saturating_mul(2) } else { 1 };
                self.stride = self.stride.min((self.known - incumbent.bound()) / 4).max(1);
                (self.moves_left, work) = (self.moves_left.max(MOST_PATIENCE.min(instance.len())), work + offer_work);
            } else if self.moves_left == 0 && self.known < i64::MAX && walk.unplaced.len() > LOST {
                self.walk = None;
            }
            budget.spend(work)?;
        }
    }
}
