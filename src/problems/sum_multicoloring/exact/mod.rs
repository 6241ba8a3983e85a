//! Exact search on small instances: a branch and bound for each model, all on one bound.

mod rounds;
mod small;
mod starts;
mod units;

use self::small::Small;
use super::view::ScheduleView;
use super::{Instance, Model};
use crate::graph::Graph;
use crate::solve::{Budget, Step};

const NAME: &str = "branch-and-bound";
/// The most vertices at which each search has some hope of ending. They also bound the depth of its recursion.
const MOST_IN_ROUNDS: usize = 40;
const MOST_BY_STARTS: usize = 26;

/// Whether [`solve`] takes the instance.
pub(super) fn applies(instance: &Instance) -> bool {
    match model(instance) {
        Model::CoScheduling => instance.len() <= MOST_IN_ROUNDS,
        Model::NonPreemptive => instance.len() <= MOST_BY_STARTS,
        Model::Preemptive => units::applies(instance),
    }
}

/// Offers an optimal schedule, unless the incumbent is one, and proves it.
pub(super) fn solve(view: &ScheduleView, graph: &Graph, budget: &Budget) -> Step {
    let small = &Small::new(view, graph, budget);
    match model(view.instance) {
        Model::CoScheduling => rounds::search(small)?,
        Model::NonPreemptive => starts::search(small)?,
        Model::Preemptive => units::search(small)?,
    }
    view.prove_cost(view.objective().into());
    Ok(())
}

/// Where the models agree, the search over batches is the fastest.
fn model(instance: &Instance) -> Model {
    if instance.round().is_some() { Model::CoScheduling } else { instance.model() }
}
