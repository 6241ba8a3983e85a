//! Best-fit on a chordal graph (Raman 2007, 4.2.3). No ratio is known. O(m + n log n).
//!
//! In elimination order each vertex takes the shortest free batch that is long enough, or else lengthens the longest
//! free one. Raman's always takes the longest free batch, which a later, heavier vertex may need. A batch is opened
//! only when none is free, so there are as few as the graph allows.

use std::collections::BTreeSet;

use crate::graph::{Graph, chordal};
use crate::problems::max_coloring::Instance;
use crate::problems::max_coloring::named::{listed_graph, refusal};
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

pub const BEST_FIT: &str = "best-fit";

pub fn best_fit(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let graph = listed_graph(instance, run.budget)?;
    let order = chordal::elimination_order(graph, run.budget)?
        .map_err(|failure| refusal(("these form a cycle with no chord".into(), failure.cycle(graph))))?;
    instance.offer(run.incumbent, BEST_FIT, best_fit_labels(graph, instance.weights(), &order, run.budget)?);
    Ok(None)
}

pub fn best_fit_labels(graph: &Graph, weights: &[i64], order: &[u32], budget: &Budget) -> Step<Vec<u32>> {
    let mut labels = vec![u32::MAX; graph.len()];
    let mut closed_to = Vec::new();
    let mut by_duration: BTreeSet<(i64, u32)> = BTreeSet::new();
    for &vertex in order {
        budget.spend(60 + 8 * graph.degree(vertex as usize))?;
        for neighbor in graph.neighbors(vertex as usize) {
            if let Some(closed) = closed_to.get_mut(labels[neighbor] as usize) {
                *closed = Some(vertex);
            }
        }
        let weight = weights[vertex as usize];
        let long_enough = by_duration.range((weight, 0)..);
        let too_short = by_duration.range(..(weight, 0)).rev();
        let free = long_enough.chain(too_short).find(|&&(_, batch)| closed_to[batch as usize] != Some(vertex)).copied();
        let (duration, batch) = free.unwrap_or((0, closed_to.len() as u32));
        closed_to.resize(closed_to.len().max(batch as usize + 1), None);
        by_duration.remove(&(duration, batch));
        by_duration.insert((duration.max(weight), batch));
        labels[vertex as usize] = batch;
    }
    Ok(labels)
}
