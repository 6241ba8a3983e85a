//! The incumbent in the kernel's terms, through which the searches meet.

use parking_lot::Mutex;

use super::{Kernel, UNPLACED};
use crate::graph::Graph;
use crate::problems::max_coloring::infeasible::{exhausted, prove_levels};
use crate::problems::max_coloring::levels::Levels;
use crate::problems::max_coloring::{Batching, Instance};
use crate::solve::{Budget, Postsolve, Step, View};

/// Takes the batch of each of the kernel's vertices.
pub(in crate::problems::max_coloring) type KernelView<'a> = View<'a, Batching, Presolved<'a>>;

/// A kernel, with the way back to its instance. Units are numbered as in [`Instance::heaviest_first`].
pub(in crate::problems::max_coloring) struct Presolved<'a> {
    pub kernel: Kernel,
    instance: &'a Instance,
    /// If any were set aside, the conflicts among all units.
    whole: Graph,
    /// The units that are the kernel's vertices, and those that were set aside, in order.
    kept: Vec<u32>,
    aside: Vec<u32>,
    /// The kernel's floor, with all that has been proved since.
    levels: Mutex<Levels>,
}

impl<'a> Presolved<'a> {
    /// Takes the units in `aside` out of a kernel of all units.
    pub fn new(instance: &'a Instance, whole: Kernel, aside: Vec<u32>, budget: &Budget) -> Step<Self> {
        let mut is_kept = vec![true; whole.len()];
        for &unit in &aside {
            is_kept[unit as usize] = false;
        }
        let kept: Vec<u32> = (0..whole.len() as u32).filter(|&unit| is_kept[unit as usize]).collect();
        let levels = Mutex::new(whole.floor.clone());
        if aside.is_empty() {
            return Ok(Self { kernel: whole, instance, whole: Graph::default(), kept, aside, levels });
        }
        Ok(Self { kernel: whole.induced(&kept, budget)?, instance, whole: whole.graph, kept, aside, levels })
    }

    /// For each of the kernel's vertices, the instance's first vertex of its unit.
    fn kept_units(&self) -> impl Iterator<Item = usize> {
        let units = self.instance.heaviest_first();
        self.kept.iter().map(|&unit| units[unit as usize] as usize)
    }
}

impl Postsolve for Presolved<'_> {
    type Candidate = [u32];
    type Solution = Batching;

    fn objective(&self, labels: &[u32]) -> i64 {
        self.kernel.normalise(&mut labels.to_vec())
    }

    /// Gives each unit that was set aside, last first, the longest batch that has no neighbour of it.
    fn solution(&self, labels: &[u32]) -> Batching {
        let mut longest_first = labels.to_vec();
        let predicted = self.kernel.normalise(&mut longest_first);
        let units = self.instance.heaviest_first();
        let mut batch_of = vec![UNPLACED; units.len()];
        for (&unit, batch) in self.kept.iter().zip(longest_first) {
            batch_of[unit as usize] = batch;
        }
        let mut closed_to = vec![UNPLACED; units.len() + 1];
        for &unit in self.aside.iter().rev() {
            for neighbor in self.whole.neighbors(unit as usize) {
                closed_to[units.len().min(batch_of[neighbor] as usize)] = unit;
            }
            batch_of[unit as usize] = closed_to.iter().take_while(|&&closed| closed == unit).count() as u32;
        }
        let mut labels = vec![0; self.instance.len()];
        for (&unit, batch) in units.iter().zip(batch_of) {
            for vertex in self.instance.unit(unit as usize) {
                labels[vertex] = batch;
            }
        }
        let (batching, cost) = Batching::longest_first(labels, self.instance.weights());
        debug_assert_eq!(cost, predicted);
        batching
    }
}

impl KernelView<'_> {
    /// The best batching so far, on the kernel, numbered longest first.
    pub fn best(&self) -> Option<Vec<u32>> {
        let best = self.incumbent.best()?;
        let mut labels: Vec<u32> = self.kept_units().map(|unit| best.solution.labels()[unit]).collect();
        self.kernel.normalise(&mut labels);
        Some(labels)
    }

    /// Records the proof that no batching costs less than `bound`. If that is `i64::MAX`, there is none at all.
    pub fn prove_or_refute(&self, bound: i64) {
        if bound < i64::MAX {
            self.prove(bound);
        } else {
            self.incumbent.refute(exhausted(self.instance, self.kept_units()));
        }
    }

    pub fn levels(&self) -> Levels {
        self.levels.lock().clone()
    }

    /// Records the proof that at least `count` batches last `duration` or longer.
    pub fn raise(&self, count: usize, duration: i64) {
        let mut levels = self.levels.lock();
        if levels.raise(count, duration) {
            prove_levels(self.instance, &levels, self.incumbent);
        }
    }
}
