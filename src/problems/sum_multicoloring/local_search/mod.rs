//! Local search: [simulated annealing](crate::engines::annealing), run again and again on every thread.
//!
//! There are four neighbourhoods, each in a file of its own. A *run* takes one or more of them in a row, from a
//! stricter model to a looser, and [`multistart`] decides which runs to make and for how long.

mod activity_list;
mod annealer;
mod composites;
mod ejection_chain;
mod insertion;
mod multistart;
mod partial_coloring;
mod plans;
mod sequence;
mod slots;

use self::multistart::Multistart;
use super::view::ScheduleView;
use super::{Instance, greedy};
use crate::engines::annealing::Clock;
use crate::graph::Graph;
use crate::solve::{Budget, Guarantee, Halt, Run, Task, portfolio};

const NAME: &str = "local-search";

/// The named algorithm.
pub(super) fn local_search(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let view = &ScheduleView::of(instance, run.incumbent);
    let budget = run.budget;
    greedy::offer_first(view, NAME, &budget.share(0.5));
    let graph = instance.conflicts().explicit(budget)?;
    budget.check()?;
    portfolio(budget, searches(view, graph, budget))?;
    Ok(None)
}

/// A search for each thread, from the incumbent. None if the instance is too large for every neighbourhood.
pub(super) fn searches<'a>(view: &'a ScheduleView, graph: Option<&'a Graph>, budget: &Budget) -> Vec<Task<'a>> {
    let clock = Clock::new(budget);
    let searches = (0..budget.threads()).filter_map(|thread| Multistart::new(view, graph, clock, thread, budget));
    searches.map(|mut search| Task::resumable(1.0, move |turn| view.after_turn(search.resume(turn)))).collect()
}
