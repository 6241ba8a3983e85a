//! A partial batching, in which the edge that holds a vertex in a batch is one look-up.

use ahash::AHashMap;

use super::Instance;
use crate::graph::Groups;

const NONE: u32 = u32::MAX;
/// The table has a cell for each vertex and batch while that is at most this many for each edge, or few in all.
const CELLS_PER_EDGE: usize = 8;
const FEW_CELLS: usize = 1 << 22;

enum Table {
    Dense {
        cells: Vec<u32>,
        width: usize,
    },
    /// For graphs in which a few hubs make many batches that most vertices never use.
    Sparse(AHashMap<(u32, u32), u32>),
}

pub(super) struct Partial<'a> {
    ports: &'a [[u32; 2]],
    table: Table,
    batches: Groups,
}

impl<'a> Partial<'a> {
    pub fn empty(instance: &'a Instance, batches: usize) -> Self {
        let cells = instance.port_count.saturating_mul(batches);
        let edges = instance.len();
        let table = if cells <= FEW_CELLS.max(CELLS_PER_EDGE * edges) {
            Table::Dense { cells: vec![NONE; cells], width: batches }
        } else {
            Table::Sparse(AHashMap::with_capacity(2 * edges))
        };
        Self { ports: &instance.ports, table, batches: Groups::new(edges, batches) }
    }

    /// What one look-up costs.
    pub fn lookup_work(&self) -> usize {
        match &self.table {
            Table::Dense { cells, .. } if cells.len() <= FEW_CELLS => 4,
            _ => 32,
        }
    }

    pub fn batches(&self) -> usize {
        self.batches.len()
    }

    pub fn members(&self, batch: usize) -> &[u32] {
        self.batches.members(batch)
    }

    /// The batch of each edge that is placed.
    pub fn labels(&self) -> &[u32] {
        self.batches.labels()
    }

    /// The edge at a vertex in a batch.
    #[inline]
    pub fn at(&self, vertex: u32, batch: usize) -> Option<usize> {
        let edge = match &self.table {
            Table::Dense { cells, width } => cells[vertex as usize * width + batch],
            Table::Sparse(cells) => look_up(cells, vertex, batch),
        };
        (edge != NONE).then_some(edge as usize)
    }

    #[inline]
    pub fn is_free(&self, vertex: u32, batch: usize) -> bool {
        self.at(vertex, batch).is_none()
    }

    #[inline]
    pub fn other_end(&self, edge: usize, vertex: u32) -> u32 {
        self.ports[edge][0] ^ self.ports[edge][1] ^ vertex
    }

    pub fn place(&mut self, edge: usize, batch: usize) {
        debug_assert!(self.ports[edge].iter().all(|&end| self.is_free(end, batch)));
        self.batches.put(edge, batch);
        self.write(edge, batch, edge as u32);
    }

    /// Takes an edge out of its batch, and returns that.
    pub fn unplace(&mut self, edge: usize) -> usize {
        let batch = self.batches.lift(edge);
        self.write(edge, batch, NONE);
        batch
    }

    /// The *Kempe chain* from a vertex that is free in the second of two batches: the path whose edges lie in the first
    /// and the second in turn. Swapping the two along it frees the vertex in the first.
    #[inline]
    pub fn kempe_chain(&self, mut vertex: u32, [mut from, mut to]: [usize; 2]) -> impl Iterator<Item = Link> {
        std::iter::from_fn(move || {
            let edge = self.at(vertex, from)?;
            vertex = self.other_end(edge, vertex);
            std::mem::swap(&mut from, &mut to);
            Some(Link { edge, to: from, reaches: vertex })
        })
    }

    /// Moves each edge of a chain to its other batch.
    pub fn swap(&mut self, links: &[Link]) {
        for link in links {
            self.unplace(link.edge);
        }
        for link in links {
            self.place(link.edge, link.to);
        }
    }

    fn write(&mut self, edge: usize, batch: usize, cell: u32) {
        for end in self.ports[edge] {
            match &mut self.table {
                Table::Dense { cells, width } => cells[end as usize * *width + batch] = cell,
                Table::Sparse(cells) if cell == NONE => _ = cells.remove(&(end, batch as u32)),
                Table::Sparse(cells) => _ = cells.insert((end, batch as u32), cell),
            }
        }
    }
}

/// Kept out of line, so that a look-up in the dense table stays small enough to inline.
#[inline(never)]
fn look_up(cells: &AHashMap<(u32, u32), u32>, vertex: u32, batch: usize) -> u32 {
    cells.get(&(vertex, batch as u32)).copied().unwrap_or(NONE)
}

/// One edge of a Kempe chain.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub edge: usize,
    /// The batch that a swap moves it to.
    pub to: usize,
    /// Its far end.
    pub reaches: u32,
}
