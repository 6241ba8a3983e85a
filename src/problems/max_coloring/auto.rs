//! The plan of `auto`.

use super::bounds::CliqueLevels;
use super::branch_and_bound::BranchAndBound;
use super::kernel::Arena;
use super::local_search::LocalSearch;
use super::{Batching, Instance};
use crate::problems::{Guarantee, Halt, Run};
use crate::search::{Budget, Incumbent, Step, Task, portfolio};

/// The work that branch and bound gets before any thread starts: enough for a dozen vertices or two.
const FIRST_TRY: u64 = 100_000;

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    improve(instance, run.incumbent, run.budget)?;
    Ok(None)
}

/// Raises the bound and lowers the cost until they meet or the budget ends.
pub(super) fn improve(instance: &Instance, incumbent: &Incumbent<Batching>, budget: &Budget) -> Step {
    let Some(arena) = &Arena::new(instance, incumbent, budget)? else { return Ok(()) };
    let mut exact = BranchAndBound::new(&arena.kernel);
    if let Some(exact) = &mut exact {
        _ = exact.resume(arena, &budget.slice(FIRST_TRY));
    }
    budget.check()?;

    let mut tasks = Vec::new();
    for stream in (0..budget.threads()).filter(|_| LocalSearch::can_hold(arena)) {
        let mut search = LocalSearch::new(budget.random(stream as u64));
        tasks.push(Task::resumable(1.0, move |turn| search.resume(arena, turn)));
    }
    if crate::tune!("prove", 1.0) > 0.0 {
        let mut cliques = CliqueLevels::default();
        tasks.push(Task::restarting(0.05, move |turn| cliques.resume(arena, turn)));
        tasks.extend(exact.map(|mut exact| Task::resumable(0.05, move |turn| exact.resume(arena, turn))));
    }
    portfolio(budget, tasks)
}

pub(super) fn first_fit(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    if let Some(labels) = super::first_fit::first_fit(instance, instance.heaviest_first(), run.budget) {
        instance.offer(run.incumbent, "first-fit", labels);
    }
    Ok(None)
}
