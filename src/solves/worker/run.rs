//! One solve under one lease.
//!
//! The solver has a thread of its own and never waits for the database. Beside it, one task keeps the lease and listens
//! for orders, and another saves the best so far. If the database is away the solver goes on, and the saves catch up.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tracing::Instrument;

use super::Worker;
use super::unsaved::{Improvements, Unsaved};
use crate::format::{Code, Error, Output};
use crate::memory::{Booking, COPIES_IN_TRANSIT};
use crate::pipeline::{Answer, Job, Watcher};
use crate::solve::{Control, Signal, Stop};
use crate::solves::bell::{Change, POLL};
use crate::solves::record::State;
use crate::solves::store::{Checkpoint, Claim, Ending, HEARTBEAT, Lease, Orders};

/// The shortest pause between two saves.
const SAVE_PAUSE: Duration = Duration::from_millis(200);
/// The pause is also this many times as long as the last save took, so large answers cost a tenth of a core at most.
const PAUSE_PER_SAVE: u32 = 9;
/// How often a step may fail while the database takes other writes, before the solve is taken to be the cause.
const MOST_REFUSALS: u32 = 10;
/// The word for a run whose end was not stored.
const ABANDONED: &str = "abandoned";

pub(super) struct Run {
    worker: Arc<Worker>,
    lease: Lease,
    /// When it would have started if it had never been interrupted.
    started: Instant,
    /// Whether an earlier run has saved an answer.
    has_answer: bool,
    /// Raised when the caller cancels.
    cancelled: Signal,
    /// Raised when this worker lets go.
    interrupted: Signal,
    unsaved: Arc<Unsaved>,
}

/// Whether a solve fits beside all else that the process holds.
enum Admission {
    Granted(Arc<dyn Job>, Booking),
    /// It needs this many bytes, and others hold too many.
    Deferred(usize),
}

impl Run {
    /// A solve that does not fit now is handed back, and `lack` is told its need. Otherwise `lack` is dropped.
    pub async fn start(worker: Arc<Worker>, claim: Claim, lack: oneshot::Sender<usize>) {
        let Claim { lease, spent, crashes, has_answer, waited } = claim;
        if let Some(waited) = waited {
            metrics::histogram!("chromasched_queue_wait_seconds").record(waited);
        }
        let (now, span) = (Instant::now(), tracing::info_span!("solve", id = %lease.id));
        let (started, cancelled, interrupted) =
            (now.checked_sub(spent).unwrap_or(now), Signal::default(), Signal::default());
        let run = Self { worker, lease, started, has_answer, cancelled, interrupted, unsaved: Arc::default() };
        let running = async {
            tracing::info!(spent_ms = spent.as_millis() as u64, crashes, "a long solve starts");
            let keeping_lease = async {
                run.keep_lease().await;
                run.interrupted.cancel();
                std::future::pending().await
            };
            let ending = tokio::select! {
                ending = run.carry_out(spent, lack) => ending,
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
            // The claim has just seen that there are no orders.
            changes.wait().await;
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
        }
    }

    /// Solves, stores the end, and returns a word for it.
    async fn carry_out(&self, spent: Duration, lack: oneshot::Sender<usize>) -> &'static str {
        let ended = match self.admit().await {
            Ok(Admission::Granted(job, booking)) => {
                drop(lack);
                self.conclude(job, booking).await
            }
            Ok(Admission::Deferred(bytes)) => {
                tracing::info!(needed_mb = bytes >> 20, "a long solve waits for memory");
                let ended = self.finish(Checkpoint { spent, ..Checkpoint::default() }, Ending::HandedBack).await;
                _ = lack.send(bytes);
                ended
            }
            Err(error) => Err(error),
        };
        match ended {
            Ok(word) => word,
            Err(error) => {
                self.interrupted.cancel();
                tracing::warn!(error = error.code.row().1, "a long solve fails");
                let last = Checkpoint { spent: self.started.elapsed(), ..Checkpoint::default() };
                self.finish(last, Ending::Failed(error)).await.unwrap_or(ABANDONED)
            }
        }
    }

    /// Reads the request, within the memory limit.
    async fn admit(&self) -> Result<Admission, Error> {
        let request = self.persist(|| self.worker.store.request(self.lease.id)).await?;
        let mut booking = self.worker.memory.booking();
        blocking(move || {
            let mut needed = 0;
            let prepared = request.prepare(|bytes| {
                needed = bytes;
                booking.resize(bytes)
            });
            match prepared {
                Ok(job) => Ok(Admission::Granted(job, booking)),
                Err(error) if error.code == Code::Overloaded => Ok(Admission::Deferred(needed)),
                Err(error) => Err(error),
            }
        })
        .await
    }

