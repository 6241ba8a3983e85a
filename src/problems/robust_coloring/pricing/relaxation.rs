//! The linear relaxation of a node.
//!
//! Its dual gives each group a price and each scenario a share, such that no batch earns more than its mean cost; the
//! prices less the rivals' mean cost then bound the regret. The solver shows no dual values, so the dual is what it
//! solves, with a row for each column. Floats only propose: the bound is computed in integers from the rounded prices,
//! less whatever any batch still profits by.

use std::sync::Arc;

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOutcome, Variable};

use super::columns::most_profitable;
use super::node::{Node, Set, members};
use crate::problems::robust_coloring::Scenario;
use crate::problems::robust_coloring::contest::Contest;
use crate::solve::{Budget, Step};

/// The scenarios' shares are rounded to multiples of one over this.
const PRECISION: f64 = (1u64 << 30) as f64;
/// Less than this share of the largest weight is taken for rounding noise.
const TOLERANCE: f64 = 1e-6;
/// The columns and the scenarios that are kept. Those that were of use longest ago go first.
const MOST_COLUMNS: usize = 400;
const MOST_SCENARIOS: usize = 64;
/// The most rows that one program gains, so that a single call of the solver, which cannot be stopped, stays short.
const MOST_NEW_ROWS: usize = 2000;
/// What the solver takes for each cell of a program that it solves anew, and of one that gains a row.
const WORK_PER_CELL: [usize; 2] = [300, 30];

pub(super) struct Relaxation {
    scenarios: Vec<Arc<Scenario>>,
    columns: Vec<Set>,
    /// The largest weight, which the programs count as 1.
    unit: f64,
}

/// A bound, and the batches of a fractional solution with their shares. Those are missing if the solver failed.
#[derive(Default)]
pub(super) struct Cover {
    pub bound: i64,
    pub batches: Vec<(Set, f64)>,
}

fn duration(scenario: &Scenario, batch: Set) -> i64 {
    members(batch).map(|vertex| scenario.weights()[vertex]).max().unwrap_or(0)
}

fn solved(outcome: Result<SolveOutcome, microlp::Error>) -> Option<microlp::Solution> {
    outcome.ok()?.into_solution().ok()
}

impl Relaxation {
    pub fn new(contest: &Contest) -> Self {
        let unit = contest.instance.high().iter().fold(1, |most, &weight| weight.max(most)) as f64;
        Self { scenarios: contest.scenarios(), columns: Vec::new(), unit }
    }

    /// Generates columns until none profits, or the bound is `enough`.
    pub fn solve(&mut self, node: &Node, enough: i64, budget: &Budget) -> Step<Cover> {
        let mut dual = Problem::new(OptimizationDirection::Maximize);
        let prices = node.groups.iter().map(|_| dual.add_var(1.0, (0.0, 1.0))).collect_vec();
        let share = |scenario: &Arc<Scenario>| dual.add_var(-scenario.rival_cost() as f64 / self.unit, (0.0, 1.0));
        let shares = self.scenarios.iter().map(share).collect_vec();
        dual.add_constraint(shares.iter().map(|&share| (share, 1.0)), ComparisonOp::Eq, 1.0);
        let row = |batch: Set| -> Vec<(Variable, f64)> {
            let earned = node.groups.iter().zip(&prices).filter(|(group, _)| group.vertices & batch != 0);
            let costs = self.scenarios.iter().map(|scenario| -duration(scenario, batch) as f64 / self.unit);
            earned.map(|(_, &price)| (price, 1.0)).chain(shares.iter().copied().zip(costs)).collect()
        };
        let known = self.columns.iter().copied().filter(|&batch| node.allows(batch));
        let mut batches = known.chain(node.groups.iter().map(|group| group.vertices)).unique().collect_vec();
        batches.iter().for_each(|&batch| dual.add_constraint(row(batch), ComparisonOp::Le, 0.0));
        let (width, most_rows) = (prices.len() + shares.len(), batches.len() + MOST_NEW_ROWS);
        budget.spend(WORK_PER_CELL[0] * width * batches.len())?;

        let (mut cover, mut next) = (Cover::default(), solved(dual.solve()));
        while let Some(solution) = next {
            let values =
                |variables: &[Variable]| variables.iter().map(|&v| solution.var_value(v).max(0.0)).collect_vec();
            let (bound, profitable) = self.price(node, &values(&prices), &values(&shares), budget)?;
            cover.bound = cover.bound.max(bound);
            let profit = |batch| row(batch).into_iter().map(|(v, factor)| factor * solution.var_value(v)).sum::<f64>();
            let new =
                profitable.last().copied().filter(|&batch| profit(batch) > TOLERANCE && batches.len() < most_rows);
            let Some(batch) = new.filter(|_| cover.bound < enough) else {
                batches.retain(|&batch| profit(batch) > -TOLERANCE);
                cover.batches = self.primal(node, &batches).filter(|_| cover.bound < enough).unwrap_or_default();
                break;
            };
            batches.push(batch);
            budget.spend(WORK_PER_CELL[1] * width * batches.len())?;
            next = solved(solution.add_constraint(row(batch), ComparisonOp::Le, 0.0));
        }
        self.columns.retain(|batch| !batches.contains(batch));
        self.columns.extend(batches);
        self.columns.drain(..self.columns.len().saturating_sub(MOST_COLUMNS));
        Ok(cover)
    }

