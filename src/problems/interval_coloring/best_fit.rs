//! Best-fit on a chordal graph (Raman 2007, 4.2.3).
//!
//! The vertices come in an order in which each one's earlier neighbours form a clique. Each takes the smallest gap
//! among those that holds it. If none does it takes the largest, and everything above that gap is lifted to make room.

use super::Instance;
use crate::graph::chordal::elimination_order;
use crate::solve::{Budget, Finding, Halt, Step};

struct Placer {
    /// Below 0 for the vertices that are not placed.
    starts: Vec<i64>,
    height: i64,
    /// The earlier neighbours of the next vertex, from the bottom up.
    clique: Vec<Member>,
}

/// A placed vertex with its range at hand, as the search for a gap reads every member of a clique.
#[derive(Clone, Copy)]
struct Member {
    start: i64,
    end: i64,
    /// The end of its span.
    until: usize,
}

/// The start of each vertex, with no regard to the rules.
pub(super) fn best_fit(instance: &Instance, budget: &Budget) -> Result<Vec<i64>, Halt> {
    let conflicts = instance.conflicts();
    let weights = instance.weights();
    let mut placer = Placer { starts: vec![-1; weights.len()], height: 0, clique: Vec::new() };
    if instance.has_only_spans() {
        let spans = conflicts.spans();
        for vertex in spans.by_start().iter().map(|&vertex| vertex as usize).filter(|&vertex| weights[vertex] > 0) {
            let live = spans.of(vertex);
            placer.clique.retain(|member| member.until > live.start);
            placer.place(vertex, weights[vertex], live.end, budget)?;
        }
    } else {
        let too_many = || Finding::new("too_large", "its resources and spans make too many pairs to list", []);
        let graph = conflicts.explicit(budget)?.ok_or_else(too_many)?;
        let order = elimination_order(graph, budget)?.map_err(|failure| {
            Finding::new("not_chordal", "the graph is not chordal; this cycle has no chord", failure.cycle(graph))
        })?;
        for vertex in order.into_iter().map(|vertex| vertex as usize).filter(|&vertex| weights[vertex] > 0) {
            budget.spend(16 * graph.degree(vertex))?;
            let member = |other: usize| Member {
                start: placer.starts[other],
                end: placer.starts[other] + weights[other],
                until: 0,
            };
            placer.clique = graph.neighbors(vertex).map(member).filter(|member| member.start >= 0).collect();
            placer.clique.sort_unstable_by_key(|member| member.start);
            placer.place(vertex, weights[vertex], 0, budget)?;
        }
    }
    Ok(placer.starts.into_iter().map(|start| start.max(0)).collect())
}

impl Placer {
    /// Places a vertex among the clique, and adds it to that.
    fn place(&mut self, vertex: usize, weight: i64, until: usize, budget: &Budget) -> Step {
        budget.spend(16 + 4 * self.clique.len())?;
        let gap = |rank: usize| {
            let floor = rank.checked_sub(1).map_or(0, |below| self.clique[below].end);
            (floor, self.clique.get(rank).map_or(self.height, |above| above.start))
        };
        let spare = |rank: usize| gap(rank).1 - gap(rank).0 - weight;
        // Among gaps that are too small alike this takes the highest, which has the least to lift.
        let ranks = 0..self.clique.len() + 1;
        let tightest = ranks.clone().filter(|&rank| spare(rank) >= 0).min_by_key(|&rank| spare(rank));
        let rank = tightest.or_else(|| ranks.max_by_key(|&rank| spare(rank))).unwrap_or(0);
        let (floor, roof) = gap(rank);
        let lift = -spare(rank).min(0);
        if lift > 0 && roof < self.height {
            budget.spend(self.starts.len())?;
            for start in &mut self.starts {
                *start += if *start >= roof { lift } else { 0 };
            }
            for member in &mut self.clique[rank..] {
                member.start += lift;
                member.end += lift;
            }
        }
        self.starts[vertex] = floor;
        self.clique.insert(rank, Member { start: floor, end: floor + weight, until });
        self.height += lift;
        Ok(())
    }
}
