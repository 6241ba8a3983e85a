//! The table of algorithms, and those of them that are a few lines.

use super::Instance;
use super::auto::{auto, local_search};
use super::trees::tree_first_fit;
use crate::solve::{Algorithm, Guarantee, Halt, Run};

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph, any limits",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: auto,
    },
    Algorithm {
        name: "greedy",
        applies_to: "any graph",
        guarantee: "2, without max_batch_size",
        complexity: "O(m log m + m Δ / 64)",
        reference: "Kesselman and Kogan 2007; Lucarelli, Milis and Paschos, section 2",
        supports: &[],
        run: greedy,
    },
    Algorithm {
        name: "tree-first-fit",
        applies_to: "forests",
        guarantee: "2, with exactly Δ batches",
        complexity: "O(m log m)",
        reference: "Lucarelli, Milis and Paschos, algorithm 1",
        supports: &[],
        run: |instance, run| down_the_trees(instance, "tree-first-fit", run),
    },
    Algorithm {
        name: "tree-3-2",
        applies_to: "forests",
        guarantee: "3/2",
        complexity: "O(m log m + m Δ / 64)",
        reference: "Lucarelli, Milis and Paschos, theorem 1",
        supports: &[],
        run: tree_3_2,
    },
    Algorithm {
        name: "local-search",
        applies_to: "any graph, any limits",
        guarantee: "none",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: local_search,
    },
];

fn greedy(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    Ok(offer_greedy(instance, "greedy", run)?.then_some(2.0))
}

/// Returns whether the limits left it alone, so that its ratio holds.
fn offer_greedy(instance: &Instance, name: &'static str, run: &Run<Instance>) -> Result<bool, Halt> {
    let labels = instance.greedy(run.budget);
    let in_time = run.budget.check();
    let Some(labels) = labels else { return Ok(in_time.map(|()| false)?) };
    let is_optimal = instance.offer(run.incumbent, name, labels) == run.incumbent.bound();
    Ok(is_optimal || in_time.map(|()| instance.max_batch_size >= instance.len())?)
}

fn down_the_trees(instance: &Instance, name: &'static str, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let labels = tree_first_fit(instance, run.budget)?;
    if instance.max_degree <= instance.max_batches {
        instance.offer(run.incumbent, name, labels);
    }
    Ok(Some(2.0))
}

/// One of the two is good when the heaviest edge is a large part of the optimum, and the other when it is small.
fn tree_3_2(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let alone = down_the_trees(instance, "tree-3-2", run)?;
    let is_optimal = run.incumbent.objective() == run.incumbent.bound();
    Ok(if is_optimal || offer_greedy(instance, "tree-3-2", run)? { Some(1.5) } else { alone })
}
