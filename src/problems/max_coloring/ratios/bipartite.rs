//! Bipartite graphs: the best of a batching into two, one into three and one into four. O((m + n) log n).
//!
//! With w₁ ≥ w₂ ≥ w₃ the optimum's longest batches, they cost at most 2w₁, w₁ + 2w₂ and w₁ + w₂ + 2w₃. Taken 1, 2 and 4
//! times these add up to 8(w₁ + w₂ + w₃), so the best is within 8/7 (Raman 2007, theorem 3.4.11, whose multipliers are
//! misprinted).

use crate::graph::classes::Forest;
use crate::problems::max_coloring::Instance;
use crate::problems::max_coloring::classes::{best_split, two_color};
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::named::{listed_graph, refusal};
use crate::problems::max_coloring::presolve::unreduced;
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

pub const BIPARTITE: &str = "bipartite-8-7";

pub fn bipartite_8_7(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let graph = listed_graph(instance, run.budget)?;
    Forest::spanning(graph).is_bipartite().map_err(refusal)?;
    let view = unreduced(instance, graph, run.incumbent, run.budget)?;
    for labels in three_candidates(&view.kernel, run.budget)? {
        view.offer(BIPARTITE, &labels);
    }
    Ok(Some(8.0 / 7.0))
}

/// The three batchings of a bipartite kernel.
pub fn three_candidates(kernel: &Kernel, budget: &Budget) -> Step<[Vec<u32>; 3]> {
    let graph = &kernel.graph;
    let mut two = vec![0; kernel.len()];
    two_color(graph, |_| true, 0, &mut two);

    let mut in_first = vec![false; kernel.len()];
    for vertex in 0..kernel.len() {
        in_first[vertex] = !graph.neighbors(vertex).any(|other| in_first[other]);
    }
    let mut three = vec![0; kernel.len()];
    two_color(graph, |vertex| !in_first[vertex], 1, &mut three);

    let heavy = best_split(kernel, |split| split.second.saturating_add(2 * split.third), budget)?.heavy;
    let mut four = vec![0; kernel.len()];
    two_color(graph, |vertex| vertex < heavy, 0, &mut four);
    two_color(graph, |vertex| vertex >= heavy, 2, &mut four);
    Ok([two, three, four])
}
