//! The plan for one instance or component: an exact algorithm where one applies, and otherwise searches and bounds
//! side by side.

use super::bounds::{self, PartitionSearch};
use super::view::ScheduleView;
use super::{Model, Schedule, batches, exact, greedy, local_search, star, tree};
use crate::engines::params;
use crate::graph::Graph;
use crate::solve::{Budget, Step, Task, portfolio};

params! {
    struct Params in "sum_multicoloring.auto" {
        /// Up to this many vertices, the exact search goes first.
        tiny: usize = 12,
        /// The work that it then gets, before any thread starts.
        first_try: u64 = 1 << 21,
        /// The most vertices for the bound over all sets of them: at once, and before a long search.
        few_for_prefixes: usize = 8,
        most_for_prefixes: usize = 18,
        /// The largest graph, in vertices and edges, whose cliques are annealed: their bound cannot pause.
        most_for_partitions: usize = 2_000_000,
        /// The shares of the time, against 1 for each local search.
        exact_share: f64 = 1.0,
        bound_share: f64 = 0.1,
    }
}

/// What is quick and may end the solve: stars, forests and tiny instances.
pub(super) fn take_shortcuts(view: &ScheduleView, graph: &Graph, budget: &Budget) -> Step {
    let params = Params::get();
    let instance = view.instance;
    if graph.edge_count() < graph.len() {
        if let Ok(schedule) = star::solve(instance, budget) {
            view.offer_optimal("star-exact", &schedule);
        } else if let Ok(segments) = tree::solve(instance, &budget.share(0.9)) {
            use_forest(view, Schedule::unbatched(segments));
        }
    }
    budget.check()?;
    if instance.len() <= params.few_for_prefixes {
        view.prove_cost(bounds::by_prefixes(instance, graph, budget)?);
    }
    if instance.len() <= params.tiny && exact::applies(instance) && !view.is_proved() {
        _ = exact::solve(view, graph, &budget.slice(params.first_try));
    }
    budget.check()
}

/// The best schedule without preemption or machines is a bound on a stricter instance and a start for a looser one.
fn use_forest(view: &ScheduleView, best: Schedule) {
    let instance = view.instance;
    if instance.model_in_effect() != Model::Preemptive {
        view.prove_cost(instance.cost(&best));
    }
    if instance.model_in_effect() != Model::CoScheduling && instance.has_only(tree::SUPPORTS) {
        view.offer("tree-exact", &batches::from_segments(instance, best.segments));
    }
}

/// Local searches on every thread, taking turns with the exact search and the bound.
pub(super) fn improve(view: &ScheduleView, graph: Option<&Graph>, budget: &Budget) -> Step {
    greedy::offer_others(view, &budget.share(if graph.is_some() { 0.3 } else { 1.0 }));
    let proofs = graph.map_or_else(Vec::new, |graph| proofs(view, graph, budget));
    budget.check()?;
    let mut tasks = local_search::searches(view, graph, budget);
    tasks.extend(proofs);
    portfolio(budget, tasks)
}

/// Proves the bound over all sets if there are few, and returns the searches that may raise the bound further.
fn proofs<'a>(view: &'a ScheduleView, graph: &'a Graph, budget: &Budget) -> Vec<Task<'a>> {
    let params = Params::get();
    let instance = view.instance;
    if (params.few_for_prefixes + 1..=params.most_for_prefixes).contains(&instance.len())
        && let Ok(bound) = bounds::by_prefixes(instance, graph, &budget.share(0.2))
    {
        view.prove_cost(bound);
    }
    let mut tasks = Vec::new();
    if graph.len() + graph.edge_count() <= params.most_for_partitions
        && let Ok(mut search) = PartitionSearch::new(instance, graph, &budget.share(0.1))
    {
        tasks.push(Task::resumable(params.bound_share, move |turn| view.after_turn(search.resume(view, turn))));
    }
    if exact::applies(instance) {
        tasks.push(Task::restarting(params.exact_share, move |turn| view.after_turn(exact::solve(view, graph, turn))));
    }
    tasks
}
