//! One solve under one lease.
//!
//! The solver has a thread of its own and never waits for the database. Beside it, one task keeps the lease and listens
//! for orders, and another saves the best so far. If the database is away the solver goes on, and the saves catch up.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tracing::Instrument;

use super::unsaved::{Improvements, Unsaved};
use super::{HEARTBEAT, Worker};
use crate::format::{Code, Error, Output};
use crate::pipeline::{Answer, Watcher};
use crate::solve::{Control, Signal, Stop};
use crate::solves::bell::{Change, POLL};
use crate::solves::store::{Checkpoint, Claim, Ending, Lease, Orders};
use crate::solves::{State, StoredRequest};

/// The shortest pause between two saves.
const SAVE_PAUSE: Duration = Duration::from_millis(200);
/// The pause is also this many times as long as the last save took, so large answers cost a tenth of a core at most.
const PAUSE_PER_SAVE: u32 = 9;

pub(super) struct Run {
    worker: Arc<Worker>,
    lease: Lease,
    /// When it would have started if it had never been interrupted.
    started: Instant,
    /// Raised when the caller cancels.
    cancelled: Signal,
    /// Raised when this worker lets go.
    interrupted: Signal,
    unsaved: Arc<Unsaved>,
}

impl Run {
    pub async fn start(worker: Arc<Worker>, Claim { lease, spent, crashes, waited }: Claim) {
        if let Some(waited) = waited {
            metrics::histogram!("chromasched_queue_wait_seconds").record(waited);
        }
        let (now, span) = (Instant::now(), tracing::info_span!("solve", id = %lease.id));
        let (started, cancelled, interrupted) =
            (now.checked_sub(spent).unwrap_or(now), Signal::default(), Signal::default());
        let run = Self { worker, lease, started, cancelled, interrupted, unsaved: Arc::default() };
        let running = async {
            tracing::info!(spent_ms = spent.as_millis() as u64, crashes, "a long solve starts");
            let keeping_lease = async {
                run.keep_lease().await;
                run.interrupted.cancel();
                std::future::pending().await
            };
            let ending = tokio::select! {
                ending = run.carry_out() => ending,
                never = keeping_lease => never,
            };
            tracing::info!(ending, elapsed_ms = started.elapsed().as_millis() as u64, "a long solve ends");
            metrics::counter!("chromasched_long_solve_runs_total", "ending" => ending).increment(1);
        };
        running.instrument(span).await;
    }

    /// Returns when the lease is lost.
    async fn keep_lease(&self) {
        let store = &self.worker.store;
        let (mut changes, mut renewed) = (store.bell.listen(Change::To(self.lease.id)), Instant::now());
        loop {
            let orders = store.orders(&self.lease).await.unwrap_or(Orders::GoOn);
            let is_news = orders == Orders::Cancel && self.cancelled.reason().is_none();
            match orders {
                Orders::GoOn => {}
                Orders::Cancel => self.cancelled.cancel(),
                Orders::Abandon => return,
            }
            let is_due = is_news || renewed.elapsed() >= HEARTBEAT;
            if is_due && store.renew(&self.lease, self.started.elapsed()).await.is_ok() {
                renewed = Instant::now();
            }
            changes.wait().await;
        }
    }

