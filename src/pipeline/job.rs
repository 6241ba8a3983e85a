//! All that can be done with a validated request: estimating, solving, resuming and verifying it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::prepared::{Prepared, Solution};
use super::saved::{Restored, Saved, keep_better};
use super::solved::Solved;
use super::{Answer, Job, Watcher};
use crate::format::{Document, Error, Request, Verdict, Wire, write};
use crate::solve::{self, Budget, Control, Options, Report, Standing};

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

pub(super) fn prepare<W: Wire>(document: Document, request: Request) -> Result<Arc<dyn Job>, Error> {
    Ok(Arc::new(Prepared::<W>::new(document, request)?))
}

impl<W: Wire> Prepared<W> {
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
        let no_worse = move |mut report: Report<W::Problem>| {
            if let Some(earlier) = &earlier {
                keep_better::<W::Problem>(&mut report.standing, earlier);
            }
            report
        };
        let watcher = watcher.map(|watcher| {
            let no_worse = no_worse.clone();
            Arc::new(move |report| watcher(Arc::new(Solved { job: job.clone(), report: no_worse(report) }))) as Arc<_>
        });
        let report = solve::solve(self.wire.instance(), &self.options, control, initial, watcher);
        let mut report = no_worse(report.map_err(|error| self.error(error))?);
        solve::explain(self.wire.instance(), &mut report, &self.options, control);
        Ok(Arc::new(Solved { job: self, report }))
    }
}

impl<W: Wire> Job for Prepared<W> {
    fn options(&self) -> &Options {
        &self.options
    }

    fn has_plan(&self) -> bool {
        self.plan.is_some()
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
        let saved = Saved::read(saved)?;
        // A named algorithm answers alone, so not with the stand-in that it was lent when it was cut short.
        let is_stand_in = !["auto", &saved.algorithm].contains(&&*self.options.algorithm);
        let mut earlier = self.restore(saved, control).standing;
        earlier.best.take_if(|_| is_stand_in);
        self.run(control, Some(watcher), Some(earlier))
    }

    fn recall(self: Arc<Self>, saved: &str, control: &Control) -> Result<Option<Arc<dyn Answer>>, Error> {
        let saved = Saved::read(saved)?;
        let bottleneck = saved.bottleneck(self.wire.items());
        let Restored { standing, is_faithful: true } = self.restore(saved, control) else { return Ok(None) };
        let report = Report { bottleneck, ..Report::running(standing, "auto") };
        Ok(Some(Arc::new(Solved { job: self, report })))
    }

    fn verify(&self, control: &Control) -> Result<(Verdict, Vec<u8>), Error> {
        #[derive(Serialize)]
        struct Verified<'a, S> {
            #[serde(flatten)]
            verdict: &'a Verdict,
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
        let solution = valid.map(|(solution, _)| self.wire.write(&solution, &self.clock));
        write::json(&Verified { verdict: &verdict, solution }).map(|json| (verdict, json))
    }
}
