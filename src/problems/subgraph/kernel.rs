//! Solves the parts of a kernel apart, and adds up their losses and bounds.

use parking_lot::Mutex;

use super::part::anneal;
use super::{Best, Component, Part, Property, loss};
use crate::engines::params;
use crate::graph::{Graph, Lists};
use crate::solve::{Budget, Postsolve, Spent, Step, Task, View, portfolio};

/// Branch and bound is tried on parts of at most this many vertices, so that a set of colours fits in a `u128`.
const BRANCHING_LIMIT: usize = 128;

params! {
    struct Params in "subgraph" {
        /// The share of the budget for the first bounds and the quick proofs.
        bounding_share: f64 = 0.4,
        /// The most work on a part's first bound, for each vertex and edge.
        bounding_work: u64 = 4000,
        /// The work that branch and bound gets on each part before any thread is started.
        quick_proof: u64 = 1 << 19,
        /// Its share of the portfolio, in which each annealer has 2.
        branching_share: f64 = 2.0,
    }
}

/// What reductions leave of a graph. Its least loss is `lost` plus the least loss of each part.
pub(in crate::problems) struct Kernel {
    /// The vertices of each part, in rising order. Edges between parts do not matter.
    pub parts: Lists,
    /// The weights that count within the parts.
    pub residual: Vec<i64>,
    pub lost: i64,
}

impl Kernel {
    /// The parts as subgraphs of an undirected graph.
    pub fn components<'a, P: Property>(
        &self,
        property: &'a P,
        graph: &Graph,
        budget: &Budget,
    ) -> Step<Vec<(&'a P, Component)>> {
        let mut homes = vec![(u32::MAX, 0); graph.len()];
        for (vertices, part) in self.parts.iter().zip(0..) {
            for (&vertex, at) in vertices.iter().zip(0..) {
                homes[vertex as usize] = (part, at);
            }
        }
        let mut components = Vec::new();
        for (vertices, part) in self.parts.iter().zip(0..) {
            let mut adjacency = Lists::default();
            for &vertex in vertices {
                budget.spend(16 + 8 * graph.degree(vertex as usize))?;
                let around = graph.neighbors(vertex as usize).map(|other| homes[other]);
                adjacency.push(around.filter(|home| home.0 == part).map(|home| home.1));
            }
            let weights = vertices.iter().map(|&vertex| self.residual[vertex as usize]).collect();
            components.push((property, Component { graph: Graph::from_adjacency(adjacency), weights }));
        }
        Ok(components)
    }
}

/// Improves on `start`, a solution for the graph, until every part is solved or the budget ends. The view gets labels
/// for the graph, which are 0 outside the parts, and bounds on the loss.
pub(in crate::problems) fn solve_kernel<S: Send + Sync>(
    kernel: &Kernel,
    parts: &[impl Part],
    start: &[u32],
    view: &View<S, impl Postsolve<Candidate = [u32], Solution = S> + Sync>,
    budget: &Budget,
) -> Step {
    let params = Params::get();
    let mut bests = Vec::new();
    for (part, vertices) in parts.iter().zip(kernel.parts.iter()) {
        let labels: Vec<u32> = vertices.iter().map(|&vertex| start[vertex as usize]).collect();
        bests.push(Best { loss: loss(&labels, part.weights()), labels, bound: 0 });
    }
    let search = &Search { kernel, parts, bests: Mutex::new(bests), view, published: Mutex::new(i64::MAX) };
    search.bound_and_try_quick_proofs(&budget.share(params.bounding_share));
    budget.check()?;

    let mut tasks = Vec::new();
    for stream in 0..budget.threads() {
        let mut random = budget.random(stream as u64);
        tasks.push(Task::restarting(2.0, move |turn| {
            search.visit("local-search", usize::MAX, turn, |part, best, share| anneal(part, best, &mut random, share))
        }));
    }
    tasks.push(Task::restarting(params.branching_share, |turn| {
        search.visit("branch-and-bound", BRANCHING_LIMIT, turn, |part, best, share| {
            // A search that is cut short leaves its best, and starts again on a longer turn.
            _ = part.branch_and_bound(best, share);
        })
    }));
    portfolio(budget, tasks)
}

struct Search<'a, P, S, M> {
    kernel: &'a Kernel,
    parts: &'a [P],
    bests: Mutex<Vec<Best>>,
    view: &'a View<'a, S, M>,
    /// The loss in the parts when they were last offered.
    published: Mutex<i64>,
}

impl<P: Part, S, M: Postsolve<Candidate = [u32], Solution = S>> Search<'_, P, S, M> {
    fn bound_and_try_quick_proofs(&self, budget: &Budget) {
        let params = Params::get();
        for (part, best) in self.parts.iter().zip(self.bests.lock().iter_mut()) {
            if budget.spend(part.size()).is_err() {
                break;
            }
            best.bound = part.bound(&budget.slice(params.bounding_work * part.size() as u64));
            if part.weights().len() <= BRANCHING_LIMIT {
                _ = part.branch_and_bound(best, &budget.slice(params.quick_proof));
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
        mut improve: impl FnMut(&P, &mut Best, &Budget),
    ) -> Step {
        let wanted = |&(at, part): &(usize, &P)| part.weights().len() <= most && !self.bests.lock()[at].is_optimal();
        let unsolved: Vec<_> = self.parts.iter().enumerate().filter(wanted).collect();
        let mut size_left: usize = unsolved.iter().map(|(_, part)| part.size()).sum();
        if size_left == 0 {
            return Ok(());
        }
        for (at, part) in unsolved.into_iter().take_while(|_| turn.check().is_ok()) {
            let share = part.size() as f64 / size_left as f64;
            size_left -= part.size();
            let mut found = self.bests.lock()[at].clone();
            improve(part, &mut found, &turn.share(share).slice((turn.work_left() as f64 * share).ceil() as u64));
            let best = &mut self.bests.lock()[at];
            best.offer(&found.labels, found.loss);
            best.bound = best.bound.max(found.bound);
        }
        self.publish(finder);
        Err(Spent)
    }

    fn publish(&self, finder: &'static str) {
        let bests = self.bests.lock();
        let mut published = self.published.lock();
        let loss = bests.iter().map(|best| best.loss).sum();
        if loss < *published {
            *published = loss;
            let mut labels = vec![0; self.kernel.residual.len()];
            for (vertices, best) in self.kernel.parts.iter().zip(bests.iter()) {
                for (&vertex, &label) in vertices.iter().zip(&best.labels) {
                    labels[vertex as usize] = label;
                }
            }
            self.view.offer(finder, &labels);
        }
        self.view.prove(self.kernel.lost + bests.iter().map(|best| best.bound).sum::<i64>());
    }
}
