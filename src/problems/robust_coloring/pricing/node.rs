//! A node of the search tree: the graph with some vertices merged into groups and some further conflicts (Zykov's
//! branching).

use itertools::Itertools;

use crate::graph::Graph;

/// A set of vertices.
pub(super) type Set = u128;
pub(super) const MOST_VERTICES: usize = Set::BITS as usize;

/// The members of a set, in rising order.
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// Vertices that must share a batch, and those that they must not share it with.
#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub vertices: Set,
    pub conflicts: Set,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub groups: Vec<Group>,
}

impl Node {
    pub fn root(graph: &Graph) -> Self {
        let group = |vertex: usize| Group {
            vertices: 1 << vertex,
            conflicts: graph.neighbors(vertex).map(|other| 1 << other).sum(),
        };
        Self { groups: (0..graph.len()).map(group).collect() }
    }

    pub fn apart(&self, first: usize, second: usize) -> Self {
        let mut groups = self.groups.clone();
        groups[first].conflicts |= groups[second].vertices;
        groups[second].conflicts |= groups[first].vertices;
        Self { groups }
    }

    /// `first` must be the earlier.
    pub fn together(&self, first: usize, second: usize) -> Self {
        let mut groups = self.groups.clone();
        let Group { vertices, conflicts } = groups.remove(second);
        groups[first].vertices |= vertices;
        groups[first].conflicts |= conflicts;
        Self { groups }
    }

    /// Whether a set may be a batch here.
    pub fn allows(&self, batch: Set) -> bool {
        let is_whole = |group: &Group| batch & group.vertices == group.vertices && batch & group.conflicts == 0;
        self.groups.iter().all(|group| batch & group.vertices == 0 || is_whole(group))
    }

    /// The labels of a batching near a fractional one: each group joins the first of its batches by falling share.
    pub fn round(&self, shares: &[(Set, f64)]) -> Vec<u32> {
        let by_share = shares.iter().sorted_by(|a, b| b.1.total_cmp(&a.1)).map(|&(batch, _)| batch);
        let (mut batches, mut placed): (Vec<Set>, Set) = (Vec::new(), 0);
        for batch in by_share.chain(self.groups.iter().map(|group| group.vertices)) {
            let rest = batch & !placed;
            let conflicts = self
                .groups
                .iter()
                .filter(|group| group.vertices & rest != 0)
                .fold(0, |all, group| all | group.conflicts);
            match batches.iter_mut().find(|open| **open & conflicts == 0) {
                Some(open) => *open |= rest,
                None => batches.push(rest),
            }
            placed |= rest;
        }
        let mut labels = vec![0; placed.count_ones() as usize];
        batches
            .into_iter()
            .zip(0..)
            .for_each(|(batch, label)| members(batch).for_each(|vertex| labels[vertex] = label));
        labels
    }

    /// The two groups whose share of common batches is nearest to a half. `None` if all groups conflict, so that the
    /// node is one batching.
    pub fn most_undecided(&self, shares: &[(Set, f64)]) -> Option<[usize; 2]> {
        let doubt = |&[first, second]: &[usize; 2]| {
            let both = self.groups[first].vertices | self.groups[second].vertices;
            let common: f64 = shares.iter().filter(|&&(batch, _)| batch & both == both).map(|(_, share)| share).sum();
            common.min(1.0 - common)
        };
        let pairs = (0..self.groups.len()).array_combinations();
        let open = pairs.filter(|&[first, second]| self.groups[first].conflicts & self.groups[second].vertices == 0);
        open.map(|pair| (doubt(&pair), pair)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pair)| pair)
    }
}
