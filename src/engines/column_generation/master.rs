//! The restricted master problem: the linear program over the columns found so far.
//!
//! `microlp` shows no dual values, so it is given the dual: a price for each vertex and a multiplier for each side row,
//! such that no column has a negative reduced cost. A new column is then a new row, added without starting over.

use std::sync::Arc;
use std::time::Duration;

use ahash::AHashSet;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use super::model::{Duals, Formulation, Model};
use super::node::{Column, Node};
use crate::graph::bits;
use crate::solve::{Budget, Step};

/// How long the linear solver runs before the budget is looked at. Pausing does not change its path.
const BURST: Duration = Duration::from_millis(2);
/// The work of one pivot, and of adding one row, for each row and variable.
const WORK_PER_PIVOT: usize = 30;
const WORK_PER_ROW: usize = 200;
/// Less than this many units is taken for rounding noise.
const TOLERANCE: f64 = 1e-6;

/// A column with its coefficient in each side row.
type Entry = (Column, Vec<f64>);

pub(super) struct Master {
    formulation: Formulation,
    /// `None` once the solver has given up.
    outcome: Option<SolveOutcome>,
    prices: Vec<Variable>,
    multipliers: Vec<Variable>,
    entries: Vec<Entry>,
    known: AHashSet<Column>,
    queued: Vec<Entry>,
    pivots: u64,
}

impl Master {
    pub fn new(model: &mut impl Model, node: &Node, inherited: &[Column]) -> Self {
        let mut formulation = model.formulate(node);
        let own = std::mem::take(&mut formulation.columns);
        let mut dual = Problem::new(OptimizationDirection::Maximize);
        let mut prices = Vec::new();
        for (vertex, most) in formulation.max_prices.iter_mut().enumerate() {
            if !bits::contains(&node.live, vertex) {
                *most = 0.0;
            }
            prices.push(dual.add_var(1.0, (0.0, *most)));
        }
        let multipliers: Vec<Variable> =
            formulation.side_rows.iter().map(|&rhs| dual.add_var(rhs, (0.0, 1.0))).collect();
        if formulation.is_min_max {
            dual.add_constraint(multipliers.iter().map(|&multiplier| (multiplier, 1.0)), ComparisonOp::Eq, 1.0);
        }
        let mut master = Self {
            formulation,
            outcome: None,
            prices,
            multipliers,
            entries: Vec::new(),
            known: AHashSet::new(),
            queued: Vec::new(),
            pivots: 0,
        };
        for column in inherited.iter().cloned().chain(own).filter_map(|column| node.admit(column)) {
            if master.known.insert(column.clone()) {
                let entry = entry(model, column);
                dual.add_constraint(master.dual_row(&entry), ComparisonOp::Le, master.cost(&entry));
                master.entries.push(entry);
            }
        }
        dual.set_time_limit(BURST);
        master.outcome = dual.solve().ok();
        master
    }

    pub fn max_prices(&self) -> &[f64] {
        &self.formulation.max_prices
    }

    /// Takes new columns, the most promising last. If none is new, the solver has lost its accuracy and is dropped.
    pub fn queue(&mut self, model: &impl Model, columns: Vec<Column>) {
        let new = columns.into_iter().filter(|column| !self.known.contains(column));
        self.queued = new.map(|column| entry(model, column)).collect();
        if self.queued.is_empty() {
            self.outcome = None;
        }
    }

    /// Adds the queued columns whose reduced cost is still negative. Returns the optimum, as a cost, and its duals.
    pub fn solve(&mut self, budget: &Budget) -> Step<Option<(f64, Duals)>> {
        loop {
            let size = self.prices.len() + self.entries.len();
            finish(&mut self.outcome, &mut self.pivots, size, budget)?;
            let Some(entry) = self.queued.pop() else { break };
            if self.reduced_cost(&entry) < -TOLERANCE / 2.0
                && let Some(Ok(solution)) = self.outcome.take().map(SolveOutcome::into_solution)
            {
                self.outcome = solution.add_constraint(self.dual_row(&entry), ComparisonOp::Le, self.cost(&entry)).ok();
                self.known.insert(entry.0.clone());
                self.entries.push(entry);
                budget.spend(WORK_PER_ROW * size)?;
            }
        }
        let Some(solution) = self.solution() else { return Ok(None) };
        // The solver may leave a variable a little outside its limits.
        let prices =
            self.prices.iter().zip(self.max_prices()).map(|(&price, &most)| solution.var_value(price).clamp(0.0, most));
        let multipliers = self.multipliers.iter().map(|&multiplier| solution.var_value(multiplier).clamp(0.0, 1.0));
        let duals = Duals { prices: prices.collect(), multipliers: multipliers.collect(), tolerance: TOLERANCE };
        Ok(Some((solution.objective() * self.formulation.unit, duals)))
    }

