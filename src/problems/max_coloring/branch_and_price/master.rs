//! The linear program over the columns found so far.
//!
//! `microlp` shows no dual values, so it is given the dual: a price for each vertex and a bonus for each level, such
//! that no column earns more than its duration. A new column is then a new row, added without starting over.

use std::time::Duration;

use ahash::AHashSet;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use super::node::{Column, Node};
use crate::graph::bits;
use crate::solve::{Budget, Step};

/// How long the linear solver runs before the budget is looked at. Pausing does not change its path.
const BURST: Duration = Duration::from_millis(2);
/// The work of one pivot, and of adding one row, for each row and variable.
const WORK_PER_PIVOT: usize = 30;
const WORK_PER_ROW: usize = 200;
/// A column must earn this share of the largest weight beyond its duration to be worth adding.
const TOLERANCE: f64 = 1e-6;

/// Prices and bonuses in the units of the weights.
pub(super) struct Duals {
    pub prices: Vec<f64>,
    pub bonuses: Vec<f64>,
    pub value: f64,
}

pub(super) struct Master {
    /// `None` once the solver has given up.
    outcome: Option<SolveOutcome>,
    prices: Vec<Variable>,
    bonuses: Vec<(i64, Variable)>,
    columns: Vec<Column>,
    known: AHashSet<Column>,
    queued: Vec<Column>,
    /// The weight that the solver sees as 1.
    unit: f64,
    pivots: u64,
}

impl Master {
    pub fn new(node: &Node, columns: impl Iterator<Item = Column>) -> Self {
        let unit =
            node.weights.iter().chain(node.levels.iter().map(|(level, _)| level)).fold(1, |a, &b| a.max(b)) as f64;
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let highest =
            |vertex| if bits::contains(&node.live, vertex) { node.weights[vertex] as f64 / unit } else { 0.0 };
        let prices = (0..node.weights.len()).map(|vertex| problem.add_var(1.0, (0.0, highest(vertex)))).collect();
        let bonuses =
            node.levels.iter().map(|&(level, count)| (level, problem.add_var(count as f64, (0.0, 1.0)))).collect();
        let (known, queued) = Default::default();
        let mut master = Self { outcome: None, prices, bonuses, columns: Vec::new(), known, queued, unit, pivots: 0 };
        let empty = node.levels.iter().map(|&(duration, _)| Column { members: Vec::new(), duration });
        for column in empty.chain(columns) {
            if master.known.insert(column.clone()) {
                problem.add_constraint(master.row(&column), ComparisonOp::Le, column.duration as f64 / unit);
                master.columns.push(column);
            }
        }
        problem.set_time_limit(BURST);
        Self { outcome: problem.solve().ok(), ..master }
    }

    /// The least excess that makes a column worth adding.
    pub fn precision(&self) -> f64 {
        TOLERANCE * self.unit
    }

    /// Takes new columns, the most promising last. If none is new, the solver has lost its accuracy and is dropped.
    pub fn queue(&mut self, mut columns: Vec<Column>) {
        columns.retain(|column| !self.known.contains(column));
        self.outcome.take_if(|_| columns.is_empty());
        self.queued = columns;
    }

    /// Adds the queued columns that still earn too much, and returns the optimal duals.
    pub fn duals(&mut self, budget: &Budget) -> Step<Option<Duals>> {
        loop {
            let size = self.prices.len() + self.columns.len();
            finish(&mut self.outcome, &mut self.pivots, size, budget)?;
            let Some(solution) = self.solution() else { return Ok(None) };
            if self.queued.is_empty() {
                let value = |variable| solution.var_value(variable) * self.unit;
                let prices = self.prices.iter().map(|&price| value(price)).collect();
                let bonuses = self.bonuses.iter().map(|&(_, bonus)| value(bonus)).collect();
                return Ok(Some(Duals { prices, bonuses, value: solution.objective() * self.unit }));
            }
            if let Some(column) = self.queued.pop().filter(|column| self.excess(column) > TOLERANCE / 2.0) {
                let (row, duration) = (self.row(&column), column.duration as f64 / self.unit);
                let solution = self.outcome.take().and_then(|outcome| outcome.into_solution().ok());
                self.outcome =
                    solution.and_then(|solution| solution.add_constraint(row, ComparisonOp::Le, duration).ok());
                self.known.insert(column.clone());
                self.columns.push(column);
                budget.spend(WORK_PER_ROW * size)?;
            }
        }
    }

