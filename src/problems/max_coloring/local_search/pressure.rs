//! The table that makes a step cheap: for each batch and vertex, the total penalty of the vertex's neighbours there.

use crate::graph::lanes::{self, LaneMatrix, Vector};
use crate::problems::max_coloring::kernel::Kernel;

/// Sixteen bits keep the table in the second-level cache on the graphs where speed matters most. Sums wrap, which can
/// mislead a choice but never makes a batching invalid.
pub(super) type Penalty = u16;

/// Vector code beats walking the neighbours once they are more than this share of all vertices.
const VECTOR_DENSITY: f64 = 0.04;

/// Stored batch by batch, so that a vertex joining or leaving one changes a single row.
pub(super) struct Pressure {
    rows: Vec<Vector>,
    stride: usize,
    masks: Option<LaneMatrix>,
}

impl Pressure {
    pub fn new(kernel: &Kernel) -> Self {
        let is_dense = kernel.matrix.is_some() && kernel.density() > VECTOR_DENSITY;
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

    /// The pressure on a vertex in each batch.
    #[inline]
    pub fn column(&self, vertex: usize) -> impl Fn(u32) -> Penalty {
        let (rows, stride) = (&self.rows[vertex / lanes::LANES..], self.stride);
        move |batch| rows[batch as usize * stride].0[vertex % lanes::LANES] as Penalty
    }

    /// Adds `amount` for every neighbour of `vertex`, and returns the work done.
    #[inline]
    pub fn spread(&mut self, kernel: &Kernel, vertex: usize, batch: usize, amount: Penalty) -> usize {
        let row = &mut self.rows[batch * self.stride..][..self.stride];
        if let Some(masks) = &self.masks {
            masks.add_around(vertex, row, amount as i16);
            return self.stride * 3 / 4;
        }
        kernel.graph.neighbors(vertex).for_each(|neighbor| lanes::add(row, neighbor, amount as i16));
        kernel.graph.degree(vertex)
    }
}
