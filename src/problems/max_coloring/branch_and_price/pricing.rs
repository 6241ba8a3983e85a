//! Finds columns of negative reduced cost, or proves a bound from the fact that there are none.
//!
//! A batch's *profit* is its reduced cost negated: its members' prices and its levels' multipliers, less its duration.
//! For each vertex as the heaviest member, the most profitable batch is a heaviest independent set of lighter ones.
//!
//! The bound is Lagrangian, and needs no trust in the linear solver. For *any* duals that are not negative, a
//! batching's cost is at least all prices, plus each multiplier times its level's count, less its batches' profits.
//! The largest profit is found by exact search, and everything is computed in fixed point, rounded the safe way.

use itertools::Itertools;

use crate::engines::clique::{Search, Weighted};
use crate::engines::column_generation::{Column, Duals, Node, Pricing};
use crate::engines::params;
use crate::graph::bits;
use crate::solve::{Budget, Step};

/// The bits that the largest weight is scaled to. The rest of 63 leave room for sums.
const BITS: u32 = 46;

params! {
    struct Params in "max_coloring.pricing" {
        /// Exact pricing stops after this many columns. More mean fewer rounds, but each on staler prices.
        columns_per_round: usize = 4,
        /// The search for one heaviest member ends with a batch whose profit is this many times the tolerance.
        ample_profit: i64 = 1000,
    }
}

/// The members of a batch, after its profit.
type Batch = (i64, Vec<u32>);

/// Duals in fixed point.
pub(super) struct Prices<'a> {
    node: &'a Node,
    weights: &'a [i64],
    levels: &'a [(i64, usize)],
    prices: Vec<i64>,
    multipliers: Vec<i64>,
    tolerance: i64,
    /// Weights are multiplied by 2^`up` and divided by 2^`down`; one of the two is 0.
    up: u32,
    down: u32,
}

impl<'a> Prices<'a> {
    /// The duals are in multiples of `unit`, which no weight or level is above.
    pub fn new(node: &'a Node, weights: &'a [i64], levels: &'a [(i64, usize)], unit: i64, duals: &Duals) -> Self {
        let up = BITS.saturating_sub(unit.ilog2());
        let down = unit.ilog2().saturating_sub(BITS);
        let scale = unit as f64 * f64::from(up as i32 - down as i32).exp2();
        let fixed = |value: &f64| ((value * scale) as i64).clamp(0, 2 << BITS);
        let prices = duals.prices.iter().map(fixed).collect();
        let multipliers = duals.multipliers.iter().map(fixed).collect();
        Self { node, weights, levels, prices, multipliers, tolerance: fixed(&duals.tolerance), up, down }
    }

    /// Tries a greedy rule first, and then exact search.
    pub fn find_columns(&self, search: &mut Search, budget: &Budget) -> Step<Pricing> {
        let priced: Vec<usize> = (0..self.prices.len()).filter(|&vertex| self.prices[vertex] > 0).collect();
        let mut found = self.greedy_batches(&priced, budget)?;
        if found.is_empty() {
            let mut largest_profit = (-self.cheapest_duration(0).0).max(0);
            let mut lighter = vec![0; self.node.live.len()];
            for &head in priced.iter().rev() {
                let to_beat = largest_profit.min(self.tolerance);
                if let Some(batch) = self.best_batch(head, lighter.clone(), to_beat, search, budget)? {
                    largest_profit = largest_profit.max(batch.0);
                    if batch.0 > self.tolerance {
                        found.push(batch);
                    }
                }
                if found.len() >= Params::get().columns_per_round.max(1) {
                    break;
                }
                bits::insert(&mut lighter, head);
            }
            if found.is_empty() {
                return Ok(Pricing { columns: Vec::new(), bound: self.bound(largest_profit) });
            }
        }
        found.sort_unstable();
        Ok(Pricing { columns: found.into_iter().map(|(_, members)| self.column(members)).collect(), bound: 0 })
    }

