//! Depth-first branch and bound, which proves small instances under any rules.
//!
//! Vertices are placed from the heaviest down, so a batch's duration is known when it opens and no batching is met
//! twice. The bound adds the floor of the batches still to open, and looks ahead: a vertex that every open batch is
//! closed to makes the next batch at least as long as itself. Exponential time, O(n² / 64) memory.

use super::kernel::{Kernel, KernelView};
use super::limits::Load;
use crate::engines::counters;
use crate::graph::{BitMatrix, bits};
use crate::solve::{Budget, Step};

pub(super) const NAME: &str = "branch-and-bound";

counters! {
    struct Counters { nodes, leaves }
}

/// A search that can be interrupted.
pub(super) struct BranchAndBound<'a> {
    kernel: &'a Kernel,
    matrix: &'a BitMatrix,
    /// The batch of each vertex placed so far.
    labels: Vec<u32>,
    /// The first batch not yet tried for the next vertex.
    next_batch: usize,
    open: Vec<Batch>,
    /// Row `v`: the neighbours of the batch of `v`, as it was when `v` had joined it.
    closed: BitMatrix,
    /// The cost of the open batches, and the floor of the others.
    cost: i64,
    counters: Counters,
}

struct Batch {
    members: Vec<u32>,
    load: Load,
}

impl<'a> BranchAndBound<'a> {
    /// `None` if the kernel is too large to have a matrix.
    pub fn new(kernel: &'a Kernel) -> Option<Self> {
        let matrix = kernel.matrix.as_ref()?;
        let cost = kernel.floor.total();
        let closed = BitMatrix::new(kernel.len(), kernel.len());
        let counters = Counters::new("max_coloring.branch_and_bound");
        Some(Self { kernel, matrix, labels: Vec::new(), next_batch: 0, open: Vec::new(), closed, cost, counters })
    }

    /// Goes on until the incumbent is proved optimal, or the instance infeasible.
    pub fn resume(&mut self, view: &KernelView, budget: &Budget) -> Step {
        loop {
            budget.spend(20 + (2 + self.open.len()) * (2 + self.matrix.width()))?;
            let vertex = self.labels.len();
            if vertex == self.kernel.len() {
                self.counters.leaves += 1;
                let cost = view.offer(NAME, &self.labels);
                debug_assert_eq!(cost, self.cost);
            } else if (self.next_batch > 0 || self.cost + self.surcharge_ahead() < view.objective())
                && let Some(batch) = self.next_choice(vertex, view.objective())
            {
                self.counters.nodes += 1;
                self.place(vertex, batch);
                continue;
            }
            if !self.backtrack() {
                view.prove_or_refute(view.objective());
                return Ok(());
            }
        }
    }

    /// What opening the next batch with this vertex costs beyond the floor.
    fn surcharge(&self, vertex: usize) -> i64 {
        (self.kernel.weights[vertex] - self.kernel.floor.at(self.open.len())).max(0)
    }

    /// The surcharge for the heaviest unplaced vertex that is closed out of every open batch.
    fn surcharge_ahead(&self) -> i64 {
        let closed_to_all =
            |word: usize| self.open.iter().fold(u64::MAX, |all, batch| all & self.closed[batch.last()][word]);
        let shut_out = bits::ones_of((0..self.matrix.width()).map(closed_to_all)).next();
        shut_out.filter(|&vertex| vertex < self.kernel.len()).map_or(0, |vertex| self.surcharge(vertex))
    }

    fn next_choice(&self, vertex: usize, to_beat: i64) -> Option<usize> {
        let Kernel { weights, loads, limits, .. } = self.kernel;
        let admits = |batch: &Batch| {
            !bits::contains(&self.closed[batch.last()], vertex) && (batch.load + loads[vertex]).within(limits.room)
        };
        (self.next_batch..=self.open.len()).find(|&batch| match self.open.get(batch) {
            Some(open) => self.cost < to_beat && admits(open),
            None => self.cost + self.surcharge(vertex) < to_beat && weights[vertex] <= limits.longest(batch),
        })
    }

    fn place(&mut self, vertex: usize, batch: usize) {
        self.closed[vertex].copy_from_slice(&self.matrix[vertex]);
        match self.open.get(batch) {
            Some(open) => self.closed.add_row(open.last(), vertex),
            None => {
                self.cost += self.surcharge(vertex);
                self.open.push(Batch { members: Vec::new(), load: Load::default() });
            }
        }
        self.open[batch].members.push(vertex as u32);
        self.open[batch].load += self.kernel.loads[vertex];
        self.labels.push(batch as u32);
        self.next_batch = 0;
    }

    /// Takes back the last placement, if there is one.
    fn backtrack(&mut self) -> bool {
        let Some(batch) = self.labels.pop().map(|batch| batch as usize) else { return false };
        let vertex = self.labels.len();
        self.open[batch].members.pop();
        self.open[batch].load -= self.kernel.loads[vertex];
        if self.open[batch].members.is_empty() {
            self.open.pop();
            self.cost -= self.surcharge(vertex);
        }
        self.next_batch = batch + 1;
        true
    }
}

impl Batch {
    fn last(&self) -> usize {
        self.members[self.members.len() - 1] as usize
    }
}
