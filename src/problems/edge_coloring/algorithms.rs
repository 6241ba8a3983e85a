//! The table of algorithms, and those of them that are a few lines.

use super::Instance;
use super::auto::{auto, local_search};
use super::instance::{MAX_BATCH_SIZE, MAX_BATCHES};
use super::trees::tree_first_fit;
use crate::solve::{Algorithm, Guarantee, Halt, Run};

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph, any limits",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[MAX_BATCH_SIZE, MAX_BATCHES],
        run: auto,
    },
    Algorithm {
        name: "greedy",
        applies_to: "any graph",
        guarantee: "2, without max_batch_size",
        complexity: "O(m log m + m Δ / 64)",
        reference: "Kesselman and Kogan 2007; Lucarelli, Milis and Paschos, section 2",
        supports: &[MAX_BATCH_SIZE, MAX_BATCHES],
        run: greedy,
    },
    Algorithm {
        name: "tree-first-fit",
        applies_to: "forests",
        guarantee: "2, with exactly Δ batches",
        complexity: "O(m log m)",
        reference: "Lucarelli, Milis and Paschos, algorithm 1",
        supports: &[MAX_BATCH_SIZE, MAX_BATCHES],
        run: |instance, run| offer_tree_first_fit(instance, "tree-first-fit", run),
    },
    Algorithm {
        name: "tree-3-2",
        applies_to: "forests",
        guarantee: "3/2",
        complexity: "O(m log m + m Δ / 64)",
        reference: "Lucarelli, Milis and Paschos, theorem 1",
        supports: &[MAX_BATCH_SIZE, MAX_BATCHES],
        run: tree_3_2,
    },
    Algorithm {
        name: "local-search",
        applies_to: "any graph, any limits",
        guarantee: "none",
        complexity: "the time limit",
        reference: "",
        supports: &[MAX_BATCH_SIZE, MAX_BATCHES],
        run: local_search,
    },
];

fn greedy(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    Ok(offer_greedy(instance, "greedy", run)?.then_some(2.0))
}

/// Returns whether the limits left it alone, so that its ratio holds.
fn offer_greedy(instance: &Instance, name: &'static str, run: &Run<Instance>) -> Result<bool, Halt> {
    let Some(labels) = instance.greedy(run.budget) else {
        run.budget.check()?;
        return Ok(false);
    };
    // The budget is asked first, as an optimal offer ends it.
    let in_time = run.budget.check();
    if instance.offer(run.incumbent, name, labels) == run.incumbent.bound() {
        return Ok(true);
    }
    in_time?;
    Ok(instance.rules_in_force().first_unsupported(&[MAX_BATCHES]).is_none())
}

fn offer_tree_first_fit(instance: &Instance, name: &'static str, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let labels = tree_first_fit(instance, run.budget)?;
    if instance.max_degree <= instance.max_batches {
        instance.offer(run.incumbent, name, labels);
    }
    Ok(Some(2.0))
}

/// One of the two is good when the heaviest edge is a large part of the optimum, and the other when it is small.
fn tree_3_2(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let alone = offer_tree_first_fit(instance, "tree-3-2", run)?;
    let is_optimal = run.incumbent.objective() == run.incumbent.bound();
    Ok(if is_optimal || offer_greedy(instance, "tree-3-2", run)? { Some(1.5) } else { alone })
}
