//! The graph that the searches work on, with every conflict spelled out.

use std::borrow::Cow;

use super::{OUT, color_greedily, most_promising_first};
use crate::graph::{Conflicts, Graph};
use crate::solve::{Budget, Step};

/// The colours beyond those allowed with which a shortlist is drawn up. The first that leaves few enough pairs is used.
const SPARE_COLORS: [usize; 3] = [16, 4, 0];

/// Some of the vertices, numbered from 0, and their conflicts as edges. All other vertices are out.
pub(in crate::problems) struct Ground<'a> {
    pub graph: Cow<'a, Graph>,
    pub weights: Vec<i64>,
    /// Whether it has every vertex that may stay, so that what is proved here holds for the instance.
    pub is_complete: bool,
    vertices: Vec<u32>,
    all: usize,
}

impl<'a> Ground<'a> {
    /// The vertices that are `allowed`. Where resources and spans imply too many pairs, a shortlist of them: those
    /// that first-fit keeps with a few more colours than a solution may have.
    pub fn new(
        conflicts: &'a Conflicts,
        weights: &[i64],
        allowed: impl Fn(usize) -> bool,
        colors: usize,
        budget: &Budget,
    ) -> Step<Option<Self>> {
        let all = weights.len();
        let ground = |graph, vertices: Vec<u32>, is_complete| {
            let weights = vertices.iter().map(|&vertex| weights[vertex as usize]).collect();
            Ok(Some(Self { graph, weights, is_complete, vertices, all }))
        };
        if let Some(whole) = conflicts.explicit(budget)? {
            let vertices: Vec<u32> = (0..all as u32).filter(|&vertex| allowed(vertex as usize)).collect();
            let graph = if vertices.len() == all {
                Cow::Borrowed(whole)
            } else {
                Cow::Owned(whole.induced(&vertices, budget)?)
            };
            return ground(graph, vertices, true);
        }
        let order = most_promising_first(conflicts, weights);
        for spare in SPARE_COLORS {
            budget.check()?;
            let wishes = order.iter().filter(|&&vertex| allowed(vertex as usize)).map(|&vertex| (vertex, None));
            let labels = color_greedily(conflicts, colors + spare, wishes, budget);
            let shortlist: Vec<u32> = (0..all as u32).filter(|&vertex| labels[vertex as usize] != OUT).collect();
            if let Some(graph) = conflicts.induced(&shortlist, budget)?.explicit(budget)? {
                return ground(Cow::Owned(graph.clone()), shortlist, false);
            }
        }
        Ok(None)
    }

    /// The instance's number of a vertex.
    pub fn name(&self, vertex: usize) -> usize {
        self.vertices[vertex] as usize
    }

    /// This ground's number of a vertex of the instance.
    pub fn find(&self, name: u32) -> Option<u32> {
        if self.vertices.len() == self.all { Some(name) } else { Some(self.vertices.binary_search(&name).ok()? as u32) }
    }

    /// Labels for this ground, from those for the instance.
    pub fn narrow(&self, labels: &[u32]) -> Vec<u32> {
        self.vertices.iter().map(|&vertex| labels[vertex as usize]).collect()
    }

    /// Labels for the instance, from those for this ground.
    pub fn widen(&self, labels: &[u32]) -> Vec<u32> {
        let mut wide = vec![OUT; self.all];
        for (&vertex, &label) in self.vertices.iter().zip(labels) {
            wide[vertex as usize] = label;
        }
        wide
    }
}
