//! A validated request for one problem, and all that can be done with it.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::saved::{Saved, keep_better};
use super::solved::Solved;
use super::{Answer, Job, Watcher};
use crate::format::{
    Clock, Code, Document, Error, Input, Matched, Place, Request, Verdict, Violation, Warning, Wire, options, write,
};
use crate::solve::{self, Budget, Control, Finding, Options, Problem, Report, Standing};

/// What checking and writing take, for each thing scheduled and for each entry of the conflicts, with room to spare.
const ANSWER_NANOS_PER_ITEM: usize = 700;
const ANSWER_NANOS_PER_ENTRY: usize = 10;
/// Spans take more on top of that, as the checker sorts and sweeps them.
const ANSWER_NANOS_PER_SPAN: usize = 800;
/// Kept back from any time limit for waking threads and sending the first byte.
const ANSWER_MARGIN: Duration = Duration::from_millis(1);
/// What the solvers and the answer take, for each thing scheduled and for each entry of the conflicts.
const BYTES_PER_ITEM: usize = 600;
const BYTES_PER_ENTRY: usize = 48;
/// What each byte of an id in the answer takes: a buffer may grow to twice its text, and a store copies that.
const BYTES_PER_ID_BYTE: usize = 3;
/// What tables that grow faster than the instance take, for each entry and at most.
const TABLE_BYTES_PER_ENTRY: usize = 16 << 10;
const TABLE_BYTES: usize = 256 << 20;

type Placement<W> = <<W as Wire>::Problem as Problem>::Placement;
pub(super) type Solution<W> = <<W as Wire>::Problem as Problem>::Solution;

pub(super) struct Prepared<W: Wire> {
    pub wire: W,
    pub options: Options,
    plan: Option<Matched<Placement<W>>>,
    pub input: Input,
    pub clock: Clock,
    pub warnings: Vec<Warning>,
    /// Set by the first solve, if the initial plan needed repair.
    pub repair_warning: OnceLock<Warning>,
    entries: usize,
    spans: usize,
    id_bytes: usize,
}

/// Makes the instance of a request that has been read.
pub(super) fn prepare<W: Wire>(mut document: Document, request: Request) -> Result<Arc<dyn Job>, Error> {
    let spans = document.content.spans.len();
    let entries = document.content.edges.len() + document.content.resource_uses.len() + 20 * spans;
    let wire = W::read(&mut document)?;
    let mut content = document.content;
    let options = options::read::<W::Problem>(&mut content, wire.objective_scale())?;
    let plan = content.plan.map(|plan| plan.matched(wire.items(), |item, row| wire.placement(item, row)));
    if request.to_verify && plan.is_none() {
        let detail =
            "there is no solution to verify; send the instance as JSON with a \"solution\" that has a \"schedule\"";
        return Err(Error::new(Code::InvalidValue, detail).at(Place::Pointer("/solution".into())));
    }
    let mut warnings = content.warnings.list;
    for warning in &mut warnings {
        warning.detail = request.caller.reword(&warning.detail);
    }
    Ok(Arc::new(Prepared {
        id_bytes: wire.id_bytes(),
        wire,
        options,
        plan,
        input: content.input,
        clock: content.clock,
        warnings,
        repair_warning: OnceLock::new(),
        entries,
        spans,
    }))
}

impl<W: Wire> Prepared<W> {
    /// The caller's plan with its objective, or all that is wrong with it.
    pub fn judge(&self, plan: &Matched<Placement<W>>, budget: &Budget) -> Result<(Solution<W>, i64), Vec<Violation>> {
        let instance = self.wire.instance();
        let Some(placements) = plan.placements.iter().cloned().collect() else { return Err(plan.flaws.clone()) };
        let solution = instance.assemble(placements, budget);
        let violation = |finding: &Finding| Violation::of(finding, self.wire.items());
        match instance.check(&solution) {
            Ok(objective) if plan.flaws.is_empty() => Ok((solution, objective)),
            Ok(_) => Err(plan.flaws.clone()),
            Err(findings) => Err(plan.flaws.iter().cloned().chain(findings.iter().map(violation)).collect()),
        }
    }

    /// Judges a plan to verify. Its times count too, whereas those of a plan to start from may be stale.
    fn verdict(&self, budget: &Budget) -> Result<(Solution<W>, i64), Vec<Violation>> {
        let plan = self.plan.as_ref().ok_or_else(Vec::new)?;
        let valid = self.judge(plan, budget)?;
        let findings = self.wire.check_times(&valid.0, &plan.times);
        if findings.is_empty() {
            return Ok(valid);
        }
        Err(findings.iter().map(|finding| Violation::of(finding, self.wire.items())).collect())
    }