    /// Adds the candidate in which a cover regrets most, if that is more than in any scenario so far.
    pub fn add_most_violated(&mut self, candidates: Vec<Arc<Scenario>>, cover: &Cover, budget: &Budget) -> Step<bool> {
        budget.spend(40 * cover.batches.len() * (candidates.len() + self.scenarios.len()))?;
        let regret = |scenario: &Arc<Scenario>| {
            let cost: f64 = cover.batches.iter().map(|&(batch, share)| share * duration(scenario, batch) as f64).sum();
            (cost - scenario.rival_cost() as f64) / self.unit
        };
        let claimed = self.scenarios.iter().map(regret).fold(f64::MIN, f64::max);
        let worst =
            candidates.into_iter().map(|scenario| (regret(&scenario), scenario)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, worst)) =
            worst.filter(|worst| worst.0 > claimed + 1000.0 * TOLERANCE && !cover.batches.is_empty())
        else {
            return Ok(false);
        };
        if self.scenarios.len() >= MOST_SCENARIOS {
            let Some(idle) = self.scenarios.iter().position(|scenario| regret(scenario) < claimed - TOLERANCE) else {
                return Ok(false);
            };
            self.scenarios.remove(idle);
        }
        self.scenarios.push(worst);
        Ok(true)
    }

    /// The bound that these prices and shares prove, and the batches that profit from them.
    fn price(&self, node: &Node, prices: &[f64], shares: &[f64], budget: &Budget) -> Step<(i64, Vec<Set>)> {
        let prices = prices.iter().map(|price| (price.min(1.0) * self.unit * PRECISION) as i128).collect_vec();
        let shares = shares.iter().map(|share| (share.min(1.0) * PRECISION) as i128).zip(&self.scenarios);
        let shares = shares.filter(|(share, _)| *share > 0).collect_vec();
        let costs =
            |batch| shares.iter().map(|(share, scenario)| share * i128::from(duration(scenario, batch))).collect();
        let (profit, batches) = most_profitable(node, &prices, costs, budget)?;

        let rivals: i128 = shares.iter().map(|(share, scenario)| share * i128::from(scenario.rival_cost())).sum();
        let proved = prices.iter().sum::<i128>() - rivals - profit * node.groups.len() as i128;
        let whole: i128 = shares.iter().map(|(share, _)| share).sum();
        let bound = if proved > 0 && whole > 0 { (proved - 1) / whole + 1 } else { 0 };
        Ok((bound as i64, batches))
    }

    /// The best fractional cover by these batches.
    fn primal(&self, node: &Node, batches: &[Set]) -> Option<Vec<(Set, f64)>> {
        let mut primal = Problem::new(OptimizationDirection::Minimize);
        let regret = primal.add_var(1.0, (f64::NEG_INFINITY, f64::INFINITY));
        let shares = batches.iter().map(|&batch| (batch, primal.add_var(0.0, (0.0, 1.0)))).collect_vec();
        for group in &node.groups {
            let holding = shares.iter().filter(|(batch, _)| batch & group.vertices != 0);
            primal.add_constraint(holding.map(|&(_, share)| (share, 1.0)), ComparisonOp::Ge, 1.0);
        }
        for scenario in &self.scenarios {
            let costs = shares.iter().map(|&(batch, share)| (share, duration(scenario, batch) as f64 / self.unit));
            primal.add_constraint(
                costs.chain([(regret, -1.0)]),
                ComparisonOp::Le,
                scenario.rival_cost() as f64 / self.unit,
            );
        }
        let solution = solved(primal.solve())?;
        let values = shares.into_iter().map(|(batch, share)| (batch, solution.var_value(share)));
        Some(values.filter(|&(_, share)| share > TOLERANCE).collect())
    }
}
