//! Separation by branch and bound, on a graph with few maximal independent sets. It never numbers the alternative's
//! batches, so unlike clause learning it does not meet each alternative once for every way to do that.
//!
//! The alternative is built one whole batch at a time, longest first. A batch may be taken maximal among the vertices
//! left, and it is led either by a raised vertex or by the one with the largest low weight. What the vertices left must
//! still cost is their optimum with all weights low, which is found in the same way and remembered from call to call.
//! Recursion goes one level down for each vertex placed, so at most 64 deep.

use std::cmp::Reverse;

use ahash::AHashMap;

use crate::engines::params;
use crate::graph::Graph;
use crate::graph::bits::members;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

params! {
    struct Params in "robust_coloring.separation.branch_and_bound" {
        /// Each batch is chosen among at most this many sets. A graph with more is left to clause learning.
        most_sets: usize = 1000,
        /// The sets whose cost is remembered; each takes up to 75 bytes.
        most_remembered: usize = 1_800_000,
    }
}

/// A set of vertices, numbered by falling low weight.
type Set = u64;

pub(super) struct BranchAndBound<'a> {
    instance: &'a Instance,
    /// The instance's number of each vertex.
    names: Vec<usize>,
    /// Each vertex with its neighbours.
    closed: Vec<Set>,
    low: Vec<i64>,
    high: Vec<i64>,
    /// A lower and an upper bound on what a set costs with all weights low.
    costs: AHashMap<Set, [i64; 2]>,
    params: &'static Params,
}

/// The batching in question.
struct Target {
    batch_of: Vec<usize>,
    /// The alternative's batches so far, each with its duration.
    alternative: Vec<(Set, i64)>,
}

impl<'a> BranchAndBound<'a> {
    /// `None` if the graph is too large or too sparse.
    pub fn new(instance: &'a Instance, graph: &Graph) -> Option<Self> {
        if !(1..=Set::BITS as usize).contains(&graph.len()) {
            return None;
        }
        let mut names: Vec<usize> = (0..graph.len()).collect();
        names.sort_by_key(|&vertex| Reverse(instance.low()[vertex]));
        let around = |&vertex: &usize| {
            let near = (0..names.len()).filter(|&at| names[at] == vertex || graph.has_edge(vertex, names[at]));
            near.fold(0, |set: Set, at| set | 1 << at)
        };
        let search = Self {
            instance,
            closed: names.iter().map(around).collect(),
            low: names.iter().map(|&vertex| instance.low()[vertex]).collect(),
            high: names.iter().map(|&vertex| instance.high()[vertex]).collect(),
            names,
            costs: AHashMap::new(),
            params: Params::get(),
        };
        let mut sets = Vec::new();
        search.list_maximal(0, search.all(), 0, &mut sets);
        (sets.len() <= search.params.most_sets).then_some(search)
    }

    pub fn find(&mut self, batching: &Batching, regret: i64, budget: &Budget) -> Step<Option<Scenario>> {
        let batch_of = self.names.iter().map(|&vertex| batching.batch_of(vertex)).collect();
        let mut target = Target { batch_of, alternative: Vec::new() };
        if !self.reaches(&mut target, self.all(), &batching.durations(self.instance.low()), regret, budget)? {
            return Ok(None);
        }
        let mut labels = vec![0; self.names.len()];
        let mut weights = vec![0; self.names.len()];
        for (&(batch, duration), label) in target.alternative.iter().zip(0..) {
            for vertex in members(batch) {
                labels[self.names[vertex]] = label;
                weights[self.names[vertex]] = duration.min(self.high[vertex]);
            }
        }
        Ok(Some(Scenario::against(self.instance, labels, &weights)))
    }