    /// The `initial` plan, repaired if it needs that.
    fn warm_start(&self, budget: &Budget) -> Option<(Solution<W>, i64)> {
        let plan = self.plan.as_ref()?;
        let budget = &budget.share(0.5);
        let violations = match self.judge(plan, budget) {
            Ok(valid) => return Some(valid),
            Err(violations) => violations,
        };
        let repaired = solve::repaired(self.wire.instance(), &plan.placements, budget);
        let (code, fate) = if repaired.is_some() {
            ("initial_repaired", "was repaired")
        } else {
            ("initial_dropped", "could not be repaired")
        };
        let (count, first) = (violations.len(), &violations[0].detail);
        let detail = format!("the initial plan has {count} flaw(s) and {fate}. The first: {first}");
        self.repair_warning.get_or_init(|| Warning { code, detail });
        repaired
    }

    /// Solves, from where an earlier run stood if there was one.
    fn run(
        self: Arc<Self>,
        control: &Control,
        watcher: Option<Watcher>,
        earlier: Option<Standing<Solution<W>>>,
    ) -> Result<Arc<dyn Answer>, Error> {
        // A repeatable solve must take the same path again, so it only falls back on the earlier solution.
        let start = earlier.as_ref().and_then(|earlier| earlier.best.clone());
        let start = start.filter(|_| self.options.max_iterations.is_none());
        let initial = |budget: &Budget| {
            let requested = self.warm_start(budget);
            start.map(|best| (best.solution.clone(), best.objective)).or(requested)
        };
        let job = self.clone();
        let answer = move |mut report: Report<W::Problem>| {
            if let Some(earlier) = &earlier {
                keep_better::<W::Problem>(&mut report.standing, earlier);
            }
            Arc::new(Solved { job: job.clone(), report })
        };
        let watcher = watcher.map(|watcher| {
            let answer = answer.clone();
            Arc::new(move |report| watcher(answer(report))) as Arc<_>
        });
        let report = solve::solve(self.wire.instance(), &self.options, control, initial, watcher);
        Ok(answer(report.map_err(|error| self.error(error))?))
    }

    pub fn error(&self, error: solve::Error) -> Error {
        Error::of_solver(error, |finding| (finding.naming(|item| self.wire.items().get(item).quoted()), Place::Nowhere))
    }
}

impl<W: Wire> Job for Prepared<W> {
    fn options(&self) -> &Options {
        &self.options
    }

    fn size(&self) -> usize {
        self.wire.items().len() + self.entries
    }

    fn footprint(&self) -> usize {
        let linear = BYTES_PER_ITEM * self.wire.items().len()
            + BYTES_PER_ENTRY * self.entries
            + BYTES_PER_ID_BYTE * self.id_bytes;
        linear + TABLE_BYTES.min(TABLE_BYTES_PER_ENTRY * self.size())
    }

    fn deadline(&self, started: Instant) -> Instant {
        let nanos = ANSWER_NANOS_PER_ITEM * self.wire.items().len()
            + ANSWER_NANOS_PER_ENTRY * self.entries
            + ANSWER_NANOS_PER_SPAN * self.spans
            + self.id_bytes;
        started + self.options.time_limit.saturating_sub(ANSWER_MARGIN + Duration::from_nanos(nanos as u64))
    }

    fn solve(self: Arc<Self>, control: &Control, watcher: Option<Watcher>) -> Result<Arc<dyn Answer>, Error> {
        self.run(control, watcher, None)
    }

    fn resume(self: Arc<Self>, saved: &str, control: &Control, watcher: Watcher) -> Result<Arc<dyn Answer>, Error> {
        let mut saved = Saved::read(saved)?;
        // A named algorithm answers alone, so not with the stand-in that it was lent when it was cut short.
        saved.solution.take_if(|_| !["auto", &saved.algorithm].contains(&&*self.options.algorithm));
        let earlier = self.restore(saved, control);
        self.run(control, Some(watcher), Some(earlier))
    }

    fn recall(self: Arc<Self>, saved: &str, control: &Control) -> Result<Arc<dyn Answer>, Error> {
        let saved = Saved::read(saved)?;
        let had_solution = saved.solution.is_some();
        let standing = self.restore(saved, control);
        if had_solution && standing.best.is_none() {
            let detail =
                "the version that solved the request read it differently; take its JSON or CSV, or send it again";
            return Err(Error::new(Code::NoResult, detail));
        }
        let report = Report { standing, stopped_by: None, algorithm: "auto", guarantee: None };
        Ok(Arc::new(Solved { job: self, report }))
    }

    fn verify(&self, control: &Control) -> Result<Vec<u8>, Error> {
        #[derive(Serialize)]
        struct Verified<S> {
            #[serde(flatten)]
            verdict: Verdict,
            solution: Option<S>,
        }
        let _core = control.cores.occupy();
        let (valid, violations) = match self.verdict(&control.budget(&self.options, None)) {
            Ok(valid) => (Some(valid), Vec::new()),
            Err(violations) => (None, violations),
        };
        let verdict = Verdict {
            valid: valid.is_some(),
            objective: valid.as_ref().map(|(_, objective)| self.wire.objective_scale().number(*objective)),
            violations,
            input: self.input.clone(),
            warnings: self.warnings.clone(),
        };
        write::json(&Verified { verdict, solution: valid.map(|(solution, _)| self.wire.write(&solution, &self.clock)) })
    }
}
