//! The plan of `auto`: reduce, solve outright if the graph's class allows it, and otherwise search and prove at once.

use super::bounds::CliqueLevels;
use super::branch_and_bound::BranchAndBound;
use super::branch_and_price::BranchAndPrice;
use super::clauses::{ChromaticLevels, CostProbe};
use super::kernel::Arena;
use super::local_search::LocalSearch;
use super::regions::Regions;
use super::{Batching, Instance, classes, ratios};
use crate::graph::chordal;
use crate::graph::classes::Forest;
use crate::solve::{Budget, Guarantee, Halt, Incumbent, Run, Step, Task, portfolio};

/// The work that branch and bound gets before any thread starts: enough for a dozen vertices or two.
const FIRST_TRY: u64 = 100_000;
/// Above these sizes of the kernel, branch and bound and the relaxation are not worth their time.
const SMALL_KERNEL: usize = 60;
const RELAXATION_KERNEL: usize = 400;
/// Up to this size a whole proof is in reach, and each of its two methods gets this share against a search's 1.
const PROVABLE_KERNEL: usize = 260;
const PROOF_SHARE: f64 = 0.25;
/// The share of whatever can only narrow the gap.
const BOUND_SHARE: f64 = 0.04;
/// With less work than this left for each entry of the conflicts, the proofs' first turns would take much of it.
const LEISURE_PER_ENTRY: u64 = 300;
/// A search reports once a turn, which takes a pass over the instance; so its turns grow with that.
const TURN_PER_ENTRY: u64 = 20;

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    improve(instance, run.incumbent, run.budget)?;
    Ok(None)
}

/// Raises the bound and lowers the cost until they meet or the budget ends.
pub(super) fn improve(instance: &Instance, incumbent: &Incumbent<Batching>, budget: &Budget) -> Step {
    let Some(arena) = &Arena::new(instance, incumbent, budget)? else {
        return portfolio(budget, searches(instance, incumbent, None, budget));
    };
    _ = classes::solve_if_recognised(arena, budget);
    let mut exact = BranchAndBound::new(&arena.kernel)
        .filter(|_| arena.kernel.len() <= SMALL_KERNEL || !arena.kernel.limits.is_free());
    exact.iter_mut().for_each(|exact| _ = exact.resume(arena, &budget.slice(FIRST_TRY)));
    budget.check()?;
    use_structure(arena, budget)?;

    let mut tasks = searches(instance, incumbent, Some(arena), budget);
    tasks.extend(exact.map(|mut exact| Task::resumable(BOUND_SHARE, move |turn| exact.resume(arena, turn))));
    if budget.work_left() > LEISURE_PER_ENTRY * instance.conflicts().size() as u64 {
        tasks.extend(proofs(arena));
    }
    portfolio(budget, tasks)
}

/// Takes the bound of the three longest batches, and what a bipartite or a chordal kernel offers cheaply.
fn use_structure(arena: &Arena, budget: &Budget) -> Step {
    let kernel = &arena.kernel;
    arena.prove(classes::splits(kernel, |split| split.bound(kernel), budget)?.bound(kernel));
    if !kernel.limits.is_free() {
        return Ok(());
    }
    if Forest::spanning(&kernel.graph).is_bipartite().is_ok() {
        ratios::three_candidates(kernel, budget)?.iter().for_each(|labels| _ = arena.offer(ratios::BIPARTITE, labels));
    } else if let Ok(order) = chordal::elimination_order(&kernel.graph, budget)? {
        CliqueLevels::of_chordal(arena, &order, budget)?;
        arena.offer(ratios::BEST_FIT, &ratios::best_fit_labels(&kernel.graph, &kernel.weights, &order, budget)?);
    }
    Ok(())
}

/// One search for each thread: on the kernel if there is one and its tables fit, otherwise region by region.
pub(super) fn searches<'a>(
    instance: &'a Instance,
    incumbent: &'a Incumbent<Batching>,
    arena: Option<&'a Arena>,
    budget: &Budget,
) -> Vec<Task<'a>> {
    let arena = arena.filter(|arena| LocalSearch::can_hold(arena));
    let turn = TURN_PER_ENTRY * instance.conflicts().size() as u64;
    let search = |thread: usize| match arena {
        Some(arena) => {
            let mut search = LocalSearch::new(&arena.kernel, thread, budget);
            Task::resumable(1.0, move |turn| search.resume(arena, turn)).with_turns_of(turn)
        }
        None => {
            let mut search = Regions::new(instance, budget.random(thread as u64));
            Task::restarting(1.0, move |turn| search.resume(incumbent, turn)).with_turns_of(10 * turn)
        }
    };
    (0..budget.threads()).map(search).collect()
}

/// The searches that raise the bound.
fn proofs<'a>(arena: &'a Arena) -> Vec<Task<'a>> {
    let kernel = &arena.kernel;
    let share = if kernel.len() <= PROVABLE_KERNEL { PROOF_SHARE } else { BOUND_SHARE };
    let (mut cliques, mut chromatic, mut probe) = <(CliqueLevels, ChromaticLevels, CostProbe)>::default();
    let mut tasks = vec![Task::restarting(BOUND_SHARE, move |turn| cliques.resume(arena, turn))];
    if !kernel.limits.has_room() {
        tasks.push(Task::restarting(share, move |turn| probe.resume(arena, turn)));
        tasks.push(Task::restarting(BOUND_SHARE, move |turn| chromatic.resume(arena, turn)));
    }
    let relaxation =
        BranchAndPrice::new(kernel).filter(|_| kernel.limits.is_free() && kernel.len() <= RELAXATION_KERNEL);
    tasks.extend(relaxation.map(|mut relaxation| Task::restarting(share, move |turn| relaxation.resume(arena, turn))));
    tasks
}
