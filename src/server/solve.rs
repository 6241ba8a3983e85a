//! `POST /v1/<problem>` and `POST /v1/<problem>/verify`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Extension;
use axum::body::Bytes;
use axum::extract::{self, Query};
use axum::http::header::{ACCEPT, CONTENT_TYPE};
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};

use super::App;
use super::body::{self, Received};
use super::memory::Booking;
use super::pool::{self, EXPRESS_STAY, Permit};
use crate::format::{Code, Endpoint, Error, Job, Output, Request, Summary, read};
use crate::search::Stop;

/// A body of at most this many bytes is read in the express lane.
const SMALL_BODY: usize = 32 << 10;
/// A job of at most this size may be solved in the express lane.
const SMALL_JOB: usize = 4000;
/// How long a body may wait to be read. Its own time limit is still unknown then.
const LONGEST_WAIT_TO_READ: Duration = Duration::from_secs(5);
/// What reading takes at most for each byte of the body, and what a job that waits takes for each unit of its size.
const BYTES_TO_READ_A_BYTE: usize = 10;
const BYTES_TO_WAIT: usize = 64;

/// A request that has been read and found valid.
struct Admitted {
    job: Arc<dyn Job>,
    started: Instant,
    _booking: Booking,
}

/// An answer's bytes, which stay booked until they are sent.
struct Written {
    body: Vec<u8>,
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
    let admitted = admit(&app, endpoint, received, parameters, false).await?;
    let (summary, written) = schedule(&app, &admitted, output).await?;
    Ok(([(CONTENT_TYPE, output.row().1)], Extension(summary), Bytes::from_owner(written)).into_response())
}

pub(super) async fn verify(
    app: Arc<App>,
    endpoint: &'static Endpoint,
    request: extract::Request,
) -> Result<Response, Error> {
    let (head, body) = request.into_parts();
    let received = body::receive(&app, &head.headers, body).await?;
    let Admitted { job, started, _booking } = admit(&app, endpoint, received, parameters(&head)?, true).await?;
    let mut deadline = job.deadline(started);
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
    let written = pool::run(permit, move || Ok(Written::new(job.verify(&control)?, booking))).await?;
    Ok(([(CONTENT_TYPE, Output::Json.row().1)], Bytes::from_owner(written)).into_response())
}

fn parameters(head: &Parts) -> Result<Vec<(String, String)>, Error> {
    let query = Query::try_from_uri(&head.uri).map_err(|error| Error::new(Code::Malformed, error.body_text()))?;
    Ok(query.0)
}

/// The form that `?output=` names, or else the first in `Accept` that there is.
fn output(head: &Parts, parameters: &[(String, String)]) -> Result<Output, Error> {
    if let Some((_, name)) = parameters.iter().rfind(|(name, _)| name == "output") {
        return Output::named(name);
    }
    let essence = |media_type: &str| media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    let accepted = head.headers.get(ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let offered = |wanted| Output::ALL.iter().copied().find(|output| essence(output.row().1) == essence(wanted));
    Ok(accepted.split(',').find_map(offered).unwrap_or_default())
}

/// Decompresses, reads and validates the body, off the reactor.
async fn admit(
    app: &App,
    endpoint: &'static Endpoint,
    Received { mut bytes, mut booking, at }: Received,
    parameters: Vec<(String, String)>,
    to_verify: bool,
) -> Result<Admitted, Error> {
    let lane = if bytes.len() <= SMALL_BODY { &app.pool.express } else { &app.pool.reading };
    pool::run(lane.enter_by(at + LONGEST_WAIT_TO_READ).await?, move || {
        if read::is_gzip(&bytes) {
            bytes = read::decompress(&bytes, |more| booking.grow(more))?;
        }
        booking.resize(BYTES_TO_READ_A_BYTE * bytes.len())?;
        let job = (endpoint.prepare)(Request { body: &bytes, parameters: &parameters, to_verify })?;
        booking.resize(BYTES_TO_WAIT * job.size())?;
        Ok(Admitted { job, started: at, _booking: booking })
    })
    .await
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

impl Written {
    fn new(body: Vec<u8>, mut booking: Booking) -> Self {
        booking.shrink(body.len());
        Self { body, _booking: booking }
    }
}

impl AsRef<[u8]> for Written {
    fn as_ref(&self) -> &[u8] {
        &self.body
    }
}
