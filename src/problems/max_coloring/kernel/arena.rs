//! Where the searches meet: a kernel, tied to the instance that it came from and to the incumbent.

use parking_lot::Mutex;

use super::{Kernel, UNPLACED, reduce};
use crate::graph::Graph;
use crate::problems::max_coloring::bounds::{CliqueLevels, Levels};
use crate::problems::max_coloring::opening::too_few_slots;
use crate::problems::max_coloring::{Batching, Instance};
use crate::solve::{Budget, Finding, Incumbent, Step};

/// The shares of the budget that the first look for cliques, and the reduction, may take.
const CLIQUE_SHARE: f64 = 0.05;
const REDUCTION_SHARE: f64 = 0.1;

pub(in crate::problems::max_coloring) struct Arena<'a> {
    pub kernel: Kernel,
    instance: &'a Instance,
    incumbent: &'a Incumbent<Batching>,
    /// If any were set aside, the conflicts among all units, numbered as in [`Instance::heaviest_first`].
    whole: Graph,
    /// Those units that are the kernel's vertices, and those that were set aside, in order.
    kept: Vec<u32>,
    aside: Vec<u32>,
    /// The kernel's floor, with all that has been proved since.
    levels: Mutex<Levels>,
}

impl<'a> Arena<'a> {
    /// Bounds and reduces the instance. `None` if it has too many conflicts to list.
    pub fn new(instance: &'a Instance, incumbent: &'a Incumbent<Batching>, budget: &Budget) -> Step<Option<Self>> {
        let Some(graph) = instance.conflicts().explicit(budget)? else { return Ok(None) };
        let mut arena = Self::unreduced(instance, graph, incumbent, budget)?;
        let levels = CliqueLevels::at_a_glance(&arena.kernel, &budget.share(CLIQUE_SHARE));
        levels.durations().iter().zip(1..).for_each(|(&duration, count)| arena.raise(count, duration));
        arena.kernel.floor = levels;
        budget.check()?;

        if let Some(easy_vertices) = reduce::EASY_VERTICES.under(&instance.rules().in_force()) {
            arena.aside = easy_vertices(&arena.kernel, &budget.share(REDUCTION_SHARE));
        }
        if !arena.aside.is_empty() {
            let mut is_kept = vec![true; arena.kept.len()];
            arena.aside.iter().for_each(|&unit| is_kept[unit as usize] = false);
            arena.kept.retain(|&unit| is_kept[unit as usize]);
            let reduced = arena.kernel.induced(&arena.kept, budget)?;
            arena.whole = std::mem::replace(&mut arena.kernel, reduced).graph;
        }
        Ok(Some(arena))
    }

    /// A kernel of all the units. `graph` lists the instance's conflicts.
    pub fn unreduced(
        instance: &'a Instance,
        graph: &Graph,
        incumbent: &'a Incumbent<Batching>,
        budget: &Budget,
    ) -> Step<Self> {
        let units = instance.heaviest_first();
        let graph = if instance.has_units() { contracted(instance, graph) } else { graph.induced(units, budget)? };
        let (weights, loads) =
            units.iter().map(|&u| (instance.unit_weight(u as usize), instance.unit_load(u as usize))).unzip();
        let kernel = Kernel::new(graph, weights, loads, instance.limits().clone(), instance.evident_levels().clone());
        let (levels, kept) = (Mutex::new(kernel.floor.clone()), (0..units.len() as u32).collect());
        Ok(Self { kernel, instance, incumbent, whole: Graph::default(), kept, aside: Vec::new(), levels })
    }

    /// The cost to beat; `i64::MAX` before the first solution.
    pub fn best_cost(&self) -> i64 {
        self.incumbent.objective()
    }

    pub fn bound(&self) -> i64 {
        self.incumbent.bound()
    }

    /// The best batching so far, on the kernel, numbered longest first.
    pub fn best(&self) -> Option<Vec<u32>> {
        let (best, units) = (self.incumbent.best()?, self.instance.heaviest_first());
        let mut labels: Vec<u32> =
            self.kept.iter().map(|&unit| best.solution.labels()[units[unit as usize] as usize]).collect();
        self.kernel.normalise(&mut labels);
        Some(labels)
    }

    /// Offers a valid batching of the kernel, and returns its cost. Takes linear time in the whole instance if it is
    /// the best so far.
    pub fn offer(&self, algorithm: &'static str, labels: &[u32]) -> i64 {
        let mut labels = labels.to_vec();
        let cost = self.kernel.normalise(&mut labels);
        if cost < self.best_cost() {
            let extended = self.instance.offer(self.incumbent, algorithm, self.extend(&labels));
            debug_assert_eq!(extended, cost);
        }
        cost
    }

    /// Records the proof that no batching costs less than `bound`. If that is `i64::MAX`, there is none at all.
    pub fn prove(&self, bound: i64) {
        if bound < i64::MAX {
            return self.incumbent.prove(bound);
        }
        let rule = if self.instance.rules().batch_limits.is_some() { "batch_limits" } else { "max_batches" };
        let detail = format!("a complete search shows that {rule} leaves too few batches for these");
        let units = self.kept.iter().map(|&unit| self.instance.heaviest_first()[unit as usize] as usize);
        self.incumbent.refute(Finding::new(rule, detail, units.flat_map(|unit| self.instance.unit(unit))));
    }

    pub fn levels(&self) -> Levels {
        self.levels.lock().clone()
    }

    /// Records the proof that at least `count` batches last `duration` or longer.
    pub fn raise(&self, count: usize, duration: i64) {
        let mut levels = self.levels.lock();
        if levels.raise(count, duration) {
            self.incumbent.prove(levels.total());
            too_few_slots(self.instance, &levels).into_iter().for_each(|reason| self.incumbent.refute(reason));
        }
    }

    /// Gives each unit that was set aside, last first, the longest batch that has no neighbour of it.
    fn extend(&self, kernel_labels: &[u32]) -> Vec<u32> {
        let units = self.instance.heaviest_first();
        let mut batch_of = vec![UNPLACED; units.len()];
        self.kept.iter().zip(kernel_labels).for_each(|(&unit, &batch)| batch_of[unit as usize] = batch);
        let mut closed_to = vec![UNPLACED; units.len() + 1];
        for &unit in self.aside.iter().rev() {
            for batch in self.whole.neighbors(unit as usize).map(|neighbor| batch_of[neighbor] as usize) {
                closed_to[batch.min(units.len())] = unit;
            }
            batch_of[unit as usize] = closed_to.iter().take_while(|&&closed| closed == unit).count() as u32;
        }
        let mut labels = vec![0; self.instance.len()];
        for (&unit, batch) in units.iter().zip(batch_of) {
            self.instance.unit(unit as usize).for_each(|vertex| labels[vertex] = batch);
        }
        labels
    }
}

/// The conflicts between units, numbered as in [`Instance::heaviest_first`].
fn contracted(instance: &Instance, graph: &Graph) -> Graph {
    let mut unit_of = vec![0; instance.len()];
    for (&unit, number) in instance.heaviest_first().iter().zip(0..) {
        instance.unit(unit as usize).for_each(|vertex| unit_of[vertex] = number);
    }
    let edges: Vec<[u32; 2]> = graph.edges().map(|(u, v)| [unit_of[u], unit_of[v]]).collect();
    Graph::new(instance.heaviest_first().len(), &edges)
}
