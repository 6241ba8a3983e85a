//! The table that makes a step cheap: for each batch and vertex, the total penalty of the vertex's neighbours there.

use multiversion::multiversion;

use crate::problems::max_coloring::kernel::Kernel;

/// Sixteen bits keep the table in the second-level cache on the graphs where speed matters most. Sums wrap, which can
/// mislead a choice but never makes a batching invalid.
pub(super) type Penalty = u16;

/// A vertex with more than one neighbour in this many vertices is added by vector code rather than by its list.
const VECTOR_DENSITY: usize = 12;

/// Stored batch by batch, so that a vertex joining or leaving one changes a single row.
pub(super) struct Pressure {
    entries: Vec<Penalty>,
    stride: usize,
}

impl Pressure {
    pub fn new(vertices: usize) -> Self {
        // An odd number of cache lines between rows spreads a column over all cache sets.
        Self { entries: Vec::new(), stride: vertices.next_multiple_of(64) + 32 }
    }

    pub fn add_batch(&mut self) {
        self.entries.resize(self.entries.len() + self.stride, 0);
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    #[inline]
    pub fn on(&self, vertex: usize, batch: usize) -> Penalty {
        self.entries[batch * self.stride + vertex]
    }

    /// Adds `amount` for every neighbour of `vertex`, and returns the work done.
    #[inline]
    pub fn spread(&mut self, kernel: &Kernel, vertex: usize, batch: usize, amount: Penalty) -> usize {
        let row = &mut self.entries[batch * self.stride..][..self.stride];
        let neighbors = kernel.graph.adjacent(vertex);
        if let Some(matrix) = kernel.matrix.as_ref().filter(|_| neighbors.len() * VECTOR_DENSITY > kernel.len()) {
            add_masked(row, &matrix[vertex], amount);
            return 3 * matrix.width();
        }
        neighbors.iter().for_each(|&neighbor| row[neighbor as usize] = row[neighbor as usize].wrapping_add(amount));
        neighbors.len()
    }
}

/// Adds `amount` wherever `mask` has a bit. Written so that sixteen lanes become one broadcast, compare and add.
#[multiversion(targets("x86_64+avx2"))]
fn add_masked(row: &mut [Penalty], mask: &[u64], amount: Penalty) {
    for (entries, &word) in row.as_chunks_mut::<64>().0.iter_mut().zip(mask) {
        for (quarter, lanes) in entries.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let bits = (word >> (16 * quarter)) as u16;
            for (lane, entry) in lanes.iter_mut().enumerate() {
                *entry = entry.wrapping_add(if bits & (1 << lane) == 0 { 0 } else { amount });
            }
        }
    }
}
