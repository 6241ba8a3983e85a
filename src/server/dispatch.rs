//! Decides where a job runs: on the spot, in the express lane, or on a solver thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::App;
use super::body::Received;
use super::pool::{self, EXPRESS_STAY, Permit};
use super::written::Written;
use crate::format::{Error, Output, Request, Room, Summary};
use crate::memory::Booking;
use crate::pipeline::{Endpoint, Job};
use crate::solve::{Control, Cores, Stop};

/// A job of at most this size may be solved in the express lane.
const SMALL_JOB: usize = 4000;
/// A job of at most this size is first tried on the thread that read it, for this long. Other connections wait meanwhile.
const TINY_JOB: usize = 100;
const ON_THE_SPOT: Duration = Duration::from_micros(250);
/// What a job that waits takes for each unit of its size.
const BYTES_TO_WAIT: usize = 64;

/// A request that has been read and found valid.
pub(super) struct Admitted {
    pub job: Arc<dyn Job>,
    pub started: Instant,
    /// A job's size leaves out its rules and its initial plan, which only the size of its body bounds.
    pub has_tiny_body: bool,
    pub _booking: Booking,
}

/// Reads and validates the body.
pub(super) async fn admit(
    app: &App,
    endpoint: &'static Endpoint,
    received: Received,
    parameters: Vec<(String, String)>,
    to_verify: bool,
) -> Result<Admitted, Error> {
    let prepare = move |body: &[u8], room: Room| {
        endpoint.prepare(Request { body, parameters: &parameters, to_verify, ..Request::default() }, room)
    };
    let has_tiny_body = received.is_tiny();
    let (job, Received { mut booking, at, .. }) = received.read(app, prepare).await?;
    booking.resize(BYTES_TO_WAIT * job.size())?;
    Ok(Admitted { job, started: at, has_tiny_body, _booking: booking })
}

/// Finds the job a thread. If all are taken, a small job gets a moment in the express lane first, which is mostly
/// enough for a proof; if not, that answer stands in case no thread comes free.
pub(super) async fn schedule(app: &App, admitted: &Admitted, output: Output) -> Result<(Summary, Written), Error> {
    let (pool, deadline) = (&app.pool, admitted.job.deadline(admitted.started));
    let run = |permit, deadline| attempt(app, admitted, output, permit, deadline);
    if let Some(proved) = prove_on_the_spot(app, admitted, output, deadline)? {
        return Ok(proved);
    }
    if let Some(permit) = pool.running.try_enter() {
        return run(permit, deadline).await;
    }
    if admitted.job.size() > SMALL_JOB {
        return run(pool.running.enter_by(deadline).await?, deadline).await;
    }
    let permit = pool.express.enter_by(deadline).await?;
    let quick = run(permit, deadline.min(Instant::now() + EXPRESS_STAY)).await?;
    let last_chance = deadline.checked_sub(2 * EXPRESS_STAY).filter(|&last| last > Instant::now());
    match last_chance.filter(|_| quick.0.wants_more_time()) {
        Some(last_chance) if let Ok(permit) = pool.running.enter_by(last_chance).await => run(permit, deadline).await,
        _ => Ok(quick),
    }
}

/// Most tiny jobs are proved optimal in less time than it takes to wake a thread. Anything short of a proof is dropped.
///
/// A job with an initial plan is not tried. The plan would be judged in haste, and then lose to another that is no better.
fn prove_on_the_spot(
    app: &App,
    Admitted { job, started, has_tiny_body, .. }: &Admitted,
    output: Output,
    deadline: Instant,
) -> Result<Option<(Summary, Written)>, Error> {
    let is_plain_auto = job.options().algorithm == "auto" && job.options().max_iterations.is_none();
    if !(*has_tiny_body && job.size() <= TINY_JOB && is_plain_auto && !job.has_plan()) {
        return Ok(None);
    }
    let (deadline, mut booking) = (deadline.min(Instant::now() + ON_THE_SPOT), app.memory.booking());
    booking.resize(job.footprint())?;
    let control = Control { deadline: Some(deadline), signals: Vec::new(), cores: Cores::new(1) };
    let (summary, body) = job.clone().solve(&control, None)?.write(output, *started)?;
    let is_final = summary.stopped_by == Some(Stop::Proof.into()) && !summary.wants_more_time();
    Ok(is_final.then(|| (summary, Written::new(body, booking))))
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
