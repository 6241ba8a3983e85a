//! First-fit down a forest (Lucarelli, Milis and Paschos, algorithm 1), in O(m log m).
//!
//! Each vertex gives the edges to its children, heaviest first, the first batches that the edge to its parent leaves
//! free. That takes exactly Δ batches, and the i-th lasts no longer than level i - 1 of the rank bound, so the total is
//! below twice the optimum.

use super::Instance;
use crate::graph::Lists;
use crate::solve::{Budget, Finding, Halt};

const UNPLACED: u32 = u32::MAX;

/// The batch of each edge. A self-loop counts as an edge to a leaf.
pub(super) fn tree_first_fit(instance: &Instance, budget: &Budget) -> Result<Vec<u32>, Halt> {
    let uses = instance.heaviest_first().iter().flat_map(|&edge| instance.ports[edge as usize].map(|end| (end, edge)));
    let incident = Lists::grouped(instance.port_count, uses);
    let mut labels = vec![UNPLACED; instance.len()];
    let mut is_reached = vec![false; instance.port_count];
    let mut waiting = Vec::new();
    for root in 0..instance.port_count {
        if !std::mem::replace(&mut is_reached[root], true) {
            waiting.push((root, UNPLACED));
        }
        while let Some((vertex, taken)) = waiting.pop() {
            budget.spend(32 * incident[vertex].len())?;
            let mut batch = 0;
            for edge in incident[vertex].iter().map(|&edge| edge as usize) {
                if labels[edge] != UNPLACED {
                    continue;
                }
                let [u, v] = instance.ports[edge];
                let child = (u ^ v) as usize ^ vertex;
                if std::mem::replace(&mut is_reached[child], true) {
                    let detail = "the graph is no forest; this edge lies on a cycle";
                    return Err(Finding::new("not_a_forest", detail, [edge]).into());
                }
                labels[edge] = batch + u32::from(batch >= taken);
                waiting.push((child, labels[edge]));
                batch += 1;
            }
        }
    }
    if Lists::by_label(instance.max_degree, &labels).iter().any(|batch| batch.len() > instance.max_batch_size) {
        return Err(Finding::new("max_batch_size", "its batches here are larger than max_batch_size", []).into());
    }
    Ok(labels)
}
