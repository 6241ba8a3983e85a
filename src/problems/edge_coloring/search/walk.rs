//! The state of the local search, and how it sheds cost.

use crate::problems::edge_coloring::board::{Board, Link};
use crate::problems::edge_coloring::{Batching, Instance};
use crate::solve::Random;

/// The batches that the walk may open beyond those of the batching that it starts from.
const SPARE_BATCHES: usize = 2;
/// How many batches are compared when one must be shortened.
const BATCHES_SAMPLED: usize = 8;
/// The moves for which an edge may not return to the batch that it was pushed out of: this, and up to four times more.
const BAN: usize = 2;
/// The range from which the markup is drawn. A low one changes the durations often; a high one persists with them.
const MARKUP: [f64; 2] = [0.5, 4.0];

pub(super) struct Walk<'a> {
    pub instance: &'a Instance,
    pub board: Board<'a>,
    pub floor: Vec<i64>,
    pub floor_total: i64,
    /// Each batch's heaviest edge, or its floor if that is more.
    pub durations: Vec<i64>,
    pub total: i64,
    pub unplaced: Vec<u32>,
    pub penalties: Vec<u32>,
    /// For each edge, the batch that it may not join, and until when.
    pub bans: Vec<(u32, u64)>,
    /// Until when each batch is not to be shortened.
    pub spared: Vec<u64>,
    pub clock: u64,
    /// The penalty that the last shortening pushed out, and the time that it saved.
    pub last_saving: (u64, i64),
    /// What lengthening a batch costs, as a multiple of what making up for it is expected to.
    pub markup: f64,
    /// Buffers that the moves reuse.
    pub free: [Vec<usize>; 2],
    pub links: Vec<Link>,
}

impl<'a> Walk<'a> {
    /// Starts from a valid batching, or with nothing placed.
    pub fn new(instance: &'a Instance, start: Option<&Batching>) -> Self {
        let mut floor = instance.floor().levels.clone();
        let wanted = start.map_or(2 * instance.max_degree + floor.len(), Batching::len) + SPARE_BATCHES;
        floor.resize(wanted.min(instance.max_batches), 0);
        let (edges, floor_total) = (instance.len(), floor.iter().sum());
        let mut walk = Self {
            instance,
            board: Board::empty(instance, floor.len()),
            durations: floor.clone(),
            total: floor_total,
            spared: vec![0; floor.len()],
            floor,
            floor_total,
            unplaced: Vec::new(),
            penalties: vec![1; edges],
            bans: vec![(0, 0); edges],
            clock: 0,
            last_saving: (1, 1),
            markup: 1.0,
            free: Default::default(),
            links: Vec::new(),
        };
        match start.map(|start| Batching::longest_first(start.labels().to_vec(), instance.weights()).0) {
            Some(start) => {
                start.labels().iter().enumerate().for_each(|(edge, &batch)| walk.place(edge, batch as usize))
            }
            None => walk.unplaced.extend(0..edges as u32),
        }
        walk
    }

    /// The batch of each edge, if all are placed.
    pub fn complete(&self) -> Option<&[u32]> {
        self.unplaced.is_empty().then(|| self.board.labels())
    }

    pub fn forget(&mut self, random: &mut Random) {
        self.penalties.fill(1);
        self.last_saving.0 = 1;
        self.markup = MARKUP[0] * (MARKUP[1] / MARKUP[0]).powf(random.unit());
    }

    /// Places one edge, and shortens batches until the total is within `limit`. Returns the work done.
    pub fn advance(&mut self, limit: i64, random: &mut Random) -> usize {
        self.clock += 1;
        let mut work = if self.unplaced.is_empty() { 1 } else { self.place_one(limit, random) };
        while self.total > limit.max(self.floor_total) {
            work += self.shorten(self.total - limit, random);
        }
        work
    }

    pub fn place(&mut self, edge: usize, batch: usize) {
        self.board.place(edge, batch);
        self.set_duration(batch, self.durations[batch].max(self.instance.weights()[edge]));
    }

    pub fn push_out(&mut self, edge: usize, random: &mut Random) {
        let batch = self.board.unplace(edge);
        self.bans[edge] = (batch as u32, self.clock + (BAN + random.below(4 * BAN)) as u64);
        self.unplaced.push(edge as u32);
    }

    /// Recounts the duration of a batch that has lost an edge of this weight. Returns the work done.
    pub fn recount(&mut self, batch: usize, lost: i64) -> usize {
        if lost < self.durations[batch] || lost == self.floor[batch] {
            return 1;
        }
        let weights = self.board.members(batch).iter().map(|&edge| self.instance.weights()[edge as usize]);
        self.set_duration(batch, weights.fold(self.floor[batch], i64::max));
        2 * self.board.members(batch).len()
    }

    fn set_duration(&mut self, batch: usize, duration: i64) {
        self.total += duration - std::mem::replace(&mut self.durations[batch], duration);
    }

    /// Pushes the heaviest edges out of the batch that saves time for the least penalty a unit.
    fn shorten(&mut self, excess: i64, random: &mut Random) -> usize {
        let (weights, batches) = (self.instance.weights(), self.board.batches());
        let (first, mut work) = (random.below(batches), batches);
        let raised = (first..batches).chain(0..first).filter(|&batch| self.durations[batch] > self.floor[batch]);
        let offers = raised.take(BATCHES_SAMPLED).map(|batch| {
            let (mut penalty, mut next) = (0, self.floor[batch]);
            for edge in self.board.members(batch).iter().map(|&edge| edge as usize) {
                if weights[edge] == self.durations[batch] {
                    penalty += u64::from(self.penalties[edge]);
                } else {
                    next = next.max(weights[edge]);
                }
            }
            work += 4 * self.board.members(batch).len();
            let saving = self.durations[batch] - next;
            ((self.spared[batch] > self.clock, penalty as f64 / saving.min(excess) as f64), batch, (penalty, saving))
        });
        let cheapest = offers.min_by(|(a, ..), (b, ..)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let Some((_, batch, saving)) = cheapest else { unreachable!("the total is above the floor's") };
        let duration = self.durations[batch];
        for seat in (0..self.board.members(batch).len()).rev() {
            let edge = self.board.members(batch)[seat] as usize;
            if weights[edge] == duration {
                self.push_out(edge, random);
            }
        }
        self.last_saving = saving;
        work + self.recount(batch, duration)
    }
}
