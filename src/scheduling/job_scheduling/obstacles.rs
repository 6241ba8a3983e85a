//! Rules that evidently cannot all hold.

use itertools::Itertools;

use super::model::{Model, NEVER, Source};
use super::{Instance, Rules, bounds};
use crate::solve::Finding;

/// A reason why there is no schedule, in near-linear time. Without one, each job alone has a place.
pub(super) fn obstacle(Instance { jobs, rules, model }: &Instance) -> Option<Finding> {
    for (at, job) in jobs.iter().enumerate() {
        let is_too_much = |&&(resource, amount): &&(usize, i64)| job.duration > 0 && amount > rules.limit(resource);
        if let Some(&(resource, _)) = job.resources.iter().find(is_too_much) {
            return Some(Finding::new(
                "resource",
                format!("this needs more of {} than its limit", rules.name(resource)),
                [at],
            ));
        }
        if job.machines.as_ref().is_some_and(Vec::is_empty) {
            return Some(Finding::new("machine", "this may use no machine", [at]));
        }
    }
    short_window(model).or_else(|| overload(model, rules))
}

/// A chain of jobs that does not fit between the release or the pin of its first and the deadline or the pin of its last.
fn short_window(model: &Model) -> Option<Finding> {
    let end = |job: usize| model.heads[job] + model.durations[job];
    let late =
        model.precedence.order.iter().rev().map(|&job| job as usize).find(|&job| end(job) > model.deadlines[job])?;
    let pusher = |&job: &usize| {
        model.precedence.predecessors[job]
            .iter()
            .map(|&earlier| earlier as usize)
            .find(|&earlier| end(earlier) == model.heads[job])
    };
    let mut chain = std::iter::successors(Some(late), pusher).collect_vec();
    chain.reverse();
    let detail = match chain.len() {
        1 => "the release, the deadline and the pin of this leave it no time to run",
        _ => "these must run one after another, and the last cannot then keep its deadline or its pin",
    };
    Some(Finding::new("window", detail, chain))
}

/// Jobs whose work on one resource does not fit between their earliest start and their latest end.
fn overload(model: &Model, rules: &Rules) -> Option<Finding> {
    for resource in &model.resources {
        let Some(capacity) = resource.capacity else { continue };
        let pressed =
            resource.uses.iter().copied().filter(|&(job, _)| model.deadlines[job as usize] < NEVER).collect_vec();
        if bounds::preemptive(model, &pressed, capacity, |job| -model.deadlines[job]) > 0 {
            let what = match resource.source {
                Source::Named(resource) => rules.name(resource),
                Source::Machines | Source::Families => "the machines".into(),
            };
            let detail =
                format!("these need more of {what} than there is before their deadlines and around their pins");
            return Some(Finding::new("overload", detail, pressed.into_iter().map(|(job, _)| job as usize)));
        }
    }
    None
}
