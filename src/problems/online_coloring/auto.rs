//! The plan of `auto`, which goes on from the sweep and the bin-packing bounds of the opening.

use super::Instance;
use super::exact::ExactSearch;
use super::local_search::LocalSearch;
use crate::engines::params;
use crate::solve::{Guarantee, Halt, Run, Task, portfolio};

params! {
    struct Params in "online_coloring.auto" {
        /// The work that the exact search gets before any thread starts: enough for a dozen requests or two.
        first_try: u64 = 500_000,
        /// Its share of the time after that, against 1 for each local search.
        exact_share: f64 = 0.25,
    }
}

pub(super) fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let Run { budget, incumbent, .. } = *run;
    let requests = &instance.by_start();
    let mut exact = ExactSearch::new(instance, requests);
    _ = exact.resume(incumbent, &budget.slice(Params::get().first_try));
    budget.check()?;

    let mut tasks = Vec::new();
    for stream in 0..budget.threads() as u64 {
        budget.spend(4 * requests.len())?;
        let mut search = LocalSearch::new(instance, requests, budget.random(stream));
        tasks.push(Task::resumable(1.0, move |turn| search.resume(incumbent, turn)));
    }
    tasks.push(Task::resumable(Params::get().exact_share, move |turn| exact.resume(incumbent, turn)));
    portfolio(budget, tasks)?;
    Ok(None)
}
