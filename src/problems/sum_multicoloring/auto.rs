//! `auto`: splits the instance into components where it can, and [searches](super::search) each.

use super::view::ScheduleView;
use super::{Instance, components, search};
use crate::solve::{Guarantee, Halt, Run};

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let view = &ScheduleView::of(instance, run.incumbent);
    let budget = run.budget;
    let graph = instance.conflicts().explicit(&budget.share(0.5)).ok().flatten();
    if let Some(graph) = graph {
        search::take_shortcuts(view, graph, budget)?;
        if let Some(components) = components::split(instance, graph, budget)? {
            components::solve(view, graph, &components, budget)?;
            return Ok(None);
        }
    }
    search::improve(view, graph, budget)?;
    Ok(None)
}
