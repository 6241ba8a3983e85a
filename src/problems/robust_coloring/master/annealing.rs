//! The master problem by simulated annealing, over the whole pool.
//!
//! It counts in floats, all scenarios side by side in vector registers. That only steers: nothing is claimed from it.

use crate::engines::annealing::anneal;
use crate::graph::Graph;
use crate::problems::robust_coloring::Batching;
use crate::problems::robust_coloring::kempe::{Partition, temperatures};
use crate::problems::robust_coloring::pool::PoolView;
use crate::solve::{Budget, Random};

/// Anneals from `start` until the budget ends, and returns the best batching that it met.
pub(in crate::problems::robust_coloring) fn anneal_master(
    pool: &PoolView,
    graph: &Graph,
    start: &Batching,
    random: &mut Random,
    budget: &Budget,
) -> Batching {
    let scenarios = pool.scenarios();
    let count = scenarios.len();
    if budget.spend(2 * pool.lookup_work()).is_err() {
        return start.clone();
    }
    let of_vertex = |vertex| scenarios.iter().map(move |scenario| scenario.weights()[vertex] as f32);
    let weights: Vec<f32> = (0..graph.len()).flat_map(of_vertex).collect();
    let measure = |partition: &mut Partition, batch: usize, durations: &mut [f32]| {
        durations.fill(0.0);
        for vertex in partition.members(batch) {
            for (duration, &weight) in durations.iter_mut().zip(&weights[vertex * count..][..count]) {
                *duration = larger(*duration, weight);
            }
        }
        partition.work += (2 + partition.size(batch)) * (4 + count / 4);
    };
    let mut partition = Partition::new(graph, start);
    let mut durations = vec![vec![0.0; count]; partition.batches()];
    for (batch, durations) in durations.iter_mut().enumerate() {
        measure(&mut partition, batch, durations);
    }
    let regrets_of = |batching: &Batching| -> Vec<f32> {
        scenarios.iter().map(|scenario| scenario.regret_of(batching) as f32).collect()
    };
    let mut regrets = regrets_of(start);
    let mut worst = largest(&regrets);
    let mut least = worst;
    let mut best = start.labels().to_vec();
    // What the two batches of an exchange would last, and the regrets then.
    let mut first = vec![0.0; count];
    let mut second = vec![0.0; count];
    let mut next = vec![0.0; count];

    let (hot, cold) = temperatures(pool.instance);
    anneal(hot, cold, budget, |temperature, budget| {
        if let Some([a, b]) = partition.exchange(random.below(graph.len()), random) {
            measure(&mut partition, a, &mut first);
            measure(&mut partition, b, &mut second);
            for (next, regret, old_a, old_b, new_a, new_b) in
                itertools::izip!(&mut next, &regrets, &durations[a], &durations[b], &first, &second)
            {
                *next = regret + ((new_a - old_a) + (new_b - old_b));
            }
            let next_worst = largest(&next);
            if f64::from(next_worst - worst) > temperature.threshold(random) {
                partition.flip();
            } else {
                std::mem::swap(&mut durations[a], &mut first);
                std::mem::swap(&mut durations[b], &mut second);
                std::mem::swap(&mut regrets, &mut next);
                worst = next_worst;
                if worst < least {
                    least = worst;
                    best.copy_from_slice(partition.labels());
                }
            }
        }
        budget.spend(16 + count + std::mem::take(&mut partition.work))
    });
    let best = pool.instance.batching(best);
    debug_assert!((largest(&regrets_of(&best)) - least).abs() <= 1e-3 * best.cost(pool.instance.high()) as f32);
    best
}

#[inline]
fn largest(regrets: &[f32]) -> f32 {
    regrets.iter().copied().fold(f32::MIN, larger)
}

/// Unlike `f32::max`, which minds NaN, this is one instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