    /// For each vertex as the heaviest member, the dearest others that fit, if that is profitable.
    fn greedy_batches(&self, priced: &[usize], budget: &Budget) -> Step<Vec<Batch>> {
        let dearest_first = priced.iter().copied().sorted_by_key(|&vertex| -self.prices[vertex]).collect_vec();
        let mut found = Vec::new();
        for &head in priced {
            budget.spend(8 * priced.len())?;
            let weight = self.weights[head];
            let no_heavier = dearest_first.iter().copied().filter(|&vertex| self.weights[vertex] <= weight);
            let members = self.extended(vec![head as u32], no_heavier);
            let earned: i64 = members.iter().map(|&member| self.prices[member as usize]).sum();
            let profit = earned - self.cheapest_duration(weight).0;
            if profit > self.tolerance {
                found.push((profit, members));
            }
        }
        Ok(found)
    }

    /// The batch of `head` and some `others` with the largest profit or an ample one, if that is above `to_beat`.
    fn best_batch(
        &self,
        head: usize,
        mut others: Vec<u64>,
        to_beat: i64,
        search: &mut Search,
        budget: &Budget,
    ) -> Step<Option<Batch>> {
        bits::subtract(&mut others, &self.node.adjacency[head]);
        let alone = self.prices[head] - self.cheapest_duration(self.weights[head]).0;
        let mut model = Weighted::<true> { adjacency: &self.node.adjacency, weights: &self.prices };
        let mut best = None;
        search.run(&mut model, &others, to_beat - alone, budget, |set, earned| {
            best = Some((alone + earned, [set, &[head as u32]].concat()));
            (alone + earned <= Params::get().ample_profit.max(1) * self.tolerance).then_some(earned)
        })?;
        Ok(best)
    }

    /// The members, and each of `others` in turn that is new and has no conflict.
    fn extended(&self, mut members: Vec<u32>, others: impl Iterator<Item = usize>) -> Vec<u32> {
        let close = |open: &mut [u64], member: usize| {
            bits::subtract(open, &self.node.adjacency[member]);
            bits::remove(open, member);
        };
        let mut open = self.node.live.clone();
        for &member in &members {
            close(&mut open, member as usize);
        }
        for other in others {
            if bits::contains(&open, other) {
                close(&mut open, other);
                members.push(other as u32);
            }
        }
        members
    }

    /// Fills a batch up with vertices that have no price yet, which makes its row in the dual stronger.
    fn column(&self, members: Vec<u32>) -> Column {
        let heaviest = members.iter().map(|&member| self.weights[member as usize]).max().unwrap_or(0);
        let (_, duration) = self.cheapest_duration(heaviest);
        let light_enough = (0..self.weights.len()).filter(|&vertex| self.weights[vertex] <= duration);
        let mut members = self.extended(members, light_enough);
        members.sort_unstable();
        Column { members, cost: duration }
    }

    /// Of the durations from `weight` up, the least that one costs after its levels' multipliers, and which one that
    /// is.
    fn cheapest_duration(&self, weight: i64) -> (i64, i64) {
        let rising = self.levels.iter().map(|&(level, _)| level).zip(&self.multipliers).rev();
        let net = |duration: i64, earned: i64| ((duration << self.up >> self.down) - earned, duration);
        let mut earned: i64 = rising.clone().filter(|&(level, _)| level <= weight).map(|(_, earned)| earned).sum();
        let mut cheapest = net(weight, earned);
        for (level, multiplier) in rising.filter(|&(level, _)| level > weight) {
            earned += multiplier;
            cheapest = cheapest.min(net(level, earned));
        }
        cheapest
    }

    fn bound(&self, largest_profit: i64) -> i64 {
        let counts = self.levels.iter().map(|&(_, count)| count as i128);
        let of_levels: i128 =
            counts.clone().zip(&self.multipliers).map(|(count, &each)| count * i128::from(each)).sum();
        let of_vertices: i128 = self.prices.iter().map(|&price| i128::from(price)).sum();
        let most_batches = counts.fold(self.prices.len() as i128, i128::max);
        let scaled = (of_vertices + of_levels - most_batches * i128::from(largest_profit)).max(0) as u128;
        (scaled << self.down).div_ceil(1 << self.up) as i64
    }
}
