//! A batching of the kernel as clauses.
//!
//! Batches are numbered by their first vertex, which is also their heaviest. So "batch b is used by one of the first v
//! vertices" doubles as "batch b lasts at least the v-th weight". A vertex needs only its first degree + 1 batches: one
//! of those is always free, and moving there costs nothing.

use super::cost::limit_excess;
use crate::engines::params;
use crate::engines::sat::{Coloring, Lit, Numbering, Sat};
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::levels::Levels;
use crate::solve::{Budget, Step};

params! {
    struct Params in "max_coloring.clauses" {
        /// Formulas with more clauses than this are not built. One clause takes about 60 bytes.
        most_clauses: usize = 600_000,
        /// The cost above the levels is counted in at most this many steps.
        cost_steps: i64 = 128,
    }
}

pub(super) struct Formula {
    sat: Sat,
    coloring: Coloring,
}

impl Formula {
    /// The first `vertices` of the kernel in so many batches.
    pub fn coloring(kernel: &Kernel, vertices: usize, batches: usize, budget: &Budget) -> Step<Option<Self>> {
        Self::new("max_coloring.chromatic_levels", kernel, &vec![batches; vertices], budget)
    }

    /// Holds for some batching of the kernel that costs at most `most`, if there is one. It may hold for dearer ones.
    pub fn costing(kernel: &Kernel, levels: &Levels, most: i64, budget: &Budget) -> Step<Option<Self>> {
        let slack = most - levels.total();
        let enough = (0..kernel.len()).map(|vertex| kernel.graph.degree(vertex) + 1).max().unwrap_or(0);
        budget.spend(kernel.len() * enough)?;
        let affordable = |&weight: &i64| {
            let mut left = slack;
            let fits = |&slot: &usize| {
                left -= (weight - levels.at(slot)).max(0);
                left >= 0 && weight <= kernel.limits.longest(slot)
            };
            (0..enough).take_while(fits).count()
        };
        let choices: Vec<usize> = kernel.weights.iter().map(affordable).collect();
        let Some(Self { mut sat, coloring }) = Self::new("max_coloring.cost_probe", kernel, &choices, budget)? else {
            return Ok(None);
        };
        limit_excess(
            &mut sat,
            &coloring,
            &kernel.weights,
            levels,
            slack,
            slack / Params::get().cost_steps + 1,
            budget,
        )?;
        Ok(Some(Self { sat, coloring }))
    }

    /// Vertex `v` may join the first `choices[v]` batches.
    fn new(name: &'static str, kernel: &Kernel, choices: &[usize], budget: &Budget) -> Step<Option<Self>> {
        let graph = &kernel.graph;
        let earlier_neighbors = |vertex: usize| graph.adjacent(vertex).partition_point(|&u| (u as usize) < vertex);
        let clauses: usize = (0..choices.len()).map(|vertex| choices[vertex] * (4 + earlier_neighbors(vertex))).sum();
        if clauses > Params::get().most_clauses {
            return Ok(None);
        }
        let mut sat = Sat::new(name);
        let batches = |vertex: usize| choices[vertex].min(graph.degree(vertex) + 1);
        let coloring = Coloring::new(&mut sat, graph, 0..choices.len(), batches, Numbering::ByFirstVertex, budget)?;
        Ok(Some(Self { sat, coloring }))
    }

    /// The batch of each vertex in a model, or `None` if there is no model.
    pub fn solve(&mut self, budget: &Budget) -> Step<Option<Vec<u32>>> {
        Ok(self.sat.solve(budget)?.then(|| self.coloring.colors(&self.sat)))
    }

    /// Rules out every batching whose batches are all as long as those of a model that was too dear.
    pub fn exclude_profile(&mut self, kernel: &Kernel, labels: &[u32], budget: &Budget) -> Step {
        let mut one_is_shorter: Vec<Lit> = Vec::new();
        for (batch, members) in Kernel::batches(labels).iter().enumerate() {
            if let Some(&heaviest) = members.first() {
                let last_as_heavy = kernel.heavier_than(kernel.weights[heaviest as usize] - 1) - 1;
                one_is_shorter.push(!self.coloring.used_up_to(last_as_heavy)[batch]);
            }
        }
        self.sat.require(one_is_shorter, budget)
    }
}
