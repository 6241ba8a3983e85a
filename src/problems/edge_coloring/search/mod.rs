//! [Tabu search](crate::engines::tabu) among partial batchings that cost less than the best so far.
//!
//! No batch is ever shorter than its level of the floor, so near the bound almost all durations are fixed, and what is
//! left is to fit the edges. An edge of the pool takes the place that ejects the least penalty, and may swap a Kempe
//! chain to get it. Edges that keep waiting gather penalty, until it pays to lengthen a batch for one of them and to
//! shorten another.

mod batches;
mod moves;
mod params;

use std::ops::Range;

use self::batches::Batches;
use self::moves::Moves;
use self::params::Params;
use super::{Batching, Instance};
use crate::engines::tabu::Tabu;
use crate::solve::{Budget, Incumbent, Random, Step};

pub(super) const NAME: &str = "local-search";
/// Offering a batching costs about this much for each edge.
const OFFER_WORK: usize = 16;

pub(super) struct Search<'a> {
    instance: &'a Instance,
    random: Random,
    tabu: Tabu,
    /// `None` if the search is to start again from the incumbent.
    moves: Option<Moves<'a>>,
    /// The best cost when the search last started or improved on it.
    best_cost: i64,
    /// The steps until the penalties are reset.
    steps_left: usize,
    /// By how much the next best is to beat this one. It grows while offering costs more than finding.
    stride: i64,
    work_since_offer: usize,
}

impl<'a> Search<'a> {
    pub fn new(instance: &'a Instance, random: Random) -> Self {
        let tabu = Tabu::new("edge_coloring.search.tabu", &Params::get().tabu);
        Self { instance, random, tabu, moves: None, best_cost: i64::MAX, steps_left: 0, stride: 1, work_since_offer: 0 }
    }

    /// Goes on until the budget ends, as it does when the incumbent is proved.
    pub fn resume(&mut self, incumbent: &Incumbent<Batching>, budget: &Budget) -> Step {
        let params = Params::get();
        let edges = self.instance.len();
        let offer_work = OFFER_WORK * edges;
        loop {
            let Some(moves) = self.moves.as_mut().filter(|_| self.best_cost <= incumbent.objective()) else {
                self.restart(incumbent);
                budget.spend(4 * offer_work)?;
                continue;
            };
            if self.steps_left == 0 {
                let Range { start, end } = params.steps_per_edge;
                let [least, most] =
                    [start, end].map(|steps| (steps * edges).min(params.many_steps + steps * edges / 100));
                self.steps_left = least.max(1) + self.random.below(most - least);
                self.tabu.reset_penalties();
                moves.redraw_price(&mut self.random);
            }
            self.steps_left -= 1;
            let mut work = moves.step(self.best_cost - self.stride, &mut self.tabu, &mut self.random);
            self.work_since_offer += work;
            if self.work_since_offer > 4 * offer_work {
                self.stride = 1;
            }
            if self.tabu.pool().is_empty() {
                self.best_cost = self.instance.offer(incumbent, NAME, moves.labels().to_vec());
                self.stride = if self.work_since_offer < offer_work { self.stride.saturating_mul(2) } else { 1 };
                self.stride = self.stride.min((self.best_cost - incumbent.bound()) / 4).max(1);
                self.work_since_offer = 0;
                self.steps_left = self.steps_left.max(params.many_steps.min(edges));
                work += offer_work;
            } else if self.steps_left == 0 && self.best_cost < i64::MAX && self.tabu.pool().len() > params.largest_pool
            {
                self.moves = None;
            }
            budget.spend(work)?;
        }
    }

    /// Starts from the incumbent or, if there is none, with every edge in the pool.
    fn restart(&mut self, incumbent: &Incumbent<Batching>) {
        let best = incumbent.best();
        self.best_cost = best.as_ref().map_or(i64::MAX, |best| best.objective);
        self.steps_left = 0;
        self.tabu.restart(vec![1; self.instance.len()]);
        if best.is_none() {
            for edge in 0..self.instance.len() {
                self.tabu.add_to_pool(edge);
            }
        }
        let batches = Batches::new(self.instance, best.as_ref().map(|best| &best.solution));
        self.moves = Some(Moves::new(self.instance, batches));
    }
}