    /// Solves, stores the end, and returns a word for it.
    async fn carry_out(&self) -> &'static str {
        let (last, ending) = self.conclude().await.unwrap_or_else(|error| {
            tracing::warn!(error = error.code.row().1, "a long solve fails");
            (Checkpoint { spent: self.started.elapsed(), ..Checkpoint::default() }, Ending::Failed(error))
        });
        match (persist(|| self.worker.store.finish(&self.lease, &last, &ending)).await, ending) {
            (Ok(false) | Err(_), _) => "abandoned",
            (_, Ending::Done) => State::Done.name(),
            (_, Ending::Cancelled) => State::Cancelled.name(),
            (_, Ending::Failed(_)) => State::Failed.name(),
            (_, Ending::HandedBack) => "handed_back",
        }
    }

    async fn conclude(&self) -> Result<(Checkpoint, Ending), Error> {
        let (store, id) = (&self.worker.store, self.lease.id);
        let request = persist(|| store.request(id)).await?;
        let (_, saved) = persist(|| store.answer(id)).await?;
        let answer = self.solve(request, saved).await?;
        let mut last = self.unsaved.peek();
        let ending = match answer.stopped_by() {
            Some(Stop::Cancelled) if self.cancelled.reason().is_some() => Ending::Cancelled,
            Some(Stop::Cancelled) => return Ok((self.checkpoint(&last).await?, Ending::HandedBack)),
            _ => Ending::Done,
        };
        last.best = Some(answer);
        Ok((self.checkpoint(&last).await?, ending))
    }

    /// Runs the solver to its end, and saves what it finds on the way.
    async fn solve(&self, request: StoredRequest, saved: Option<String>) -> Result<Arc<dyn Answer>, Error> {
        let (unsaved, started, resumed) = (self.unsaved.clone(), self.started, Instant::now());
        let watcher: Watcher = Arc::new(move |answer| unsaved.add(answer, started.elapsed()));
        let (signals, cores) = (vec![self.cancelled.clone(), self.interrupted.clone()], self.worker.cores.clone());
        let mut solving = pin!(blocking(move || {
            let job = request.prepare()?;
            drop(request);
            // A repeatable solve does all its work again, and so gets all its time again.
            let deadline = job.deadline(if job.options().max_iterations.is_some() { resumed } else { started });
            let control = Control { deadline: Some(deadline), signals, cores };
            match saved {
                Some(saved) => job.resume(&saved, &control, watcher),
                None => job.solve(&control, Some(watcher)),
            }
        }));
        let mut pause = SAVE_PAUSE;
        loop {
            tokio::select! {
                answer = &mut solving => return answer,
                () = self.worker.closing.cancelled(), if self.interrupted.reason().is_none() => self.interrupted.cancel(),
                () = tokio::time::sleep(pause) => pause = self.save().await?,
            }
        }
    }

    /// Saves the best so far, if it is new. Returns how long to pause.
    async fn save(&self) -> Result<Duration, Error> {
        let (improvements, began) = (self.unsaved.peek(), Instant::now());
        if improvements.best.is_none() {
            return Ok(SAVE_PAUSE);
        }
        let checkpoint = self.checkpoint(&improvements).await?;
        let mut cost = began.elapsed();
        if self.worker.store.save(&self.lease, &checkpoint).await.is_ok() {
            self.unsaved.forget(&improvements);
            cost = began.elapsed();
        }
        Ok(SAVE_PAUSE.max(cost * PAUSE_PER_SAVE))
    }

    async fn checkpoint(&self, improvements: &Improvements) -> Result<Checkpoint, Error> {
        let (best, started) = (improvements.best.clone(), self.started);
        let written = blocking(move || best.map(|best| best.write(Output::Json, started)).transpose()).await?;
        let answer = written.and_then(|(_, json)| String::from_utf8(json).ok());
        Ok(Checkpoint { answer, events: improvements.events(), spent: started.elapsed() })
    }
}

/// However a run ends, its solver must stop.
impl Drop for Run {
    fn drop(&mut self) {
        self.interrupted.cancel();
    }
}

/// Tries until the database answers.
async fn persist<T, F: Future<Output = Result<T, Error>>>(attempt: impl Fn() -> F) -> Result<T, Error> {
    loop {
        match attempt().await {
            Err(error) if error.code == Code::StoreUnavailable => tokio::time::sleep(POLL).await,
            answered => return answered,
        }
    }
}

/// A panic fails this solve only.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T, Error> + Send + 'static) -> Result<T, Error> {
    let panicked = |_| Error::new(Code::Internal, "the solve hit a bug; please report it with its id");
    tokio::task::spawn_blocking(work).await.map_err(panicked)?
}
