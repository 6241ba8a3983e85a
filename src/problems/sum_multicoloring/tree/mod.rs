//! Forests, exactly and without preemption (after Salman, section 5.1).
//!
//! A dynamic program gives each vertex, from the leaves up, the least cost of its subtree for each of its starts, and
//! its best reply to every start of its parent. The paper keeps both in tables with a row for each unit of time. Here
//! they are piecewise linear functions, so the cost follows the number of pieces (a few for each vertex, as a rule)
//! and not the size of the weights. Priorities and releases come at no extra cost.

mod curve;

use std::collections::VecDeque;

use self::curve::{Curve, Reply};
use super::rules::{Job, PRIORITIES, RELEASES};
use super::schedule::unbroken;
use super::view::ScheduleView;
use super::{Instance, Model, Segments, batches};
use crate::graph::classes::Forest;
use crate::solve::{Budget, Finding, Guarantee, Halt, Rule, Run, Spent, Step};

/// The rules that its schedules keep.
pub(super) const SUPPORTS: &[Rule] = &[RELEASES, PRIORITIES];
/// It gives up when its replies and pending changes take more bytes than this, and than [`BYTES_PER_VERTEX`] allow.
const MOST_BYTES: usize = 128 << 20;
const BYTES_PER_VERTEX: usize = 200;

/// The named algorithm.
pub(super) fn tree_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    if instance.model_in_effect() != Model::NonPreemptive {
        return Err(Finding::new("model", "it is for the model non_preemptive only", []).into());
    }
    instance.require_only(SUPPORTS)?;
    let schedule = batches::from_segments(instance, solve(instance, run.budget)?);
    ScheduleView::of(instance, run.incumbent).offer_optimal("tree-exact", &schedule);
    Ok(Some(1.0))
}

/// The best schedule without preemption and with no limit on machines, whatever the instance says of those.
pub(super) fn solve(instance: &Instance, budget: &Budget) -> Result<Vec<Segments>, Halt> {
    let crowded = || Finding::new("not_a_forest", "resources and spans make far more conflicts than a forest has", []);
    let graph = instance.conflicts().explicit(budget)?.ok_or_else(crowded)?;
    budget.spend(20 * (graph.len() + graph.edge_count()))?;
    let forest = Forest::spanning(graph);
    forest
        .is_whole_graph()
        .map_err(|(detail, cycle)| Finding::new("not_a_forest", format!("the graph is no forest; {detail}"), cycle))?;
    let starts = best_starts(&forest, instance.jobs(), budget)?;
    Ok(starts.into_iter().zip(instance.jobs()).map(|(start, job)| unbroken(start, job.weight)).collect())
}

fn best_starts(forest: &Forest, jobs: &[Job], budget: &Budget) -> Step<Vec<i64>> {
    let most_bytes = MOST_BYTES.max(BYTES_PER_VERTEX * jobs.len());
    let mut starts = vec![0; jobs.len()];
    let mut replies = Vec::new();
    let mut replies_of = vec![0..0; jobs.len()];
    // Backwards in breadth-first order, parents come up in the order in which their children did.
    let mut pending = VecDeque::new();
    let mut owed = vec![0; jobs.len()];
    let mut curve = Curve::default();
    let mut changes = Vec::new();
    for vertex in forest.order.iter().rev().map(|&vertex| vertex as usize) {
        budget.spend(100 + 60 * owed[vertex])?;
        changes.clear();
        changes.extend(pending.drain(..owed[vertex]));
        curve.assign(jobs[vertex], &mut changes);
        starts[vertex] = curve.best_start();
        let parent = forest.parent[vertex] as usize;
        let first = replies.len();
        if parent != vertex {
            curve.displace(jobs[vertex], jobs[parent], |change, reply| {
                replies.push((change.from, reply));
                pending.push_back(change);
                owed[parent] += 1;
            });
        }
        replies_of[vertex] = first..replies.len();
        if size_of_val(&replies[..]) + pending.len() * size_of::<curve::Piece>() > most_bytes {
            return Err(Spent);
        }
    }
    for vertex in forest.order.iter().map(|&vertex| vertex as usize).filter(|&v| forest.parent[v] as usize != v) {
        let parent = forest.parent[vertex] as usize;
        match replies[replies_of[vertex].clone()].iter().rfind(|&&(from, _)| from <= starts[parent]) {
            Some((_, Reply::At(start))) => starts[vertex] = *start,
            Some((_, Reply::WhenParentEnds)) => starts[vertex] = starts[parent] + jobs[parent].weight,
            None => {}
        }
    }
    Ok(starts)
}
