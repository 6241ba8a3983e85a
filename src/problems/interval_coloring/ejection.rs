//! Local search over valid partial layouts under a fixed roof.
//!
//! A waiting vertex goes where the neighbours that it pushes out have the least total penalty, and a vertex's penalty
//! grows while it waits. When none waits, the layout is complete and the roof comes down. A step looks at one vertex's
//! neighbours only, in O(d log d), so on a large graph the work goes to the few places that are tight.

use super::{Instance, Layout};
use crate::graph::Graph;
use crate::solve::{Budget, Incumbent, Random, Step};

const WAITING: i64 = -1;
/// The cost of pushing out a pinned vertex, which is never paid, and one that has just been placed.
const PINNED: i64 = 1 << 40;
const FRESH: i64 = 1 << 28;
/// The first penalty of the heaviest vertex. More protects large vertices for longer against what the search learns.
const HEAVIEST_PENALTY: f64 = 20.0;
/// The most steps for which a vertex counts as just placed. More break longer cycles, and block more good moves.
const TENURE: usize = 3;
/// The steps, as a constant and for each vertex, after which a roof is given up for one nearer the best layout.
const PATIENCE: u64 = 2000;
const PATIENCE_PER_VERTEX: u64 = 10;

pub(super) struct Ejection<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    random: Random,
    starts: Vec<i64>,
    waiting: Vec<u32>,
    penalties: Vec<i64>,
    fresh_until: Vec<u64>,
    steps: u64,
    roof: i64,
    /// How far below the ceiling the roof is set. It doubles on success and halves when patience ends.
    stride: i64,
    patient_until: u64,
    /// The starts at which the cost of placing the current vertex changes, and by how much.
    changes: Vec<(i64, i64)>,
}

impl<'a> Ejection<'a> {
    /// `draft` meets every rule but perhaps the capacity.
    pub fn new(instance: &'a Instance, graph: &'a Graph, draft: &[i64], random: Random) -> Self {
        let heaviest = instance.weights().iter().copied().fold(1, i64::max) as f64;
        let penalty = |vertex: usize| match instance.pin(vertex) {
            Some(_) => PINNED,
            None => 1 + (HEAVIEST_PENALTY * instance.weights()[vertex] as f64 / heaviest) as i64,
        };
        Self {
            instance,
            graph,
            random,
            starts: draft.to_vec(),
            waiting: Vec::new(),
            penalties: (0..instance.len()).map(penalty).collect(),
            fresh_until: vec![0; instance.len()],
            steps: 0,
            roof: i64::MAX,
            stride: 0,
            patient_until: 0,
            changes: Vec::new(),
        }
    }

    pub fn run(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        loop {
            let ceiling = self.instance.ceiling(incumbent);
            if ceiling < incumbent.bound() {
                return Ok(());
            }
            if self.roof > ceiling || self.steps >= self.patient_until {
                budget.spend(4 * self.instance.len())?;
                self.stride /= 2;
                self.set_roof(self.instance.on_grain(ceiling - self.stride).max(incumbent.bound()));
            }
            while self.steps < self.patient_until && !self.waiting.is_empty() {
                let at = self.random.below(self.waiting.len());
                budget.spend(64 + 40 * self.graph.degree(self.waiting[at] as usize))?;
                let vertex = self.waiting.swap_remove(at);
                self.place(vertex as usize);
            }
            if self.waiting.is_empty() {
                self.instance.offer(incumbent, "local-search", &self.starts);
                self.stride = (4 * self.stride).max(2 * self.instance.grain()).min(self.roof);
            }
        }
    }

    fn set_roof(&mut self, roof: i64) {
        self.roof = roof;
        self.patient_until = self.steps + PATIENCE + PATIENCE_PER_VERTEX * self.instance.len() as u64;
        for (vertex, weight) in self.instance.weights().iter().enumerate() {
            if self.starts[vertex] != WAITING && self.starts[vertex] + weight > roof {
                self.eject(vertex);
            }
        }
    }

    fn place(&mut self, vertex: usize) {
        let weights = self.instance.weights();
        self.steps += 1;
        let Some(start) = self.cheapest_start(vertex) else { return self.waiting.push(vertex as u32) };
        for other in self.graph.neighbors(vertex) {
            let other_start = self.starts[other];
            if other_start != WAITING
                && start.max(other_start) < (start + weights[vertex]).min(other_start + weights[other])
            {
                self.eject(other);
            }
        }
        self.starts[vertex] = start;
        self.fresh_until[vertex] = self.steps + 1 + self.random.below(TENURE + 1) as u64;
        if !self.waiting.is_empty() {
            let penalty = &mut self.penalties[self.random.pick(&self.waiting) as usize];
            *penalty = FRESH.min(*penalty + 1);
        }
    }

    fn eject(&mut self, vertex: usize) {
        self.starts[vertex] = WAITING;
        self.waiting.push(vertex as u32);
    }

    /// One end of the cheapest stretch of starts, so that the vertex touches a neighbour, the floor or the roof.
    fn cheapest_start(&mut self, vertex: usize) -> Option<i64> {
        let (instance, weights) = (self.instance, self.instance.weights());
        let past_last = self.roof - weights[vertex] + 1;
        self.changes.clear();
        for other in self.graph.neighbors(vertex).filter(|&other| self.starts[other] != WAITING && weights[other] > 0) {
            let cost = self.penalties[other] + if self.fresh_until[other] > self.steps { FRESH } else { 0 };
            let start = self.starts[other];
            self.changes.extend([(start - weights[vertex] + 1, cost), (start + weights[other], -cost)]);
        }
        self.changes.push((past_last, 0));
        self.changes.sort_unstable_by_key(|&(start, _)| start);

        let (mut cheapest, mut least, mut ties) = (None, PINNED - 1, 0);
        let (mut from, mut cost) = (0, 0);
        for &(to, change) in &self.changes {
            if cost <= least && instance.align_up(vertex, from) < to.min(past_last) {
                ties = if cost < least { 1 } else { ties + 1 };
                least = cost;
                if self.random.below(ties) == 0 {
                    cheapest =
                        Some([instance.align_up(vertex, from), instance.align_down(vertex, to.min(past_last) - 1)]);
                }
            }
            (from, cost) = (to.max(0), cost + change);
        }
        cheapest.map(|ends| self.random.pick(&ends))
    }
}
