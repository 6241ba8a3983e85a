//! The solution of the problems that make batches: the batch of each vertex.

use std::cmp::Reverse;

/// Vertices in batches, which are numbered from 0 in running order. No batch is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Batching {
    labels: Vec<u32>,
    len: usize,
}

impl Batching {
    /// Batches that run in the order of their labels, which may have gaps.
    pub(crate) fn in_order(mut labels: Vec<u32>) -> Self {
        let mut used = labels.clone();
        used.sort_unstable();
        used.dedup();
        for label in &mut labels {
            *label = used.partition_point(|other| other < label) as u32;
        }
        Self { labels, len: used.len() }
    }

    /// Batches that run longest first, with the total time. Labels may have gaps, but must be small enough to index.
    pub(crate) fn longest_first(mut labels: Vec<u32>, weights: &[i64]) -> (Self, i64) {
        let mut heads = vec![None; labels.iter().max().map_or(0, |&last| last as usize + 1)];
        for (vertex, (&label, &weight)) in labels.iter().zip(weights).enumerate() {
            heads[label as usize] = heads[label as usize].max(Some((weight, Reverse(vertex))));
        }
        let mut order: Vec<_> = heads.iter().zip(0..).filter_map(|(head, label)| Some(((*head)?, label))).collect();
        order.sort_unstable_by(|a, b| b.cmp(a));
        let mut rank = vec![0; heads.len()];
        for (&(_, label), position) in order.iter().zip(0..) {
            rank[label] = position;
        }
        for label in &mut labels {
            *label = rank[*label as usize];
        }
        (Self { labels, len: order.len() }, order.iter().map(|((duration, _), _)| duration).sum())
    }

    /// The number of batches.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no batch, as in the solution of an empty instance.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The batch of a vertex.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn batch_of(&self, vertex: usize) -> usize {
        self.labels[vertex] as usize
    }

    /// The members of each batch, in rising order.
    pub fn batches(&self) -> Vec<Vec<usize>> {
        let mut batches = vec![Vec::new(); self.len];
        for (vertex, &batch) in self.labels.iter().enumerate() {
            batches[batch as usize].push(vertex);
        }
        batches
    }

    /// The batch of each vertex.
    pub(crate) fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The total of the durations.
    pub(crate) fn cost(&self, weights: &[i64]) -> i64 {
        self.durations(weights).iter().sum()
    }

    /// The weight of each batch's heaviest member.
    pub(crate) fn durations(&self, weights: &[i64]) -> Vec<i64> {
        let mut durations = vec![0; self.len];
        for (&batch, &weight) in self.labels.iter().zip(weights) {
            durations[batch as usize] = weight.max(durations[batch as usize]);
        }
        durations
    }
}
