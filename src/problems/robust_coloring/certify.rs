//! Closes in on the maximum regret of one given batching: scenarios from below, proofs from above.

use super::Batching;
use super::pool::{Candidate, PoolView};
use super::separation::Separator;
use crate::engines::params;
use crate::solve::{Budget, Step};

params! {
    struct Params in "robust_coloring.certify" {
        /// The work of the first round: at least this, and this for each entry of the conflicts. Each round doubles it.
        first_round: u64 = 1 << 18,
        first_round_per_entry: u64 = 64,
    }
}

/// Offers one batching with ever lower upper bounds, until its maximum regret is known exactly. If it `is_best` of all
/// batchings, any regret found for it bounds the optimum.
pub(super) fn certify(
    pool: &PoolView,
    finder: &'static str,
    batching: &Batching,
    is_best: bool,
    budget: &Budget,
) -> Step {
    let report = |candidate: &mut Candidate| {
        candidate.lower_bound = candidate.lower_bound.max(pool.worst_case(batching).0);
        candidate.upper_bound = candidate.upper_bound.min(pool.evident_upper_bound(batching));
        pool.submit(finder, batching, candidate.upper_bound);
        if is_best {
            pool.prove(candidate.lower_bound);
        }
    };
    let mut candidate = pool.candidate(finder, batching.clone());
    report(&mut candidate);
    let conflicts = pool.instance.conflicts();
    let mut separator = conflicts.explicit(budget)?.map(|graph| Separator::new(pool, graph, budget.random(0)));
    let mut round = Params::get().first_round.max(Params::get().first_round_per_entry * conflicts.size() as u64);
    let mut low_is_solved = false;
    while !candidate.is_settled() && (separator.is_some() || !low_is_solved) {
        budget.check()?;
        low_is_solved = low_is_solved || pool.improve_all_low(&budget.share(0.5).slice(round)).is_ok();
        report(&mut candidate);
        if let Some(separator) = &mut separator
            && !candidate.is_settled()
        {
            separator.examine(&mut candidate, i64::MAX, &budget.slice(round));
            report(&mut candidate);
        }
        round = round.saturating_mul(2);
    }
    Ok(())
}
