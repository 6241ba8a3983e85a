//! From batches to a schedule, which is valid in every model, and back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::rules::Job;
use super::schedule::unbroken;
use super::{Instance, Model, Schedule, Segments};

/// Runs the batches in the order of their labels, each as early as it can.
pub(super) fn in_order<L: Ord + Copy>(instance: &Instance, labels: &[L]) -> Schedule {
    let batch_of = ranks(labels);
    let mut clock = 0;
    let run = |batch: Job| {
        let start = batch.release.max(clock);
        clock = start + batch.weight;
        start
    };
    let starts = composites(instance, &batch_of).into_iter().map(run).collect_vec();
    let jobs = instance.jobs().iter().zip(&batch_of);
    let segments = jobs.map(|(job, &batch)| unbroken(starts[batch as usize], job.weight)).collect();
    Schedule { segments, batch_of: if instance.model() == Model::CoScheduling { batch_of } else { Vec::new() } }
}

/// Whenever a batch ends, runs the released one of least duration over total priority. Without releases no order is
/// better.
pub(super) fn dispatched<L: Ord + Copy>(instance: &Instance, labels: &[L]) -> Schedule {
    let batch_of = ranks(labels);
    let composites = composites(instance, &batch_of);
    let by_ratio = (0..composites.len()).sorted_by(|&a, &b| composites[a].by_ratio(composites[b])).collect_vec();
    let release = |&rank: &usize| composites[by_ratio[rank]].release;
    let mut arrivals = (0..composites.len()).sorted_by_key(release).peekable();
    let mut order = Vec::new();
    let mut ready = BinaryHeap::new();
    let mut clock = 0;
    while order.len() < composites.len() {
        ready.extend(arrivals.peeking_take_while(|rank| release(rank) <= clock).map(Reverse));
        match ready.pop() {
            Some(Reverse(rank)) => {
                order.push(by_ratio[rank] as u32);
                clock += composites[by_ratio[rank]].weight;
            }
            None => clock = arrivals.peek().map_or(clock, release),
        }
    }
    in_order(instance, &relabelled(&batch_of, &order))
}

/// Each vertex's batch as a position in `order`, which lists every batch.
pub(super) fn relabelled(batch_of: &[u32], order: &[u32]) -> Vec<u32> {
    let mut position = vec![0; order.len()];
    for (&batch, at) in order.iter().zip(0..) {
        position[batch as usize] = at;
    }
    batch_of.iter().map(|&batch| position[batch as usize]).collect()
}

/// The batches of a co-schedule, or the rounds of any schedule of an instance that has them, in running order.
pub(super) fn of(instance: &Instance, schedule: &Schedule) -> Vec<u32> {
    if !schedule.batches().is_empty() {
        return schedule.batches().to_vec();
    }
    let round = instance.round().unwrap_or(1);
    ranks(&(0..instance.len()).map(|vertex| schedule.start(vertex) / round).collect_vec())
}

/// The schedule for segments that are valid in [`Instance::model_in_effect`], which is not co-scheduling.
pub(super) fn from_segments(instance: &Instance, segments: Vec<Segments>) -> Schedule {
    let schedule = Schedule::unbatched(segments);
    let is_in_rounds = instance.model() == Model::CoScheduling && instance.round().is_some();
    if is_in_rounds { in_order(instance, &of(instance, &schedule)) } else { schedule }
}

/// The labels renumbered from 0, in the same order and with none skipped.
pub(super) fn ranks<L: Ord + Copy>(labels: &[L]) -> Vec<u32> {
    let distinct = labels.iter().copied().sorted_unstable().dedup().collect_vec();
    labels.iter().map(|label| distinct.partition_point(|other| other < label) as u32).collect()
}

/// Each batch taken as one job.
fn composites(instance: &Instance, batch_of: &[u32]) -> Vec<Job> {
    let mut composites = vec![Job::default(); batch_of.iter().max().map_or(0, |&last| last as usize + 1)];
    for (&job, &batch) in instance.jobs().iter().zip(batch_of) {
        composites[batch as usize] = job.with(composites[batch as usize]);
    }
    composites
}
