//! An instance of feedback-vertex-set, and its solution.

use petgraph::unionfind::UnionFind;

use super::algorithms::ALGORITHMS;
use super::bound::closes_cycle;
use super::check::check;
use crate::graph::Conflicts;
use crate::problems::check_amounts;
use crate::problems::subgraph::{Ground, OUT, color_greedily, loss, most_promising_first, pay_for_resources};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, Step, solve_alone};

/// A forest keeps at most this many vertices of a clique.
pub(super) const KEPT_OF_A_CLIQUE: usize = 2;

/// A graph with weighted vertices.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(super) conflicts: Conflicts,
    pub(super) weights: Vec<i64>,
    pub(super) looped: Vec<bool>,
}

/// The vertices that go.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Removal(Vec<bool>);

impl Removal {
    /// For each vertex, whether it is removed.
    pub fn removed(&self) -> &[bool] {
        &self.0
    }

    fn of(labels: &[u32]) -> Self {
        Self(labels.iter().map(|&label| label == OUT).collect())
    }
}

impl Instance {
    /// An instance with one weight, 0 or more, for each vertex. Every conflict is an edge.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a weight is missing or negative, or their total is above 2⁶².
    pub fn new(conflicts: Conflicts, weights: Vec<i64>) -> Result<Self, Error> {
        check_amounts("weights", &weights, conflicts.len())?;
        Ok(Self { looped: vec![false; weights.len()], conflicts, weights })
    }

    /// Adds self-loops, which [`Conflicts`] does not hold. Each is a cycle, so its vertex must go.
    ///
    /// # Panics
    /// If there is no such vertex.
    #[must_use]
    pub fn with_self_loops(mut self, vertices: impl IntoIterator<Item = usize>) -> Self {
        vertices.into_iter().for_each(|vertex| self.looped[vertex] = true);
        self
    }

    /// Finds the lightest removal that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Removal>, Error> {
        solve_alone(self, options)
    }

    pub(crate) fn weights(&self) -> &[i64] {
        &self.weights
    }

    /// The weight of the vertices with a self-loop, and the weights with theirs set to 0.
    pub(super) fn pay_for_loops(&self) -> (i64, Vec<i64>) {
        let pairs = || self.weights.iter().zip(&self.looped);
        let residual = pairs().map(|(&weight, &looped)| if looped { 0 } else { weight }).collect();
        (pairs().filter(|(_, looped)| **looped).map(|(weight, _)| weight).sum(), residual)
    }

    pub(super) fn ground(&self, budget: &Budget) -> Step<Option<Ground<'_>>> {
        Ground::new(&self.conflicts, &self.weights, |vertex| !self.looped[vertex], KEPT_OF_A_CLIQUE, budget)
    }

    /// Offers valid labels, and returns their loss.
    pub(super) fn offer(&self, incumbent: &Incumbent<Removal>, algorithm: &'static str, labels: &[u32]) -> i64 {
        let loss = loss(labels, &self.weights);
        incumbent.offer(algorithm, loss, || Removal::of(labels));
        loss
    }

    /// Keeps each vertex that closes no cycle, the `favoured` ones first. With no time to spell out the conflicts, it
    /// keeps an independent set.
    pub(super) fn grow_forest(&self, favoured: impl Fn(usize) -> bool, budget: &Budget) -> Vec<u32> {
        let mut order = most_promising_first(&self.conflicts, &self.weights);
        order.retain(|&vertex| !self.looped[vertex as usize]);
        order.sort_by_key(|&vertex| !favoured(vertex as usize));
        let Ok(Some(ground)) = self.ground(budget) else {
            return color_greedily(&self.conflicts, 1, order.into_iter().map(|vertex| (vertex, None)), budget);
        };
        let (graph, mut roots) = (&*ground.graph, Vec::new());
        let (mut labels, mut trees) = (vec![OUT; graph.len()], UnionFind::new(graph.len()));
        for vertex in order.into_iter().filter_map(|vertex| ground.find(vertex)) {
            if !closes_cycle(graph, vertex as usize, &labels, &mut trees, &mut roots) {
                labels[vertex as usize] = 0;
                roots.iter().for_each(|&root| _ = trees.union(root, vertex));
            }
        }
        ground.widen(&labels)
    }
}

impl Problem for Instance {
    type Solution = Removal;
    type Placement = bool;

    const NAME: &'static str = "feedback-vertex-set";
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        let (lost, mut residual) = self.pay_for_loops();
        incumbent.prove(lost + pay_for_resources(&self.conflicts, KEPT_OF_A_CLIQUE, &mut residual));
        self.offer(incumbent, "greedy", &self.grow_forest(|_| true, &budget.share(0.5)));
    }

    fn check(&self, removal: &Removal) -> Result<i64, Vec<Finding>> {
        check(self, removal.removed())
    }

    fn assemble(&self, removed: Vec<bool>, _: &Budget) -> Removal {
        Removal(removed)
    }

    fn repair(&self, removed: &[Option<bool>], budget: &Budget) -> Option<Removal> {
        Some(Removal::of(&self.grow_forest(|vertex| removed[vertex] == Some(false), budget)))
    }
}
