//! The state of the search: a valid batching of most vertices, and a list of the others.

use super::pressure::{Penalty, Pressure};
use crate::graph::bits;
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::rules::Load;

pub(super) const UNPLACED: u32 = u32::MAX;
/// The most entries that the table of pressures may have: 128 MB.
pub(super) const TABLE_LIMIT: usize = 1 << 26;

#[derive(Default)]
pub(super) struct Batch {
    /// Heaviest first.
    pub members: Vec<u32>,
    pub load: Load,
    /// What it is charged: the weight of its first member, or its floor if that is more.
    pub duration: i64,
    pub floor: i64,
    /// The longest that its slot allows.
    pub longest: i64,
}

pub(super) struct Partial<'a> {
    pub kernel: &'a Kernel,
    pub batches: Vec<Batch>,
    /// The batches by falling duration, and those durations.
    pub ranked: Vec<u32>,
    pub ranked_durations: Vec<i64>,
    pub batch_of: Vec<u32>,
    pub unplaced: Vec<u32>,
    /// How much the search minds leaving each vertex out. It changes only while the vertex is unplaced.
    pub penalties: Vec<Penalty>,
    pub pressure: Pressure,
    pub cost: i64,
    /// Work done and not yet reported.
    pub work: usize,
}

impl<'a> Partial<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        let (batches, ranked, ranked_durations, batch_of, unplaced) = Default::default();
        let (penalties, pressure) = (vec![1; kernel.len()], Pressure::new(kernel.len()));
        Self { kernel, batches, ranked, ranked_durations, batch_of, unplaced, penalties, pressure, cost: 0, work: 0 }
    }

    /// Starts over from valid batches, numbered as their slots, under the present penalties.
    pub fn load(&mut self, labels: &[u32]) {
        self.pressure.clear();
        (self.batches, self.ranked, self.ranked_durations, self.unplaced, self.cost) = Default::default();
        self.batch_of = vec![UNPLACED; labels.len()];
        let used = labels.iter().filter(|&&batch| batch != UNPLACED).max().map_or(0, |&last| last as usize + 1);
        (0..=used.max(self.kernel.floor.durations().len())).for_each(|_| self.add_batch());
        for (vertex, &batch) in labels.iter().enumerate() {
            match batch {
                UNPLACED => self.unplaced.push(vertex as u32),
                _ => self.place(vertex, batch as usize),
            }
        }
    }

    /// Adds an empty batch, if the slots and the table allow it.
    fn add_batch(&mut self) {
        let slot = self.batches.len();
        if slot < self.kernel.limits.slots && slot * self.kernel.len() <= 2 * TABLE_LIMIT {
            let (floor, longest) = (self.kernel.floor.at(slot), self.kernel.limits.longest(slot));
            self.batches.push(Batch { duration: floor, floor, longest, ..Batch::default() });
            self.ranked.push(slot as u32);
            self.ranked_durations.push(floor);
            self.pressure.add_batch();
            self.cost += floor;
            self.work += self.kernel.len() / 16;
        }
    }

    /// Puts a vertex that is in no batch and on no list into a batch that can take it.
    #[inline]
    pub fn place(&mut self, vertex: usize, batch: usize) {
        let Batch { members, load, duration, .. } = &mut self.batches[batch];
        members.insert(members.partition_point(|&member| (member as usize) < vertex), vertex as u32);
        *load += self.kernel.loads[vertex];
        self.batch_of[vertex] = batch as u32;
        self.work += 20 + members.len() / 16 + self.pressure.spread(self.kernel, vertex, batch, self.penalties[vertex]);
        let opened = members.len() == 1;
        if self.kernel.weights[vertex] > *duration {
            self.retime(batch);
        }
        if opened && self.batches.iter().rev().all(|batch| !batch.members.is_empty()) {
            self.add_batch();
        }
    }

    /// Moves a vertex from its batch to the list of the unplaced.
    #[inline]
    pub fn unplace(&mut self, vertex: usize) {
        let batch = std::mem::replace(&mut self.batch_of[vertex], UNPLACED) as usize;
        let Batch { members, load, .. } = &mut self.batches[batch];
        let position = members.partition_point(|&member| (member as usize) < vertex);
        members.remove(position);
        *load -= self.kernel.loads[vertex];
        self.unplaced.push(vertex as u32);
        let relief = self.penalties[vertex].wrapping_neg();
        self.work += 20 + members.len() / 16 + self.pressure.spread(self.kernel, vertex, batch, relief);
        if position == 0 {
            self.retime(batch);
        }
    }

    /// Lists the neighbours of a vertex in a batch.
    #[inline]
    pub fn conflicts(&mut self, vertex: usize, batch: usize, found: &mut Vec<u32>) {
        let (members, neighbors) = (&self.batches[batch].members, self.kernel.graph.adjacent(vertex));
        self.work += members.len().min(neighbors.len());
        match self.kernel.matrix.as_ref().filter(|_| members.len() < neighbors.len()) {
            Some(matrix) => {
                found.extend(members.iter().filter(|&&member| bits::contains(&matrix[vertex], member as usize)))
            }
            None => {
                found.extend(neighbors.iter().filter(|&&neighbor| self.batch_of[neighbor as usize] == batch as u32))
            }
        }
    }

    fn heaviest(&self, batch: usize) -> i64 {
        self.batches[batch].members.first().map_or(0, |&first| self.kernel.weights[first as usize])
    }

    /// Brings a batch's duration and rank up to date.
    fn retime(&mut self, batch: usize) {
        let (old, new) = (self.batches[batch].duration, self.heaviest(batch).max(self.batches[batch].floor));
        if old == new {
            return;
        }
        self.batches[batch].duration = new;
        self.cost += new - old;
        let first_equal = self.ranked_durations.partition_point(|&duration| duration > old);
        let rank =
            first_equal + self.ranked[first_equal..].iter().take_while(|&&other| other as usize != batch).count();
        self.ranked.remove(rank);
        self.ranked_durations.remove(rank);
        let rank = self.ranked_durations.partition_point(|&duration| duration > new);
        self.ranked.insert(rank, batch as u32);
        self.ranked_durations.insert(rank, new);
        self.work += 40 + self.ranked.len() / 8;
    }

    /// Hands the floors and slots out again, the highest to the batch with the heaviest member. That never costs more.
    pub fn rematch_slots(&mut self) {
        let mut order = self.ranked.clone();
        order.sort_by_key(|&batch| std::cmp::Reverse(self.heaviest(batch as usize)));
        for (slot, batch) in order.into_iter().map(|batch| batch as usize).enumerate() {
            (self.batches[batch].floor, self.batches[batch].longest) =
                (self.kernel.floor.at(slot), self.kernel.limits.longest(slot));
            self.retime(batch);
        }
        self.work += 20 * self.batches.len();
    }

    /// Whether the incremental tables agree with a recount.
    pub fn is_consistent(&self) -> bool {
        let pressure = |vertex: usize, batch: usize| {
            let there = self.kernel.graph.neighbors(vertex).filter(|&other| self.batch_of[other] as usize == batch);
            there.fold(0, |sum: Penalty, other| sum.wrapping_add(self.penalties[other]))
        };
        let duration = |batch: usize| self.heaviest(batch).max(self.batches[batch].floor);
        let batches = || 0..self.batches.len();
        self.cost == batches().map(duration).sum::<i64>()
            && self
                .unplaced
                .iter()
                .map(|&v| v as usize)
                .all(|v| batches().all(|b| self.pressure.on(v, b) == pressure(v, b)))
    }
}
