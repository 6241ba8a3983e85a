//! Runs another problem's `auto` inside a solve.

use std::sync::mpsc;
use std::thread;

use crate::solve::{Budget, Incumbent, Options, Problem, Run, Standing};

/// Solves `instance` until it is proved or the budget ends. `hear` gets each improvement as it comes, so that a long
/// solve can save it; or, if the solve must be repeatable, only the last.
pub(super) fn subsolve<P: Problem>(
    instance: &P,
    options: &Options,
    budget: &Budget,
    hear: impl Fn(&Standing<P::Solution>) + Sync,
) {
    let (sender, receiver) = mpsc::channel();
    let incumbent = Incumbent::new(P::SENSE).with_watcher(move |standing| _ = sender.send(standing.clone()));
    let last = thread::scope(|scope| {
        let incumbent = incumbent;
        if budget.is_repeatable() {
            drop(receiver);
        } else {
            let hear = &hear;
            // It ends when the incumbent, and with it the sender, is dropped. With no thread to give, only the last is heard.
            _ = thread::Builder::new().name("subsolve".into()).spawn_scoped(scope, move || {
                while let Ok(first) = receiver.recv() {
                    hear(&receiver.try_iter().last().unwrap_or(first));
                }
            });
        }
        let budget = &budget.until(incumbent.signal());
        instance.open(&incumbent, budget);
        if budget.check().is_ok() {
            _ = (P::ALGORITHMS[0].run)(instance, &Run { budget, incumbent: &incumbent, options });
        }
        incumbent.standing()
    });
    hear(&last);
}
