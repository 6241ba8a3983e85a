//! Pricing (Dahal 2017, 5.3.1): the batch whose prices most exceed its mean duration over the scenarios.
//!
//! The duals give each vertex a price and each scenario a share. A batching's maximum regret is at least its mean
//! regret under any shares. That in turn is at least all prices, less the alternatives' mean cost, less the *profits*
//! of its batches: what their prices exceed their mean durations by. The largest profit is found by exact search, in
//! fixed point and with durations rounded down, so the bound needs no trust in the linear solver.

use itertools::Itertools;

use crate::engines::clique::{self, Search};
use crate::engines::column_generation::{Column, Duals, Node, Pricing};
use crate::graph::{BitMatrix, bits};
use crate::problems::robust_coloring::Scenario;
use crate::solve::{Budget, Step};

/// The bits of a share, and the most that the largest weight has once it is multiplied by one.
const SHARE_BITS: u32 = 30;
const BITS: u32 = 46;

/// A scenario, for the live vertices of a node.
pub(super) struct Row {
    weights: Vec<i64>,
    pub alternative_cost: i64,
}

impl Row {
    pub fn new(scenario: &Scenario, node: &Node) -> Self {
        Self { weights: node.merged_weights(scenario.weights()), alternative_cost: scenario.alternative_cost }
    }

    pub fn duration(&self, column: &Column) -> i64 {
        column.members.iter().map(|&member| self.weights[member as usize]).max().unwrap_or(0)
    }
}

/// Independent sets that are worth their profit.
struct Profits {
    adjacency: BitMatrix,
    prices: Vec<i64>,
    /// For each vertex, its weight in each scenario times that scenario's share.
    weights: Vec<Vec<i64>>,
    /// For each depth of the search, the same of the batch's duration.
    durations: Vec<Vec<i64>>,
}

impl clique::Model for Profits {
    const COMPLEMENT: bool = true;

    fn adjacency(&self) -> &BitMatrix {
        &self.adjacency
    }

    fn weight(&self, vertex: usize) -> i64 {
        self.prices[vertex]
    }

    fn gain(&mut self, depth: usize, vertex: usize) -> i64 {
        let [before, after, ..] = &mut self.durations[depth..] else { unreachable!("there is one for each depth") };
        let mut gain = self.prices[vertex];
        for (after, &before, &weight) in itertools::izip!(after, &*before, &self.weights[vertex]) {
            *after = before.max(weight);
            gain -= *after - before;
        }
        gain
    }
}

/// The duals are in multiples of `unit`, which no weight is above.
pub(super) fn find_columns(
    node: &Node,
    rows: &[Row],
    unit: i64,
    duals: &Duals,
    search: &mut Search,
    budget: &Budget,
) -> Step<Pricing> {
    let shift = (unit.ilog2() + SHARE_BITS).saturating_sub(BITS);
    let scale = unit as f64 * f64::from(SHARE_BITS as i32 - shift as i32).exp2();
    let price = |vertex: usize| (duals.prices[vertex] * scale) as i64;
    let shares = duals.multipliers.iter().map(|share| (share * f64::from(SHARE_BITS).exp2()) as i128);
    let shares = shares.zip(rows).filter(|&(share, _)| share > 0).collect_vec();
    let weights = |vertex: usize| -> Vec<i64> {
        shares.iter().map(|(share, row)| ((share * i128::from(row.weights[vertex])) >> shift) as i64).collect()
    };

    // The search branches on late vertices first. The heavy ones settle a batch's duration, which its bound leaves out.
    let mut priced = bits::ones(&node.live).filter(|&vertex| price(vertex) > 0).collect_vec();
    priced.sort_by_cached_key(|&vertex| weights(vertex).iter().sum::<i64>());
    budget.spend(priced.len() * (priced.len() + 8 * shares.len()))?;
    let mut adjacency = BitMatrix::new(priced.len(), priced.len());
    for (at, &vertex) in priced.iter().enumerate() {
        let conflicts = |&other: &usize| bits::contains(&node.adjacency[vertex], priced[other]);
        bits::extend(&mut adjacency[at], (0..priced.len()).filter(conflicts));
    }
    let mut model = Profits {
        adjacency,
        prices: priced.iter().map(|&vertex| price(vertex)).collect(),
        weights: priced.iter().map(|&vertex| weights(vertex)).collect(),
        durations: vec![vec![0; shares.len()]; priced.len() + 1],
    };
    let mut largest_profit = 0;
    let mut columns = Vec::new();
    search.run(&mut model, &bits::full(priced.len()), 0, budget, |set, profit| {
        largest_profit = profit;
        if profit as f64 > duals.tolerance * scale {
            columns
                .push(Column { members: set.iter().map(|&at| priced[at as usize] as u32).sorted().collect(), cost: 0 });
        }
        Some(profit)
    })?;

    let earned: i128 = model.prices.iter().map(|&price| i128::from(price)).sum();
    let profits = i128::from(largest_profit) * priced.len() as i128;
    let alternatives: i128 = shares.iter().map(|(share, row)| share * i128::from(row.alternative_cost)).sum();
    let proved = ((earned - profits) << shift) - alternatives;
    let whole: i128 = shares.iter().map(|(share, _)| share).sum();
    let bound = if proved > 0 && whole > 0 { (proved - 1) / whole + 1 } else { 0 };
    Ok(Pricing { columns, bound: bound as i64 })
}
