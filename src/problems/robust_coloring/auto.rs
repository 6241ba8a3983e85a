//! The plan of `auto`: two loops of scenario generation share one pool. The [`HeuristicLoop`] finds low upper bounds,
//! and the [`ExactLoop`] raises the bound on the optimum.

use super::Instance;
use super::bipartite::{self, two_sides};
use super::certify::certify;
use super::exact_loop::ExactLoop;
use super::heuristic_loop::HeuristicLoop;
use super::pool::PoolView;
use crate::engines::params;
use crate::graph::Graph;
use crate::solve::{Budget, Guarantee, Halt, Run, Task, portfolio};

params! {
    struct Params in "robust_coloring.auto" {
        /// The work that each end of the ranges, and then the exact loop, get before any thread starts.
        first_look: u64 = 1 << 16,
        first_try: u64 = 1 << 22,
        /// The shares of max-coloring at each end of the ranges, and of the two loops.
        end_share: f64 = 0.5,
        heuristic_share: f64 = 2.0,
        exact_share: f64 = 2.0,
        /// Up to this many vertices the exact loop has its full share. Beyond, its chance falls fast, and so does that.
        provable_vertices: f64 = 80.0,
    }
}

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let params = Params::get();
    let budget = run.budget;
    let pool = &PoolView::open(instance, run.incumbent, budget);
    let graph = instance.conflicts().explicit(budget)?;
    if let Some(graph) = graph
        && let Ok((batching, true)) = two_sides(instance, graph)
    {
        certify(pool, bipartite::NAME, &batching, true, budget)?;
        return Ok(None);
    }
    let mut exact = graph.and_then(|graph| ExactLoop::new(pool, graph, budget.random(0)));
    if let Some(exact) = &mut exact {
        _ = pool.improve_all_low(&budget.inner(0).slice(params.first_look));
        _ = pool.improve_all_high(&budget.inner(0).slice(params.first_look));
        _ = exact.resume(&budget.slice(params.first_try));
    }
    budget.check()?;

    let mut tasks = heuristics(pool, graph, budget);
    if let Some(mut exact) = exact {
        let share = params.exact_share * (params.provable_vertices / instance.len() as f64).powi(2).min(1.0);
        tasks.push(Task::restarting(share, move |turn| exact.resume(turn)));
    }
    portfolio(budget, tasks)?;
    Ok(None)
}

/// Max-coloring at both ends of the ranges, and the heuristic loop.
pub(super) fn heuristics<'a>(pool: &'a PoolView<'a>, graph: Option<&'a Graph>, budget: &Budget) -> Vec<Task<'a>> {
    let Params { end_share, heuristic_share, .. } = *Params::get();
    let mut low_seeds = budget.random(1);
    let mut high_seeds = budget.random(2);
    let mut tasks = vec![
        Task::restarting(end_share, move |turn| pool.improve_all_high(&turn.inner(high_seeds.bits()))),
        Task::restarting(end_share, move |turn| pool.improve_all_low(&turn.inner(low_seeds.bits()))),
    ];
    if let Some(graph) = graph {
        let mut search = HeuristicLoop::new(pool, graph, budget.random(3));
        tasks.push(Task::restarting(heuristic_share, move |turn| search.take_turn(turn)));
    }
    tasks
}
