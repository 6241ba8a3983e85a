//! An answer that was written earlier, read back to go on from it.

use std::sync::Arc;

use parking_lot::Mutex;
use serde::Deserialize;

use super::prepared::{Prepared, Solution};
use crate::format::{Code, Decimal, Error, Plan, Wire};
use crate::solve::{Control, Finding, Found, Incumbent, Problem, Standing};

/// The members of a JSON answer that say where its solve stood.
#[derive(Deserialize)]
pub(super) struct Saved {
    bound: Option<Decimal>,
    pub algorithm: String,
    reason: Option<String>,
    pub solution: Option<Plan>,
}

impl Saved {
    pub fn read(json: &str) -> Result<Self, Error> {
        serde_json::from_str(json).map_err(|error| {
            Error::new(Code::Internal, format!("the stored answer is damaged ({error}); send the request again"))
        })
    }
}

impl<W: Wire> Prepared<W> {
    /// Where a saved answer stood. Its solution passes the checker again, like any plan from outside.
    pub(super) fn restore(&self, saved: Saved, control: &Control) -> Standing<Solution<W>> {
        let (wire, scale) = (&self.wire, self.wire.objective_scale());
        let budget = control.budget(&self.options, None).share(0.5);
        let algorithm = lasting(saved.algorithm);
        let plan = saved.solution.map(|plan| plan.matched(wire.items(), |item, row| wire.placement(item, row)));
        let found = |(solution, objective)| Found { solution, objective, algorithm };
        Standing {
            best: plan.and_then(|plan| self.judge(&plan, &budget).ok()).map(found).map(Arc::new),
            bound: saved
                .bound
                .and_then(|bound| scale.units(bound))
                .unwrap_or(Incumbent::<()>::new(W::Problem::SENSE).bound()),
            refuted: saved.reason.map(|reason| Finding::new("infeasible", reason, [])),
        }
    }
}

/// The name of a search, kept for good as the solvers' own are. Only they write these, so there are a few dozen.
fn lasting(name: String) -> &'static str {
    static NAMES: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
    let mut names = NAMES.lock();
    let known = names.iter().copied().find(|&known| known == name);
    known.unwrap_or_else(|| *names.push_mut(name.leak()))
}

/// Improves `standing` by what was known before. On a tie the earlier solution stays, and with it its finder's name.
pub(super) fn keep_better<P: Problem>(standing: &mut Standing<P::Solution>, earlier: &Standing<P::Solution>) {
    if P::SENSE.prefers(standing.bound, earlier.bound) {
        standing.bound = earlier.bound;
    }
    if let Some(best) = &earlier.best
        && standing.best.as_ref().is_none_or(|new| !P::SENSE.prefers(new.objective, best.objective))
    {
        standing.best = Some(best.clone());
    }
}
