//! [Tabu search](crate::engines::tabu) over valid partial layouts under a target height.
//!
//! A vertex of the pool goes where the neighbours that it ejects have the least total penalty. Starts are too many to
//! forbid one, so what is tabu here is to eject a vertex that has just been placed. A step looks at one vertex's
//! neighbours only, in O(d log d), so on a large graph the work goes to the few places that are tight.

use super::{Instance, Layout};
use crate::engines::params;
use crate::engines::tabu::{self, Cheapest, Model, Penalize, Penalty, Tabu};
use crate::graph::Graph;
use crate::solve::{Budget, Incumbent, Random, Step};

params! {
    struct Params in "interval_coloring.search" {
        tabu: tabu::Params = tabu::Params {
            candidates: 1,
            tenure: 1..5,
            tenure_per_item: 0.0,
            penalize: Penalize::Always,
            penalty_limit: TABU as Penalty,
        },
        /// The first penalty of the heaviest vertex. More protects large vertices for longer.
        heaviest_penalty: f64 = 20.0,
        /// The steps after which a target is given up for one nearer the best layout.
        patience: u64 = 2000,
        /// What each vertex adds to those.
        patience_per_vertex: u64 = 10,
    }
}

const UNPLACED: i64 = -1;
/// The cost of ejecting a pinned vertex, which is never paid.
const PINNED: i64 = 1 << 40;
/// The cost of a tabu ejection, which is paid only if every start needs one.
const TABU: i64 = 1 << 28;
/// The one place that can be tabu for a vertex.
const POOL: u32 = 0;

pub(super) struct LocalSearch<'a> {
    partial: Partial<'a>,
    tabu: Tabu,
    random: Random,
    /// How far below the ceiling the target is set. It doubles on success and halves on failure.
    stride: i64,
    /// The step at which the target is given up.
    give_up_at: u64,
}

impl<'a> LocalSearch<'a> {
    /// `draft` meets every rule but perhaps the capacity.
    pub fn new(instance: &'a Instance, graph: &'a Graph, draft: &[i64], random: Random) -> Self {
        let params = Params::get();
        let heaviest = instance.weights().iter().copied().fold(1, i64::max) as f64;
        let penalty = |&weight: &i64| 1 + (params.heaviest_penalty * weight as f64 / heaviest) as Penalty;
        let mut tabu = Tabu::new("interval_coloring.search.tabu", &params.tabu);
        tabu.restart(instance.weights().iter().map(penalty).collect());
        let partial =
            Partial { instance, graph, starts: draft.to_vec(), target: i64::MAX, changes: Vec::new(), work: 0 };
        Self { partial, tabu, random, stride: 0, give_up_at: 0 }
    }

    pub fn resume(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        let instance = self.partial.instance;
        loop {
            let ceiling = instance.ceiling(incumbent);
            if ceiling < incumbent.bound() {
                return Ok(());
            }
            if self.partial.target > ceiling || self.tabu.steps() >= self.give_up_at {
                budget.spend(4 * instance.len())?;
                self.stride /= 2;
                self.set_target(instance.on_grain(ceiling - self.stride).max(incumbent.bound()));
            }
            while self.tabu.steps() < self.give_up_at && !self.tabu.pool().is_empty() {
                self.tabu.step(&mut self.partial, &mut self.random);
                budget.spend(std::mem::take(&mut self.partial.work))?;
            }
            if self.tabu.pool().is_empty() {
                let height = instance.offer(incumbent, "local-search", &self.partial.starts);
                debug_assert!(height <= self.partial.target);
                // The next target halves it again.
                self.stride = (4 * self.stride).max(2 * instance.grain()).min(self.partial.target);
            }
        }
    }

    fn set_target(&mut self, target: i64) {
        let Params { patience, patience_per_vertex, .. } = Params::get();
        let Partial { instance, starts, .. } = &mut self.partial;
        for (vertex, (start, weight)) in starts.iter_mut().zip(instance.weights()).enumerate() {
            if *start != UNPLACED && *start + weight > target {
                *start = UNPLACED;
                self.tabu.add_to_pool(vertex);
            }
        }
        self.give_up_at = self.tabu.steps() + patience + patience_per_vertex * starts.len() as u64;
        self.partial.target = target;
    }
}

/// A valid layout of most vertices, all of which end at or below the target.
struct Partial<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    starts: Vec<i64>,
    target: i64,
    /// The starts at which the cost of placing the vertex at hand changes, and by how much.
    changes: Vec<(i64, i64)>,
    /// Work done and not yet reported.
    work: usize,
}

impl Partial<'_> {
    #[inline]
    fn ejection_cost(&self, vertex: usize, tabu: &Tabu) -> i64 {
        if self.instance.pin(vertex).is_some() {
            return PINNED;
        }
        i64::from(tabu.penalties()[vertex]) + if tabu.forbidden(vertex) == Some(POOL) { TABU } else { 0 }
    }
}

impl Model for Partial<'_> {
    /// The start, and the cost that it was chosen for.
    type Move = (i64, i64);

    /// Takes one end of the cheapest stretch of starts, so that the vertex touches a neighbour, 0 or the target.
    fn best_move(&mut self, vertex: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, Self::Move)> {
        let instance = self.instance;
        let weights = instance.weights();
        let past_last = self.target - weights[vertex] + 1;
        self.work += 64 + 40 * self.graph.degree(vertex);
        self.changes.clear();
        for other in self.graph.neighbors(vertex).filter(|&other| self.starts[other] != UNPLACED && weights[other] > 0)
        {
            let cost = self.ejection_cost(other, tabu);
            let start = self.starts[other];
            self.changes.extend([(start - weights[vertex] + 1, cost), (start + weights[other], -cost)]);
        }
        self.changes.push((past_last, 0));
        self.changes.sort_unstable_by_key(|&(start, _)| start);

        let mut cheapest = Cheapest::new();
        let mut from = 0;
        let mut cost = 0;
        for &(to, change) in &self.changes {
            let end = to.min(past_last);
            if cost <= cheapest.cost().min(PINNED - 1) && instance.align_up(vertex, from) < end {
                cheapest.consider(cost, from..end, random);
            }
            from = to.max(0);
            cost += change;
        }
        let (cost, stretch) = cheapest.into_best()?;
        let ends = [instance.align_up(vertex, stretch.start), instance.align_down(vertex, stretch.end - 1)];
        Some((cost, (random.pick(&ends), cost)))
    }

    fn apply(&mut self, vertex: usize, (start, predicted): Self::Move, tabu: &mut Tabu, random: &mut Random) {
        let weights = self.instance.weights();
        let mut cost = 0;
        for other in self.graph.neighbors(vertex) {
            let other_start = self.starts[other];
            let overlaps = start.max(other_start) < (start + weights[vertex]).min(other_start + weights[other]);
            if other_start != UNPLACED && overlaps {
                cost += self.ejection_cost(other, tabu);
                self.starts[other] = UNPLACED;
                tabu.add_to_pool(other);
            }
        }
        debug_assert_eq!(cost, predicted);
        self.starts[vertex] = start;
        tabu.forbid(vertex, POOL, random);
    }
}
