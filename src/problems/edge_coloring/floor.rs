//! How long the batches must last, in O(m log m).
//!
//! Add the edges from the heaviest down. Each time those so far need one more batch, that batch lasts at least as long
//! as the edge just added. They need as many as the largest degree, which alone gives the rank bound (Lucarelli, Milis
//! and Paschos, proposition 1); as many as it takes to hold them; and, in a component of k vertices, one for every
//! ⌊k/2⌋ edges, which is what odd cycles and odd cliques add.

use petgraph::unionfind::UnionFind;

use super::Instance;
use crate::solve::Finding;

#[derive(Debug, Clone)]
pub(super) struct Floor {
    /// The i-th longest batch lasts at least as long as entry i.
    pub levels: Vec<i64>,
    /// Edges that need more batches than there may be.
    pub obstacle: Option<Finding>,
}

impl Floor {
    pub fn of(instance: &Instance) -> Self {
        let (mut levels, mut degrees) = (Vec::new(), vec![0; instance.port_count]);
        let mut components = UnionFind::<u32>::new(instance.port_count);
        // The vertices and the edges of each component, under its leader.
        let mut sizes = vec![(1u32, 0u32); instance.port_count];
        let order = instance.heaviest_first();
        for (earlier, &edge) in order.iter().enumerate() {
            let [u, v] = instance.ports[edge as usize];
            [u, v].into_iter().for_each(|end| degrees[end as usize] += 1);
            let [left, right] = [u, v].map(|end| sizes[components.find_mut(end) as usize]);
            let (vertices, edges) = if components.union(u, v) { (left.0 + right.0, left.1 + right.1) } else { left };
            let leader = components.find_mut(u);
            sizes[leader as usize] = (vertices, edges + 1);

            let busiest = if degrees[u as usize] >= degrees[v as usize] { u } else { v };
            let by_degree = degrees[busiest as usize];
            let by_matchings = (edges + 1).div_ceil(vertices / 2) as usize;
            let needed = (earlier + 1).div_ceil(instance.max_batch_size).max(by_degree).max(by_matchings);
            levels.resize(levels.len().max(needed), instance.weights()[edge as usize]);
            if needed > instance.max_batches {
                let to_blame = order[..=earlier].iter().map(|&edge| edge as usize).filter(|&edge| {
                    let ports = instance.ports[edge];
                    match needed {
                        _ if needed == by_degree => ports.contains(&busiest),
                        _ if needed == by_matchings => components.equiv(ports[0], leader),
                        _ => true,
                    }
                });
                let detail = format!("max_batches is {}, but these need {needed} batch(es)", instance.max_batches);
                return Self { levels, obstacle: Some(Finding::new("max_batches", detail, to_blame)) };
            }
        }
        Self { levels, obstacle: None }
    }

    pub fn total(&self) -> i64 {
        self.levels.iter().sum()
    }
}
