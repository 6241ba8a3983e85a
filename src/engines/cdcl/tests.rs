//! The least makespan of tasks with release times, deadlines and alignments, against every order of them.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Disjunctive, Literal, Model, Solver, Tasks};
use crate::graph::Graph;
use crate::solve::Budget;

const TASKS: usize = 6;

struct Shop {
    durations: Vec<i64>,
    windows: Vec<[i64; 2]>,
    alignments: Vec<i64>,
    pairs: Graph,
}

impl Tasks for Shop {
    fn durations(&self) -> &[i64] {
        &self.durations
    }

    fn window(&self, task: usize) -> [i64; 2] {
        self.windows[task]
    }

    fn alignment(&self, task: usize) -> i64 {
        self.alignments[task]
    }
}

impl Shop {
    /// `None` if the starts are no schedule.
    fn makespan(&self, starts: &[i64]) -> Option<i64> {
        let end = |task: usize| starts[task] + self.durations[task];
        let in_window = |task: usize| self.windows[task][0] <= starts[task] && end(task) <= self.windows[task][1];
        let all_fit = (0..TASKS).all(|task| in_window(task) && starts[task] % self.alignments[task] == 0);
        let all_apart = self.pairs.edges().all(|(u, v)| end(u) <= starts[v] || end(v) <= starts[u]);
        (0..TASKS).map(end).max().filter(|_| all_fit && all_apart)
    }

    /// Each task as early as it can be after its partners that come before it.
    fn starts_in_order(&self, order: &[usize]) -> Vec<i64> {
        let mut starts = vec![0; TASKS];
        for (at, &task) in order.iter().enumerate() {
            let before = order[..at].iter().filter(|&&other| self.pairs.has_edge(task, other));
            let free = before.map(|&other| starts[other] + self.durations[other]).fold(self.windows[task][0], i64::max);
            starts[task] = (free..).find(|start| start % self.alignments[task] == 0).unwrap();
        }
        starts
    }
}

struct LeastMakespan<'a> {
    shop: &'a Shop,
    best: i64,
    horizon: i64,
}

impl Model<Disjunctive<'_, Shop>> for LeastMakespan<'_> {
    fn phase(&self, _: &Disjunctive<Shop>, pair: usize) -> Literal {
        Literal::positive(pair)
    }

    fn accept(&mut self, orders: &Disjunctive<Shop>) {
        self.best = self.shop.makespan(&orders.earliest_starts()).unwrap();
        assert!(self.best <= self.horizon);
    }

    fn can_tighten(&self) -> bool {
        self.best <= self.horizon
    }

    fn tighten(&mut self, orders: &mut Disjunctive<Shop>) -> bool {
        self.horizon = self.best - 1;
        orders.lower_horizon(self.horizon)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_search_finds_the_least_makespan_or_that_there_is_no_schedule(
        durations in prop::collection::vec(1..9i64, TASKS),
        windows in prop::collection::vec([0..10i64, 12..45], TASKS),
        alignments in prop::collection::vec(prop::sample::select(vec![1, 1, 1, 2, 3]), TASKS),
        mut pairs in prop::collection::vec([0..TASKS as u32, 0..TASKS as u32], 0..30),
    ) {
        const NO_SCHEDULE: i64 = 1000;
        pairs.extend([[0, 1], [2, 3], [4, 5]]);
        let shop = &Shop { durations, windows, alignments, pairs: Graph::new(TASKS, &pairs) };
        let orders = (0..TASKS).permutations(TASKS);
        let least = orders.filter_map(|order| shop.makespan(&shop.starts_in_order(&order))).min();

        let activities = vec![0.0; shop.pairs.edge_count()];
        let mut solver = Solver::new("test", Disjunctive::new(shop, shop.pairs.edges()), activities);
        solver.clause_limit = 2;
        let mut model = LeastMakespan { shop, best: NO_SCHEDULE, horizon: i64::MAX };
        solver.resume(&mut model, &Budget::unlimited()).unwrap();
        prop_assert_eq!(model.best, least.unwrap_or(NO_SCHEDULE));
    }
}
