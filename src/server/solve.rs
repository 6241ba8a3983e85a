//! `POST /v1/<problem>` and `POST /v1/<problem>/verify`.

use std::sync::Arc;
use std::time::Instant;

use axum::Extension;
use axum::body::Bytes;
use axum::extract::{self, Query};
use axum::http::header::{ACCEPT, CONTENT_TYPE};
use axum::http::request::Parts;
use axum::response::{AppendHeaders, IntoResponse, Response};
use itertools::Itertools;

use super::body::{self, Received};
use super::memory::{Booking, Written};
use super::pool::{self, EXPRESS_STAY, Permit};
use super::{App, submit};
use crate::format::{Code, Endpoint, Error, Job, Output, Request, Summary};
use crate::problems::Control;
use crate::search::Stop;

/// A job of at most this size may be solved in the express lane.
const SMALL_JOB: usize = 4000;
/// What a job that waits takes for each unit of its size.
const BYTES_TO_WAIT: usize = 64;

/// The headers that come with a table or a chart, and what they hold.
pub(super) const ENDING_HEADERS: [(&str, &str); 4] = [
    ("chromasched-status", "With a table or a chart: the status."),
    ("chromasched-objective", "With a table or a chart: the objective."),
    ("chromasched-bound", "With a table or a chart: the bound."),
    ("chromasched-warnings", "With a table or a chart: the codes of the warnings."),
];

/// A request that has been read and found valid.
pub(super) struct Admitted {
    job: Arc<dyn Job>,
    started: Instant,
    _booking: Booking,
}

pub(super) async fn solve(
    app: Arc<App>,
    endpoint: &'static Endpoint,
    request: extract::Request,
) -> Result<Response, Error> {
    let (head, body) = request.into_parts();
    let received = body::receive(&app, &head.headers, body).await?;
    let parameters = parameters(&head)?;
    let output = output(&head, &parameters)?;
    if submit::is_preferred(&head.headers) {
        return submit::submit(&app, endpoint, &head.headers, received, parameters).await;
    }
    let admitted = admit(&app, endpoint, received, parameters, false).await?;
    let (summary, written) = schedule(&app, &admitted, output).await?;
    let ending = AppendHeaders(if output == Output::Json { Vec::new() } else { ending_headers(&summary) });
    Ok(([(CONTENT_TYPE, output.row().1)], ending, Extension(summary), Bytes::from_owner(written)).into_response())
}

