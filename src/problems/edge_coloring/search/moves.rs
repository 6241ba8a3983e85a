//! Finds and makes the cheapest placement of one unplaced edge.

use super::walk::Walk;
use crate::solve::Random;

/// The most chains that are followed for one placement. More find more free places, and slow each move.
const CHAINS_TRIED: usize = 24;
/// The moves for which a batch that was lengthened is not shortened again, at least; at most twice as many.
const GRACE: usize = 20;

/// A way to make room for an edge in a batch.
#[derive(Clone, Copy)]
struct Move {
    batch: usize,
    /// From where to swap with which other batch, and how many edges.
    swap: Option<(u32, usize, usize)>,
    pushed_out: [Option<usize>; 2],
}

/// The cheapest move so far. Ties are broken at random.
struct Cheapest {
    cost: u64,
    ties: usize,
    found: Option<Move>,
}

impl Cheapest {
    #[inline]
    fn consider(&mut self, cost: u64, candidate: Move, random: &mut Random) {
        if cost <= self.cost {
            self.ties = if cost < self.cost { 1 } else { self.ties + 1 };
            if self.ties == 1 || random.below(self.ties) == 0 {
                (self.cost, self.found) = (cost, Some(candidate));
            }
        }
    }
}

impl Walk<'_> {
    /// Returns the work done.
    pub fn place_one(&mut self, limit: i64, random: &mut Random) -> usize {
        let at = random.below(self.unplaced.len());
        let (edge, mut cheapest) = (self.unplaced[at] as usize, Cheapest { cost: u64::MAX, ties: 0, found: None });
        let lookups =
            self.direct_moves(edge, limit, &mut cheapest, random) + self.chain_moves(edge, &mut cheapest, random);
        let mut work = 64 + lookups * self.board.lookup_work();
        if let Some(found) = cheapest.found {
            self.unplaced.swap_remove(at);
            work += self.make(edge, found, random);
        }
        if cheapest.cost >= u64::from(self.penalties[edge]) && !self.unplaced.is_empty() {
            let waiting = &mut self.penalties[random.pick(&self.unplaced) as usize];
            *waiting = waiting.saturating_add(1);
        }
        work
    }

    fn is_banned(&self, edge: usize, batch: usize) -> bool {
        self.bans[edge].0 == batch as u32 && self.bans[edge].1 > self.clock
    }

    fn is_full(&self, batch: usize) -> bool {
        self.board.members(batch).len() >= self.instance.max_batch_size
    }

    /// Pushes out what is in the way, in any batch that is long enough or can be made so. Notes the free batches.
    fn direct_moves(&mut self, edge: usize, limit: i64, cheapest: &mut Cheapest, random: &mut Random) -> usize {
        let (ends, weight) = (self.instance.ports[edge], self.instance.weights()[edge]);
        self.free.iter_mut().for_each(Vec::clear);
        for batch in 0..self.board.batches() {
            let mut pushed_out = ends.map(|end| self.board.at(end, batch));
            (0..2).filter(|&side| pushed_out[side].is_none()).for_each(|side| self.free[side].push(batch));
            if weight - self.floor[batch] > limit - self.floor_total || self.is_banned(edge, batch) {
                continue;
            }
            if pushed_out[0] == pushed_out[1] {
                let crowded_out = || self.is_full(batch).then(|| random.pick(self.board.members(batch)) as usize);
                pushed_out = [pushed_out[0].or_else(crowded_out), None];
            }
            let penalty: u64 = pushed_out.iter().flatten().map(|&other| u64::from(self.penalties[other])).sum();
            let cost = penalty.saturating_add(self.price_of(weight - self.durations[batch], limit));
            cheapest.consider(cost, Move { batch, swap: None, pushed_out }, random);
        }
        2 * self.board.batches()
    }

    /// What it is expected to cost to make up for lengthening a batch by this much.
    #[inline]
    fn price_of(&self, lengthening: i64, limit: i64) -> u64 {
        let (overrun, (penalty, saving)) = (lengthening - (limit - self.total), self.last_saving);
        match lengthening {
            ..=0 => 0,
            _ if overrun <= 0 => 1,
            _ => 1 + (self.markup * penalty as f64 * (overrun as f64 / saving as f64).max(1.0)).min(1e15) as u64,
        }
    }

    /// Takes a batch that is free at one end, and frees it at the other by a swap. A chain that cannot be swapped to
    /// its end can be cut anywhere before, at the price of the edge there.
    fn chain_moves(&self, edge: usize, cheapest: &mut Cheapest, random: &mut Random) -> usize {
        let (ends, weights) = (self.instance.ports[edge], self.instance.weights());
        let (pairs, mut lookups, mut tried) = (2 * self.free[0].len() * self.free[1].len(), 0, 0);
        let first = random.below(pairs);
        for pair in (first..pairs).chain(0..first).take(8 * CHAINS_TRIED) {
            if cheapest.cost == 0 || tried == CHAINS_TRIED {
                break;
            }
            let (side, count) = (pair % 2, self.free[0].len());
            let both = [self.free[0][pair / 2 % count], self.free[1][pair / 2 / count]];
            let (batch, other, start) = (both[side], both[1 - side], ends[1 - side]);
            lookups += 1;
            if weights[edge] > self.durations[batch] || self.is_banned(edge, batch) {
                continue;
            }
            tried += 1;
            let swap = |length, cut| Move { batch, swap: Some((start, other, length)), pushed_out: [cut, None] };
            let mut length = 0;
            let reaches_its_end = self.board.chain(start, [batch, other]).all(|link| {
                if length > 0 {
                    cheapest.consider(self.penalties[link.edge].into(), swap(length, Some(link.edge)), random);
                }
                length += 1;
                link.reaches != ends[side] && weights[link.edge] <= self.durations[link.to]
            });
            lookups += 2 * length;
            if reaches_its_end && !self.is_full([batch, other][length % 2]) {
                cheapest.consider(0, swap(length, None), random);
            }
        }
        lookups
    }

    /// Returns the work done.
    fn make(&mut self, edge: usize, Move { batch, swap, pushed_out }: Move, random: &mut Random) -> usize {
        let (weights, mut other) = (self.instance.weights(), batch);
        self.links.clear();
        if let Some((start, second, length)) = swap {
            self.links.extend(self.board.chain(start, [batch, second]).take(length));
            other = second;
        }
        let moved = self.links.iter().map(|link| link.edge).chain(pushed_out.into_iter().flatten());
        let mut heaviest_lost = [0, 0];
        for edge in moved {
            let lost = &mut heaviest_lost[usize::from(self.board.labels()[edge] as usize != batch)];
            *lost = weights[edge].max(*lost);
        }
        pushed_out.into_iter().flatten().for_each(|edge| self.push_out(edge, random));
        self.board.swap(&self.links);
        if weights[edge] > self.durations[batch] {
            self.spared[batch] = self.clock + (GRACE + random.below(GRACE)) as u64;
        }
        self.place(edge, batch);
        let recounting = self.recount(batch, heaviest_lost[0]) + self.recount(other, heaviest_lost[1]);
        recounting + 6 * self.board.lookup_work() * (1 + self.links.len())
    }
}
