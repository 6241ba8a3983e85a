//! How long the batches must last, in O(m log m).
//!
//! Add the edges from the heaviest down. Each time those so far need one more batch, that batch lasts at least as long
//! as the edge just added. They need as many as the largest degree, which alone gives the rank bound (Lucarelli, Milis
//! and Paschos, proposition 1); as many as it takes to hold them; and, in a component of k vertices, one for every
//! ⌊k/2⌋ edges, which is what odd cycles and odd cliques add.

use petgraph::unionfind::UnionFind;

use crate::solve::Finding;

#[derive(Debug, Clone)]
pub(super) struct Floor {
    /// The i-th longest batch lasts at least as long as entry i.
    pub levels: Vec<i64>,
    /// Edges that need more batches than there may be.
    pub obstacle: Option<Finding>,
}

impl Floor {
    /// `order` lists the edges from the heaviest down. None is a self-loop.
    pub fn new(
        ends: &[[u32; 2]],
        vertices: usize,
        weights: &[i64],
        order: &[u32],
        [max_batch_size, max_batches]: [usize; 2],
    ) -> Self {
        let sweep = |enough| Self::sweep(ends, vertices, weights, order, max_batch_size, enough);
        let (levels, _) = sweep(usize::MAX);
        let needed = levels.len();
        let obstacle = (needed > max_batches).then(|| {
            let detail = format!("max_batches is {max_batches}, but these need {needed}");
            Finding::new("max_batches", detail, sweep(needed).1).measuring()
        });
        Self { levels, obstacle }
    }

    /// The levels. If the edges come to need `enough` batches, it stops there and also returns those that do.
    fn sweep(
        ends: &[[u32; 2]],
        vertices: usize,
        weights: &[i64],
        order: &[u32],
        max_batch_size: usize,
        enough: usize,
    ) -> (Vec<i64>, Vec<usize>) {
        let mut levels = Vec::new();
        let mut degrees = vec![0; vertices];
        let mut components = UnionFind::<u32>::new(vertices);
        // The vertices and the edges of each component, under its leader.
        let mut sizes = vec![(1u32, 0u32); vertices];
        for (earlier, &edge) in order.iter().enumerate() {
            let [u, v] = ends[edge as usize];
            degrees[u as usize] += 1;
            degrees[v as usize] += 1;
            let [left, right] = [u, v].map(|end| sizes[components.find_mut(end) as usize]);
            let (vertices, edges) = if components.union(u, v) { (left.0 + right.0, left.1 + right.1) } else { left };
            let leader = components.find_mut(u);
            sizes[leader as usize] = (vertices, edges + 1);

            let busiest = if degrees[u as usize] >= degrees[v as usize] { u } else { v };
            let by_degree = degrees[busiest as usize];
            let by_matchings = (edges + 1).div_ceil(vertices / 2) as usize;
            let needed = (earlier + 1).div_ceil(max_batch_size).max(by_degree).max(by_matchings);
            levels.resize(levels.len().max(needed), weights[edge as usize]);
            if needed >= enough {
                let is_to_blame = |&edge: &usize| {
                    if needed == by_degree {
                        ends[edge].contains(&busiest)
                    } else {
                        needed > by_matchings || components.equiv(ends[edge][0], leader)
                    }
                };
                let to_blame = order[..=earlier].iter().map(|&edge| edge as usize).filter(is_to_blame);
                return (levels, to_blame.collect());
            }
        }
        (levels, Vec::new())
    }

    pub fn total(&self) -> i64 {
        self.levels.iter().sum()
    }
}
