//! Looks for the batching that does best against the scenarios so far, by annealing.
//!
//! It counts in floats, all scenarios side by side in vector registers. That only steers: nothing is claimed from it.

use super::Batching;
use super::attack::temperatures;
use super::contest::Contest;
use super::partition::Partition;
use crate::engines::annealing::anneal;
use crate::graph::Graph;
use crate::solve::{Budget, Random};

/// Anneals from `start` until the budget ends.
pub(super) fn hedge(
    contest: &Contest,
    graph: &Graph,
    start: &Batching,
    random: &mut Random,
    budget: &Budget,
) -> Batching {
    let scenarios = contest.scenarios();
    let (count, mut partition) = (scenarios.len(), Partition::new(graph, start));
    if budget.spend(2 * contest.lookup_work()).is_err() {
        return start.clone();
    }
    let of_vertex = |vertex| scenarios.iter().map(move |scenario| scenario.weights()[vertex] as f32);
    let weights: Vec<f32> = (0..graph.len()).flat_map(of_vertex).collect();
    let measure = |partition: &mut Partition, batch: usize, durations: &mut [f32]| {
        durations.fill(0.0);
        for weights in partition.members(batch).map(|vertex| &weights[vertex * count..][..count]) {
            durations.iter_mut().zip(weights).for_each(|(most, &weight)| *most = larger(*most, weight));
        }
        partition.work += (2 + partition.size(batch)) * (4 + count / 4);
    };
    let mut durations = vec![vec![0.0; count]; partition.batches()];
    durations.iter_mut().enumerate().for_each(|(batch, durations)| measure(&mut partition, batch, durations));
    let mut regrets: Vec<f32> = scenarios.iter().map(|scenario| scenario.regret_of(start) as f32).collect();
    let mut worst = regrets.iter().copied().fold(f32::MIN, larger);
    let (mut least, mut best) = (worst, start.labels().to_vec());
    let [mut first, mut second, mut next] = [0; 3].map(|_| vec![0.0; count]);

    let (hot, cold) = temperatures(contest.instance);
    anneal(hot, cold, budget, |temperature, budget| {
        if let Some([a, b]) = partition.exchange(random.below(graph.len()), random) {
            measure(&mut partition, a, &mut first);
            measure(&mut partition, b, &mut second);
            for (next, regret, old_a, old_b, new_a, new_b) in
                itertools::izip!(&mut next, &regrets, &durations[a], &durations[b], &first, &second)
            {
                *next = regret + ((new_a - old_a) + (new_b - old_b));
            }
            let next_worst = next.iter().copied().fold(f32::MIN, larger);
            if next_worst - worst > temperature.threshold(random) as f32 {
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
    contest.instance.batching(best)
}

/// Unlike `f32::max`, which minds NaN, this is one instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
