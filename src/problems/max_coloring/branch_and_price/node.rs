//! A kernel under branching decisions.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::graph::{BitMatrix, bits};
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::levels::Levels;

/// Something settled about two vertices, the heavier first.
#[derive(Debug, Clone, Copy)]
pub(super) enum Decision {
    Together([usize; 2]),
    Apart([usize; 2]),
}

/// A batch that the cover may use. It can be longer than its members need, to meet a level.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Column {
    pub members: Vec<u32>,
    pub duration: i64,
}

/// Of two vertices that go together, the heavier stands for both and the other is no longer live.
pub(super) struct Node {
    pub adjacency: BitMatrix,
    pub live: Vec<u64>,
    pub weights: Vec<i64>,
    /// Each distinct level, with the number of batches that last at least so long.
    pub levels: Vec<(i64, usize)>,
    merged: Vec<[usize; 2]>,
}

impl Node {
    pub fn new(kernel: &Kernel, levels: Levels, decisions: &[Decision]) -> Self {
        let (mut adjacency, mut live, mut merged) =
            (BitMatrix::adjacency(&kernel.graph), bits::full(kernel.len()), Vec::new());
        for &decision in decisions {
            let (vertex, neighbors) = match decision {
                Decision::Apart([u, v]) => (u, vec![v]),
                Decision::Together([u, v]) => {
                    bits::remove(&mut live, v);
                    merged.push([u, v]);
                    (u, bits::ones(&adjacency[v]).collect())
                }
            };
            for neighbor in neighbors {
                bits::insert(&mut adjacency[vertex], neighbor);
                bits::insert(&mut adjacency[neighbor], vertex);
            }
        }
        let levels = levels.durations().iter().dedup().map(|&level| (level, levels.lasting(level))).collect();
        Self { adjacency, live, weights: kernel.weights.clone(), levels, merged }
    }

    /// What is left of a column here, if that is free of conflicts.
    pub fn admit(&self, mut column: Column) -> Option<Column> {
        column.members.retain(|&member| bits::contains(&self.live, member as usize));
        let conflict = column.members.iter().array_combinations().any(|[&u, &v]| self.conflict(u as usize, v as usize));
        (!conflict).then_some(column)
    }

    pub fn conflict(&self, u: usize, v: usize) -> bool {
        bits::contains(&self.adjacency[u], v)
    }

    /// A batching of the kernel: the cover's largest fractions first, and then first-fit.
    pub fn round(&self, cover: &[(&Column, f64)]) -> Vec<u32> {
        let (mut batches, mut left): (Vec<Vec<usize>>, _) = (Vec::new(), self.live.clone());
        for (column, _) in cover.iter().filter(|(_, amount)| *amount > 0.5) {
            batches.push(
                column.members.iter().map(|&member| member as usize).filter(|&v| bits::contains(&left, v)).collect(),
            );
            column.members.iter().for_each(|&member| bits::remove(&mut left, member as usize));
        }
        for vertex in bits::ones(&left) {
            let suits = |batch: &Vec<usize>| {
                batch.iter().any(|&u| u < vertex) && batch.iter().all(|&u| !self.conflict(u, vertex))
            };
            match batches.iter_mut().find(|batch| suits(batch)) {
                Some(batch) => batch.push(vertex),
                None => batches.push(vec![vertex]),
            }
        }
        let mut labels = vec![0; self.weights.len()];
        batches.iter().zip(0..).for_each(|(members, batch)| members.iter().for_each(|&vertex| labels[vertex] = batch));
        self.merged.iter().rev().for_each(|&[u, v]| labels[v] = labels[u]);
        labels
    }

    /// The heavy pair that the cover puts together about half the time; failing that, any pair that is still free.
    pub fn branching_pair(&self, cover: &[(&Column, f64)]) -> Option<[usize; 2]> {
        let mut together = BTreeMap::new();
        for (column, amount) in cover {
            for [&u, &v] in column.members.iter().array_combinations() {
                *together.entry([u.min(v) as usize, u.max(v) as usize]).or_insert(0.0) += amount;
            }
        }
        let doubt =
            |([_, lighter], amount): &([usize; 2], f64)| amount * (1.0 - amount) * (1 + self.weights[*lighter]) as f64;
        let least_sure = together.into_iter().max_by(|a, b| doubt(a).total_cmp(&doubt(b))).map(|(pair, _)| pair);
        least_sure.or_else(|| bits::ones(&self.live).array_combinations().find(|&[u, v]| !self.conflict(u, v)))
    }
}
