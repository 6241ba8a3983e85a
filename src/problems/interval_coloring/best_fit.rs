//! Best-fit on a chordal graph (Raman 2007, 4.2.3).
//!
//! The vertices come in an order in which each one's earlier neighbours form a clique. Each takes the smallest gap
//! among those that holds it. If none does it takes the largest, and everything above that gap is lifted to make room.

use std::cmp::Reverse;

use super::Instance;
use crate::graph::chordal::elimination_order;
use crate::problems::Halt;
use crate::search::{Budget, Finding, Step};

struct Placer<'a> {
    weights: &'a [i64],
    /// Below 0 for the vertices that are not placed.
    starts: Vec<i64>,
    height: i64,
}

/// The start of each vertex, with no regard to the rules.
pub(super) fn best_fit(instance: &Instance, budget: &Budget) -> Result<Vec<i64>, Halt> {
    let (conflicts, weights) = (instance.conflicts(), instance.weights());
    let mut placer = Placer { weights, starts: vec![-1; weights.len()], height: 0 };
    let mut clique = Vec::new();
    if instance.has_only_spans() {
        let spans = conflicts.spans();
        for vertex in spans.by_start().iter().map(|&vertex| vertex as usize).filter(|&vertex| weights[vertex] > 0) {
            clique.retain(|&other| spans.of(other).end > spans.of(vertex).start);
            let rank = placer.place(vertex, &clique, budget)?;
            clique.insert(rank, vertex);
        }
    } else {
        let too_many = || Finding::new("too_large", "its resources and spans make too many pairs to list", []);
        let graph = conflicts.explicit(budget)?.ok_or_else(too_many)?;
        let order = elimination_order(graph, budget)?.map_err(|failure| {
            Finding::new("not_chordal", "the graph is not chordal; this cycle has no chord", failure.cycle(graph))
        })?;
        for vertex in order.into_iter().map(|vertex| vertex as usize).filter(|&vertex| weights[vertex] > 0) {
            budget.spend(16 * graph.degree(vertex))?;
            clique.clear();
            clique.extend(graph.neighbors(vertex).filter(|&other| placer.starts[other] >= 0));
            clique.sort_unstable_by_key(|&other| placer.starts[other]);
            placer.place(vertex, &clique, budget)?;
        }
    }
    Ok(placer.starts.into_iter().map(|start| start.max(0)).collect())
}

impl Placer<'_> {
    /// Places a vertex among a clique that is listed from the bottom up, and returns how many of them lie below it.
    fn place(&mut self, vertex: usize, clique: &[usize], budget: &Budget) -> Step<usize> {
        budget.spend(16 + 6 * clique.len())?;
        let weight = self.weights[vertex];
        let gap = |rank: usize| {
            let floor = rank.checked_sub(1).map_or(0, |below| self.starts[clique[below]] + self.weights[clique[below]]);
            (floor, clique.get(rank).map_or(self.height, |&above| self.starts[above]))
        };
        // Among gaps that are too small alike, the highest has the least to lift.
        let misfit = |&rank: &usize| match gap(rank) {
            (floor, roof) if roof - floor >= weight => (false, roof - floor, Reverse(0)),
            (floor, roof) => (true, floor - roof, Reverse(rank)),
        };
        let rank = (0..=clique.len()).min_by_key(misfit).unwrap_or(0);
        let (floor, roof) = gap(rank);
        let lift = (floor + weight - roof).max(0);
        if lift > 0 && roof < self.height {
            budget.spend(self.starts.len())?;
            self.starts.iter_mut().for_each(|start| *start += if *start >= roof { lift } else { 0 });
        }
        self.starts[vertex] = floor;
        self.height += lift;
        Ok(rank)
    }
}
