//! A batching as clauses.
//!
//! Batches are numbered by their first vertex, which is also their heaviest. That fixes the numbering, so no batching
//! has two models, and "batch b has one of the first v vertices" doubles as "batch b lasts at least the v-th weight".

use super::cost;
use crate::engines::sat::{Lit, Sat};
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::levels::Levels;
use crate::solve::{Budget, Step};

/// Formulas with more clauses than this are not built. One clause takes about 60 bytes.
const CLAUSE_LIMIT: usize = 600_000;

pub(super) struct Formula {
    pub(super) sat: Sat,
    /// For each vertex and each batch that it may join: it is there.
    joins: Vec<Vec<Lit>>,
    /// For each vertex and the same batches: it or an earlier vertex is there.
    pub(super) begun: Vec<Vec<Lit>>,
}

impl Formula {
    /// The first `vertices` of the kernel in so many batches.
    pub fn coloring(kernel: &Kernel, vertices: usize, batches: usize, budget: &Budget) -> Step<Option<Self>> {
        Self::new(kernel, &vec![batches; vertices], budget)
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
        let Some(mut formula) = Self::new(kernel, &choices, budget)? else { return Ok(None) };
        cost::limit(&mut formula, kernel, levels, slack, budget)?;
        Ok(Some(formula))
    }

    /// Vertex `v` may join the first `choices[v]` batches; these counts never fall.
    fn new(kernel: &Kernel, choices: &[usize], budget: &Budget) -> Step<Option<Self>> {
        let graph = &kernel.graph;
        let clauses: usize = choices
            .iter()
            .enumerate()
            .map(|(v, choices)| choices * (4 + graph.adjacent(v).partition_point(|&u| (u as usize) < v)))
            .sum();
        if clauses > CLAUSE_LIMIT {
            return Ok(None);
        }
        let (mut sat, mut joins, mut begun) = (Sat::new(), Vec::<Vec<Lit>>::new(), Vec::<Vec<Lit>>::new());
        let never = !sat.truth;
        for (vertex, &choices) in choices.iter().enumerate() {
            let before = |batch: usize| begun.last().and_then(|begun| begun.get(batch)).copied().unwrap_or(never);
            // Some batch among the first degree + 1 is always free, and moving there costs nothing.
            let choices = choices.min(begun.last().map_or(0, Vec::len) + 1);
            let own: Vec<Lit> = (0..choices.min(graph.degree(vertex) + 1)).map(|_| sat.literal()).collect();
            let mut now: Vec<Lit> = (0..choices).map(before).collect();
            sat.require(own.iter().copied(), budget)?;
            for (batch, &here) in own.iter().enumerate() {
                now[batch] = sat.literal();
                sat.require([!here, now[batch]], budget)?;
                sat.require([!before(batch), now[batch]], budget)?;
                sat.require([!now[batch], here, before(batch)], budget)?;
                if batch > 0 {
                    sat.require([!now[batch], before(batch - 1)], budget)?;
                }
            }
            for earlier in graph.neighbors(vertex).take_while(|&other| other < vertex) {
                own.iter().zip(&joins[earlier]).try_for_each(|(&here, &there)| sat.require([!here, !there], budget))?;
            }
            joins.push(own);
            begun.push(now);
        }
        Ok(Some(Self { sat, joins, begun }))
    }

    /// The batch of each vertex in a model, or `None` if there is no model.
    pub fn solve(&mut self, budget: &Budget) -> Step<Option<Vec<u32>>> {
        let satisfied = self.sat.solve(budget)?;
        let batch = |joins: &Vec<Lit>| joins.iter().take_while(|&&here| !self.sat.holds(here)).count() as u32;
        Ok(satisfied.then(|| self.joins.iter().map(batch).collect()))
    }

    /// Rules out every batching whose batches are all as long as those of a model that was too dear.
    pub fn exclude_profile(&mut self, kernel: &Kernel, labels: &[u32], budget: &Budget) -> Step {
        let batches = Kernel::batches(labels);
        let as_long = |(batch, members): (usize, &[u32])| {
            let last_as_heavy = kernel.heavier_than(kernel.weights[*members.first()? as usize] - 1) - 1;
            Some(!self.begun[last_as_heavy][batch])
        };
        let shorter: Vec<Lit> = batches.iter().enumerate().filter_map(as_long).collect();
        self.sat.require(shorter, budget)
    }
}
