//! The plan of `auto`.

use super::bounds::CliqueSearch;
use super::justification::Justification;
use super::local_search::LocalSearch;
use super::opening::first_layout;
use super::precedences::PrecedenceSearch;
use super::skyline::Skyline;
use super::timeline::Timeline;
use super::valleys::ValleySearch;
use super::{Instance, Layout};
use crate::engines::params;
use crate::solve::{Budget, Guarantee, Halt, Incumbent, Run, Spent, Step, Task, portfolio};

params! {
    struct Params in "interval_coloring.auto" {
        /// The work that the exact search gets before any thread starts: enough for a dozen vertices.
        first_try: u64 = 500_000,
        /// The shares of the time, against 1 for a local search, the precedence search, or a skyline on spans alone.
        valley_share: f64 = 2.0,
        justification_share: f64 = 0.5,
        clique_share: f64 = 0.2,
        /// That of the skyline where spans are not the only conflicts.
        mixed_skyline_share: f64 = 0.5,
    }
}

/// The work after which a search made of passes ends its turn. It is less than a turn, so that turns stop growing.
const PASSES_PER_TURN: u64 = 1 << 20;

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let Run { budget, incumbent, .. } = *run;
    // Under a tight capacity there may be no solution yet; the searches then start from a layout that is too high.
    let draft = match incumbent.best() {
        Some(best) => best.solution.starts().to_vec(),
        None => first_layout(instance, budget),
    };
    if instance.has_only_spans() {
        stack_spans(instance, &draft, incumbent, budget)?;
    } else {
        order_conflicts(instance, &draft, incumbent, budget)?;
    }
    Ok(None)
}

/// Memory planning: the bound is already the heaviest clique, and no pair is ever listed.
fn stack_spans(instance: &Instance, draft: &[i64], incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
    let params = Params::get();
    let timeline = &Timeline::new(instance);
    let mut skyline = Skyline::new(instance, timeline, budget.random(0));
    skyline.pass(incumbent, budget)?;
    budget.check()?;
    let mut exact = ValleySearch::new(instance, timeline, draft, budget.random(1));
    _ = exact.run(incumbent, &budget.slice(params.first_try));
    budget.check()?;

    let mut justification = Justification::new(instance, draft, budget.random(2));
    let mut tasks = vec![
        Task::resumable(params.valley_share, move |turn| exact.run(incumbent, turn)),
        in_passes(1.0, move |turn| skyline.pass(incumbent, turn)),
        in_passes(params.justification_share, move |turn| justification.pass(incumbent, turn)),
    ];
    for stream in 3..=budget.threads() as u64 {
        budget.spend(16 * instance.len())?;
        if stream % 2 == 1 {
            let mut exact = ValleySearch::new(instance, timeline, draft, budget.random(stream));
            tasks.push(Task::resumable(params.valley_share, move |turn| exact.run(incumbent, turn)));
        } else {
            let mut skyline = Skyline::new(instance, timeline, budget.random(stream));
            tasks.push(in_passes(1.0, move |turn| skyline.pass(incumbent, turn)));
        }
    }
    portfolio(budget, tasks)
}

/// Any conflicts. The searches that need them as edges take part only if there are few enough.
fn order_conflicts(instance: &Instance, draft: &[i64], incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
    let params = Params::get();
    let timeline = &Timeline::new(instance);
    let mut tasks = Vec::new();
    if let Some(graph) = instance.conflicts().explicit(budget)? {
        if let Some(mut exact) = PrecedenceSearch::new(instance, graph, draft, budget.random(0)) {
            _ = exact.run(incumbent, &budget.slice(params.first_try));
            budget.check()?;
            tasks.push(Task::resumable(1.0, move |turn| exact.run(incumbent, turn)));
        }
        let mut cliques = CliqueSearch::new(instance, graph);
        tasks.push(Task::restarting(params.clique_share, move |turn| cliques.run(incumbent, turn)));
        for stream in 0..budget.threads().saturating_sub(2).max(1) as u64 {
            budget.spend(4 * instance.len())?;
            let mut search = LocalSearch::new(instance, graph, draft, budget.random(3 + stream));
            tasks.push(Task::resumable(1.0, move |turn| search.resume(incumbent, turn)));
        }
    }
    let mut justification = Justification::new(instance, draft, budget.random(1));
    tasks.push(in_passes(params.justification_share, move |turn| justification.pass(incumbent, turn)));
    if 2 * timeline.buffers.len() > instance.len() {
        let mut skyline = Skyline::new(instance, timeline, budget.random(2));
        tasks.push(in_passes(params.mixed_skyline_share, move |turn| skyline.pass(incumbent, turn)));
    }
    portfolio(budget, tasks)
}

/// A search that loses a pass when its turn ends in the middle. Its turns grow until one pass fits.
fn in_passes<'a>(share: f64, mut pass: impl FnMut(&Budget) -> Step + Send + 'a) -> Task<'a> {
    Task::restarting(share, move |turn| {
        let enough = turn.work_done() + PASSES_PER_TURN;
        while turn.work_done() < enough {
            pass(turn)?;
        }
        Err(Spent)
    })
}
