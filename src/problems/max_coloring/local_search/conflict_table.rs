//! The table that makes a step cheap: for each batch and vertex, the total penalty of the vertex's neighbours there.
//!
//! Its entries have sixteen bits, which keeps it in the second-level cache on the graphs where speed matters most. Sums
//! wrap, which can mislead a choice but never makes a batching invalid.

use super::params::Params;
use crate::graph::lanes::{self, LaneMatrix, Vector};
use crate::problems::max_coloring::kernel::Kernel;

/// Stored batch by batch, so that a vertex joining or leaving one changes a single row.
pub(super) struct ConflictTable {
    rows: Vec<Vector>,
    stride: usize,
    /// The adjacency for vector code, if the graph is dense enough for that to beat walking the neighbours.
    masks: Option<LaneMatrix>,
}

impl ConflictTable {
    pub fn new(kernel: &Kernel) -> Self {
        let is_dense = kernel.matrix.is_some() && kernel.density() > Params::get().vector_density;
        let masks = is_dense.then(|| LaneMatrix::new(kernel.len(), |vertex| kernel.graph.neighbors(vertex)));
        // An odd number of cache lines between rows spreads a column over all cache sets.
        Self { rows: Vec::new(), stride: lanes::vectors(kernel.len()) + 2, masks }
    }

    pub fn add_batch(&mut self) {
        self.rows.resize(self.rows.len() + self.stride, Vector::default());
    }

    pub fn clear(&mut self) {
        self.rows.clear();
    }

    /// A vertex's entry for each batch.
    #[inline]
    pub fn column(&self, vertex: usize) -> impl Fn(u32) -> u16 {
        let rows = &self.rows[vertex / lanes::LANES..];
        let stride = self.stride;
        move |batch| rows[batch as usize * stride].0[vertex % lanes::LANES] as u16
    }

    /// Adds `amount` for every neighbour of `vertex`, and returns the work done.
    #[inline]
    pub fn add_around(&mut self, kernel: &Kernel, vertex: usize, batch: usize, amount: i16) -> usize {
        let row = &mut self.rows[batch * self.stride..][..self.stride];
        if let Some(masks) = &self.masks {
            masks.add_around(vertex, row, amount);
            return self.stride * 3 / 4;
        }
        for neighbor in kernel.graph.neighbors(vertex) {
            lanes::add(row, neighbor, amount);
        }
        kernel.graph.degree(vertex)
    }
}
