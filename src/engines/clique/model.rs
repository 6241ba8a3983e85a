//! What the search needs to know of a graph and of what its cliques are worth.

use crate::graph::BitMatrix;

/// A graph with weights, in which a clique of the greatest value is sought.
pub(crate) trait Model {
    /// Whether to seek independent sets of the adjacency matrix in place of its cliques.
    const COMPLEMENT: bool;
    /// Whether every weight and every gain is 1, which allows a quicker bound.
    const UNWEIGHTED: bool = false;

    fn adjacency(&self) -> &BitMatrix;

    /// The most that a vertex can add to any clique. Above 0 for each candidate.
    fn weight(&self, vertex: usize) -> i64;

    /// What a vertex adds to the clique of the `depth` vertices that were last passed here with depths 0, 1 and so on.
    ///
    /// It may be below the weight, for a cost that the members share. It must not fall as the clique grows.
    fn gain(&mut self, _depth: usize, vertex: usize) -> i64 {
        self.weight(vertex)
    }
}

/// One word of the set of vertices that may be chosen together, from that word of a row of the matrix.
#[inline]
pub(super) fn compatible<M: Model>(adjacent: u64) -> u64 {
    if M::COMPLEMENT { !adjacent } else { adjacent }
}

/// Cliques that are worth their size.
pub(super) struct Unweighted<'a>(pub &'a BitMatrix);

impl Model for Unweighted<'_> {
    const COMPLEMENT: bool = false;
    const UNWEIGHTED: bool = true;

    fn adjacency(&self) -> &BitMatrix {
        self.0
    }

    fn weight(&self, _: usize) -> i64 {
        1
    }
}

/// Cliques, or independent sets, that are worth the sum of their weights.
pub(crate) struct Weighted<'a, const INDEPENDENT: bool> {
    pub adjacency: &'a BitMatrix,
    pub weights: &'a [i64],
}

impl<const INDEPENDENT: bool> Model for Weighted<'_, INDEPENDENT> {
    const COMPLEMENT: bool = INDEPENDENT;

    fn adjacency(&self) -> &BitMatrix {
        self.adjacency
    }

    fn weight(&self, vertex: usize) -> i64 {
        self.weights[vertex]
    }
}
