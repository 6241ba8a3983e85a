//! Lower bounds. Each is that of a relaxation with preemption, so it holds in all three models and under any rules.
//!
//! The jobs of a clique run one at a time, so any partition into cliques gives a bound: the sum of what each clique
//! would cost on a machine of its own. A limit on machines gives another, and small instances get a third.

mod cliques;
mod machines;
mod partition_search;
mod prefixes;

pub(super) use self::partition_search::PartitionSearch;
pub(super) use self::prefixes::by_prefixes;
use super::view::ScheduleView;
use crate::solve::Budget;

/// Proves the bounds that take near-linear time, as far as the budget goes.
pub(super) fn prove_first(view: &ScheduleView, budget: &Budget) {
    let instance = view.instance;
    view.prove_cost(instance.jobs().iter().map(|job| job.least_cost()).sum());
    // A small instance gets its bounds even when a proof elsewhere or a short time limit has ended the budget.
    let unlimited = Budget::unlimited();
    let budget = if instance.conflicts().size() < 1000 { &unlimited } else { budget };
    if let Some(count) = instance.machines()
        && let Ok(bound) = machines::least_cost(&mut instance.jobs().to_vec(), count, budget)
    {
        view.prove_cost(bound);
    }
    if let Ok(clique_of) = cliques::partition(instance, budget)
        && let Ok(bound) = cliques::cost(instance, &clique_of, budget)
    {
        view.prove_cost(bound);
    }
}
