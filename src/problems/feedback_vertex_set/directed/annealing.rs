//! Annealing over topological orders (Galinier, Lemamou and Bouzidi 2013).
//!
//! The vertices that stay are kept in an order in which every arc leads forward. A move brings a vertex back just after
//! its last predecessor or just before its first successor, and removes the neighbours that are then on the wrong side.

use super::Digraph;
use crate::problems::subgraph::{OUT, Walk, loss};
use crate::solve::Random;

/// The distance between two ranks after renumbering, which leaves room for vertices to come between them.
const GAP: i64 = 1 << 40;

pub(super) struct TopologicalOrder<'a> {
    digraph: &'a Digraph,
    weights: &'a [i64],
    labels: Vec<u32>,
    /// For the vertices that stay: numbers that rise along every arc between them.
    ranks: Vec<i64>,
    out: Vec<u32>,
    loss: i64,
}

impl<'a> TopologicalOrder<'a> {
    /// The vertices that stay must have no cycle.
    pub fn new(digraph: &'a Digraph, weights: &'a [i64], labels: Vec<u32>) -> Self {
        let out = (0..labels.len() as u32).filter(|&vertex| labels[vertex as usize] == OUT).collect();
        let mut order =
            Self { digraph, weights, ranks: vec![0; labels.len()], out, loss: loss(&labels, weights), labels };
        order.sort_topologically();
        order
    }

    fn stays(&self, vertex: usize) -> bool {
        self.labels[vertex] != OUT
    }

    /// Kahn's algorithm.
    fn sort_topologically(&mut self) {
        let waiting_for = |vertex| self.digraph.predecessors(vertex).filter(|&from| self.stays(from)).count();
        let mut waiting: Vec<usize> = (0..self.labels.len()).map(waiting_for).collect();
        let mut ready: Vec<usize> =
            (0..waiting.len()).filter(|&vertex| self.stays(vertex) && waiting[vertex] == 0).collect();
        let mut rank = 0;
        while let Some(vertex) = ready.pop() {
            self.ranks[vertex] = rank;
            rank += GAP;
            for to in self.digraph.successors(vertex) {
                waiting[to] -= 1;
                if waiting[to] == 0 && self.stays(to) {
                    ready.push(to);
                }
            }
        }
    }

    /// Spreads the ranks out evenly, in the order that they have.
    fn renumber(&mut self) {
        let mut staying: Vec<usize> = (0..self.labels.len()).filter(|&vertex| self.stays(vertex)).collect();
        staying.sort_by_key(|&vertex| self.ranks[vertex]);
        for (vertex, position) in staying.into_iter().zip(0..) {
            self.ranks[vertex] = position * GAP;
        }
    }

    /// Brings back the vertex at a position of `out`, just past its last neighbour `behind`, unless the neighbours
    /// `ahead` that it then passes cost too much. `direction` is 1 if those behind are its predecessors, and otherwise
    /// -1. Returns whether the ranks had room for it.
    #[inline]
    fn try_insert(
        &mut self,
        at: usize,
        direction: i64,
        behind: impl Iterator<Item = usize>,
        ahead: impl Iterator<Item = usize> + Clone,
        tolerance: i64,
    ) -> bool {
        let vertex = self.out[at] as usize;
        let last = behind.filter(|&other| self.stays(other)).map(|other| direction * self.ranks[other]).max();
        let mut rise = -self.weights[vertex];
        let mut next = None;
        for other in ahead.clone().filter(|&other| self.stays(other)) {
            let rank = direction * self.ranks[other];
            if Some(rank) <= last {
                rise += self.weights[other];
            } else if next.is_none_or(|next| rank < next) {
                next = Some(rank);
            }
        }
        if rise > tolerance {
            return true;
        }
        let rank = match (last, next) {
            (Some(last), Some(next)) => last + (next - last) / 2,
            (Some(last), None) => last + GAP,
            (None, Some(next)) => next - GAP,
            (None, None) => 0,
        };
        if Some(rank) == last || rank.abs() > i64::MAX / 3 {
            return false;
        }
        self.out.swap_remove(at);
        for other in ahead {
            if self.stays(other) && Some(direction * self.ranks[other]) <= last {
                self.labels[other] = OUT;
                self.out.push(other as u32);
            }
        }
        self.labels[vertex] = 0;
        self.ranks[vertex] = direction * rank;
        self.loss += rise;
        true
    }
}

impl Walk for TopologicalOrder<'_> {
    fn step(&mut self, random: &mut Random, tolerance: i64) -> usize {
        let choice = random.below(2 * self.out.len());
        let at = choice / 2;
        let Some(vertex) = self.out.get(at).map(|&vertex| vertex as usize) else { return 1 };
        let before = self.digraph.predecessors(vertex);
        let after = self.digraph.successors(vertex);
        let had_room = match choice % 2 {
            0 => self.try_insert(at, 1, before, after, tolerance),
            _ => self.try_insert(at, -1, after, before, tolerance),
        };
        if had_room {
            return 24 + 3 * self.digraph.degree(vertex);
        }
        self.renumber();
        40 * self.labels.len()
    }

    fn labels(&self) -> &[u32] {
        &self.labels
    }

    fn loss(&self) -> i64 {
        self.loss
    }
}
