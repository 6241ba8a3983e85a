//! The plan of `auto`, which goes on from the sweep and the bin-packing bounds of the opening.

use super::Instance;
use super::ejection::Ejection;
use super::exact::ExactSearch;
use crate::solve::{Guarantee, Halt, Run, Task, portfolio};

/// The work that the exact search gets before any thread starts: enough for a dozen requests or two.
const FIRST_TRY: u64 = 500_000;

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let Run { budget, incumbent, .. } = *run;
    let requests = &instance.by_start();
    let mut exact = ExactSearch::new(instance, requests);
    _ = exact.run(incumbent, &budget.slice(FIRST_TRY));
    budget.check()?;

    let mut tasks = Vec::new();
    for stream in 0..budget.threads() as u64 {
        budget.spend(4 * requests.len())?;
        let mut ejection = Ejection::new(instance, requests, budget.random(stream));
        tasks.push(Task::resumable(1.0, move |turn| ejection.run(incumbent, turn)));
    }
    tasks.push(Task::resumable(0.25, move |turn| exact.run(incumbent, turn)));
    portfolio(budget, tasks)?;
    Ok(None)
}
