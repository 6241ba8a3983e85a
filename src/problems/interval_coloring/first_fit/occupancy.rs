//! What the placed vertices take up, kept so that resources and spans are never spelled out as pairs.
//!
//! Each resource has the union of its users' ranges. So has each node of a segment tree over the moments, twice: for
//! the spans that cover the node but not its parent, and for the spans stored anywhere at or below it. A vertex must
//! avoid O(log n) of these unions, and as touching ranges merge, a well-packed union is short.

use std::ops::Range;

use crate::graph::Stretches;
use crate::problems::interval_coloring::Instance;

pub(super) struct Occupancy<'a> {
    instance: &'a Instance,
    sizes: &'a [i64],
    starts: Vec<Option<i64>>,
    /// Two for each node of the tree, then one for each resource, then one to gather a vertex's listed neighbours in.
    unions: Vec<Stretches>,
    leaves: usize,
    /// The unions that the current vertex must avoid, each with how many of its ranges lie below the search.
    cursors: Vec<(usize, usize)>,
    work: usize,
}

impl<'a> Occupancy<'a> {
    pub fn new(instance: &'a Instance, sizes: &'a [i64]) -> Self {
        let leaves = instance.conflicts().spans().moments().next_power_of_two();
        let unions = vec![Stretches::default(); 4 * leaves + instance.conflicts().users().len() + 1];
        let work = 4 * (unions.len() + sizes.len());
        Self { instance, sizes, starts: vec![None; sizes.len()], unions, leaves, cursors: Vec::new(), work }
    }

    /// The pinned vertices that take up room, with their pins.
    pub fn pins(&self) -> impl Iterator<Item = (usize, i64)> + use<'a> {
        let Self { instance, sizes, .. } = *self;
        (0..sizes.len()).filter(move |&v| sizes[v] > 0).filter_map(move |v| Some((v, instance.pin(v)?)))
    }

    pub fn is_placed(&self, vertex: usize) -> bool {
        self.starts[vertex].is_some()
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The lowest aligned start from `floor` up at which the vertex meets no placed conflict.
    pub fn lowest_fit(&mut self, vertex: usize, floor: i64) -> i64 {
        self.gather(vertex);
        let size = self.sizes[vertex];
        let mut start = self.instance.align_up(vertex, floor);
        loop {
            let before = start;
            for (union, passed) in &mut self.cursors {
                while let Some(taken) = self.unions[*union].busy().get(*passed)
                    && taken.start < start + size
                {
                    if taken.end > start {
                        start = self.instance.align_up(vertex, taken.end);
                    }
                    *passed += 1;
                }
            }
            self.work += 4 * self.cursors.len();
            if start == before {
                self.work += self.cursors.iter().map(|(_, passed)| 3 * passed).sum::<usize>();
                return start;
            }
        }
    }

    /// The highest end of the vertex's placed conflicts.
    pub fn highest_end(&mut self, vertex: usize) -> i64 {
        self.gather(vertex);
        self.cursors.iter().map(|&(union, _)| self.unions[union].end()).max().unwrap_or(0)
    }

    pub fn place(&mut self, vertex: usize, start: i64) {
        let conflicts = self.instance.conflicts();
        let range = start..start + self.sizes[vertex];
        self.starts[vertex] = Some(start);
        let mut add = |union: usize| self.work += self.unions[union].add(range.clone());
        for &resource in conflicts.resources_of(vertex) {
            add(4 * self.leaves + resource as usize);
        }
        for_each_node(self.leaves, conflicts.spans().of(vertex), |node, is_covered| {
            add(at_or_below(node));
            if is_covered && node < self.leaves {
                add(covering(node));
            }
        });
    }

    /// The starts of the vertices placed so far.
    pub fn into_placed(self) -> Vec<Option<i64>> {
        self.starts
    }

    pub fn into_starts(self) -> Vec<i64> {
        self.starts.iter().enumerate().map(|(vertex, start)| start.or(self.instance.pin(vertex)).unwrap_or(0)).collect()
    }

    fn gather(&mut self, vertex: usize) {
        let conflicts = self.instance.conflicts();
        let listed = self.unions.len() - 1;
        let range = |other: usize| self.starts[other].map(|start| start..start + self.sizes[other]);
        let neighbors = conflicts.listed().neighbors(vertex);
        self.work += 32 + 8 * neighbors.len() + self.unions[listed].assign(neighbors.filter_map(range));

        self.cursors.clear();
        let mut avoid = |union: usize| {
            if !self.unions[union].busy().is_empty() {
                self.cursors.push((union, 0));
            }
        };
        avoid(listed);
        for &resource in conflicts.resources_of(vertex) {
            avoid(4 * self.leaves + resource as usize);
        }
        for_each_node(self.leaves, conflicts.spans().of(vertex), |node, is_covered| {
            avoid(if is_covered { at_or_below(node) } else { covering(node) });
        });
    }
}

fn covering(node: usize) -> usize {
    2 * node
}

fn at_or_below(node: usize) -> usize {
    2 * node + 1
}

/// Visits the highest nodes that the moments cover, and all nodes above those.
fn for_each_node(leaves: usize, moments: Range<usize>, mut visit: impl FnMut(usize, bool)) {
    if moments.is_empty() {
        return;
    }
    let from = leaves + moments.start;
    let to = leaves + moments.end;
    let mut left = from;
    let mut right = to;
    for height in 0..=leaves.ilog2() {
        let cuts_left = from.trailing_zeros() < height;
        if cuts_left {
            visit(from >> height, false);
        }
        if to.trailing_zeros() < height && !(cuts_left && to >> height == from >> height) {
            visit(to >> height, false);
        }
        if left < right && left % 2 == 1 {
            visit(left, true);
            left += 1;
        }
        if left < right && right % 2 == 1 {
            right -= 1;
            visit(right, true);
        }
        left /= 2;
        right /= 2;
    }
}
