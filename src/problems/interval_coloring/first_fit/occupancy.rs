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
        let (starts, work) = (vec![None; sizes.len()], 4 * (unions.len() + sizes.len()));
        Self { instance, sizes, starts, unions, leaves, cursors: Vec::new(), work }
    }

    /// The pinned vertices that take up room, with their pins.
    pub fn pins(&self) -> impl Iterator<Item = (usize, i64)> + use<'a> {
        let (instance, sizes) = (self.instance, self.sizes);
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
        let (size, mut start) = (self.sizes[vertex], self.instance.align_up(vertex, floor));
        loop {
            let before = start;
            for (union, passed) in &mut self.cursors {
                while let Some(&Range { end, .. }) =
                    self.unions[*union].busy().get(*passed).filter(|taken| taken.start < start + size)
                {
                    if end > start {
                        start = self.instance.align_up(vertex, end);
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

    pub fn place(&mut self, vertex: usize, start: i64) {
        let (conflicts, range) = (self.instance.conflicts(), start..start + self.sizes[vertex]);
        self.starts[vertex] = Some(start);
        let mut add = |union: usize| self.work += self.unions[union].add(range.clone());
        conflicts.resources_of(vertex).iter().for_each(|&resource| add(4 * self.leaves + resource as usize));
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
        let (conflicts, listed) = (self.instance.conflicts(), self.unions.len() - 1);
        let range = |other: usize| self.starts[other].map(|start| start..start + self.sizes[other]);
        let neighbors = conflicts.listed().neighbors(vertex);
        self.work += 32 + 8 * neighbors.len() + self.unions[listed].assign(neighbors.filter_map(range));

        self.cursors.clear();
        let mut avoid =
            |union: usize| self.cursors.extend((!self.unions[union].busy().is_empty()).then_some((union, 0)));
        avoid(listed);
        conflicts.resources_of(vertex).iter().for_each(|&resource| avoid(4 * self.leaves + resource as usize));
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
    let (from, to) = (leaves + moments.start, leaves + moments.end);
    let (mut left, mut right) = (from, to);
    for height in 0..=leaves.ilog2() {
        let cut_left = (from.trailing_zeros() < height).then_some(from >> height);
        let cut_right = (to.trailing_zeros() < height).then_some(to >> height).filter(|&node| Some(node) != cut_left);
        cut_left.into_iter().chain(cut_right).for_each(|node| visit(node, false));
        if left < right && left % 2 == 1 {
            visit(left, true);
            left += 1;
        }
        if left < right && right % 2 == 1 {
            right -= 1;
            visit(right, true);
        }
        (left, right) = (left / 2, right / 2);
    }
}
