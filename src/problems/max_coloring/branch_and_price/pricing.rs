//! Finds columns that earn more than their duration, or proves a bound from the fact that there are none.
//!
//! The bound needs no trust in the linear solver. For *any* prices and bonuses that are not negative, a batching's cost
//! is at least all prices, plus each bonus times its level's count, less what its batches earn beyond their durations.
//! The largest such excess is found by exact search, and everything is computed in fixed point, rounded the safe way.

use itertools::Itertools;

use super::master::Duals;
use super::node::{Column, Node};
use crate::graph::{bits, independent};
use crate::solve::{Budget, Step};

/// The bits that the largest weight is scaled to. The rest of 63 leave room for sums.
const BITS: u32 = 46;
/// Exact pricing stops after this many columns. More mean fewer rounds, but each on staler prices.
const COLUMNS_PER_ROUND: usize = 4;

pub(super) enum Verdict {
    /// The most promising last.
    Columns(Vec<Column>),
    Bound(i64),
}

pub(super) struct Prices<'a> {
    node: &'a Node,
    prices: Vec<i64>,
    bonuses: Vec<i64>,
    /// Weights are multiplied by 2^`up` and divided by 2^`down`; one of the two is 0.
    up: u32,
    down: u32,
}

impl<'a> Prices<'a> {
    pub fn new(node: &'a Node, duals: &Duals) -> Self {
        let largest = node.weights.iter().chain(node.levels.iter().map(|(level, _)| level)).fold(1, |a, &b| a.max(b));
        let (up, down) = (BITS.saturating_sub(largest.ilog2()), largest.ilog2().saturating_sub(BITS));
        let fixed = |value: &f64| ((value * f64::from(up as i32 - down as i32).exp2()) as i64).clamp(0, 2 << BITS);
        let mut prices: Vec<i64> = duals.prices.iter().map(fixed).collect();
        (0..prices.len()).filter(|&vertex| !bits::contains(&node.live, vertex)).for_each(|vertex| prices[vertex] = 0);
        Self { node, prices, bonuses: duals.bonuses.iter().map(fixed).collect(), up, down }
    }

    /// Columns that earn at least `precision` too much, or else the bound.
    pub fn find_columns(&self, precision: f64, budget: &Budget) -> Step<Verdict> {
        let tolerance = (precision * f64::from(self.up as i32 - self.down as i32).exp2()) as i64;
        let priced: Vec<usize> = (0..self.prices.len()).filter(|&vertex| self.prices[vertex] > 0).collect();
        let mut found = self.greedy_columns(&priced, tolerance, budget)?;
        let mut largest_excess = (-self.cheapest_duration(0).0).max(0);
        if found.is_empty() {
            let mut lighter = vec![0; self.node.live.len()];
            for &head in priced.iter().rev() {
                let apart = lighter.iter().zip(&self.node.adjacency[head]).map(|(lighter, around)| lighter & !around);
                let room = self.cheapest_duration(self.node.weights[head]).0 - self.prices[head];
                let limits = [room + largest_excess.min(tolerance), room + 1000 * tolerance];
                if let Some((mut members, value)) =
                    independent::heaviest(&self.node.adjacency, &self.prices, apart.collect(), limits, budget)?
                {
                    members.push(head as u32);
                    largest_excess = largest_excess.max(value - room);
                    found.extend((value - room > tolerance).then_some((value - room, members)));
                }
                if found.len() == COLUMNS_PER_ROUND {
                    break;
                }
                bits::insert(&mut lighter, head);
            }
        }
        if found.is_empty() {
            return Ok(Verdict::Bound(self.bound(largest_excess)));
        }
        found.sort_unstable();
        Ok(Verdict::Columns(found.into_iter().map(|(_, members)| self.column(members)).collect()))
    }

    /// For each vertex as the heaviest member, the dearest others that fit, with the excess that this earns.
    fn greedy_columns(&self, priced: &[usize], tolerance: i64, budget: &Budget) -> Step<Vec<(i64, Vec<u32>)>> {
        let dearest_first = priced.iter().copied().sorted_by_key(|&vertex| -self.prices[vertex]).collect_vec();
        let mut found = Vec::new();
        for &head in priced {
            budget.spend(8 * priced.len())?;
            let weight = self.node.weights[head];
            let no_heavier = dearest_first.iter().copied().filter(|&vertex| self.node.weights[vertex] <= weight);
            let members = self.extended(vec![head as u32], no_heavier);
            let excess = members.iter().map(|&member| self.prices[member as usize]).sum::<i64>()
                - self.cheapest_duration(weight).0;
            found.extend((excess > tolerance).then_some((excess, members)));
        }
        Ok(found)
    }

    /// The members, and each of `others` in turn that is new and has no conflict.
    fn extended(&self, mut members: Vec<u32>, others: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut open = self.node.live.clone();
        let close = |open: &mut Vec<u64>, member: usize| {
            open.iter_mut().zip(&self.node.adjacency[member]).for_each(|(open, around)| *open &= !around);
            bits::remove(open, member);
        };
        members.iter().for_each(|&member| close(&mut open, member as usize));
        for other in others {
            if bits::contains(&open, other) {
                close(&mut open, other);
                members.push(other as u32);
            }
        }
        members
    }

    /// Fills a batch up with vertices that have no price yet, which makes its row stronger.
    fn column(&self, members: Vec<u32>) -> Column {
        let weights = &self.node.weights;
        let duration =
            self.cheapest_duration(members.iter().map(|&member| weights[member as usize]).max().unwrap_or(0)).1;
        let mut members = self.extended(members, (0..weights.len()).filter(|&vertex| weights[vertex] <= duration));
        members.sort_unstable();
        Column { members, duration }
    }

    /// Of the durations from `weight` up, the least that one costs after its bonuses, and which one that is.
    fn cheapest_duration(&self, weight: i64) -> (i64, i64) {
        let levels = || self.node.levels.iter().map(|&(level, _)| level).zip(&self.bonuses).rev();
        let mut earned: i64 = levels().filter(|&(level, _)| level <= weight).map(|(_, bonus)| bonus).sum();
        let net = |duration: i64, earned: i64| ((duration << self.up >> self.down) - earned, duration);
        let own = net(weight, earned);
        levels().filter(|&(level, _)| level > weight).fold(own, |cheapest, (level, bonus)| {
            earned += bonus;
            cheapest.min(net(level, earned))
        })
    }

    fn bound(&self, largest_excess: i64) -> i64 {
        let counts = self.node.levels.iter().map(|&(_, count)| count as i128);
        let bonuses: i128 = counts.clone().zip(&self.bonuses).map(|(count, &bonus)| count * i128::from(bonus)).sum();
        let most_batches = counts.fold(self.prices.len() as i128, i128::max);
        let total = self.prices.iter().map(|&price| i128::from(price)).sum::<i128>() + bonuses;
        let scaled = (total - most_batches * i128::from(largest_excess)).max(0) as u128;
        (scaled << self.down).div_ceil(1 << self.up) as i64
    }
}
