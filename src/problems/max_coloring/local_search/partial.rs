//! A valid batching of most vertices, with its cost and its tables kept up to date.

use std::cmp::Reverse;

use super::conflict_table::ConflictTable;
use crate::engines::tabu::Penalty;
use crate::problems::max_coloring::kernel::{Kernel, UNPLACED};
use crate::problems::max_coloring::limits::Load;

/// The most entries that the conflict table may have: 128 MB.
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
    /// The step until which it is tabu to shorten it.
    pub tabu_until: u64,
}

pub(super) struct Partial<'a> {
    pub kernel: &'a Kernel,
    pub batches: Vec<Batch>,
    /// The batches by falling duration, and those durations.
    pub ranked: Vec<u32>,
    pub ranked_durations: Vec<i64>,
    pub batch_of: Vec<u32>,
    pub conflicts: ConflictTable,
    pub cost: i64,
    /// The least that `cost` can be.
    pub floor_total: i64,
    /// Work done and not yet reported.
    pub work: usize,
}

impl<'a> Partial<'a> {
    /// It has no batches and no vertices until it is cleared.
    pub fn new(kernel: &'a Kernel) -> Self {
        Self {
            kernel,
            batches: Vec::new(),
            ranked: Vec::new(),
            ranked_durations: Vec::new(),
            batch_of: Vec::new(),
            conflicts: ConflictTable::new(kernel),
            cost: 0,
            floor_total: kernel.floor.total(),
            work: 0,
        }
    }

    /// Leaves every vertex unplaced, and an empty batch for each level of the floor.
    pub fn clear(&mut self) {
        self.conflicts.clear();
        self.batches.clear();
        self.ranked.clear();
        self.ranked_durations.clear();
        self.cost = 0;
        self.batch_of = vec![UNPLACED; self.kernel.len()];
        for _ in 0..self.kernel.floor.durations().len().max(1) {
            self.add_batch();
        }
    }

    /// Adds an empty batch, if the slots and the table allow it.
    fn add_batch(&mut self) {
        let slot = self.batches.len();
        if slot < self.kernel.limits.slots && slot * self.kernel.len() <= 2 * TABLE_LIMIT {
            let floor = self.kernel.floor.at(slot);
            let longest = self.kernel.limits.longest(slot);
            self.batches.push(Batch { duration: floor, floor, longest, ..Batch::default() });
            self.ranked.push(slot as u32);
            self.ranked_durations.push(floor);
            self.conflicts.add_batch();
            self.cost += floor;
            self.work += self.kernel.len() / 16;
        }
    }

    /// Puts a vertex into a batch, and keeps one batch empty. The caller then unplaces what is in its way.
    #[inline]
    pub fn place(&mut self, vertex: usize, batch: usize, penalty: Penalty) {
        let Batch { members, load, duration, .. } = &mut self.batches[batch];
        members.insert(members.partition_point(|&member| (member as usize) < vertex), vertex as u32);
        *load += self.kernel.loads[vertex];
        self.batch_of[vertex] = batch as u32;
        self.work += 20 + members.len() / 16 + self.conflicts.add_around(self.kernel, vertex, batch, penalty as i16);
        let was_empty = members.len() == 1;
        if self.kernel.weights[vertex] > *duration {
            self.update_duration(batch);
        }
        if was_empty && self.batches.iter().rev().all(|batch| !batch.members.is_empty()) {
            self.add_batch();
        }
    }

    #[inline]
    pub fn unplace(&mut self, vertex: usize, penalty: Penalty) {
        self.lower_penalty(vertex, penalty);
        let batch = std::mem::replace(&mut self.batch_of[vertex], UNPLACED) as usize;
        let Batch { members, load, .. } = &mut self.batches[batch];
        let position = members.partition_point(|&member| (member as usize) < vertex);
        members.remove(position);
        *load -= self.kernel.loads[vertex];
        self.work += 20 + members.len() / 16;
        if position == 0 {
            self.update_duration(batch);
        }
    }

    /// Takes so much of a placed vertex's penalty out of the conflict table.
    #[inline]
    pub fn lower_penalty(&mut self, vertex: usize, amount: Penalty) {
        let batch = self.batch_of[vertex] as usize;
        self.work += self.conflicts.add_around(self.kernel, vertex, batch, (amount as i16).wrapping_neg());
    }

    fn heaviest(&self, batch: usize) -> i64 {
        self.batches[batch].members.first().map_or(0, |&first| self.kernel.weights[first as usize])
    }

    fn true_duration(&self, batch: usize) -> i64 {
        self.heaviest(batch).max(self.batches[batch].floor)
    }

    /// Brings a batch's duration and rank up to date.
    fn update_duration(&mut self, batch: usize) {
        let old = self.batches[batch].duration;
        let new = self.true_duration(batch);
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
        order.sort_by_key(|&batch| Reverse(self.heaviest(batch as usize)));
        for (slot, batch) in order.into_iter().map(|batch| batch as usize).enumerate() {
            self.batches[batch].floor = self.kernel.floor.at(slot);
            self.batches[batch].longest = self.kernel.limits.longest(slot);
            self.update_duration(batch);
        }
        self.work += 20 * self.batches.len();
    }

    pub fn true_cost(&self) -> i64 {
        (0..self.batches.len()).map(|batch| self.true_duration(batch)).sum()
    }

    /// What the conflict table must hold for a vertex and a batch.
    pub fn true_conflicts(&self, vertex: usize, batch: usize, penalties: &[Penalty]) -> u16 {
        let there = self.kernel.graph.neighbors(vertex).filter(|&other| self.batch_of[other] as usize == batch);
        there.fold(0, |sum: u16, other| sum.wrapping_add(penalties[other] as u16))
    }
}
