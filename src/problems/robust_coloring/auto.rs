//! The plan of `auto`: alternate the best batching against the scenarios so far with its worst case. The [`Explorer`]
//! does so by annealing and finds low limits; the [`Prover`] does so exactly and raises the bound.

use super::Instance;
use super::bipartite::two_sides;
use super::certify::certify;
use super::contest::Contest;
use super::explorer::Explorer;
use super::prover::Prover;
use crate::graph::Graph;
use crate::solve::{Budget, Guarantee, Halt, Run, Task, portfolio};

/// The work that each end of the ranges, and then the prover, get before any thread starts.
const FIRST_LOOK: u64 = 1 << 16;
const FIRST_TRY: u64 = 1 << 22;
/// Up to this many vertices the prover has a full share. Beyond, its chance falls fast, and so does its share.
const PROVABLE: f64 = 80.0;

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let (budget, contest) = (run.budget, &Contest::open(instance, run.incumbent, run.budget));
    let graph = instance.conflicts().explicit(budget)?;
    if let Some(Ok((batching, true))) = graph.map(|graph| two_sides(instance, graph)) {
        certify(contest, "bipartite-uniform", &batching, true, budget)?;
        return Ok(None);
    }
    let mut prover = graph.and_then(|graph| Prover::new(contest, graph, budget.random(0)));
    if let Some(prover) = &mut prover {
        _ = contest.improve_all_low(&budget.inner(0).slice(FIRST_LOOK));
        _ = contest.improve_all_high("max-coloring", &budget.inner(0).slice(FIRST_LOOK));
        _ = prover.resume(&budget.slice(FIRST_TRY));
    }
    budget.check()?;

    let mut tasks = heuristics(contest, graph, ["max-coloring", "local-search"], budget);
    let share = 2.0 * (PROVABLE / instance.len() as f64).powi(2).min(1.0);
    tasks.extend(prover.map(|mut prover| Task::restarting(share, move |turn| prover.resume(turn))));
    portfolio(budget, tasks)?;
    Ok(None)
}

/// Max-coloring at both ends of the ranges, and the explorer, under the names that they offer batchings by.
pub(super) fn heuristics<'a>(
    contest: &'a Contest<'a>,
    graph: Option<&'a Graph>,
    [at_the_top, exploring]: [&'static str; 2],
    budget: &Budget,
) -> Vec<Task<'a>> {
    let (mut low, mut high) = (budget.random(1), budget.random(2));
    let mut tasks = vec![
        Task::restarting(0.5, move |turn| contest.improve_all_high(at_the_top, &turn.inner(high.bits()))),
        Task::restarting(0.5, move |turn| contest.improve_all_low(&turn.inner(low.bits()))),
    ];
    let explorer = graph.map(|graph| Explorer::new(contest, graph, exploring, budget.random(3)));
    tasks.extend(explorer.map(|mut explorer| Task::restarting(2.0, move |turn| explorer.take_turn(turn))));
    tasks
}