    pub fn columns_below(&self, reduced_cost: f64) -> Arc<[Column]> {
        self.entries
            .iter()
            .filter(|entry| self.reduced_cost(entry) < reduced_cost)
            .map(|entry| entry.0.clone())
            .collect()
    }

    /// Solves the primal on the columns of no reduced cost. The cover is empty if the solver gives up.
    pub fn cover(&self, node: &Node, budget: &Budget) -> Step<Vec<(&Column, f64)>> {
        let Formulation { max_prices, side_rows, is_min_max, .. } = &self.formulation;
        let mut primal = Problem::new(OptimizationDirection::Minimize);
        let mut amount = |cost: f64| primal.add_var(cost, (0.0, f64::INFINITY));
        let tight = self.entries.iter().filter(|entry| self.reduced_cost(entry) < 10.0 * TOLERANCE);
        let amounts: Vec<(&Entry, Variable)> = tight.map(|entry| (entry, amount(self.cost(entry)))).collect();
        // Each upper limit in the dual is a slack variable here.
        let mut vertex_rows: Vec<_> = max_prices.iter().map(|&most| vec![(amount(most), 1.0)]).collect();
        let mut rows: Vec<_> = side_rows.iter().map(|_| vec![(amount(1.0), 1.0)]).collect();
        for &((column, coefficients), amount) in &amounts {
            for &member in &column.members {
                vertex_rows[member as usize].push((amount, 1.0));
            }
            for (row, &coefficient) in rows.iter_mut().zip(coefficients).filter(|term| *term.1 != 0.0) {
                row.push((amount, coefficient));
            }
        }
        for vertex in bits::ones(&node.live) {
            primal.add_constraint(&vertex_rows[vertex], ComparisonOp::Ge, 1.0);
        }
        let largest_shortfall = is_min_max.then(|| (primal.add_var(1.0, (f64::NEG_INFINITY, f64::INFINITY)), 1.0));
        for (row, &rhs) in rows.into_iter().zip(side_rows) {
            primal.add_constraint(row.into_iter().chain(largest_shortfall), ComparisonOp::Ge, rhs);
        }
        primal.set_time_limit(BURST);
        let mut outcome = primal.solve().ok();
        finish(&mut outcome, &mut 0, vertex_rows.len() + amounts.len(), budget)?;
        let Some(solution) = outcome.as_ref().and_then(SolveOutcome::solution) else { return Ok(Vec::new()) };
        let cover = amounts.into_iter().map(|((column, _), amount)| (column, solution.var_value(amount)));
        Ok(cover.filter(|&(_, value)| value > TOLERANCE).collect())
    }

    fn solution(&self) -> Option<&Solution> {
        self.outcome.as_ref()?.solution()
    }

    fn cost(&self, (column, _): &Entry) -> f64 {
        column.cost as f64 / self.formulation.unit
    }

    fn reduced_cost(&self, entry: &Entry) -> f64 {
        let Some(solution) = self.solution() else { return self.cost(entry) };
        self.cost(entry) - self.dual_row(entry).map(|(dual, factor)| factor * solution.var_value(dual)).sum::<f64>()
    }

    fn dual_row(&self, (column, coefficients): &Entry) -> impl Iterator<Item = (Variable, f64)> {
        let prices = column.members.iter().map(|&member| (self.prices[member as usize], 1.0));
        let multipliers = self.multipliers.iter().copied().zip(coefficients.iter().copied());
        prices.chain(multipliers.filter(|&(_, coefficient)| coefficient != 0.0))
    }
}

fn entry(model: &impl Model, column: Column) -> Entry {
    let coefficients = model.coefficients(&column);
    (column, coefficients)
}

/// Runs a paused solve to its end. The work is reported only then, so that it does not depend on where the pauses fell.
fn finish(outcome: &mut Option<SolveOutcome>, pivots: &mut u64, size: usize, budget: &Budget) -> Step {
    while outcome.as_ref().is_some_and(|outcome| !outcome.is_optimal()) {
        budget.check()?;
        *outcome = outcome.take().and_then(|paused| paused.resume().ok());
    }
    let before = *pivots;
    if let Some(outcome) = outcome {
        *pivots = outcome.stats().lp_iterations;
    }
    budget.spend(WORK_PER_PIVOT * size * pivots.saturating_sub(before) as usize)
}
