//! MaxIS: run a largest independent set of the jobs that are left, again and again (Salman, section 4.2).
//!
//! With equal weights and exact sets that is within 4 of the optimum, also with machines or resources (theorems 4.3
//! and 4.4). With unequal weights it can be arbitrarily poor (theorem 4.5). Each set starts from the greedy one by
//! least degree, which is exact on forests and cliques; branch and bound then enlarges it for as long as it may.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::greedy::{self, PriorityRule};
use super::rules::MACHINES;
use super::view::ScheduleView;
use super::{Instance, batches};
use crate::engines::{clique, params};
use crate::graph::{BitMatrix, Graph, bits};
use crate::solve::{Budget, Finding, Guarantee, Halt, Run, Step};

params! {
    struct Params in "sum_multicoloring.max_is" {
        /// Branch and bound is tried on components of at most this many vertices. Its matrix is quadratic in that.
        most_vertices: usize = 4096,
        /// What it may take of the remaining budget for one component, and at most. More proves more, and ends later.
        share: f64 = 0.2,
        most_work: u64 = 1 << 31,
    }
}

/// The named algorithm.
pub(super) fn max_is(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let (batch_of, exact) = match instance.conflicts().explicit(run.budget)? {
        Some(graph) => peel(instance, graph, run.budget)?,
        None => (greedy::first_batches(instance, PriorityRule::UNGROUPED, run.budget), false),
    };
    if ScheduleView::of(instance, run.incumbent).offer("max-is", &batches::in_order(instance, &batch_of)) == i64::MAX {
        return Err(Finding::new("too_large", "its sum of priority × end is too large to hold exactly", []).into());
    }
    Ok((exact && instance.round().is_some() && instance.has_only(&[MACHINES])).then_some(4.0))
}

/// The batch of each vertex, and whether each batch was proved as large as it could be.
fn peel(instance: &Instance, graph: &Graph, budget: &Budget) -> Step<(Vec<u32>, bool)> {
    const WAITING: u32 = u32::MAX;
    let mut batch_of = vec![WAITING; graph.len()];
    let mut batches = 0;
    let mut all_exact = true;
    let by_ratio = |&a: &u32, &b: &u32| instance.jobs()[a as usize].by_ratio(instance.jobs()[b as usize]);
    let mut left = (0..graph.len() as u32).sorted_by(by_ratio).collect_vec();
    let mut rest = graph.induced(&left, budget)?;
    while !left.is_empty() {
        let room = instance.machines().unwrap_or(usize::MAX);
        let (mut set, exact) = largest_set(&rest, room, budget)?;
        all_exact &= exact;
        set.sort_unstable();
        // A set that fills the machines several times over is that many largest batches.
        for batch in set.chunks_exact(room.min(set.len())) {
            for &at in batch {
                batch_of[left[at as usize] as usize] = batches;
            }
            batches += 1;
        }
        let kept = (0..left.len() as u32).filter(|&at| batch_of[left[at as usize] as usize] == WAITING).collect_vec();
        rest = rest.induced(&kept, budget)?;
        left = kept.iter().map(|&at| left[at as usize]).collect();
    }
    Ok((batch_of, all_exact))
}

/// An independent set, and whether it is proved to be a largest one or has `enough` members.
fn largest_set(graph: &Graph, enough: usize, budget: &Budget) -> Step<(Vec<u32>, bool)> {
    let params = Params::get();
    let picks = least_degree_first(graph, budget)?;
    let chosen = |vertices: &[u32]| vertices.iter().copied().filter(|&v| picks[v as usize].is_some()).collect_vec();
    let first = chosen(&(0..graph.len() as u32).collect_vec());
    if first.len() >= enough {
        return Ok((first, true));
    }
    let mut position = vec![0; graph.len()];
    let mut set = Vec::new();
    let mut exact = true;
    for component in graph.components().iter() {
        let mut best = chosen(component);
        if best.iter().any(|&vertex| picks[vertex as usize] == Some(Pick::Guess)) {
            let search = budget.share(params.share).slice(params.most_work);
            exact &= component.len() <= params.most_vertices
                && enlarge(graph, component, &mut best, &mut position, &search).is_ok();
            budget.check()?;
        }
        set.append(&mut best);
    }
    let exact = exact || set.len() >= enough;
    Ok((set, exact))
}

#[derive(Clone, Copy, PartialEq)]
enum Pick {
    /// Its remaining neighbours were a clique, so some largest set holds it.
    Safe,
    Guess,
}

/// Takes a vertex of least degree and drops its neighbours, until none is left.
fn least_degree_first(graph: &Graph, budget: &Budget) -> Step<Vec<Option<Pick>>> {
    let mut picks = vec![None; graph.len()];
    let mut gone = vec![false; graph.len()];
    let mut degrees = (0..graph.len()).map(|vertex| graph.degree(vertex) as u32).collect_vec();
    let mut queue: BinaryHeap<_> = degrees.iter().copied().zip(0u32..).map(Reverse).collect();
    let mut touched = Vec::new();
    while let Some(Reverse((_, vertex))) = queue.pop() {
        budget.spend(40)?;
        if std::mem::replace(&mut gone[vertex as usize], true) {
            continue;
        }
        let dropped = graph.neighbors(vertex as usize).filter(|&neighbor| !gone[neighbor]).collect_vec();
        let safe = dropped.iter().array_combinations().all(|[&u, &v]| graph.has_edge(u, v));
        picks[vertex as usize] = Some(if safe { Pick::Safe } else { Pick::Guess });
        for &neighbor in &dropped {
            gone[neighbor] = true;
        }
        for neighbor in dropped {
            budget.spend(8 * graph.degree(neighbor))?;
            touched.extend(graph.neighbors(neighbor).filter(|&other| !gone[other]));
        }
        for &other in &touched {
            degrees[other] -= 1;
        }
        queue.extend(touched.drain(..).sorted_unstable().dedup().map(|other| Reverse((degrees[other], other as u32))));
    }
    Ok(picks)
}

/// Replaces `best` with larger independent sets of `component` until there is none. `position` is scratch space.
fn enlarge(graph: &Graph, component: &[u32], best: &mut Vec<u32>, position: &mut [usize], budget: &Budget) -> Step {
    budget.spend(component.len() * component.len() / 16)?;
    let component = component.iter().copied().sorted_by_key(|&vertex| graph.degree(vertex as usize)).collect_vec();
    for (at, &vertex) in component.iter().enumerate() {
        position[vertex as usize] = at;
    }
    let all = bits::full(component.len());
    let mut compatible = BitMatrix::new(component.len(), component.len());
    for (at, &vertex) in component.iter().enumerate() {
        compatible[at].copy_from_slice(&all);
        bits::remove(&mut compatible[at], at);
        for neighbor in graph.neighbors(vertex as usize) {
            bits::remove(&mut compatible[at], position[neighbor]);
        }
    }
    let mut search = clique::Search::new("sum_multicoloring.max_is");
    while let Some(larger) = search.of_size(&compatible, &all, best.len() + 1, budget)? {
        *best = larger.into_iter().map(|at| component[at as usize]).collect();
    }
    Ok(())
}
