//! Finds and makes the cheapest placement of one edge.

use std::ops::Range;

use super::batches::{Batches, Cut};
use super::params::Params;
use crate::engines::tabu::{Cheapest, Model, Tabu};
use crate::problems::edge_coloring::Instance;
use crate::problems::edge_coloring::partial::Link;
use crate::solve::Random;

/// A way to make room for an edge in a batch.
#[derive(Clone, Copy)]
pub(super) struct Move {
    batch: usize,
    swap: Option<Swap>,
    ejected: [Option<usize>; 2],
}

/// The first edges of the Kempe chain from a vertex, between the move's batch and another.
#[derive(Clone, Copy)]
struct Swap {
    start: u32,
    other: usize,
    length: usize,
}

pub(super) struct Moves<'a> {
    instance: &'a Instance,
    batches: Batches<'a>,
    /// The batches are never left costing more than this.
    target: i64,
    last_cut: Cut,
    /// What lengthening a batch costs, as a multiple of what making up for it is expected to.
    markup: f64,
    /// The batches that are free at each end of the edge at hand.
    free: [Vec<usize>; 2],
    links: Vec<Link>,
}

impl Model for Moves<'_> {
    type Move = Move;

    fn best_move(&mut self, edge: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, Move)> {
        let mut cheapest = Cheapest::new();
        self.direct_moves(edge, &mut cheapest, tabu, random);
        let lookups = 2 * self.batches.partial.batches() + self.chain_moves(edge, &mut cheapest, tabu, random);
        self.batches.work += 64 + lookups * self.batches.partial.lookup_work();
        cheapest.into_best()
    }

    fn apply(&mut self, edge: usize, Move { batch, swap, ejected }: Move, tabu: &mut Tabu, random: &mut Random) {
        let weights = self.instance.weights();
        let batches = &mut self.batches;
        self.links.clear();
        if let Some(Swap { start, other, length }) = swap {
            self.links.extend(batches.partial.kempe_chain(start, [batch, other]).take(length));
        }
        let both = [batch, swap.map_or(batch, |swap| swap.other)];
        let mut heaviest_lost = [0, 0];
        for moved in self.links.iter().map(|link| link.edge).chain(ejected.into_iter().flatten()) {
            let lost = &mut heaviest_lost[usize::from(batches.partial.labels()[moved] as usize != batch)];
            *lost = weights[moved].max(*lost);
        }
        for other in ejected.into_iter().flatten() {
            batches.eject(other, tabu, random);
        }
        batches.partial.swap(&self.links);
        if weights[edge] > batches.durations[batch] {
            batches.tabu_until[batch] = tabu.expiry(&Params::get().duration_tenure, random);
        }
        batches.place(edge, batch);
        for (batch, lost) in both.into_iter().zip(heaviest_lost) {
            batches.update_duration(batch, lost);
            debug_assert_eq!(batches.durations[batch], batches.true_duration(batch));
        }
        batches.work += 6 * batches.partial.lookup_work() * (1 + self.links.len());
    }
}

impl<'a> Moves<'a> {
    pub fn new(instance: &'a Instance, batches: Batches<'a>) -> Self {
        let last_cut = Cut { penalty: 1, saving: 1 };
        Self { instance, batches, target: 0, last_cut, markup: 1.0, free: Default::default(), links: Vec::new() }
    }

    /// The batch of each edge that is placed.
    pub fn labels(&self) -> &[u32] {
        self.batches.partial.labels()
    }

    /// Draws a new markup, for penalties that have been reset.
    pub fn redraw_price(&mut self, random: &mut Random) {
        let Range { start, end } = Params::get().markup;
        self.markup = start * (end / start).powf(random.unit());
        self.last_cut.penalty = 1;
    }

    /// Places one edge, and shortens batches until the total is within `target`. Returns the work done.
    pub fn step(&mut self, target: i64, tabu: &mut Tabu, random: &mut Random) -> usize {
        self.target = target;
        self.batches.work = usize::from(tabu.pool().is_empty());
        tabu.step(self, random);
        while self.batches.total > target.max(self.batches.floor_total) {
            self.last_cut = self.batches.shorten(self.batches.total - target, tabu, random);
        }
        self.batches.work
    }

