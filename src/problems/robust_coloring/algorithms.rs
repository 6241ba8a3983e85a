//! The table of algorithms, and those of them that are a few lines.

use super::auto::auto;
use super::bipartite::{self, two_sides};
use super::certify::certify;
use super::pool::PoolView;
use super::{Instance, branch_and_price};
use crate::engines::params;
use crate::problems::max_coloring;
use crate::solve::{Algorithm, Finding, Guarantee, Halt, Run};

params! {
    struct Params in "robust_coloring.named" {
        /// The work that `bipartite-uniform` spends on the regret of its batching, which is as hard to find as any
        /// other.
        certifying_work: u64 = 1 << 27,
        /// The share of the budget in which `midpoint` finds its batching. The rest goes to the regret of that.
        midpoint_share: f64 = 0.5,
    }
}

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph",
        guarantee: "a proved upper bound and a proved lower bound",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: auto,
    },
    Algorithm {
        name: bipartite::NAME,
        applies_to: "bipartite graphs with one max_weight for all",
        guarantee: "the best batching, if the graph is connected",
        complexity: "O(n + m), and a fixed effort for the upper bound",
        reference: "Dahal 2017, section 5.2",
        supports: &[],
        run: bipartite_uniform,
    },
    Algorithm {
        name: "midpoint",
        applies_to: "any graph",
        guarantee: "a proved upper bound",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: midpoint,
    },
    Algorithm {
        name: branch_and_price::NAME,
        applies_to: "up to 128 vertices; on more, the heuristics of `auto` answer under their own names",
        guarantee: "optimal, if it ends",
        complexity: "exponential",
        reference: "Dahal 2017, sections 5.3 and 5.4",
        supports: &[],
        run: branch_and_price::branch_and_price,
    },
];

fn bipartite_uniform(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let too_many = || Finding::new("not_bipartite", "the resources and spans imply too many pairs to list", []);
    let (batching, is_best) = two_sides(instance, instance.conflicts().explicit(run.budget)?.ok_or_else(too_many)?)?;
    let pool = PoolView::open(instance, run.incumbent, run.budget);
    _ = certify(&pool, bipartite::NAME, &batching, is_best, &run.budget.slice(Params::get().certifying_work));
    // The ratio is of the objective, which is the regret itself only once the worst case has met it.
    Ok((is_best && run.incumbent.objective() == run.incumbent.bound()).then_some(1.0))
}

/// Max-coloring on the middle of each range.
fn midpoint(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let pool = PoolView::open(instance, run.incumbent, run.budget);
    if let Ok(middle) = max_coloring::Instance::new(instance.conflicts().clone(), instance.doubled_midpoints())
        && let Some(best) = middle.solve_within(None, None, &run.budget.share(Params::get().midpoint_share)).best
    {
        certify(&pool, "midpoint", &instance.batching(best.solution.labels().to_vec()), false, run.budget)?;
    }
    Ok(None)
}
