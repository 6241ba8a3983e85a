//! Lower bounds. The members of a clique lie one above another, so no layout is lower than the heaviest clique.

use super::{Instance, Layout};
use crate::engines::clique::SparseSearch;
use crate::graph::Graph;
use crate::problems::amounts::{gcd, round_up};
use crate::solve::{Budget, Finding, Incumbent, Step};

/// The exact search for the heaviest clique among listed conflicts. It resumes at the vertex where it was stopped.
pub(super) struct CliqueSearch<'a> {
    instance: &'a Instance,
    search: SparseSearch<'a>,
}

impl<'a> CliqueSearch<'a> {
    pub fn new(instance: &'a Instance, graph: &'a Graph) -> Self {
        Self { instance, search: SparseSearch::new("interval_coloring.cliques", graph, instance.weights()) }
    }

    /// Proves each clique that is heavier than the bound.
    pub fn run(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        self.search.resume(incumbent.bound(), budget, |clique| {
            prove_clique(self.instance, clique.iter().copied(), incumbent);
            Some(incumbent.bound())
        })
    }
}

/// Proves what can be read off in linear time: the pins, and the heaviest vertex, edge, resource and moment.
pub(super) fn prove_evident(instance: &Instance, incumbent: &Incumbent<Layout>) {
    incumbent.prove(instance.height(&instance.pinned_starts()));
    prove_heaviest(instance, instance.weights(), incumbent);
    if !instance.is_plain() {
        // Alignment can make a clique of many small vertices higher than a heavier one.
        let padded: Vec<i64> = instance.weights().iter().enumerate().map(|(v, &w)| instance.align_up(v, w)).collect();
        prove_heaviest(instance, &padded, incumbent);
    }
}

fn prove_heaviest(instance: &Instance, weights: &[i64], incumbent: &Incumbent<Layout>) {
    for clique in instance.conflicts().evident_cliques(|vertex| weights[vertex]) {
        prove_clique(instance, clique.into_iter().map(|vertex| vertex as usize), incumbent);
    }
}

/// Proves the height of a clique. If all its starts are multiples of one step, each member but the top one takes up
/// a whole number of steps.
fn prove_clique(instance: &Instance, clique: impl IntoIterator<Item = usize>, incumbent: &Incumbent<Layout>) {
    let weights = instance.weights();
    let mut members: Vec<usize> = clique.into_iter().filter(|&vertex| weights[vertex] > 0).collect();
    let step = members.iter().map(|&vertex| instance.alignment(vertex)).fold(0, gcd);
    let paddings = members.iter().map(|&vertex| round_up(weights[vertex], step) - weights[vertex]);
    let padding = paddings.clone().sum::<i64>() - paddings.max().unwrap_or(0);
    let height = members.iter().map(|&vertex| weights[vertex]).sum::<i64>() + padding;
    incumbent.prove(height);
    if let Some(capacity) = instance.capacity()
        && height > capacity
    {
        let detail = match (members.len(), padding) {
            (1, _) => "this alone is larger than the capacity",
            (_, 0) => "these all conflict with one another, and together are larger than the capacity",
            _ => "these all conflict with one another, and once aligned are together larger than the capacity",
        };
        members.sort_unstable();
        incumbent.refute_by(height - capacity, Finding::new("capacity", detail, members).measuring());
    }
}
