//! Branch and price (Dahal 2017, section 5.3), with columns and scenarios generated in turn.
//!
//! The master problem covers the vertices with fractions of batches, at the least regret in the scenarios so far. Each
//! scenario is one of its rows. Its solution is rounded to a batching, whose worst case is sought by the add, delete
//! and swap moves and then exactly. If the fractional solution does worse there than it claims, that scenario becomes
//! a row; otherwise the search branches. Unlike the thesis's figures, each lower and upper bound is proved.

mod pricing;

use std::sync::Arc;

use self::pricing::Row;
use super::auto::heuristics;
use super::pool::PoolView;
use super::separation::Separator;
use super::{Certified, Instance, Scenario};
use crate::engines::column_generation::{
    self, BranchAndPrice, Column, Cover, Duals, Formulation, Node, Pricing, TreeParams,
};
use crate::engines::{clique, params};
use crate::graph::bits;
use crate::solve::{Budget, Guarantee, Halt, Incumbent, Run, Step, portfolio};

pub(super) const NAME: &str = "branch-and-price";
const SECTION: &str = "robust_coloring.branch_and_price";

params! {
    struct Params in "robust_coloring.branch_and_price" {
        /// On a larger graph the linear programs would not get past the root.
        most_vertices: usize = 128,
        tree: TreeParams = TreeParams { best_first_nodes: 20_000, inherited_reduced_cost: 0.05 },
        /// The scenarios that are rows at once.
        most_rows: usize = 64,
        /// A scenario becomes a row if it adds this share of the largest weight to the regret of the cover.
        least_violation: f64 = 1e-3,
    }
}

pub(super) fn branch_and_price(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let budget = run.budget;
    let pool = &PoolView::open(instance, run.incumbent, budget);
    let is_small = instance.len() <= Params::get().most_vertices;
    pool.submit_all_high(if is_small { NAME } else { "first-fit" });
    match instance.conflicts().explicit(budget)? {
        Some(graph) if is_small => {
            let model = Model {
                separator: Separator::new(pool, graph, budget.random(0)),
                scenarios: pool.scenarios(),
                rows: Vec::new(),
                unit: instance.high().iter().copied().fold(1, i64::max),
                sets: clique::Search::new(SECTION),
            };
            BranchAndPrice::new(SECTION, graph, model, &Params::get().tree).resume(budget)?;
        }
        graph => portfolio(budget, heuristics(pool, graph, budget))?,
    }
    Ok(None)
}

struct Model<'a> {
    separator: Separator<'a>,
    scenarios: Vec<Arc<Scenario>>,
    /// The same, for the vertices of the present node.
    rows: Vec<Row>,
    /// The largest weight, and at least 1.
    unit: i64,
    sets: clique::Search,
}

impl column_generation::Model for Model<'_> {
    type Solution = Certified;

    fn incumbent(&self) -> &Incumbent<Certified> {
        self.separator.pool.incumbent
    }

    /// A row says that the regret, less the durations in its scenario, is at least minus the alternative's cost.
    fn formulate(&mut self, node: &Node) -> Formulation {
        self.rows = self.scenarios.iter().map(|scenario| Row::new(scenario, node)).collect();
        let unit = self.unit as f64;
        Formulation {
            unit,
            // No price passes 1. A limit that is never reached keeps the slack variables out of the cover.
            max_prices: vec![2.0; self.separator.graph.len()],
            side_rows: self.rows.iter().map(|row| -row.alternative_cost as f64 / unit).collect(),
            is_min_max: true,
            columns: bits::ones(&node.live).map(|vertex| Column { members: vec![vertex as u32], cost: 0 }).collect(),
        }
    }

    fn coefficients(&self, column: &Column) -> Vec<f64> {
        self.rows.iter().map(|row| -row.duration(column) as f64 / self.unit as f64).collect()
    }

    fn price(&mut self, node: &Node, duals: &Duals, budget: &Budget) -> Step<Pricing> {
        pricing::find_columns(node, &self.rows, self.unit, duals, &mut self.sets, budget)
    }

    fn offer(&mut self, labels: Vec<u32>, budget: &Budget) -> Step {
        let pool = self.separator.pool;
        let mut candidate = pool.candidate(NAME, pool.instance.batching(labels));
        self.separator.anneal_briefly(&mut candidate, budget);
        self.separator.settle(&mut candidate, pool.objective() - 1, budget)?;
        pool.submit(NAME, &candidate.batching, candidate.upper_bound);
        Ok(())
    }

    /// Takes the pool's worst scenario for the cover. If there are too many rows, it replaces one that is not tight.
    fn separate(&mut self, node: &Node, cover: &Cover, budget: &Budget) -> Step<bool> {
        let pooled = self.separator.pool.scenarios();
        budget.spend(40 * cover.len() * (pooled.len() + self.rows.len()))?;
        let regret = |row: &Row| {
            let cost: f64 = cover.iter().map(|(column, value)| value * row.duration(column) as f64).sum();
            (cost - row.alternative_cost as f64) / self.unit as f64
        };
        let claimed = self.rows.iter().map(regret).fold(f64::MIN, f64::max);
        let violations = pooled.into_iter().map(|scenario| (regret(&Row::new(&scenario, node)) - claimed, scenario));
        let Some((violation, worst)) = violations.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(false) };
        let Params { most_rows, least_violation, .. } = *Params::get();
        if cover.is_empty() || violation <= least_violation {
            return Ok(false);
        }
        if self.rows.len() >= most_rows {
            let Some(slack) = self.rows.iter().position(|row| regret(row) < claimed - 1e-6) else { return Ok(false) };
            self.scenarios.remove(slack);
        }
        self.scenarios.push(worst);
        Ok(true)
    }
}
