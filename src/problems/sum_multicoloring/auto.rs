//! `auto`: an exact algorithm where one applies, and otherwise searches and bounds side by side.

use super::attempt::Attempt;
use super::bounds::{self, Reshaping};
use super::local_search::searches;
use super::{Instance, Model, Schedule, exact, greedy, parts, star, tree};
use crate::graph::Graph;
use crate::solve::{Budget, Guarantee, Halt, Run, Step, Task, portfolio};

/// Up to this many vertices, exact search gets this much work before any thread starts.
const TINY: usize = 12;
const TINY_WORK: u64 = 1 << 21;
/// The most vertices for the bound over all sets of them: at once, and before a long search.
const FEW_FOR_PREFIXES: usize = 8;
const MOST_FOR_PREFIXES: usize = 18;
/// The largest graph, in vertices and edges, whose cliques are reshaped: its bound is computed without a pause.
const MOST_RESHAPED: usize = 2_000_000;
/// The weights of the tasks, against 1 for each local search.
const EXACT_SHARE: f64 = 1.0;
const BOUND_SHARE: f64 = 0.1;

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let (attempt, budget) = (Attempt::of(instance, run.incumbent), run.budget);
    let graph = instance.conflicts().explicit(&budget.share(0.5)).ok().flatten();
    if let Some(graph) = graph {
        take_shortcuts(attempt, graph, budget)?;
        if let Some(parts) = parts::split(instance, graph, budget)? {
            parts::solve(attempt, graph, &parts, budget)?;
            return Ok(None);
        }
    }
    search(attempt, graph, budget)?;
    Ok(None)
}

/// What is quick and may end the solve: stars, forests and tiny instances.
pub(super) fn take_shortcuts(attempt: Attempt, graph: &Graph, budget: &Budget) -> Step {
    let instance = attempt.instance;
    if graph.edge_count() < graph.len() {
        if let Ok(schedule) = star::solve(instance, budget) {
            attempt.settle("star-exact", schedule);
        } else if let Ok(segments) = tree::solve(instance, &budget.share(0.9)) {
            use_forest(attempt, Schedule::unbatched(segments));
        }
    }
    budget.check()?;
    if instance.len() <= FEW_FOR_PREFIXES {
        attempt.prove(bounds::by_prefixes(instance, graph, budget)?);
    }
    if instance.len() <= TINY && exact::applies(instance) && !attempt.is_proved() {
        _ = exact::solve(attempt, graph, &budget.slice(TINY_WORK));
    }
    budget.check()
}

/// The best schedule without preemption or machines is a bound on a stricter instance and a start for a looser one.
fn use_forest(attempt: Attempt, best: Schedule) {
    let (instance, model) = (attempt.instance, attempt.instance.model_in_effect());
    if model != Model::Preemptive {
        attempt.prove(instance.cost(&best));
    }
    if model != Model::CoScheduling && instance.machines().is_none() {
        attempt.offer("tree-exact", instance.schedule(best.segments));
    }
}

/// Local searches on every thread, taking turns with the exact search and the bound.
pub(super) fn search(attempt: Attempt, graph: Option<&Graph>, budget: &Budget) -> Step {
    greedy::vary(attempt, &budget.share(if graph.is_some() { 0.3 } else { 1.0 }));
    let proofs = graph.map_or_else(Vec::new, |graph| proofs(attempt, graph, budget));
    budget.check()?;
    portfolio(budget, searches(attempt, graph, budget).into_iter().chain(proofs).collect())
}

/// Proves the bound over all sets if there are few, and returns the searches that may raise the bound further.
fn proofs<'a>(attempt: Attempt<'a>, graph: &'a Graph, budget: &Budget) -> Vec<Task<'a>> {
    let (instance, mut tasks) = (attempt.instance, Vec::new());
    if (FEW_FOR_PREFIXES + 1..=MOST_FOR_PREFIXES).contains(&instance.len())
        && let Ok(bound) = bounds::by_prefixes(instance, graph, &budget.share(0.2))
    {
        attempt.prove(bound);
    }
    if graph.len() + graph.edge_count() <= MOST_RESHAPED
        && let Ok(mut reshaping) = Reshaping::new(attempt, graph, &budget.share(0.1))
    {
        tasks.push(Task::resumable(BOUND_SHARE, move |turn| reshaping.run(turn)));
    }
    if exact::applies(instance) {
        tasks.push(Task::restarting(EXACT_SHARE, move |turn| exact::solve(attempt, graph, turn)));
    }
    tasks
}
