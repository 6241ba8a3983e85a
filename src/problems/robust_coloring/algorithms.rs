//! The table of algorithms, and those of them that are a few lines.

use super::Instance;
use super::auto::auto;
use super::bipartite::two_sides;
use super::certify::certify;
use super::contest::Contest;
use super::pricing::branch_and_price;
use crate::problems::max_coloring;
use crate::solve::{Algorithm, Finding, Guarantee, Halt, Run};

/// The work that `bipartite-uniform` spends on the regret of its batching, which is as hard to find as any other.
const CERTIFYING_WORK: u64 = 1 << 27;

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph",
        guarantee: "a proved limit and a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: auto,
    },
    Algorithm {
        name: "bipartite-uniform",
        applies_to: "bipartite graphs with one max_weight for all",
        guarantee: "the best batching, if the graph is connected",
        complexity: "O(n + m), and a fixed effort for the limit",
        reference: "Dahal 2017, section 5.2",
        supports: &[],
        run: bipartite_uniform,
    },
    Algorithm {
        name: "midpoint",
        applies_to: "any graph",
        guarantee: "a proved limit",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: midpoint,
    },
    Algorithm {
        name: "branch-and-price",
        applies_to: "any graph; columns are generated on up to 128 vertices",
        guarantee: "optimal, if it ends",
        complexity: "exponential",
        reference: "Dahal 2017, sections 5.3 and 5.4",
        supports: &[],
        run: branch_and_price,
    },
];

fn bipartite_uniform(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let too_many = || Finding::new("not_bipartite", "the resources and spans imply too many pairs to list", []);
    let (batching, is_best) = two_sides(instance, instance.conflicts().explicit(run.budget)?.ok_or_else(too_many)?)?;
    let contest = Contest::open(instance, run.incumbent, run.budget);
    _ = certify(&contest, "bipartite-uniform", &batching, is_best, &run.budget.slice(CERTIFYING_WORK));
    // The ratio is of the objective, which is the regret itself only once the worst case has met it.
    Ok((is_best && run.incumbent.objective() == run.incumbent.bound()).then_some(1.0))
}

/// Max-coloring on the middle of each range, for up to half the budget; the rest goes to the regret of the result.
fn midpoint(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let contest = Contest::open(instance, run.incumbent, run.budget);
    let middle = max_coloring::Instance::new(instance.conflicts().clone(), instance.doubled_midpoints());
    if let Some(best) = middle.ok().and_then(|middle| middle.solve_within(None, None, &run.budget.share(0.5)).best) {
        certify(&contest, "midpoint", &instance.batching(best.solution.labels().to_vec()), false, run.budget)?;
    }
    Ok(None)
}
