//! Local search: simulated annealing, run again and again on every thread.
//!
//! There are four neighbourhoods, each in a file of its own. A *run* takes one or more of them in a row, from a
//! stricter model to a looser, and [`searcher`] decides which runs to make and for how long.

mod annealer;
mod clock;
mod crews;
mod plans;
mod push;
mod regroup;
mod reorder;
mod searcher;
mod slots;
mod tide;
mod timetable;

use self::clock::Clock;
use self::searcher::Searcher;
use super::Instance;
use super::attempt::Attempt;
use crate::graph::Graph;
use crate::solve::{Budget, Guarantee, Halt, Run, Task, portfolio};

const NAME: &str = "local-search";

/// The named algorithm.
pub(super) fn local_search(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let (attempt, budget) = (Attempt::of(instance, run.incumbent), run.budget);
    instance.offer_first(attempt, NAME, &budget.share(0.5));
    let graph = instance.conflicts().explicit(budget)?;
    budget.check()?;
    portfolio(budget, searches(attempt, graph, budget))?;
    Ok(None)
}

/// A search for each thread, from the incumbent. None if the instance is too large for every neighbourhood.
pub(super) fn searches<'a>(attempt: Attempt<'a>, graph: Option<&'a Graph>, budget: &Budget) -> Vec<Task<'a>> {
    let clock = Clock::new(budget);
    let searchers = (0..budget.threads()).filter_map(|thread| Searcher::new(attempt, graph, clock, thread, budget));
    searchers.map(|mut searcher| Task::resumable(1.0, move |turn| searcher.run(turn))).collect()
}