    /// Whether batches for the vertices `left` can make our durations, now `ours`, exceed theirs by `wanted` in all.
    fn reaches(&mut self, target: &mut Target, left: Set, ours: &[i64], wanted: i64, budget: &Budget) -> Step<bool> {
        let Some(heaviest) = members(left).next() else { return Ok(ours.iter().sum::<i64>() >= wanted) };
        let least = self.low[heaviest];
        let longest = target.alternative.last().map_or(i64::MAX, |batch| batch.1);
        let raised = members(left).map(|vertex| (vertex, self.high[vertex]));
        let raised =
            raised.filter(|&(vertex, high)| high > least.max(ours[target.batch_of[vertex]]) && high <= longest);
        let leaders: Vec<_> = raised.chain([(heaviest, least)]).collect();
        let mut batches = Vec::new();
        let mut then = ours.to_vec();
        for (leader, duration) in leaders {
            budget.spend(40 + 4 * left.count_ones() as usize)?;
            // At best every vertex left is as heavy as this batch allows.
            let most = self.lengthen(target, ours, left, duration, &mut then);
            if !self.can_cost(left, most - wanted - (duration - least), budget)? {
                continue;
            }
            batches.clear();
            self.list_maximal(1 << leader, left & !self.closed[leader], 0, &mut batches);
            for &batch in &batches {
                budget.spend(80 + 2 * batch.count_ones() as usize)?;
                if self.can_cost(left & !batch, most - wanted - duration, budget)? {
                    self.lengthen(target, ours, batch, duration, &mut then);
                    target.alternative.push((batch, duration));
                    if self.reaches(target, left & !batch, &then, wanted + duration, budget)? {
                        return Ok(true);
                    }
                    target.alternative.pop();
                }
            }
        }
        Ok(false)
    }

    /// Our durations, and their total, once some vertices are raised as far as `duration`.
    fn lengthen(&self, target: &Target, ours: &[i64], raised: Set, duration: i64, then: &mut [i64]) -> i64 {
        then.copy_from_slice(ours);
        for (batch, high) in members(raised).map(|vertex| (target.batch_of[vertex], self.high[vertex])) {
            then[batch] = then[batch].max(high.min(duration));
        }
        then.iter().sum()
    }

    /// Whether some batching of a set costs at most `limit` with all weights low.
    fn can_cost(&mut self, set: Set, limit: i64, budget: &Budget) -> Step<bool> {
        let Some(heaviest) = members(set).next() else { return Ok(limit >= 0) };
        budget.spend(60)?;
        let mut cost = self.costs.get(&set).copied().unwrap_or_else(|| self.estimate(set));
        if limit < cost[0] || limit >= cost[1] {
            return Ok(limit >= cost[1]);
        }
        let mut batches = Vec::new();
        let mut can = false;
        self.list_maximal(1 << heaviest, set & !self.closed[heaviest], 0, &mut batches);
        budget.spend(100 + 60 * batches.len())?;
        for batch in batches {
            can = can || self.can_cost(set & !batch, limit - self.low[heaviest], budget)?;
        }
        if can {
            cost[1] = limit;
        } else {
            cost[0] = limit + 1;
        }
        if self.costs.len() >= self.params.most_remembered {
            self.costs.clear();
        }
        self.costs.insert(set, cost);
        Ok(can)
    }

    /// The weight of a greedy clique, and the cost of first-fit.
    fn estimate(&self, set: Set) -> [i64; 2] {
        let mut cost = [0, 0];
        let mut joinable = set;
        let mut unplaced = set;
        while let Some(vertex) = members(joinable).next() {
            cost[0] += self.low[vertex];
            joinable &= self.closed[vertex] & !(1 << vertex);
        }
        while let Some(leader) = members(unplaced).next() {
            cost[1] += self.low[leader];
            let mut open = unplaced;
            while let Some(vertex) = members(open).next() {
                unplaced &= !(1 << vertex);
                open &= !self.closed[vertex];
            }
        }
        cost
    }

    /// Lists the maximal independent sets that add some of `open` and could add none of `passed`, until there are too
    /// many (Bron and Kerbosch 1973). Each must hold a vertex next to any one pivot, so only those are branched on.
    fn list_maximal(&self, chosen: Set, mut open: Set, mut passed: Set, sets: &mut Vec<Set>) {
        let branches = members(open | passed).map(|pivot| self.closed[pivot] & open).min_by_key(|set| set.count_ones());
        let Some(branches) = branches else { return sets.push(chosen) };
        for vertex in members(branches) {
            if sets.len() <= self.params.most_sets {
                self.list_maximal(
                    chosen | 1 << vertex,
                    open & !self.closed[vertex],
                    passed & !self.closed[vertex],
                    sets,
                );
            }
            open &= !(1 << vertex);
            passed |= 1 << vertex;
        }
    }

    fn all(&self) -> Set {
        Set::MAX >> (Set::BITS as usize - self.names.len())
    }
}
