//! Exact search over which of each two conflicting vertices lies lower, by clause learning.
//!
//! A vertex is a task that lasts its weight, and a conflict is a disjunction. The search is solution-guided: it orders
//! each pair as the best layout known does. Each layout found lowers the ceiling; when none is left, that is the proof.

use super::{Instance, Layout};
use crate::engines::cdcl::{self, Disjunctive, Literal, Solver, Tasks};
use crate::engines::params;
use crate::graph::Graph;
use crate::solve::{Budget, Incumbent, Random, Step};

params! {
    struct Params in "interval_coloring.precedences" {
        /// A layout needs every pair decided, so larger graphs are left to the other searches.
        most_pairs: usize = 200_000,
        /// The random part of a pair's first activity, against 1 for the weight of the heaviest pair.
        noise: f64 = 0.1,
    }
}

type Orders<'a> = Disjunctive<'a, Instance>;

pub(super) struct PrecedenceSearch<'a> {
    instance: &'a Instance,
    solver: Solver<Orders<'a>>,
    goal: Goal,
}

/// What the search aims at, from one turn to the next.
struct Goal {
    /// The layout whose orders are tried first.
    guide: Vec<i64>,
    ceiling: i64,
}

struct Model<'a> {
    instance: &'a Instance,
    incumbent: &'a Incumbent<Layout>,
    goal: &'a mut Goal,
}

impl<'a> PrecedenceSearch<'a> {
    /// `None` if the graph is too large. `draft` guides the search until there is a layout within the capacity.
    pub fn new(instance: &'a Instance, graph: &Graph, draft: &[i64], mut random: Random) -> Option<Self> {
        let Params { most_pairs, noise } = *Params::get();
        if graph.edge_count() > most_pairs {
            return None;
        }
        let weights = instance.weights();
        let pairs = graph.edges().filter(|&(u, v)| weights[u] > 0 && weights[v] > 0);
        // Heavy pairs go first, as their orders settle the most.
        let pair_weights = pairs.clone().map(|(u, v)| (weights[u] + weights[v]) as f64);
        let heaviest = pair_weights.clone().fold(1.0, f64::max);
        let activities =
            pair_weights.map(|weight| (weight / heaviest + noise * random.unit()) / (1.0 + noise)).collect();
        let solver = Solver::new("interval_coloring.precedences", Disjunctive::new(instance, pairs), activities);
        Some(Self { instance, solver, goal: Goal { guide: draft.to_vec(), ceiling: i64::MAX } })
    }

    pub fn run(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        self.solver.resume(&mut Model { instance: self.instance, incumbent, goal: &mut self.goal }, budget)?;
        self.instance.rule_out(incumbent, self.goal.ceiling, self.solver.propagator.paired_tasks().iter().copied());
        Ok(())
    }
}

impl cdcl::Model<Orders<'_>> for Model<'_> {
    fn phase(&self, orders: &Orders, pair: usize) -> Literal {
        let literal = Literal::positive(pair);
        let doubled_middle = |vertex: usize| 2 * self.goal.guide[vertex] + self.instance.weights()[vertex];
        let [lower, upper] = orders.order(literal);
        if doubled_middle(lower) <= doubled_middle(upper) { literal } else { !literal }
    }

    fn accept(&mut self, orders: &Orders) {
        let height = self.instance.offer(self.incumbent, "precedence-search", &orders.earliest_starts());
        debug_assert!(height <= self.goal.ceiling);
    }

    fn can_tighten(&self) -> bool {
        self.instance.ceiling(self.incumbent) < self.goal.ceiling
    }

    fn tighten(&mut self, orders: &mut Orders) -> bool {
        self.goal.ceiling = self.instance.ceiling(self.incumbent);
        if let Some(best) = self.incumbent.best() {
            self.goal.guide.copy_from_slice(best.solution.starts());
        }
        orders.lower_horizon(self.goal.ceiling) && self.goal.ceiling >= self.incumbent.bound()
    }
}

impl Tasks for Instance {
    fn durations(&self) -> &[i64] {
        self.weights()
    }

    fn window(&self, vertex: usize) -> [i64; 2] {
        match self.pin(vertex) {
            Some(pin) => [pin, pin + self.weights()[vertex]],
            None => [0, i64::MAX / 2],
        }
    }

    fn alignment(&self, vertex: usize) -> i64 {
        Instance::alignment(self, vertex)
    }
}
