//! Equally long bitsets in one allocation.

use std::ops::{Index, IndexMut};

use super::{Graph, bits};

/// Rows of bits; [`bits`] works on a row.
#[derive(Debug, Clone)]
pub(crate) struct BitMatrix {
    width: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    pub fn new(rows: usize, columns: usize) -> Self {
        let width = bits::words(columns);
        Self { width, words: vec![0; rows * width] }
    }

    /// The adjacency matrix. It takes n² / 8 bytes, which the caller must be able to afford.
    pub fn adjacency(graph: &Graph) -> Self {
        let mut matrix = Self::new(graph.len(), graph.len());
        for vertex in 0..graph.len() {
            bits::extend(&mut matrix[vertex], graph.neighbors(vertex));
        }
        matrix
    }

    /// Adds an edge to an adjacency matrix.
    pub fn connect(&mut self, u: usize, v: usize) {
        bits::insert(&mut self[u], v);
        bits::insert(&mut self[v], u);
    }

    /// Adds the members of row `from` to row `to`.
    pub fn add_row(&mut self, from: usize, to: usize) {
        for word in 0..self.width {
            self.words[to * self.width + word] |= self.words[from * self.width + word];
        }
    }

    /// The words in a row.
    pub fn width(&self) -> usize {
        self.width
    }
}

impl Index<usize> for BitMatrix {
    type Output = [u64];

    #[inline]
    fn index(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for BitMatrix {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }
}
