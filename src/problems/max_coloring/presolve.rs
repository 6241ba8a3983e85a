//! Makes the kernel: contracts the units, takes a first look for cliques, and sets the easy vertices aside.

use super::bounds::{CliqueLevels, evident_levels};
use super::infeasible::prove_levels;
use super::kernel::{EASY_VERTICES, Kernel, KernelView, Presolved};
use super::{Batching, Instance};
use crate::engines::params;
use crate::graph::Graph;
use crate::solve::{Budget, Incumbent, Step};

params! {
    struct Params in "max_coloring.presolve" {
        /// The shares of the budget that the first look for cliques, and the reduction, may take.
        clique_share: f64 = 0.05,
        reduction_share: f64 = 0.1,
    }
}

/// Bounds and reduces the instance. `None` if it has too many conflicts to list.
pub(super) fn presolve<'a>(
    instance: &'a Instance,
    incumbent: &'a Incumbent<Batching>,
    budget: &Budget,
) -> Step<Option<KernelView<'a>>> {
    let Some(graph) = instance.conflicts().explicit(budget)? else { return Ok(None) };
    let mut whole = kernel_of_all_units(instance, graph, budget)?;
    whole.floor = CliqueLevels::at_a_glance(&whole, &budget.share(Params::get().clique_share));
    prove_levels(instance, &whole.floor, incumbent);
    budget.check()?;
    let aside = match EASY_VERTICES.under(&instance.rules().in_force()) {
        Some(easy_vertices) => easy_vertices(&whole, &budget.share(Params::get().reduction_share)),
        None => Vec::new(),
    };
    Ok(Some(KernelView::new(incumbent, Presolved::new(instance, whole, aside, budget)?)))
}

/// A kernel from which nothing is set aside. `graph` lists the instance's conflicts.
pub(super) fn unreduced<'a>(
    instance: &'a Instance,
    graph: &Graph,
    incumbent: &'a Incumbent<Batching>,
    budget: &Budget,
) -> Step<KernelView<'a>> {
    let whole = kernel_of_all_units(instance, graph, budget)?;
    Ok(KernelView::new(incumbent, Presolved::new(instance, whole, Vec::new(), budget)?))
}

fn kernel_of_all_units(instance: &Instance, graph: &Graph, budget: &Budget) -> Step<Kernel> {
    let units = instance.heaviest_first();
    let graph = if instance.has_units() { contracted(instance, graph) } else { graph.induced(units, budget)? };
    let weights = units.iter().map(|&unit| instance.unit_weight(unit as usize)).collect();
    let loads = units.iter().map(|&unit| instance.unit_load(unit as usize)).collect();
    Ok(Kernel::new(graph, weights, loads, instance.limits().clone(), evident_levels(instance).clone()))
}

/// The conflicts between units, numbered as in [`Instance::heaviest_first`].
fn contracted(instance: &Instance, graph: &Graph) -> Graph {
    let mut unit_of = vec![0; instance.len()];
    for (&unit, number) in instance.heaviest_first().iter().zip(0..) {
        for vertex in instance.unit(unit as usize) {
            unit_of[vertex] = number;
        }
    }
    let edges: Vec<[u32; 2]> = graph.edges().map(|(u, v)| [unit_of[u], unit_of[v]]).collect();
    Graph::new(instance.heaviest_first().len(), &edges)
}