/// How the solve ended, for the forms that have no place to say it.
fn ending_headers(summary: &Summary) -> Vec<(&'static str, String)> {
    let figures = [summary.objective, summary.bound].map(|figure| figure.map(|figure| figure.to_string()));
    let codes = summary.warnings.iter().map(|warning| warning.code).unique().join(", ");
    let values = [Some(summary.status.name().into())].into_iter().chain(figures).chain([Some(codes)]);
    let given =
        |((name, _), value): ((&'static str, _), Option<String>)| Some((name, value.filter(|v| !v.is_empty())?));
    ENDING_HEADERS.into_iter().zip(values).filter_map(given).collect()
}

pub(super) async fn verify(
    app: Arc<App>,
    endpoint: &'static Endpoint,
    request: extract::Request,
) -> Result<Response, Error> {
    let (head, body) = request.into_parts();
    let received = body::receive(&app, &head.headers, body).await?;
    let admitted = admit(&app, endpoint, received, parameters(&head)?, true).await?;
    let deadline = admitted.job.deadline(admitted.started);
    let written = examine(&app, admitted, deadline, |job, control| job.verify(control)).await?;
    Ok(([(CONTENT_TYPE, Output::Json.row().1)], Bytes::from_owner(written)).into_response())
}

/// Finds a thread for work on a job that is not a search.
pub(super) async fn examine(
    app: &App,
    Admitted { job, _booking, .. }: Admitted,
    mut deadline: Instant,
    work: impl FnOnce(Arc<dyn Job>, &Control) -> Result<Vec<u8>, Error> + Send + 'static,
) -> Result<Written, Error> {
    let permit = match app.pool.running.try_enter() {
        Some(permit) => permit,
        None if job.size() <= SMALL_JOB => {
            let permit = app.pool.express.enter_by(deadline).await?;
            deadline = deadline.min(Instant::now() + EXPRESS_STAY);
            permit
        }
        None => app.pool.running.enter_by(deadline).await?,
    };
    let ((control, _attendance), mut booking) = (app.pool.control(deadline), app.memory.booking());
    booking.resize(job.footprint())?;
    pool::run(permit, move || Ok(Written::new(work(job, &control)?, booking))).await
}

pub(super) fn parameters(head: &Parts) -> Result<Vec<(String, String)>, Error> {
    let query = Query::try_from_uri(&head.uri).map_err(|error| Error::new(Code::Malformed, error.body_text()))?;
    Ok(query.0)
}

/// The form that `?output=` names, or else the first in `Accept` that there is.
pub(super) fn output(head: &Parts, parameters: &[(String, String)]) -> Result<Output, Error> {
    if let Some((_, name)) = parameters.iter().rfind(|(name, _)| name == "output") {
        return Output::named(name);
    }
    let essence = |media_type: &str| media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    let accepted = head.headers.get(ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let offered = |wanted| Output::ALL.iter().copied().find(|output| essence(output.row().1) == essence(wanted));
    Ok(accepted.split(',').find_map(offered).unwrap_or_default())
}

/// Reads and validates the body.
pub(super) async fn admit(
    app: &App,
    endpoint: &'static Endpoint,
    received: Received,
    parameters: Vec<(String, String)>,
    to_verify: bool,
) -> Result<Admitted, Error> {
    let prepare = move |body: &[u8]| (endpoint.prepare)(Request { body, parameters: &parameters, to_verify });
    let (job, Received { mut booking, at, .. }) = received.read(app, prepare).await?;
    booking.resize(BYTES_TO_WAIT * job.size())?;
    Ok(Admitted { job, started: at, _booking: booking })
}

/// Finds the job a thread. If all are taken, a small job gets a moment in the express lane first, which is mostly
/// enough for a proof; if not, that answer stands in case no thread comes free.
async fn schedule(app: &App, admitted: &Admitted, output: Output) -> Result<(Summary, Written), Error> {
    let (pool, deadline) = (&app.pool, admitted.job.deadline(admitted.started));
    let run = |permit, deadline| attempt(app, admitted, output, permit, deadline);
    if let Some(permit) = pool.running.try_enter() {
        return run(permit, deadline).await;
    }
    if admitted.job.size() > SMALL_JOB {
        return run(pool.running.enter_by(deadline).await?, deadline).await;
    }
    let permit = pool.express.enter_by(deadline).await?;
    let quick = run(permit, deadline.min(Instant::now() + EXPRESS_STAY)).await?;
    let last_chance = deadline.checked_sub(2 * EXPRESS_STAY).filter(|&last| last > Instant::now());
    match last_chance.filter(|_| quick.0.stopped_by == Some(Stop::TimeLimit.into())) {
        Some(last_chance) if let Ok(permit) = pool.running.enter_by(last_chance).await => run(permit, deadline).await,
        _ => Ok(quick),
    }
}

async fn attempt(
    app: &App,
    admitted: &Admitted,
    output: Output,
    permit: Permit,
    deadline: Instant,
) -> Result<(Summary, Written), Error> {
    let (job, started) = (admitted.job.clone(), admitted.started);
    let ((control, _attendance), mut booking) = (app.pool.control(deadline), app.memory.booking());
    booking.resize(job.footprint())?;
    pool::run(permit, move || {
        let (summary, body) = job.solve(&control, None)?.write(output, started)?;
        Ok((summary, Written::new(body, booking)))
    })
    .await
}
