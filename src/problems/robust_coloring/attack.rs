//! Looks for a batching's worst case by annealing the scenario and the rival together.
//!
//! A worst case raises at most one member of each batch and leaves the rest low (Dahal 2017, lemma 5.5). The scenario
//! changes by his three moves (section 5.4.1): *add* a raised vertex, *delete* one, or *swap* one for another of its
//! batch. The rival changes by exchanges, and often follows the vertex just raised at once.

use std::sync::Arc;

use super::contest::Contest;
use super::partition::Partition;
use super::{Batching, Instance, Scenario};
use crate::engines::annealing::anneal;
use crate::graph::Graph;
use crate::solve::{Budget, Random};

/// The temperatures, as shares of the mean high weight. On a large graph, where heat would undo a rival that took
/// long to find, the first is lower by the square root of its size over `SMALL`.
const HOT: f64 = 0.15;
const COLD: f64 = 0.01;
const SMALL: f64 = 50.0;
/// The share of the moves that change the scenario.
const SCENARIO_MOVES: f64 = 0.3;

/// The first and the last temperature for annealing on this instance.
pub(super) fn temperatures(instance: &Instance) -> (f64, f64) {
    let (total, vertices) = (instance.high().iter().sum::<i64>() as f64, instance.len() as f64);
    (HOT * (SMALL / vertices).sqrt().min(1.0) * total / vertices, COLD * total / vertices)
}

/// Anneals from the worst scenario known until the budget ends. Returns the worst that is known then, with its regret.
pub(super) fn attack(
    contest: &Contest,
    graph: &Graph,
    batching: &Batching,
    random: &mut Random,
    budget: &Budget,
) -> (i64, Arc<Scenario>) {
    let (instance, (known, start)) = (contest.instance, contest.worst_known(batching));
    if budget.spend(contest.lookup_work() + 16 * graph.len()).is_err() || graph.len() == 0 {
        return (known, start);
    }
    let mut walk = Walk::new(instance, graph, batching, &start);
    let (mut most, mut found, (hot, cold)) = (known, None, temperatures(instance));
    anneal(hot, cold, budget, |temperature, budget| {
        let tolerance = temperature.threshold(random) as i64;
        walk.step(random, tolerance);
        if walk.regret > most {
            (most, found) = (walk.regret, Some((walk.rival.labels().to_vec(), walk.weights.clone())));
            walk.rival.work += graph.len();
        }
        budget.spend(16 + std::mem::take(&mut walk.rival.work))
    });
    let Some((rival, weights)) = found else { return (known, start) };
    let worst = contest.learn(Scenario::against(instance, rival, &weights).sharpened(instance, graph));
    (worst.regret_of(batching), worst)
}

struct Walk<'a> {
    instance: &'a Instance,
    batch_of: &'a [u32],
    /// For each of our batches, its duration with all weights low, and its member that is raised.
    least: Vec<i64>,
    raised: Vec<Option<usize>>,
    weights: Vec<i64>,
    rival: Partition<'a>,
    rival_durations: Vec<i64>,
    regret: i64,
    /// The rival's durations before this step.
    changed: Vec<(usize, i64)>,
}

impl<'a> Walk<'a> {
    /// Starts with the heaviest member of each batch in `start` raised.
    fn new(instance: &'a Instance, graph: &'a Graph, batching: &'a Batching, start: &Scenario) -> Self {
        let (least, rival) = (batching.durations(instance.low()), Partition::new(graph, start.rival()));
        let mut rival_durations = start.rival().durations(instance.low());
        rival_durations.resize(rival.batches(), 0);
        let mut walk = Self {
            instance,
            batch_of: batching.labels(),
            regret: least.iter().sum::<i64>() - rival_durations.iter().sum::<i64>(),
            raised: vec![None; least.len()],
            least,
            weights: instance.low().to_vec(),
            rival,
            rival_durations,
            changed: Vec::new(),
        };
        for (batch, members) in batching.batches().into_iter().enumerate() {
            walk.raise(batch, members.into_iter().max_by_key(|&v| (start.weights()[v], -instance.high()[v])));
        }
        walk
    }

    fn step(&mut self, random: &mut Random, tolerance: i64) {
        let (vertex, before) = (random.below(self.weights.len()), self.regret);
        let batch = self.batch_of[vertex] as usize;
        let (was_raised, changes_scenario) = (self.raised[batch], random.chance(SCENARIO_MOVES));
        self.changed.clear();
        if changes_scenario {
            self.raise(batch, (was_raised != Some(vertex)).then_some(vertex));
        }
        let exchanged =
            (!changes_scenario || random.chance(0.5)).then(|| self.rival.exchange(vertex, random)).flatten();
        exchanged.into_iter().flatten().for_each(|batch| self.recount(batch));
        if before - self.regret > tolerance {
            exchanged.into_iter().for_each(|_| self.rival.flip());
            self.set_raised(batch, was_raised);
            self.changed.iter().rev().for_each(|&(batch, duration)| self.rival_durations[batch] = duration);
            self.regret = before;
        }
    }

    /// Makes `vertex` the one member of its batch that is raised, and counts the regret anew.
    fn raise(&mut self, batch: usize, vertex: Option<usize>) {
        let duration = |raised: Option<usize>| raised.map_or(0, |v| self.instance.high()[v]).max(self.least[batch]);
        let before = self.raised[batch];
        self.regret += duration(vertex) - duration(before);
        self.set_raised(batch, vertex);
        before.into_iter().chain(vertex).for_each(|vertex| self.recount(self.rival.labels()[vertex] as usize));
    }

    fn set_raised(&mut self, batch: usize, vertex: Option<usize>) {
        let before = std::mem::replace(&mut self.raised[batch], vertex);
        before.into_iter().for_each(|lowered| self.weights[lowered] = self.instance.low()[lowered]);
        vertex.into_iter().for_each(|raised| self.weights[raised] = self.instance.high()[raised]);
    }

    fn recount(&mut self, batch: usize) {
        let duration = self.rival.members(batch).map(|vertex| self.weights[vertex]).max().unwrap_or(0);
        let before = std::mem::replace(&mut self.rival_durations[batch], duration);
        self.changed.push((batch, before));
        self.regret -= duration - before;
        self.rival.work += 12 + self.rival.size(batch);
    }
}
