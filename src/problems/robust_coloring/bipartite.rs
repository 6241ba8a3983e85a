//! Bipartite graphs whose vertices all have the same greatest weight W (Dahal 2017, theorem 5.7), in O(n + m).
//!
//! With all weights at W, three batches regret W, which two never exceed. So some best batching has two. A connected
//! graph has only one such, but each further component can be turned over, and that changes the regret, which the
//! theorem overlooks. Then nothing is claimed, and the sides with the larger least weights go together, as they make
//! a batch long in any case.

use super::{Batching, Instance};
use crate::graph::Graph;
use crate::graph::classes::Forest;
use crate::solve::Finding;

pub(super) const NAME: &str = "bipartite-uniform";

/// The two sides as a batching, and whether that is proved best.
pub(super) fn two_sides(instance: &Instance, graph: &Graph) -> Result<(Batching, bool), Finding> {
    let low = instance.low();
    let high = instance.high();
    if let Some(other) = high.iter().position(|&weight| weight != high[0]) {
        return Err(Finding::new("max_weight", "these differ in max_weight", [0, other]));
    }
    let forest = Forest::spanning(graph);
    forest.is_bipartite().map_err(|(detail, cycle)| Finding::new("not_bipartite", detail, cycle))?;
    let mut labels = vec![0; graph.len()];
    let mut components = 0;
    for component in forest.order.chunk_by(|_, &next| forest.parent[next as usize] != next) {
        let vertices = component.iter().map(|&vertex| vertex as usize);
        let heavy_side = vertices.clone().max_by_key(|&vertex| low[vertex]).map_or(0, |vertex| forest.side(vertex));
        for vertex in vertices {
            labels[vertex] = u32::from(forest.side(vertex) != heavy_side);
        }
        components += 1;
    }
    Ok((instance.batching(labels), components == 1 || graph.edge_count() == 0))
}
