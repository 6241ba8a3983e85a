//! Lower bounds. Each holds with preemption, and so in all three models.
//!
//! The jobs of a clique run one at a time, so any partition into cliques gives a bound: the sum of what each clique
//! would cost on a machine of its own. A limit on machines gives another, and small instances get a third.

mod cliques;
mod prefixes;
mod queue;
mod reshaping;

pub(super) use self::prefixes::by_prefixes;
pub(super) use self::reshaping::Reshaping;
use super::attempt::Attempt;
use crate::solve::Budget;

/// Proves the bounds that take near-linear time, as far as the budget goes.
pub(super) fn prove_first(attempt: Attempt, budget: &Budget) {
    let instance = attempt.instance;
    attempt.prove(instance.jobs().iter().map(|job| job.least_cost()).sum());
    // A small instance gets its bounds even when a proof elsewhere or a short time limit has ended the budget.
    let unlimited = Budget::unlimited();
    let budget = if instance.conflicts().size() < 1000 { &unlimited } else { budget };
    let on_machines = |machines| queue::least_cost(&mut instance.jobs().to_vec(), machines, budget);
    if let Some(Ok(bound)) = instance.machines().map(on_machines) {
        attempt.prove(bound);
    }
    if let Ok(bound) =
        cliques::partition(instance, budget).and_then(|cliques| cliques::cost(instance, &cliques, budget))
    {
        attempt.prove(bound);
    }
}