    /// The columns that come close to earning their duration.
    pub fn useful_columns(&self) -> Vec<Column> {
        self.columns.iter().filter(|column| self.excess(column) > -0.05).cloned().collect()
    }

    /// A cheapest fractional cover by the columns that earn their duration; empty if the solver gives up.
    pub fn cover(&self, node: &Node, budget: &Budget) -> Step<Vec<(&Column, f64)>> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut amount = |duration: i64| problem.add_var(duration as f64 / self.unit, (0.0, f64::INFINITY));
        let tight = self.columns.iter().filter(|column| self.excess(column) > -10.0 * TOLERANCE);
        let amounts: Vec<(&Column, Variable)> = tight.map(|column| (column, amount(column.duration))).collect();
        let mut rows: Vec<Vec<(Variable, f64)>> =
            node.weights.iter().map(|&alone| vec![(amount(alone), 1.0)]).collect();
        for &(column, amount) in &amounts {
            column.members.iter().for_each(|&member| rows[member as usize].push((amount, 1.0)));
        }
        bits::ones(&node.live).for_each(|vertex| problem.add_constraint(&rows[vertex], ComparisonOp::Ge, 1.0));
        for &(level, count) in &node.levels {
            let long_enough =
                amounts.iter().filter(|(column, _)| column.duration >= level).map(|&(_, amount)| (amount, 1.0));
            let idle = (problem.add_var(level as f64 / self.unit, (0.0, f64::INFINITY)), 1.0);
            problem.add_constraint(long_enough.chain([idle]), ComparisonOp::Ge, count as f64);
        }
        problem.set_time_limit(BURST);
        let mut outcome = problem.solve().ok();
        finish(&mut outcome, &mut 0, rows.len() + amounts.len(), budget)?;
        let Some(solution) = outcome.as_ref().and_then(SolveOutcome::solution) else { return Ok(Vec::new()) };
        let cover = amounts.into_iter().map(|(column, amount)| (column, solution.var_value(amount)));
        Ok(cover.filter(|&(_, amount)| amount > TOLERANCE).collect())
    }

    fn solution(&self) -> Option<&Solution> {
        self.outcome.as_ref()?.solution()
    }

    /// What a column earns beyond its duration.
    fn excess(&self, column: &Column) -> f64 {
        let earned =
            |solution: &Solution| self.row(column).iter().map(|&(variable, _)| solution.var_value(variable)).sum();
        self.solution().map_or(0.0, earned) - column.duration as f64 / self.unit
    }

    fn row(&self, column: &Column) -> Vec<(Variable, f64)> {
        let bonuses = self.bonuses.iter().filter(|&&(level, _)| level <= column.duration).map(|&(_, bonus)| bonus);
        column
            .members
            .iter()
            .map(|&member| self.prices[member as usize])
            .chain(bonuses)
            .map(|term| (term, 1.0))
            .collect()
    }
}

/// Runs a paused solve to its end. The work is reported only then, so that it does not depend on where the pauses fell.
fn finish(outcome: &mut Option<SolveOutcome>, pivots_before: &mut u64, size: usize, budget: &Budget) -> Step {
    while outcome.as_ref().is_some_and(|outcome| !outcome.is_optimal()) {
        budget.check()?;
        *outcome = outcome.take().and_then(|paused| paused.resume().ok());
    }
    let pivots = outcome.as_ref().map_or(*pivots_before, |outcome| outcome.stats().lp_iterations);
    budget.spend(WORK_PER_PIVOT * size * pivots.saturating_sub(std::mem::replace(pivots_before, pivots)) as usize)
}
