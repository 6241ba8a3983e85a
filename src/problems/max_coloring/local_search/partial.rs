//! The state of the search: a valid batching of most vertices, and a list of the others.

use super::pressure::{Penalty, Pressure};
use crate::problems::max_coloring::kernel::Kernel;
pub(super) use crate::problems::max_coloring::kernel::UNPLACED;
use crate::problems::max_coloring::limits::Load;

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
    /// The step until which it is not shortened.
    pub spared_until: u64,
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
    /// The least that `cost` can be.
    pub floor_total: i64,
    /// The total penalty of the unplaced.
    pub lack: u32,
    /// Work done and not yet reported.
    pub work: usize,
}

impl<'a> Partial<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        let (batches, ranked, ranked_durations, batch_of, unplaced, penalties, cost, lack, work) = Default::default();
        let (pressure, floor_total) = (Pressure::new(kernel), kernel.floor.total());
        Self {
            kernel,
            batches,
            ranked,
            ranked_durations,
            batch_of,
            unplaced,
            penalties,
            pressure,
            cost,
            floor_total,
            lack,
            work,
        }
    }

    /// Empties the state. Each vertex must then be admitted again.
    pub fn clear(&mut self) {
        self.pressure.clear();
        (self.batches, self.ranked, self.ranked_durations, self.unplaced, self.cost, self.lack) = Default::default();
        self.batch_of = vec![UNPLACED; self.kernel.len()];
        (0..self.kernel.floor.durations().len().max(1)).for_each(|_| self.add_batch());
    }

    /// Brings a vertex into the batch of a slot, or onto the list of the unplaced. Slots must open in order.
    pub fn admit(&mut self, vertex: usize, slot: u32) {
        if (slot as usize) < self.batches.len() { self.place(vertex, slot as usize) } else { self.set_aside(vertex) }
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

    /// Moves the vertex at a position of the unplaced into a batch. The caller then unplaces what is in its way.
    #[inline]
    pub fn place_unplaced(&mut self, at: usize, batch: usize) {
        let vertex = self.unplaced.swap_remove(at) as usize;
        self.lack = self.lack.wrapping_sub(self.penalties[vertex].into());
        self.place(vertex, batch);
    }

    #[inline]
    fn place(&mut self, vertex: usize, batch: usize) {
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
        let relief = self.penalties[vertex].wrapping_neg();
        self.work += 20 + members.len() / 16 + self.pressure.spread(self.kernel, vertex, batch, relief);
        self.set_aside(vertex);
        if position == 0 {
            self.retime(batch);
        }
    }

    #[inline]
    fn set_aside(&mut self, vertex: usize) {
        self.unplaced.push(vertex as u32);
        self.lack = self.lack.wrapping_add(self.penalties[vertex].into());
    }

    /// Adds 1 to the penalty of an unplaced vertex, and returns it.
    #[inline]
    pub fn raise_penalty(&mut self, vertex: usize) -> Penalty {
        self.lack = self.lack.wrapping_add(1);
        self.penalties[vertex] += 1;
        self.penalties[vertex]
    }

    pub fn halve_penalties(&mut self) {
        for (vertex, penalty) in self.penalties.iter_mut().enumerate() {
            let relief = *penalty / 2;
            *penalty -= relief;
            match self.batch_of[vertex] {
                UNPLACED => self.lack = self.lack.wrapping_sub(relief.into()),
                batch => self.work += self.pressure.spread(self.kernel, vertex, batch as usize, relief.wrapping_neg()),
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
                .all(|v| batches().all(|b| self.pressure.column(v)(b as u32) == pressure(v, b)))
    }
}
