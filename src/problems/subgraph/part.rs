//! One connected part of a kernel, and the two searches on it.

use super::{OPEN, loss};
use crate::engines::annealing::anneal;
use crate::graph::Graph;
use crate::solve::{Budget, Random, Step};

/// Annealing starts at this share of the mean weight. Hotter forgets more of the start, and needs longer to settle.
const HOT: f64 = 0.3;
/// It ends at this share of the weight that a quarter of the vertices are below.
const COLD: f64 = 0.08;
/// With less work than this for each vertex and edge, it starts cooler, as it could not settle in time.
const WORK_TO_SETTLE: f64 = 2000.0;

/// What the vertices that stay must be: colourable, or a forest.
pub(in crate::problems) trait Property: Sync {
    /// Settles the [`OPEN`] labels that need no branching, and proves a loss among those that remain. If the budget
    /// ends it returns what it has proved so far.
    fn bound(&self, part: &Part, labels: &mut [u32], budget: &Budget) -> i64;

    /// An open vertex and the labels to try for it, the most promising last. `None` if no vertex is open.
    fn branches(&self, part: &Part, labels: &[u32]) -> Option<(usize, Vec<u32>)>;

    /// A random walk that starts at a solution.
    fn walk<'a>(&self, part: &'a Part, labels: Vec<u32>) -> impl Walk + 'a;
}

/// A random walk among solutions.
pub(in crate::problems) trait Walk {
    /// Hears, before each sweep, what share of its first temperature is left.
    fn cool_to(&mut self, _warmth: f64) {}

    /// Draws a move and makes it unless it costs more than `tolerance`. Returns the work done.
    fn step(&mut self, random: &mut Random, tolerance: i64) -> usize;

    fn labels(&self) -> &[u32];

    fn loss(&self) -> i64;
}

/// A connected graph with weights.
pub(in crate::problems) struct Part {
    pub graph: Graph,
    pub weights: Vec<i64>,
}

/// The best solution of a part, and a loss that none is below.
#[derive(Debug, Clone)]
pub(super) struct Progress {
    pub labels: Vec<u32>,
    pub loss: i64,
    pub bound: i64,
}

impl Progress {
    pub fn is_solved(&self) -> bool {
        self.loss == self.bound
    }

    pub fn offer(&mut self, labels: &[u32], loss: i64) {
        if loss < self.loss {
            self.labels.copy_from_slice(labels);
            self.loss = loss;
        }
    }
}

impl Part {
    /// What one pass over it costs.
    pub fn size(&self) -> usize {
        self.graph.len() + 2 * self.graph.edge_count()
    }

    /// Anneals from the best solution until the budget ends.
    pub(super) fn anneal(&self, property: &impl Property, best: &mut Progress, random: &mut Random, budget: &Budget) {
        if budget.spend(8 * self.size()).is_err() {
            return;
        }
        let mut weights: Vec<i64> = self.weights.iter().copied().filter(|&weight| weight > 0).collect();
        let (mean, quarter) = (weights.iter().sum::<i64>() as f64 / weights.len() as f64, weights.len() / 4);
        let light = *weights.select_nth_unstable(quarter).1 as f64; // a part that is not solved has some weight
        let leisure = (budget.work_left() as f64 / (WORK_TO_SETTLE * self.size() as f64)).min(1.0);
        let mut walk = property.walk(self, best.labels.clone());
        let hot = HOT * mean * leisure.sqrt();
        anneal(hot, COLD * light, budget, |temperature, budget| {
            walk.cool_to(temperature.value / hot);
            // Looking at the loss once a sweep keeps the copying of labels within the cost of the moves.
            let sweep = (0..self.graph.len()).try_for_each(|_| {
                let tolerance = temperature.threshold(random) as i64;
                budget.spend(walk.step(random, tolerance))
            });
            best.offer(walk.labels(), walk.loss());
            sweep
        });
        debug_assert_eq!(walk.loss(), loss(walk.labels(), &self.weights));
    }

    /// Depth-first branch and bound. If it ends, the part is solved.
    pub(super) fn branch_and_bound(&self, property: &impl Property, best: &mut Progress, budget: &Budget) -> Step {
        let mut nodes = vec![vec![OPEN; self.graph.len()]];
        while let Some(mut labels) = nodes.pop().filter(|_| !best.is_solved()) {
            budget.spend(4 * self.size())?;
            let least = property.bound(self, &mut labels, budget) + loss(&labels, &self.weights);
            if least >= best.loss {
                continue;
            }
            let Some((vertex, choices)) = property.branches(self, &labels) else {
                best.offer(&labels, least);
                continue;
            };
            nodes.extend(choices.into_iter().map(|label| {
                labels[vertex] = label;
                labels.clone()
            }));
        }
        best.bound = best.loss;
        Ok(())
    }
}
