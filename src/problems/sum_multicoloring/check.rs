//! The checker: one function for each rule, straight from the caller's statement of it.

use std::ops::Range;

use super::instance::LIMIT;
use super::{Instance, Model, Schedule};
use crate::graph::Lists;
use crate::problems::clashes;
use crate::solve::Finding;

pub(super) fn check(instance: &Instance, schedule: &Schedule) -> Result<i64, Vec<Finding>> {
    let jobs = instance.jobs();
    let batched = instance.model() == Model::CoScheduling;
    if schedule.segments.len() != jobs.len() || batched && schedule.batches().len() != jobs.len() {
        return Err(vec![Finding::new("missing", "not every vertex has a place in the schedule", [])]);
    }
    let breaking = |code, detail, broken: &dyn Fn(usize, &[Range<i64>]) -> bool| {
        let vertices: Vec<usize> = (0..jobs.len()).filter(|&v| broken(v, schedule.segments(v))).collect();
        (!vertices.is_empty()).then(|| Finding::new(code, detail, vertices))
    };
    // The other rules take well-formed segments for granted.
    let detail = "the segments of these overlap, run backwards or are out of range";
    if let Some(finding) = breaking("invalid_segments", detail, &|_, segments| !well_formed(segments)) {
        return Err(vec![finding]);
    }

    let mut findings = if batched {
        clashes::of_colors(instance.conflicts(), |vertex| Some(schedule.batches()[vertex]))
    } else {
        clashes::of_ranges(instance.conflicts(), |vertex| schedule.segments(vertex).iter().cloned())
    };
    findings.extend(breaking("wrong_duration", "these do not run for exactly their weight", &|vertex, segments| {
        segments.iter().map(|segment| segment.end - segment.start).sum::<i64>() != jobs[vertex].weight
    }));
    findings.extend(breaking("release", "these start before their release", &|vertex, segments| {
        segments[0].start < jobs[vertex].release
    }));
    findings.extend(breaking("interrupted", "these are interrupted, which the model forbids", &|_, segments| {
        segments.len() > 1 && instance.model() != Model::Preemptive
    }));
    findings.extend(instance.machines().and_then(|machines| crowded(schedule, machines)));
    findings.extend(out_of_step(schedule));
    if !findings.is_empty() {
        return Err(findings);
    }
    let add = |sum: i64, vertex: usize| sum.checked_add(jobs[vertex].priority.checked_mul(schedule.end(vertex))?);
    let objective = (0..jobs.len()).try_fold(0, add).filter(|&sum| sum < LIMIT);
    objective.ok_or_else(|| vec![Finding::new("too_large", "the sum of priority × end is too large to hold", [])])
}

fn well_formed(segments: &[Range<i64>]) -> bool {
    let times = || segments.iter().flat_map(|segment| [segment.start, segment.end]);
    !segments.is_empty() && times().is_sorted() && times().all(|time| (0..LIMIT).contains(&time))
}

/// The first time at which too many run.
fn crowded(schedule: &Schedule, machines: usize) -> Option<Finding> {
    let sorted = |time: fn(&Range<i64>) -> i64| {
        let mut times: Vec<i64> = schedule.segments.iter().flatten().filter(|run| !run.is_empty()).map(time).collect();
        times.sort_unstable();
        times
    };
    let starts = sorted(|segment| segment.start);
    let ends = sorted(|segment| segment.end);
    let (time, _) = starts.iter().skip(machines).zip(&ends).find(|(start, end)| start < end)?;
    let running = (0..schedule.segments.len()).filter(|&v| schedule.segments(v).iter().any(|run| run.contains(time)));
    Some(Finding::new("machines", "these run at once, and are more than there are machines", running))
}

/// Batches whose members do not start together, or that start before the one before has ended.
fn out_of_step(schedule: &Schedule) -> Vec<Finding> {
    let count = schedule.batches().iter().max().map_or(0, |&last| last as usize + 1);
    let mut findings = Vec::new();
    let mut clock = 0;
    for members in Lists::by_label(count, schedule.batches()).iter() {
        let members = || members.iter().map(|&member| member as usize);
        let start = members().map(|member| schedule.start(member)).min().unwrap_or(clock);
        if members().any(|member| schedule.start(member) != start) {
            findings.push(Finding::new("batch_start", "these share a batch, but do not start together", members()));
        } else if start < clock {
            findings.push(Finding::new("batch_order", "these start before the batch before has ended", members()));
        }
        clock = members().map(|member| schedule.end(member)).max().unwrap_or(clock);
    }
    findings
}
