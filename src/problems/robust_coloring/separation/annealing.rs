//! Separation by simulated annealing, of the scenario and the alternative together.
//!
//! A worst case raises at most one member of each batch and leaves the rest low (Dahal 2017, lemma 5.5). The scenario
//! changes by his three moves (section 5.4.1): *add* a raised vertex, *delete* one, or *swap* one for another of its
//! batch. The alternative changes by Kempe chains, and often follows the vertex just raised at once.

use crate::engines::annealing::anneal;
use crate::engines::params;
use crate::graph::Graph;
use crate::problems::robust_coloring::kempe::{Partition, temperatures};
use crate::problems::robust_coloring::pool::PoolView;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Random};

params! {
    struct Params in "robust_coloring.separation.annealing" {
        /// The share of the moves that change the scenario, and the share of those that the alternative follows.
        scenario_moves: f64 = 0.3,
        followed_moves: f64 = 0.5,
    }
}

/// Anneals from the pool's worst case until the budget ends, and adds any worse one. Returns the worst regret known.
pub(super) fn worst_regret(
    pool: &PoolView,
    graph: &Graph,
    batching: &Batching,
    random: &mut Random,
    budget: &Budget,
) -> i64 {
    let instance = pool.instance;
    let (mut worst, start) = pool.worst_case(batching);
    if budget.spend(pool.lookup_work() + 16 * graph.len()).is_err() || graph.len() == 0 {
        return worst;
    }
    let mut walk = Walk::new(instance, graph, batching, &start);
    let mut found = None;
    let params = Params::get();
    let (hot, cold) = temperatures(instance);
    anneal(hot, cold, budget, |temperature, budget| {
        let threshold = temperature.threshold(random) as i64;
        walk.step(params, random, threshold);
        if walk.regret > worst {
            worst = walk.regret;
            found = Some((walk.alternative.labels().to_vec(), walk.weights.clone()));
            walk.alternative.work += graph.len();
        }
        budget.spend(16 + std::mem::take(&mut walk.alternative.work))
    });
    let Some((alternative, weights)) = found else { return worst };
    debug_assert_eq!(worst, batching.cost(&weights) - Batching::in_order(alternative.clone()).cost(&weights));
    pool.add(Scenario::against(instance, alternative, &weights).sharpened(instance, graph)).regret_of(batching)
}

struct Walk<'a> {
    instance: &'a Instance,
    batch_of: &'a [u32],
    /// For each of our batches, its duration with all weights low, and its member that is raised.
    least: Vec<i64>,
    raised: Vec<Option<usize>>,
    weights: Vec<i64>,
    alternative: Partition<'a>,
    alternative_durations: Vec<i64>,
    regret: i64,
    /// The alternative's durations before this step.
    changed: Vec<(usize, i64)>,
}

impl<'a> Walk<'a> {
    /// Starts with the heaviest member of each batch in `start` raised.
    fn new(instance: &'a Instance, graph: &'a Graph, batching: &'a Batching, start: &Scenario) -> Self {
        let least = batching.durations(instance.low());
        let alternative = Partition::new(graph, &start.alternative);
        let mut alternative_durations = start.alternative.durations(instance.low());
        alternative_durations.resize(alternative.batches(), 0);
        let mut walk = Self {
            instance,
            batch_of: batching.labels(),
            regret: least.iter().sum::<i64>() - alternative_durations.iter().sum::<i64>(),
            raised: vec![None; least.len()],
            least,
            weights: instance.low().to_vec(),
            alternative,
            alternative_durations,
            changed: Vec::new(),
        };
        for (batch, members) in batching.batches().into_iter().enumerate() {
            walk.raise(batch, members.into_iter().max_by_key(|&v| (start.weights()[v], -instance.high()[v])));
        }
        walk
    }

    /// Makes a random move, and takes it back if the regret falls by more than `threshold`.
    fn step(&mut self, params: &Params, random: &mut Random, threshold: i64) {
        let vertex = random.below(self.weights.len());
        let batch = self.batch_of[vertex] as usize;
        let before = self.regret;
        let was_raised = self.raised[batch];
        let changes_scenario = random.chance(params.scenario_moves);
        self.changed.clear();
        if changes_scenario {
            self.raise(batch, (was_raised != Some(vertex)).then_some(vertex));
        }
        let changes_alternative = !changes_scenario || random.chance(params.followed_moves);
        let exchanged = if changes_alternative { self.alternative.exchange(vertex, random) } else { None };
        if let Some([one, other]) = exchanged {
            self.recount(one);
            self.recount(other);
        }
        if before - self.regret > threshold {
            if exchanged.is_some() {
                self.alternative.flip();
            }
            self.set_raised(batch, was_raised);
            for &(batch, duration) in self.changed.iter().rev() {
                self.alternative_durations[batch] = duration;
            }
            self.regret = before;
        }
    }

    /// Makes `vertex` the one member of its batch that is raised, and counts the regret anew.
    fn raise(&mut self, batch: usize, vertex: Option<usize>) {
        let duration = |raised: Option<usize>| raised.map_or(0, |v| self.instance.high()[v]).max(self.least[batch]);
        let before = self.raised[batch];
        self.regret += duration(vertex) - duration(before);
        self.set_raised(batch, vertex);
        for changed in [before, vertex].into_iter().flatten() {
            self.recount(self.alternative.labels()[changed] as usize);
        }
    }

    fn set_raised(&mut self, batch: usize, vertex: Option<usize>) {
        if let Some(lowered) = std::mem::replace(&mut self.raised[batch], vertex) {
            self.weights[lowered] = self.instance.low()[lowered];
        }
        if let Some(raised) = vertex {
            self.weights[raised] = self.instance.high()[raised];
        }
    }

    fn recount(&mut self, batch: usize) {
        let duration = self.alternative.members(batch).map(|vertex| self.weights[vertex]).max().unwrap_or(0);
        let before = std::mem::replace(&mut self.alternative_durations[batch], duration);
        self.changed.push((batch, before));
        self.regret -= duration - before;
        self.alternative.work += 12 + self.alternative.size(batch);
    }
}