    fn is_full(&self, batch: usize) -> bool {
        self.batches.partial.members(batch).len() >= self.instance.max_batch_size
    }

    /// Ejects what is in the way, in any batch that is long enough or can be made so. Notes the free batches.
    fn direct_moves(&mut self, edge: usize, cheapest: &mut Cheapest<Move>, tabu: &Tabu, random: &mut Random) {
        let Batches { partial, floor, floor_total, durations, .. } = &self.batches;
        let ends = self.instance.ports[edge];
        let weight = self.instance.weights()[edge];
        let forbidden = tabu.forbidden(edge).map(|batch| batch as usize);
        let penalties = tabu.penalties();
        let penalty = |other: Option<usize>| other.map_or(0, |other| i64::from(penalties[other]));
        for free in &mut self.free {
            free.clear();
        }
        for batch in 0..partial.batches() {
            let mut ejected = [partial.at(ends[0], batch), partial.at(ends[1], batch)];
            if ejected[0].is_none() {
                self.free[0].push(batch);
            }
            if ejected[1].is_none() {
                self.free[1].push(batch);
            }
            if weight - floor[batch] > self.target - floor_total || forbidden == Some(batch) {
                continue;
            }
            match ejected {
                [None, None] if self.is_full(batch) => ejected[0] = Some(random.pick(partial.members(batch)) as usize),
                [Some(first), Some(second)] if first == second => ejected[1] = None, // a parallel edge
                _ => {}
            }
            let cost = penalty(ejected[0]) + penalty(ejected[1]) + self.price_of(weight - durations[batch]);
            cheapest.consider(cost, Move { batch, swap: None, ejected }, random);
        }
    }

    /// What it is expected to cost to make up for lengthening a batch by this much.
    #[inline]
    fn price_of(&self, lengthening: i64) -> i64 {
        let overrun = lengthening - (self.target - self.batches.total);
        if lengthening <= 0 || overrun <= 0 {
            return i64::from(lengthening > 0);
        }
        let cuts = (overrun as f64 / self.last_cut.saving as f64).max(1.0);
        1 + (self.markup * self.last_cut.penalty as f64 * cuts).min(1e15) as i64
    }

    /// Takes a batch that is free at one end, and frees it at the other by a swap. A chain that cannot be swapped to
    /// its end can be cut anywhere before, by ejecting the edge there. Returns the look-ups made.
    fn chain_moves(&self, edge: usize, cheapest: &mut Cheapest<Move>, tabu: &Tabu, random: &mut Random) -> usize {
        let Batches { partial, durations, .. } = &self.batches;
        let ends = self.instance.ports[edge];
        let weights = self.instance.weights();
        let weight = weights[edge];
        let forbidden = tabu.forbidden(edge);
        let count = self.free[0].len();
        let pairs = 2 * count * self.free[1].len();
        let first = random.below(pairs);
        let mut chains_left = Params::get().chains;
        let mut lookups = 0;
        for pair in (first..pairs).chain(0..first).take(8 * chains_left) {
            if cheapest.cost() == 0 || chains_left == 0 {
                break;
            }
            let side = pair % 2;
            let both = [self.free[0][pair / 2 % count], self.free[1][pair / 2 / count]];
            let [batch, other] = [both[side], both[1 - side]];
            lookups += 1;
            if weight > durations[batch] || forbidden == Some(batch as u32) {
                continue;
            }
            chains_left -= 1;
            let start = ends[1 - side];
            let swap = |length, cut| Move { batch, swap: Some(Swap { start, other, length }), ejected: [cut, None] };
            let mut length = 0;
            let mut is_blocked = false;
            for link in partial.kempe_chain(start, [batch, other]) {
                if length > 0 {
                    cheapest.consider(tabu.penalties()[link.edge].into(), swap(length, Some(link.edge)), random);
                }
                length += 1;
                is_blocked = link.reaches == ends[side] || weights[link.edge] > durations[link.to];
                if is_blocked {
                    break;
                }
            }
            lookups += 2 * length;
            if !is_blocked && !self.is_full([batch, other][length % 2]) {
                cheapest.consider(0, swap(length, None), random);
            }
        }
        lookups
    }
}
