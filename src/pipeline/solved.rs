//! Where the solve of one request stands, checked and written on demand.

use std::sync::Arc;
use std::time::Instant;

use super::Answer;
use super::prepared::Prepared;
use crate::format::{Blame, Bottleneck, Decimal, Error, Output, Summary, Wire, write};
use crate::solve::{Problem, Report, Stop};

pub(super) struct Solved<W: Wire> {
    pub job: Arc<Prepared<W>>,
    pub report: Report<W::Problem>,
}

impl<W: Wire> Answer for Solved<W> {
    fn progress(&self) -> (Option<Decimal>, Decimal) {
        let (standing, scale) = (&self.report.standing, self.job.wire.objective_scale());
        (standing.best.as_ref().map(|best| scale.number(best.objective)), scale.number(standing.bound))
    }

    fn stopped_by(&self) -> Option<Stop> {
        self.report.stopped_by
    }

    fn write(&self, output: Output, started: Instant) -> Result<(Summary, Vec<u8>), Error> {
        let Prepared { wire, input, clock, resource_names, warnings, wording, reception, .. } = &*self.job;
        let outcome = self.report.checked(wire.instance()).map_err(|error| self.job.error(error))?;
        let solution = outcome.solution().map(|solution| wire.write(solution, clock));
        let mut summary = Summary::new(
            W::Problem::NAME,
            &outcome,
            wire.objective_scale(),
            wire.items(),
            input.clone(),
            started.elapsed(),
        );
        summary.stopped_by = self.report.stopped_by.and(summary.stopped_by);
        summary.reason = summary.reason.map(|reason| wording.reword(&reason));
        summary.bottleneck = outcome.bottleneck.as_ref().map(|found| {
            let blame = Blame { items: &found.items, is_feasible: summary.bound.is_some(), resource_names };
            Bottleneck::new(found, summary.bound, wire.items(), wire.explain(blame))
        });
        summary.warnings = warnings.iter().chain(&reception.lock().warning).cloned().collect();
        summary.was_rushed = reception.lock().was_rushed;
        let body = write::answer(wire, &summary, solution.as_ref(), output)?;
        Ok((summary, body))
    }
}
