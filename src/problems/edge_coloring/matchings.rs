//! Builds the batches as matchings, from the shortest back to the longest.
//!
//! An edge that fits one batch fits every longer one, so going backward it does not matter which edges a batch takes,
//! only which vertices it serves. It must serve each *critical* vertex: one that has an edge left for every batch. So
//! a batch grows by augmenting paths, busiest vertices first, among the edges that fit its level of the floor, and it
//! is lengthened only when a critical vertex is not served otherwise. On a full switch that is nearly always optimal.
//!
//! Odd cycles are not shrunk, so on a graph that is not bipartite a path may be missed, and the construction may fail.

use std::cmp::Reverse;

use super::Instance;
use crate::solve::{Budget, Step};

/// Each batch looks at every vertex, so it is tried only while those looks are at most this many for each edge.
const LOOKS_PER_EDGE: usize = 64;

/// The batch of each edge, in as many batches as the floor has, or `None`.
pub(super) fn match_shortest_first(instance: &Instance, budget: &Budget) -> Step<Option<Vec<u32>>> {
    let (levels, ports) = (&instance.floor().levels, instance.port_count);
    if instance.max_batch_size < ports / 2 || ports * levels.len() > LOOKS_PER_EDGE * instance.len() {
        return Ok(None);
    }
    budget.spend(64 * instance.len())?;
    let mut left = vec![Vec::new(); ports];
    for &edge in instance.heaviest_first().iter().rev() {
        instance.ports[edge as usize].into_iter().for_each(|end| left[end as usize].push(edge));
    }
    let (mates, reached_by) = (vec![None; ports], vec![None; ports]);
    let mut matcher = Matcher { instance, left, mates, reached_by, tree: Vec::new(), duration: 0, later: 0 };
    let (mut labels, mut busiest) = (vec![0; instance.len()], Vec::from_iter(0..ports));
    for (batch, &level) in levels.iter().enumerate().rev() {
        budget.spend(32 * ports)?;
        (matcher.duration, matcher.later) = (matcher.duration.max(level), batch);
        busiest.sort_by_key(|&vertex| Reverse(matcher.left[vertex].len()));
        for &vertex in &busiest {
            if !matcher.serve(vertex, budget)? {
                return Ok(None);
            }
        }
        matcher.reached_by.fill(None);
        for (mate, left) in matcher.mates.iter_mut().zip(&mut matcher.left) {
            if let Some(edge) = mate.take() {
                left.retain(|&other| other != edge);
                labels[edge as usize] = batch as u32;
                budget.spend(left.len())?;
            }
        }
    }
    Ok(Some(labels))
}

struct Matcher<'a> {
    instance: &'a Instance,
    /// The edges at each vertex that are in no batch yet, lightest first.
    left: Vec<Vec<u32>>,
    /// The edge at each vertex in this batch.
    mates: Vec<Option<u32>>,
    /// The edge by which a search reached each vertex.
    reached_by: Vec<Option<u32>>,
    /// The vertices that the current search goes on from: its root, and the mates of those that it reached.
    tree: Vec<usize>,
    duration: i64,
    /// The batches still to be built after this one.
    later: usize,
}

/// How a search ends.
enum Path {
    /// At this vertex, which is free or may be taken from its mate.
    To(usize),
    /// Nowhere, unless the batch is this long.
    Needs(Option<i64>),
}

impl Matcher<'_> {
    fn is_critical(&self, vertex: usize) -> bool {
        self.left[vertex].len() > self.later
    }

    fn across(&self, edge: u32, vertex: usize) -> usize {
        let [u, v] = self.instance.ports[edge as usize];
        (u ^ v) as usize ^ vertex
    }

    /// Tries to serve a vertex. Returns `false` if it is critical and cannot be served.
    fn serve(&mut self, root: usize, budget: &Budget) -> Step<bool> {
        while self.mates[root].is_none() && !self.left[root].is_empty() {
            match self.search(root, budget)? {
                Path::To(end) => {
                    let flips = self.path_to(end, root);
                    self.forget_tree(Some(end));
                    if let Some(taken) = self.mates[end] {
                        let bereft = self.across(taken, end);
                        self.mates[bereft] = None;
                    }
                    for edge in flips {
                        self.instance.ports[edge as usize]
                            .into_iter()
                            .for_each(|end| self.mates[end as usize] = Some(edge));
                    }
                }
                // The tree stays marked: no later search would find a way through it either.
                Path::Needs(_) if !self.is_critical(root) => break,
                Path::Needs(None) => return Ok(false),
                Path::Needs(Some(duration)) => {
                    self.forget_tree(None);
                    self.duration = duration;
                }
            }
        }
        Ok(true)
    }

    /// Searches breadth first along paths whose edges are outside and inside the matching in turn.
    fn search(&mut self, root: usize, budget: &Budget) -> Step<Path> {
        let (mut next, mut needs) = (0, None::<i64>);
        self.tree.clear();
        self.tree.push(root);
        while let Some(&vertex) = self.tree.get(next) {
            budget.spend(16 + 2 * self.left[vertex].len())?;
            for &edge in &self.left[vertex] {
                let (other, weight) = (self.across(edge, vertex), self.instance.weights()[edge as usize]);
                let mate = self.mates[other].map(|matched| self.across(matched, other));
                if other == root || [Some(other), mate].into_iter().flatten().any(|end| self.reached_by[end].is_some())
                {
                    continue;
                }
                if weight > self.duration {
                    needs = Some(needs.map_or(weight, |needs| needs.min(weight)));
                    break;
                }
                self.reached_by[other] = Some(edge);
                match mate {
                    Some(mate) if self.is_critical(mate) || !self.is_critical(root) => self.tree.push(mate),
                    _ => return Ok(Path::To(other)),
                }
            }
            next += 1;
        }
        Ok(Path::Needs(needs))
    }

    /// The edges of the path from the root that are outside the matching.
    fn path_to(&self, end: usize, root: usize) -> Vec<u32> {
        let step_back = |&reached: &usize| {
            let from = self.across(self.reached_by[reached]?, reached);
            Some(self.across(self.mates[from].filter(|_| from != root)?, from))
        };
        std::iter::successors(Some(end), step_back).filter_map(|reached| self.reached_by[reached]).collect()
    }

    fn forget_tree(&mut self, end: Option<usize>) {
        for at in 0..self.tree.len() {
            let reached = self.mates[self.tree[at]].map(|matched| self.across(matched, self.tree[at]));
            reached.into_iter().for_each(|reached| self.reached_by[reached] = None);
        }
        end.into_iter().for_each(|end| self.reached_by[end] = None);
    }
}
