//! Builds the batches as matchings, from the shortest back to the longest.
//!
//! An edge that fits one batch fits every longer one, so going backward it does not matter which edges a batch takes,
//! only which vertices it covers. It must cover each *critical* vertex: one that has an edge left for every batch. So
//! a batch grows by augmenting paths, busiest vertices first, among the edges that fit its level of the floor, and it
//! is lengthened only when a critical vertex is not covered otherwise. On a full switch that is nearly always optimal.
//!
//! Blossoms are not shrunk, so on a graph that is not bipartite a path may be missed, and the construction may fail.

use std::cmp::Reverse;

use super::Instance;
use crate::engines::params;
use crate::solve::{Budget, Step};

params! {
    struct Params in "edge_coloring.matchings" {
        /// Each batch looks at every vertex, so it is tried only while those looks are at most this many for each edge.
        looks_per_edge: usize = 64,
    }
}

/// The batch of each edge, in as many batches as the floor has, or `None`.
pub(super) fn match_shortest_first(instance: &Instance, budget: &Budget) -> Step<Option<Vec<u32>>> {
    let levels = &instance.floor().levels;
    let ports = instance.port_count;
    if instance.max_batch_size < ports / 2 || ports * levels.len() > Params::get().looks_per_edge * instance.len() {
        return Ok(None);
    }
    budget.spend(64 * instance.len())?;
    let mut left = vec![Vec::new(); ports];
    for &edge in instance.heaviest_first().iter().rev() {
        for end in instance.ports[edge as usize] {
            left[end as usize].push(edge);
        }
    }
    let mates = vec![None; ports];
    let reached_by = vec![None; ports];
    let mut matcher = Matcher { instance, left, mates, reached_by, tree: Vec::new(), duration: 0, later: 0 };
    let mut labels = vec![0; instance.len()];
    let mut busiest = Vec::from_iter(0..ports);
    for (batch, &level) in levels.iter().enumerate().rev() {
        budget.spend(32 * ports)?;
        matcher.duration = matcher.duration.max(level);
        matcher.later = batch;
        busiest.sort_by_key(|&vertex| Reverse(matcher.left[vertex].len()));
        for &vertex in &busiest {
            if !matcher.cover(vertex, budget)? {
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

    /// Tries to cover a vertex. Returns `false` if it is critical and cannot be covered.
    fn cover(&mut self, root: usize, budget: &Budget) -> Step<bool> {
        while self.mates[root].is_none() && !self.left[root].is_empty() {
            match self.search(root, budget)? {
                Path::To(end) => {
                    let flips = self.path_to(end, root);
                    self.forget_tree();
                    self.reached_by[end] = None;
                    if let Some(taken) = self.mates[end] {
                        let old_mate = self.across(taken, end);
                        self.mates[old_mate] = None;
                    }
                    for edge in flips {
                        for end in self.instance.ports[edge as usize] {
                            self.mates[end as usize] = Some(edge);
                        }
                    }
                }
                // The tree stays marked: no later search would find a way through it either.
                Path::Needs(_) if !self.is_critical(root) => break,
                Path::Needs(None) => return Ok(false),
                Path::Needs(Some(duration)) => {
                    self.forget_tree();
                    self.duration = duration;
                }
            }
        }
        Ok(true)
    }

    /// Searches breadth first along paths whose edges are outside and inside the matching in turn.
    fn search(&mut self, root: usize, budget: &Budget) -> Step<Path> {
        let mut next = 0;
        let mut needs: Option<i64> = None;
        self.tree.clear();
        self.tree.push(root);
        while let Some(&vertex) = self.tree.get(next) {
            budget.spend(16 + 2 * self.left[vertex].len())?;
            for &edge in &self.left[vertex] {
                let other = self.across(edge, vertex);
                let weight = self.instance.weights()[edge as usize];
                let mate = self.mates[other].map(|matched| self.across(matched, other));
                let is_reached = |vertex: usize| self.reached_by[vertex].is_some();
                if other == root || is_reached(other) || mate.is_some_and(is_reached) {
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

    fn forget_tree(&mut self) {
        for &vertex in &self.tree {
            if let Some(matched) = self.mates[vertex] {
                let reached = self.across(matched, vertex);
                self.reached_by[reached] = None;
            }
        }
    }
}
