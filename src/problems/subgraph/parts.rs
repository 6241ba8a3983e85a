//! Solves the parts of a kernel apart, and adds up their losses and bounds.

use parking_lot::Mutex;

use super::part::Progress;
use super::{OPEN, Part, Property, loss};
use crate::graph::{Graph, Lists};
use crate::solve::{Budget, Spent, Step, Task, portfolio};

/// Branch and bound is tried on parts of at most this many vertices.
const BRANCHING_LIMIT: usize = 128;
/// The work that it gets on each part before any thread is started.
const QUICK_PROOF: u64 = 1 << 19;
/// The most work on a part's first bound, for each vertex and edge.
const BOUNDING_WORK: u64 = 4000;

/// What reductions leave of a graph. Its least loss is `lost` plus the least loss of each part.
pub(in crate::problems) struct Kernel {
    /// The vertices of each part, in rising order. Edges between parts do not matter.
    pub parts: Lists,
    /// The weights that count within the parts.
    pub residual: Vec<i64>,
    pub lost: i64,
}

/// Where the results go.
pub(in crate::problems) struct Outlet<'a> {
    /// Takes a finder's name and labels for the graph, which are 0 outside the parts.
    pub offer: &'a (dyn Fn(&'static str, Vec<u32>) + Sync),
    /// Takes a loss that no solution is below.
    pub prove: &'a (dyn Fn(i64) + Sync),
}

/// Improves on `start`, a solution for the graph, until every part is solved or the budget ends.
pub(in crate::problems) fn solve_kernel(
    property: &impl Property,
    graph: &Graph,
    kernel: &Kernel,
    start: &[u32],
    outlet: Outlet,
    budget: &Budget,
) -> Step {
    let parts = split(graph, kernel, budget)?;
    let first = |(part, vertices): (&Part, &[u32])| {
        let labels: Vec<u32> = vertices.iter().map(|&vertex| start[vertex as usize]).collect();
        Progress { loss: loss(&labels, &part.weights), labels, bound: 0 }
    };
    let progress = Mutex::new(parts.iter().zip(kernel.parts.iter()).map(first).collect());
    let search = &Search { property, kernel, parts, progress, outlet, published: Mutex::new(i64::MAX) };

    search.bound_and_try_quick_proofs(&budget.share(0.4));
    budget.check()?;
    let annealer = |stream| {
        let mut random = budget.random(stream as u64);
        Task::restarting(2.0, move |turn| {
            search.visit("local-search", usize::MAX, turn, |part, best, share| {
                part.anneal(property, best, &mut random, share);
            })
        })
    };
    let mut tasks: Vec<Task> = (0..budget.threads()).map(annealer).collect();
    tasks.push(Task::restarting(2.0, |turn| {
        search.visit("branch-and-bound", BRANCHING_LIMIT, turn, |part, best, share| {
            _ = part.branch_and_bound(property, best, share);
        })
    }));
    portfolio(budget, tasks)
}

fn split(graph: &Graph, kernel: &Kernel, budget: &Budget) -> Step<Vec<Part>> {
    let mut homes = vec![(u32::MAX, 0); graph.len()];
    for (vertices, part) in kernel.parts.iter().zip(0..) {
        vertices.iter().zip(0..).for_each(|(&vertex, at)| homes[vertex as usize] = (part, at));
    }
    let part = |(vertices, part): (&[u32], u32)| {
        let mut adjacency = Lists::default();
        for &vertex in vertices {
            budget.spend(16 + 8 * graph.degree(vertex as usize))?;
            let around = graph.neighbors(vertex as usize).map(|other| homes[other]);
            adjacency.push(around.filter(|home| home.0 == part).map(|home| home.1));
        }
        let weights = vertices.iter().map(|&vertex| kernel.residual[vertex as usize]).collect();
        Ok(Part { graph: Graph::from_adjacency(adjacency), weights })
    };
    kernel.parts.iter().zip(0..).map(part).collect()
}

struct Search<'a, P> {
    property: &'a P,
    kernel: &'a Kernel,
    parts: Vec<Part>,
    progress: Mutex<Vec<Progress>>,
    outlet: Outlet<'a>,
    /// The loss in the parts when they were last offered.
    published: Mutex<i64>,
}

impl<P: Property> Search<'_, P> {
    fn bound_and_try_quick_proofs(&self, budget: &Budget) {
        for (part, best) in self.parts.iter().zip(self.progress.lock().iter_mut()) {
            if budget.spend(part.size()).is_err() {
                break;
            }
            let (mut labels, share) = (vec![OPEN; part.graph.len()], budget.slice(BOUNDING_WORK * part.size() as u64));
            best.bound = self.property.bound(part, &mut labels, &share) + loss(&labels, &part.weights);
            if part.graph.len() <= BRANCHING_LIMIT {
                _ = part.branch_and_bound(self.property, best, &budget.slice(QUICK_PROOF));
            }
        }
        self.publish("branch-and-bound");
    }

    /// Shares one turn, by their sizes, among the unsolved parts of at most `most` vertices. `Ok` if there are none.
    fn visit(
        &self,
        finder: &'static str,
        most: usize,
        turn: &Budget,
        mut improve: impl FnMut(&Part, &mut Progress, &Budget),
    ) -> Step {
        let wanted = |&(at, part): &(usize, &Part)| part.graph.len() <= most && !self.progress.lock()[at].is_solved();
        let unsolved: Vec<_> = self.parts.iter().enumerate().filter(wanted).collect();
        let mut size_left: usize = unsolved.iter().map(|(_, part)| part.size()).sum();
        if size_left == 0 {
            return Ok(());
        }
        for (at, part) in unsolved.into_iter().take_while(|_| turn.check().is_ok()) {
            let share = part.size() as f64 / size_left as f64;
            size_left -= part.size();
            let mut found = self.progress.lock()[at].clone();
            improve(part, &mut found, &turn.share(share).slice((turn.work_left() as f64 * share).ceil() as u64));
            let best = &mut self.progress.lock()[at];
            best.offer(&found.labels, found.loss);
            best.bound = best.bound.max(found.bound);
        }
        self.publish(finder);
        Err(Spent)
    }

    fn publish(&self, finder: &'static str) {
        let (progress, mut published) = (self.progress.lock(), self.published.lock());
        let loss = progress.iter().map(|part| part.loss).sum();
        if loss < std::mem::replace(&mut *published, loss) {
            let mut labels = vec![0; self.kernel.residual.len()];
            for (vertices, part) in self.kernel.parts.iter().zip(progress.iter()) {
                vertices.iter().zip(&part.labels).for_each(|(&vertex, &label)| labels[vertex as usize] = label);
            }
            (self.outlet.offer)(finder, labels);
        }
        (self.outlet.prove)(self.kernel.lost + progress.iter().map(|part| part.bound).sum::<i64>());
    }
}
