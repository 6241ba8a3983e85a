//! The moves of annealing and the branches of the exact search.
//!
//! Annealing keeps the forest in an order in which each vertex has at most one earlier neighbour, its parent. Then a
//! move needs no search for cycles: a vertex comes in just after its earliest neighbour, and each other neighbour
//! either takes it as a parent or, if it has one already, goes. That is O(degree).

use super::bound::settle_and_bound;
use crate::problems::subgraph::{OPEN, OUT, Part, Property, Walk, loss};
use crate::search::{Budget, Random};

/// The usual distance in rank from a parent to its child, which leaves room for others to come in between.
const RANK_GAP: u64 = 1 << 12;

/// Being a forest.
pub(super) struct Acyclic;

impl Property for Acyclic {
    fn bound(&self, part: &Part, labels: &mut [u32], budget: &Budget) -> i64 {
        settle_and_bound(part, labels, budget)
    }

    fn branches(&self, part: &Part, labels: &[u32]) -> Option<(usize, Vec<u32>)> {
        let degree = |vertex| part.graph.neighbors(vertex).filter(|&other| labels[other] != OUT).count() as u128;
        let open = (0..labels.len()).filter(|&vertex| labels[vertex] == OPEN);
        let vertex = open.max_by_key(|&vertex| (1 + part.weights[vertex] as u128) * degree(vertex).pow(2))?;
        Some((vertex, vec![OUT, 0]))
    }

    fn walk<'a>(&self, part: &'a Part, labels: Vec<u32>) -> impl Walk + 'a {
        OrderedForest::new(part, labels)
    }
}

struct OrderedForest<'a> {
    part: &'a Part,
    labels: Vec<u32>,
    /// The place in the order; `u64::MAX` for a vertex that is out. Neighbours that stay never tie.
    ranks: Vec<u64>,
    has_parent: Vec<bool>,
    out: Vec<u32>,
    loss: i64,
}

impl<'a> OrderedForest<'a> {
    fn new(part: &'a Part, labels: Vec<u32>) -> Self {
        let (mut ranks, mut has_parent) = (vec![u64::MAX; labels.len()], vec![false; labels.len()]);
        let (mut reached, mut next_rank) = (Vec::new(), 0);
        for root in 0..labels.len() {
            reached.push(root);
            while let Some(vertex) = reached.pop() {
                if labels[vertex] != OUT && ranks[vertex] == u64::MAX {
                    next_rank += RANK_GAP;
                    (ranks[vertex], has_parent[vertex]) = (next_rank, vertex != root);
                    reached.extend(part.graph.neighbors(vertex));
                }
            }
        }
        let out = (0..labels.len() as u32).filter(|&vertex| labels[vertex as usize] == OUT).collect();
        Self { part, loss: loss(&labels, &part.weights), labels, ranks, has_parent, out }
    }

    /// Whether a vertex must go if a neighbour that is not its child comes in at `rank`.
    #[inline]
    fn is_in_the_way(&self, vertex: usize, rank: u64) -> bool {
        self.has_parent[vertex] || self.ranks[vertex] <= rank
    }

    fn remove(&mut self, vertex: usize) {
        let rank = std::mem::replace(&mut self.ranks[vertex], u64::MAX);
        for child in self.part.graph.neighbors(vertex).filter(|&other| self.ranks[other] > rank) {
            self.has_parent[child] = false;
        }
        (self.labels[vertex], self.has_parent[vertex]) = (OUT, false);
        self.out.push(vertex as u32);
        self.loss += self.part.weights[vertex];
    }
}

impl Walk for OrderedForest<'_> {
    #[inline]
    fn step(&mut self, random: &mut Random, tolerance: i64) -> usize {
        let (Part { graph, weights }, at) = (self.part, random.below(self.out.len()));
        let Some(vertex) = self.out.get(at).map(|&vertex| vertex as usize) else { return 1 };
        let (mut parent, mut earliest, mut second) = (None, u64::MAX, u64::MAX);
        for other in graph.neighbors(vertex) {
            second = second.min(self.ranks[other].max(earliest));
            if self.ranks[other] < earliest {
                (parent, earliest) = (Some(other), self.ranks[other]);
            }
        }
        let rank = match parent {
            Some(_) => earliest + ((second - earliest) / 2).clamp(1, RANK_GAP),
            None => random.below(graph.len()) as u64 * RANK_GAP,
        };
        let others = graph.neighbors(vertex).filter(|&other| Some(other) != parent);
        let pushed_out: i64 = others.clone().filter(|&o| self.is_in_the_way(o, rank)).map(|other| weights[other]).sum();
        if pushed_out - weights[vertex] > tolerance {
            return 16 + 4 * graph.degree(vertex);
        }
        self.out.swap_remove(at);
        let mut work = 32 + 8 * graph.degree(vertex);
        for other in others.clone() {
            if self.is_in_the_way(other, rank) {
                self.remove(other);
                work += 2 * graph.degree(other);
            }
        }
        others.for_each(|other| self.has_parent[other] = self.labels[other] != OUT);
        (self.labels[vertex], self.ranks[vertex], self.has_parent[vertex]) = (0, rank, parent.is_some());
        self.loss -= weights[vertex];
        work
    }

    fn labels(&self) -> &[u32] {
        &self.labels
    }

    fn loss(&self) -> i64 {
        self.loss
    }
}
