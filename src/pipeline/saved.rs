//! An answer that was written earlier, read back to go on from it.

use std::sync::Arc;

use parking_lot::Mutex;
use serde::Deserialize;

use super::prepared::{Prepared, Solution};
use crate::format::{Decimal, Error, Id, Ids, Plan, Wire, write};
use crate::solve::{Bottleneck, Control, Finding, Found, Incumbent, Problem, Standing};

/// The members of a JSON answer that say where its solve stood.
#[derive(Deserialize)]
pub(super) struct Saved {
    objective: Option<Decimal>,
    bound: Option<Decimal>,
    pub algorithm: String,
    reason: Option<String>,
    bottleneck: Option<SavedBottleneck>,
    solution: Option<Plan>,
}

#[derive(Deserialize)]
struct SavedBottleneck {
    ids: Vec<Id>,
    minimal: bool,
}

/// Where a saved answer stood, as far as that holds for the request as it is read now.
pub(super) struct Restored<S> {
    pub standing: Standing<S>,
    /// Whether the answer is about this very problem. Another version may have read the request differently.
    pub is_faithful: bool,
}

impl Saved {
    pub fn read(json: &str) -> Result<Self, Error> {
        write::stored::parse(json)
    }

    pub fn bottleneck(&self, items: &Ids) -> Option<Bottleneck> {
        let SavedBottleneck { ids, minimal } = self.bottleneck.as_ref()?;
        let items: Vec<usize> = ids.iter().map(|id| items.position(id)).collect::<Option<_>>()?;
        items.is_sorted_by(|one, next| one < next).then_some(Bottleneck { items, is_minimal: *minimal })
    }
}

impl<W: Wire> Prepared<W> {
    /// The solution of a saved answer passes the checker again, like any plan from outside.
    pub(super) fn restore(&self, saved: Saved, control: &Control) -> Restored<Solution<W>> {
        let (wire, scale) = (&self.wire, self.wire.objective_scale());
        let units = |number: Option<Decimal>| scale.units_as_written(number.filter(|number| !number.was_rounded())?);
        let budget = control.budget(&self.options, None).share(0.5);
        let algorithm = lasting(saved.algorithm);
        let plan = saved.solution.map(|plan| plan.matched(wire.items(), |item, row| wire.placement(item, row)));
        let found = |(solution, objective)| Arc::new(Found { solution, objective, algorithm });
        let best = plan.as_ref().and_then(|plan| self.judge(plan, &budget).ok()).map(found);
        let is_faithful = match &best {
            Some(best) => W::OBJECTIVE_IS_SEARCHED_FOR || units(saved.objective) == Some(best.objective),
            None => plan.is_none(),
        };
        let bound = units(saved.bound).filter(|_| is_faithful);
        let standing = Standing {
            best,
            bound: bound.unwrap_or(Incumbent::<()>::new(W::Problem::SENSE).bound()),
            refuted: saved.reason.map(|reason| Finding::new("infeasible", reason, [])),
        };
        Restored { standing, is_faithful }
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::format::Request;
    use crate::pipeline::Endpoint;
    use crate::solve::Cores;

    #[test]
    fn an_answer_is_not_laid_over_a_request_that_is_now_read_differently() {
        let request = Request { body: b"id,Duration (mm:ss)\na,2:30\n", ..Request::default() };
        let job = Endpoint::named("max-coloring").unwrap().prepare(request, &mut |_| Ok(())).unwrap();
        let control = Control { deadline: None, signals: Vec::new(), cores: Cores::new(1) };
        let saved = |id: &str, objective: f64| {
            let solution = json!({"schedule": [{"id": id, "batch": 0}]});
            json!({"objective": objective, "bound": objective, "algorithm": "first-fit", "solution": solution})
                .to_string()
        };
        let is_recalled = |saved: String| job.clone().recall(&saved, &control).unwrap().is_some();
        assert_eq!([saved("a", 2.5), saved("a", 150.0), saved("id", 2.5)].map(is_recalled), [true, false, false]);

        let resumed = job.resume(&saved("a", 150.0), &control, Arc::new(|_| {})).unwrap();
        assert_eq!(resumed.progress().1.to_string(), "2.5");
    }
}
