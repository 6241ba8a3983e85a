//! Exact algorithms for paths, cycles, forests and cactus paths.
//!
//! All rest on one view of the problem. Fix the batches' durations, longest first: the *profile*. Each vertex may then
//! use the batches that are long enough for it, and whether that list colouring exists is easy to decide on these
//! graphs. A longer batch never hurts, so the task is to find the cheapest profile in an upward-closed set.

mod elimination;
mod forest;
mod profile;
mod sides;
mod subcubic;
mod three_batches;

pub(super) use three_batches::{best_split, two_color};

use petgraph::unionfind::UnionFind;

use super::Instance;
use super::kernel::{Kernel, KernelView};
use super::named::{listed_graph, refusal};
use super::presolve::unreduced;
use crate::engines::params;
use crate::graph::Graph;
use crate::graph::classes::{Evidence, Forest, degree_at_most};
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

pub(super) const PATH: &str = "path-exact";
pub(super) const CYCLE: &str = "cycle-exact";
pub(super) const BINARY_TREE: &str = "binary-tree-exact";
pub(super) const CACTUS_PATH: &str = "cactus-path-exact";
pub(super) const TREE: &str = "tree-exact";
pub(super) const TREE_PTAS: &str = "tree-ptas";
/// What `auto` calls the same method on any other graph of degree at most 3, such as a ladder.
const SUBCUBIC: &str = "subcubic-exact";

params! {
    struct Params in "max_coloring.classes" {
        /// The share of the budget that `auto` gives an algorithm whose worst case is slow, before it searches instead.
        share: f64 = 0.8,
    }
}

/// Solves the kernel outright if it is in one of the classes.
pub(super) fn solve_if_recognised(view: &KernelView, budget: &Budget) -> Step {
    let kernel = &view.kernel;
    let graph = &kernel.graph;
    if 2 * graph.edge_count() > 3 * graph.len() {
        return Ok(());
    }
    let mut components = UnionFind::<u32>::new(graph.len());
    let acyclic = graph.edges().all(|(u, v)| components.union(u as u32, v as u32));
    let bounded = &budget.share(Params::get().share);
    let (name, labels) = match ((0..graph.len()).map(|vertex| graph.degree(vertex)).max(), acyclic) {
        (None, _) => ("reduction", Some(Vec::new())),
        (Some(..=2), true) => (PATH, of_degree_three(kernel, budget)?),
        (Some(..=2), false) => (CYCLE, of_degree_three(kernel, budget)?),
        (Some(3), true) => (BINARY_TREE, of_degree_three(kernel, bounded)?),
        (Some(3), false) => {
            let is_cactus_path = Forest::spanning(graph).is_cactus_path().is_ok();
            (if is_cactus_path { CACTUS_PATH } else { SUBCUBIC }, of_degree_three(kernel, bounded)?)
        }
        (_, true) => (TREE, Some(forest::solve(graph, &kernel.weights, &kernel.floor, bounded)?)),
        (_, false) => return Ok(()),
    };
    if let Some(labels) = labels {
        view.offer_optimal(name, &labels);
    }
    Ok(())
}

/// An optimal batching when no degree is above 3, unless the graph is too tangled. Forests and cacti never are.
fn of_degree_three(kernel: &Kernel, budget: &Budget) -> Step<Option<Vec<u32>>> {
    let graph = &kernel.graph;
    if graph.edges().any(|(u, v)| graph.degree(u) == 3 && graph.degree(v) == 3) {
        return subcubic::solve(kernel, budget);
    }
    three_batches::solve(kernel, budget).map(Some)
}

pub(super) fn path_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let in_class = |graph: &Graph| degree_at_most(graph, 2).and_then(|()| is_forest(graph));
    exact(instance, run, PATH, in_class, of_degree_three)
}

pub(super) fn cycle_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    exact(instance, run, CYCLE, |graph| degree_at_most(graph, 2), of_degree_three)
}

pub(super) fn binary_tree_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let in_class = |graph: &Graph| degree_at_most(graph, 3).and_then(|()| is_forest(graph));
    exact(instance, run, BINARY_TREE, in_class, of_degree_three)
}

pub(super) fn cactus_path_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    exact(instance, run, CACTUS_PATH, |graph| Forest::spanning(graph).is_cactus_path(), of_degree_three)
}

pub(super) fn tree_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let solve = |kernel: &Kernel, budget: &Budget| {
        forest::solve(&kernel.graph, &kernel.weights, &kernel.floor, budget).map(Some)
    };
    exact(instance, run, TREE, is_forest, solve)
}

pub(super) fn tree_ptas(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let graph = listed_graph(instance, run.budget)?;
    is_forest(graph).map_err(refusal)?;
    let view = unreduced(instance, graph, run.incumbent, run.budget)?;
    view.offer(TREE_PTAS, &forest::approximate(&view.kernel, run.options.epsilon, run.budget)?);
    Ok(Some(1.0 + run.options.epsilon.max(0.0)))
}

fn is_forest(graph: &Graph) -> Result<(), Evidence> {
    Forest::spanning(graph).is_whole_graph()
}

fn exact(
    instance: &Instance,
    run: &Run<Instance>,
    name: &'static str,
    in_class: impl Fn(&Graph) -> Result<(), Evidence>,
    solve: impl Fn(&Kernel, &Budget) -> Step<Option<Vec<u32>>>,
) -> Result<Guarantee, Halt> {
    let graph = listed_graph(instance, run.budget)?;
    in_class(graph).map_err(refusal)?;
    let view = unreduced(instance, graph, run.incumbent, run.budget)?;
    let Some(labels) = solve(&view.kernel, run.budget)? else { return Ok(None) };
    view.offer_optimal(name, &labels);
    Ok(Some(1.0))
}
