//! By branch and bound, on a graph with few maximal independent sets. It never numbers the rival's batches, so unlike
//! clause learning it does not meet each rival once for every way to do that.
//!
//! The rival is built one whole batch at a time, longest first. A batch may be taken maximal among the vertices left,
//! and it is led either by a raised vertex or by the one with the largest low weight. What the vertices left must still
//! cost is their optimum with all weights low, which is found in the same way and remembered from call to call.
//! Recursion goes one level down for each vertex placed, so at most 64 deep.

use std::cmp::Reverse;

use ahash::AHashMap;

use crate::graph::Graph;
use crate::graph::bits::members;
use crate::solve::{Budget, Step};

/// A set of vertices, numbered by falling low weight.
type Set = u64;

/// Each batch is chosen among at most this many sets. A graph with more is left to clause learning.
const MOST_SETS: usize = 1000;
/// The sets whose cost is remembered; each takes up to 75 bytes.
const MOST_REMEMBERED: usize = 1_800_000;

pub(super) struct Dense {
    /// The instance's number of each vertex.
    names: Vec<usize>,
    /// Each vertex with its neighbours.
    closed: Vec<Set>,
    low: Vec<i64>,
    high: Vec<i64>,
    /// Limits from below and from above on what a set costs with all weights low.
    costs: AHashMap<Set, [i64; 2]>,
}

/// The batching in question.
struct Target {
    batch_of: Vec<usize>,
    /// The rival's batches so far, each with its duration.
    rival: Vec<(Set, i64)>,
}

impl Dense {
    /// `None` if the graph is too large or too sparse.
    pub fn new(graph: &Graph, low: &[i64], high: &[i64]) -> Option<Self> {
        let mut names: Vec<usize> =
            (1..=Set::BITS as usize).contains(&graph.len()).then(|| (0..graph.len()).collect())?;
        names.sort_by_key(|&vertex| Reverse(low[vertex]));
        let around = |&vertex: &usize| {
            let near = (0..names.len()).filter(|&at| names[at] == vertex || graph.has_edge(vertex, names[at]));
            near.fold(0, |set: Set, at| set | 1 << at)
        };
        let [low, high] = [low, high].map(|weights| names.iter().map(|&vertex| weights[vertex]).collect());
        let dense = Self { closed: names.iter().map(around).collect(), names, low, high, costs: AHashMap::new() };
        let mut sets = Vec::new();
        dense.list_maximal(0, dense.all(), 0, &mut sets);
        (sets.len() <= MOST_SETS).then_some(dense)
    }

    /// A rival's labels and weights under which the batching with these labels regrets `regret` or more, if any.
    pub fn find(&mut self, labels: &[u32], regret: i64, budget: &Budget) -> Step<Option<(Vec<u32>, Vec<i64>)>> {
        let batch_of: Vec<usize> = self.names.iter().map(|&vertex| labels[vertex] as usize).collect();
        let mut ours = vec![0; batch_of.iter().max().map_or(0, |last| last + 1)];
        batch_of.iter().zip(&self.low).for_each(|(&batch, &low)| ours[batch] = low.max(ours[batch]));
        let mut target = Target { batch_of, rival: Vec::new() };
        Ok(self.reaches(&mut target, self.all(), &ours, regret, budget)?.then(|| {
            let (mut labels, mut weights) = (vec![0; labels.len()], vec![0; labels.len()]);
            for (&(batch, duration), label) in target.rival.iter().zip(0..) {
                for vertex in members(batch) {
                    (labels[self.names[vertex]], weights[self.names[vertex]]) =
                        (label, duration.min(self.high[vertex]));
                }
            }
            (labels, weights)
        }))
    }

    /// Whether batches for the vertices `left` can make our durations, now `ours`, exceed theirs by `wanted` in all.
    fn reaches(&mut self, target: &mut Target, left: Set, ours: &[i64], wanted: i64, budget: &Budget) -> Step<bool> {
        let Some(heaviest) = members(left).next() else { return Ok(ours.iter().sum::<i64>() >= wanted) };
        let (least, longest) = (self.low[heaviest], target.rival.last().map_or(i64::MAX, |batch| batch.1));
        let raised = members(left).map(|vertex| (vertex, self.high[vertex]));
        let raised =
            raised.filter(|&(vertex, high)| high > least.max(ours[target.batch_of[vertex]]) && high <= longest);
        let leaders: Vec<_> = raised.chain([(heaviest, least)]).collect();
        let (mut batches, mut then) = (Vec::new(), ours.to_vec());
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
                    target.rival.push((batch, duration));
                    if self.reaches(target, left & !batch, &then, wanted + duration, budget)? {
                        return Ok(true);
                    }
                    target.rival.pop();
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
        let (mut batches, mut can) = (Vec::new(), false);
        self.list_maximal(1 << heaviest, set & !self.closed[heaviest], 0, &mut batches);
        budget.spend(100 + 60 * batches.len())?;
        for batch in batches {
            can = can || self.can_cost(set & !batch, limit - self.low[heaviest], budget)?;
        }
        cost[usize::from(can)] = limit + i64::from(!can);
        if self.costs.len() == MOST_REMEMBERED {
            self.costs.clear();
        }
        self.costs.insert(set, cost);
        Ok(can)
    }

    /// The weight of a greedy clique, and the cost of first-fit.
    fn estimate(&self, set: Set) -> [i64; 2] {
        let (mut cost, mut joinable, mut unplaced) = ([0, 0], set, set);
        while let Some(vertex) = members(joinable).next() {
            cost[0] += self.low[vertex];
            joinable &= self.closed[vertex] & !(1 << vertex);
        }
        while let Some(leader) = members(unplaced).next() {
            cost[1] += self.low[leader];
            let mut open = unplaced;
            while let Some(vertex) = members(open).next() {
                (unplaced, open) = (unplaced & !(1 << vertex), open & !self.closed[vertex]);
            }
        }
        cost
    }

    /// Lists the maximal independent sets that add some of `open` and could add none of `passed`, until there are too
    /// many. Each must hold a vertex next to any one candidate, so only those are branched on.
    fn list_maximal(&self, chosen: Set, mut open: Set, mut passed: Set, sets: &mut Vec<Set>) {
        let branches = members(open | passed).map(|pivot| self.closed[pivot] & open).min_by_key(|set| set.count_ones());
        let Some(branches) = branches else { return sets.push(chosen) };
        for vertex in members(branches) {
            if sets.len() <= MOST_SETS {
                self.list_maximal(
                    chosen | 1 << vertex,
                    open & !self.closed[vertex],
                    passed & !self.closed[vertex],
                    sets,
                );
            }
            (open, passed) = (open & !(1 << vertex), passed | 1 << vertex);
        }
    }

    fn all(&self) -> Set {
        Set::MAX >> (Set::BITS as usize - self.names.len())
    }
}
