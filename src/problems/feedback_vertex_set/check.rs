//! The checker: no self-loop stays, no three vertices of a resource or a moment, and no other cycle.

use petgraph::unionfind::UnionFind;

use super::Instance;
use super::directed::Digraph;
use crate::solve::Finding;

/// The checker stops listing cycles of one kind after this many.
const MOST_LISTED: usize = 1000;

pub(super) fn check(instance: &Instance, removed: &[bool]) -> Result<i64, Vec<Finding>> {
    if removed.len() != instance.weights.len() {
        return Err(vec![Finding::new("missing", "not every vertex has a row", [])]);
    }
    let looped = (0..removed.len()).filter(|&vertex| instance.looped[vertex] && !removed[vertex]);
    let looped = Finding::new("cycle", "these have a self-loop, yet stay", looped);
    let mut findings = Vec::from_iter((!looped.items.is_empty()).then_some(looped));

    if let Some(digraph) = &instance.digraph {
        let cycle = directed_cycle(digraph, removed);
        findings.extend(cycle.map(|cycle| Finding::new("cycle", "a directed cycle remains through", cycle)));
    }

    let mut edges: Vec<(usize, usize)> =
        instance.conflicts.listed().edges().filter(|&(u, v)| !removed[u] && !removed[v]).collect();
    for_each_clique(instance, removed, |clique| match *clique {
        [u, v] => edges.push((u.min(v), u.max(v))),
        [u, v, w, ..] if findings.len() < MOST_LISTED => {
            findings.push(Finding::new("cycle", "these all conflict, so they form a cycle, yet stay", [u, v, w]));
        }
        _ => {}
    });
    edges.sort_unstable();
    edges.dedup();
    let mut trees = UnionFind::<u32>::new(removed.len());
    let closing = edges.into_iter().filter(|&(u, v)| !trees.union(u as u32, v as u32)).take(MOST_LISTED);
    findings.extend(closing.map(|(u, v)| Finding::new("cycle", "a cycle remains through the edge between", [u, v])));

    let gone = instance.weights.iter().zip(removed).filter(|(_, removed)| **removed);
    if findings.is_empty() { Ok(gone.map(|(weight, _)| weight).sum()) } else { Err(findings) }
}

/// A cycle among the vertices that stay, in its order, by depth-first search.
fn directed_cycle(digraph: &Digraph, removed: &[bool]) -> Option<Vec<usize>> {
    let mut is_done = removed.to_vec();
    let mut is_on_path = vec![false; removed.len()];
    let mut path = Vec::new();
    for root in (0..removed.len()).filter(|&root| !removed[root]) {
        path.push((root, digraph.successors(root)));
        while let Some((vertex, successors)) = path.last_mut() {
            is_on_path[*vertex] = true;
            match successors.find(|&next| !is_done[next]) {
                Some(next) if is_on_path[next] => {
                    return Some(path.iter().map(|&(vertex, _)| vertex).skip_while(|&vertex| vertex != next).collect());
                }
                Some(next) => path.push((next, digraph.successors(next))),
                None => {
                    is_done[*vertex] = true;
                    path.pop();
                }
            }
        }
    }
    None
}

/// Visits the users of each resource that stay, and the spans that stay and are live as each of them starts.
fn for_each_clique(instance: &Instance, removed: &[bool], mut visit: impl FnMut(&[usize])) {
    let staying = |&vertex: &u32| (!removed[vertex as usize]).then_some(vertex as usize);
    for users in instance.conflicts.users().iter() {
        visit(&users.iter().filter_map(staying).collect::<Vec<_>>());
    }
    let spans = instance.conflicts.spans();
    let mut live = Vec::new();
    for vertex in spans.by_start().iter().filter_map(staying) {
        live.retain(|&other| spans.of(other).end > spans.of(vertex).start);
        live.push(vertex);
        visit(&live);
        live.truncate(2); // a third was just reported
    }
}
