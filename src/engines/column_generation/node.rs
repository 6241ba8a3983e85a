//! A node of the search tree: the graph under Zykov's branching decisions.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::graph::{BitMatrix, Graph, bits};

/// Something settled about two vertices that do not conflict, the smaller first.
#[derive(Debug, Clone, Copy)]
pub(super) enum Decision {
    Same([usize; 2]),
    Differ([usize; 2]),
}

/// An independent set of a node's live vertices.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    /// In rising order.
    pub members: Vec<u32>,
    /// Its coefficient in the objective, which must stay valid when members are taken out or merged with later
    /// vertices.
    pub cost: i64,
}

/// A fractional solution of the master problem: columns with their values.
pub(crate) type Cover<'a> = [(&'a Column, f64)];

/// Of two vertices with the same colour, the smaller stands for both and the other is no longer *live*.
pub(crate) struct Node {
    pub adjacency: BitMatrix,
    pub live: Vec<u64>,
    merged: Vec<[usize; 2]>,
    vertices: usize,
}

impl Node {
    pub(super) fn new(graph: &Graph, decisions: &[Decision]) -> Self {
        let vertices = graph.len();
        let adjacency = BitMatrix::adjacency(graph);
        let mut node = Self { adjacency, live: bits::full(vertices), merged: Vec::new(), vertices };
        for &decision in decisions {
            match decision {
                Decision::Differ([u, v]) => node.adjacency.connect(u, v),
                Decision::Same([u, v]) => {
                    bits::remove(&mut node.live, v);
                    node.merged.push([u, v]);
                    for neighbor in bits::ones(&node.adjacency[v]).collect_vec() {
                        node.adjacency.connect(u, neighbor);
                    }
                }
            }
        }
        node
    }

    /// For each live vertex, the largest weight of those that it stands for.
    pub fn merged_weights(&self, weights: &[i64]) -> Vec<i64> {
        let mut weights = weights.to_vec();
        for &[u, v] in &self.merged {
            weights[u] = weights[u].max(weights[v]);
        }
        weights
    }

    /// What is left of a column here, if that is free of conflicts.
    pub(super) fn admit(&self, mut column: Column) -> Option<Column> {
        column.members.retain(|&member| bits::contains(&self.live, member as usize));
        self.are_compatible(&column.members, &column.members).then_some(column)
    }

    fn are_compatible(&self, some: &[u32], others: &[u32]) -> bool {
        some.iter().all(|&u| others.iter().all(|&v| !bits::contains(&self.adjacency[u as usize], v as usize)))
    }

    /// A colouring of the whole graph near a cover. The columns come by falling value and then each vertex by itself,
    /// and what is new in one joins the first class that it has no conflict with.
    pub(super) fn round(&self, cover: &Cover) -> Vec<u32> {
        let columns = cover.iter().sorted_by(|a, b| b.1.total_cmp(&a.1)).map(|(column, _)| column.members.clone());
        let singletons = bits::ones(&self.live).map(|vertex| vec![vertex as u32]);
        let mut colors = vec![u32::MAX; self.vertices];
        let mut classes: Vec<Vec<u32>> = Vec::new();
        for mut members in columns.chain(singletons) {
            members.retain(|&member| colors[member as usize] == u32::MAX);
            let color = classes.iter().take_while(|class| !self.are_compatible(&members, class)).count();
            classes.resize(classes.len().max(color + 1), Vec::new());
            for member in members {
                colors[member as usize] = color as u32;
                classes[color].push(member);
            }
        }
        for &[u, v] in self.merged.iter().rev() {
            colors[v] = colors[u];
        }
        colors
    }

    /// The important pair that the cover puts together about half the time; failing that, any pair that is still free.
    /// `None` if all live vertices conflict, so that the node is one colouring.
    pub(super) fn branching_pair(&self, cover: &Cover, importance: &[f64]) -> Option<[usize; 2]> {
        let mut together = BTreeMap::new();
        for (column, value) in cover {
            for [&u, &v] in column.members.iter().array_combinations() {
                *together.entry([u as usize, v as usize]).or_insert(0.0) += value;
            }
        }
        let doubt = |&([u, v], value): &([usize; 2], f64)| value * (1.0 - value) * importance[u].min(importance[v]);
        match together.into_iter().max_by(|a, b| doubt(a).total_cmp(&doubt(b))) {
            Some((pair, _)) => Some(pair),
            None => bits::ones(&self.live).array_combinations().find(|&[u, v]| !bits::contains(&self.adjacency[u], v)),
        }
    }
}
