//! A first solution in O((n + m) log n).
//!
//! Vertices with no way in or no way out are peeled off and stay. When there is none, the vertex with the most paths
//! through it for its weight is removed.

use std::collections::BinaryHeap;

use super::Digraph;
use crate::problems::subgraph::{OPEN, OUT};

/// The labels of a solution, which removes a `favoured` vertex only when all that are left on cycles are favoured.
pub(in crate::problems) fn greedy(
    digraph: &Digraph,
    weights: &[i64],
    looped: &[bool],
    favoured: impl Fn(usize) -> bool,
) -> Vec<u32> {
    let vertices = 0..digraph.len();
    let mut peeling = Peeling {
        digraph,
        labels: vec![OPEN; digraph.len()],
        ways_in: vertices.clone().map(|vertex| digraph.predecessors(vertex).len() as u32).collect(),
        ways_out: vertices.clone().map(|vertex| digraph.successors(vertex).len() as u32).collect(),
        peeled: Vec::new(),
    };
    for vertex in vertices.clone().filter(|&vertex| looped[vertex]) {
        peeling.labels[vertex] = OUT;
        peeling.peeled.push(vertex);
    }
    for vertex in vertices.clone() {
        peeling.keep_if_on_no_cycle(vertex);
    }
    peeling.peel();

    let urgency = |peeling: &Peeling, vertex: usize| {
        let paths = peeling.ways_in[vertex] as f32 * peeling.ways_out[vertex] as f32;
        // The bits of floats that are 0 or more sort as they do.
        (!favoured(vertex), (paths / weights[vertex] as f32).to_bits(), vertex as u32)
    };
    let open = vertices.filter(|&vertex| peeling.labels[vertex] == OPEN);
    let mut heap: BinaryHeap<_> = open.map(|vertex| urgency(&peeling, vertex)).collect();
    while let Some(expected) = heap.pop() {
        let vertex = expected.2 as usize;
        if peeling.labels[vertex] != OPEN {
            continue;
        }
        // Urgencies only fall, so an entry that is out of date is put back.
        let actual = urgency(&peeling, vertex);
        if actual < expected {
            heap.push(actual);
        } else {
            peeling.labels[vertex] = OUT;
            peeling.peeled.push(vertex);
            peeling.peel();
        }
    }
    peeling.labels
}

struct Peeling<'a> {
    digraph: &'a Digraph,
    labels: Vec<u32>,
    /// The arcs from and to the vertices that are still open.
    ways_in: Vec<u32>,
    ways_out: Vec<u32>,
    /// The vertices that are decided, but whose arcs still count.
    peeled: Vec<usize>,
}

impl Peeling<'_> {
    fn keep_if_on_no_cycle(&mut self, vertex: usize) {
        if self.labels[vertex] == OPEN && (self.ways_in[vertex] == 0 || self.ways_out[vertex] == 0) {
            self.labels[vertex] = 0;
            self.peeled.push(vertex);
        }
    }

    fn peel(&mut self) {
        while let Some(vertex) = self.peeled.pop() {
            for to in self.digraph.successors(vertex) {
                self.ways_in[to] -= 1;
                self.keep_if_on_no_cycle(to);
            }
            for from in self.digraph.predecessors(vertex) {
                self.ways_out[from] -= 1;
                self.keep_if_on_no_cycle(from);
            }
        }
    }
}