    async fn conclude(&self, job: Arc<dyn Job>, mut booking: Booking) -> Result<&'static str, Error> {
        let saved =
            if self.has_answer { self.persist(|| self.worker.store.answer(self.lease.id)).await?.1 } else { None };
        let answer = self.solve(job, saved).await?;
        let ending = match answer.stopped_by() {
            Some(Stop::Cancelled) if self.cancelled.reason().is_some() => Ending::Cancelled,
            Some(Stop::Cancelled) => Ending::HandedBack,
            _ => Ending::Done,
        };
        let mut improvements = self.unsaved.peek();
        if !matches!(ending, Ending::HandedBack) {
            improvements.best = Some(answer);
        }
        let last = self.checkpoint(&improvements).await?;
        // The search is over, so its memory goes to the saving. Two solves that kept theirs could wait for each other.
        let bytes = saving_bytes(&last);
        self.worker.memory.could_hold(bytes)?;
        while booking.resize(bytes).is_err() {
            booking.shrink(0);
            tokio::time::sleep(POLL).await;
        }
        self.finish(last, ending).await
    }

    async fn finish(&self, last: Checkpoint, ending: Ending) -> Result<&'static str, Error> {
        if !self.persist(|| self.worker.store.finish(&self.lease, &last, &ending)).await? {
            return Ok(ABANDONED);
        }
        Ok(match ending {
            Ending::Done => State::Done.name(),
            Ending::Cancelled => State::Cancelled.name(),
            Ending::Failed(_) => State::Failed.name(),
            Ending::HandedBack => "handed_back",
        })
    }

    /// Tries for as long as an outage lasts. A failure that comes again and again while the database is ready is no
    /// outage, whatever it is called: a disk may be too small for an answer, or a proxy may hang up on a large one.
    async fn persist<T, F: Future<Output = Result<T, Error>>>(&self, step: impl Fn() -> F) -> Result<T, Error> {
        let store = &self.worker.store;
        let mut refusals = 0;
        loop {
            match step().await {
                Err(error) if error.code == Code::StoreUnavailable => {}
                answered => return answered,
            }
            let lacks_room = store.is_full();
            let is_ready =
                store.probe().await.is_ok() && store.renew(&self.lease, self.started.elapsed()).await.is_ok();
            refusals = if is_ready { refusals + 1 } else { 0 };
            if refusals == MOST_REFUSALS {
                return Err(if lacks_room {
                    Error::new(Code::TooLarge, "the database's disk has no room for this answer; enlarge the disk")
                } else {
                    let cause = "the database takes other writes, but keeps failing on this request or answer";
                    Error::new(Code::Internal, format!("{cause}; the worker's log has its reason"))
                });
            }
            tokio::time::sleep(if is_ready { HEARTBEAT } else { POLL }).await;
        }
    }

    /// Runs the solver to its end, and saves what it finds on the way.
    async fn solve(&self, job: Arc<dyn Job>, saved: Option<String>) -> Result<Arc<dyn Answer>, Error> {
        let (unsaved, started, resumed) = (self.unsaved.clone(), self.started, Instant::now());
        let watcher: Watcher = Arc::new(move |answer| unsaved.add(answer, started.elapsed()));
        let (signals, cores) = (vec![self.cancelled.clone(), self.interrupted.clone()], self.worker.cores.clone());
        let mut solving = pin!(blocking(move || {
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

    /// Saves the best so far, if it is new and there is memory for that. Returns how long to pause.
    async fn save(&self) -> Result<Duration, Error> {
        let (improvements, began) = (self.unsaved.peek(), Instant::now());
        if improvements.best.is_none() {
            return Ok(SAVE_PAUSE);
        }
        let checkpoint = self.checkpoint(&improvements).await?;
        let mut cost = began.elapsed();
        let mut booking = self.worker.memory.booking();
        if booking.resize(saving_bytes(&checkpoint)).is_ok() {
            match self.worker.store.save(&self.lease, &checkpoint).await {
                Ok(()) => {
                    self.unsaved.forget(&improvements);
                    cost = began.elapsed();
                }
                Err(error) if error.code == Code::StoreUnavailable => {}
                Err(error) => return Err(error),
            }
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

/// The memory that saving takes.
fn saving_bytes(checkpoint: &Checkpoint) -> usize {
    COPIES_IN_TRANSIT * checkpoint.answer.as_ref().map_or(0, String::len)
}

/// A panic fails this solve only.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T, Error> + Send + 'static) -> Result<T, Error> {
    let panicked = |_| Error::new(Code::Internal, "the solve hit a bug; please report it with its id");
    tokio::task::spawn_blocking(work).await.map_err(panicked)?
}
