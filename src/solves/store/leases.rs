//! What a worker does to the store.
//!
//! A claim writes a new lease into the solve, and every later write holds only if that lease is still there. So a
//! worker that was thought dead and comes back changes nothing.

use std::time::Duration;

use uuid::Uuid;

use super::Store;
use super::sql::Transaction;
use super::sql::Value::{Id, Int, Text};
use crate::format::{Code, Error};
use crate::solves::record::{Progress, Record, SolveId, State, now_ms};

/// How often a lease is renewed, and how often the leases of others are looked at.
pub(in crate::solves) const HEARTBEAT: Duration = Duration::from_secs(1);

/// The right to run one solve.
#[derive(Debug, Clone)]
pub(in crate::solves) struct Lease {
    pub id: SolveId,
    name: String,
}

/// A solve that was just taken from the queue.
#[derive(Debug)]
pub(in crate::solves) struct Claim {
    pub lease: Lease,
    pub spent: Duration,
    pub crashes: i64,
    /// Whether an earlier run has saved an answer.
    pub has_answer: bool,
    /// How long it was queued, if this is its first start.
    pub waited: Option<Duration>,
}

/// What a worker has to save.
#[derive(Debug, Default)]
pub(in crate::solves) struct Checkpoint {
    /// As JSON; `None` keeps the saved one.
    pub answer: Option<String>,
    pub events: Vec<Progress>,
    pub spent: Duration,
}

/// What becomes of a solve when its worker lets go.
#[derive(Debug)]
pub(in crate::solves) enum Ending {
    Done,
    Cancelled,
    Failed(Error),
    HandedBack,
}

/// What the holder of a lease should do now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solves) enum Orders {
    GoOn,
    Cancel,
    /// The solve is gone, has ended, or is another's.
    Abandon,
}

impl Store {
    /// Takes the first solve that waits. One whose worker was lost for the `max_crashes`th time fails instead.
    pub(in crate::solves) async fn claim(&self, max_crashes: u32) -> Result<Option<Claim>, Error> {
        while self.database.has_waiting_task().await? {
            let (name, mut transaction) = (Uuid::new_v4().to_string(), self.database.begin().await?);
            let Some(id) = transaction.claim_task(&name).await? else { break };
            match transaction.take_over(Lease { id, name }, max_crashes).await {
                Ok(claim) => {
                    self.commit(transaction, id).await?;
                    if claim.is_some() {
                        return Ok(claim);
                    }
                }
                Err(error) if error.code == Code::StoreUnavailable => return Err(error),
                Err(error) => {
                    drop(transaction);
                    self.fail_unclaimed(id, &error).await?;
                }
            }
        }
        Ok(None)
    }

    /// Takes a solve that can never be started out of the way of those behind it.
    async fn fail_unclaimed(&self, id: SolveId, error: &Error) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        transaction.remove_task(id).await?;
        transaction.end(id, None, State::Failed, Some(error)).await?;
        self.commit(transaction, id).await
    }

    pub(in crate::solves) async fn orders(&self, lease: &Lease) -> Result<Orders, Error> {
        let select = "SELECT cancel_asked FROM solves WHERE id = $1 AND lease = $2";
        Ok(match self.database.read(select, &[Id(lease.id), Text(&lease.name)]).await?[..] {
            [(false,)] => Orders::GoOn,
            [(true,)] => Orders::Cancel,
            _ => Orders::Abandon,
        })
    }

    /// Shows that the worker lives, and that it has heard any cancel.
    pub(in crate::solves) async fn renew(&self, lease: &Lease, spent: Duration) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        let update = "UPDATE solves SET cancel_heard = cancel_asked,
            spent_ms = CASE WHEN $3 > spent_ms THEN $3 ELSE spent_ms END WHERE id = $1 AND lease = $2 RETURNING 1";
        if transaction.row::<()>(update, &[Id(lease.id), Text(&lease.name), millis(spent)]).await?.is_none() {
            return Ok(());
        }
        transaction.renew_lease(&lease.name).await?;
        transaction.commit().await
    }

    pub(in crate::solves) async fn save(&self, lease: &Lease, checkpoint: &Checkpoint) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        if transaction.save(lease, checkpoint).await? { self.commit(transaction, lease.id).await } else { Ok(()) }
    }

    /// Saves for the last time, and gives up the lease. Returns whether that was still valid.
    pub(in crate::solves) async fn finish(
        &self,
        lease: &Lease,
        last: &Checkpoint,
        ending: &Ending,
    ) -> Result<bool, Error> {
        let (id, name, mut transaction) = (lease.id, Some(&*lease.name), self.database.begin().await?);
        match ending {
            Ending::HandedBack => transaction.release_task(id, &lease.name).await?,
            _ => transaction.remove_task(id).await?,
        }
        if !transaction.save(lease, last).await? {
            return Ok(false);
        }
        match ending {
            Ending::Done => transaction.end(id, name, State::Done, None).await?,
            Ending::Cancelled => transaction.end(id, name, State::Cancelled, None).await?,
            Ending::Failed(error) => transaction.end_as_saved(id, name, Some(error)).await?,
            Ending::HandedBack => {
                transaction.run("UPDATE solves SET state = 'queued', lease = NULL WHERE id = $1", &[Id(id)]).await?;
                transaction.remove_lease(name).await?;
            }
        }
        self.commit(transaction, id).await.map(|()| true)
    }
}

impl Transaction<'_> {
    /// Starts the solve whose task was just claimed, unless it should end instead.
    async fn take_over(&mut self, lease: Lease, max_crashes: u32) -> Result<Option<Claim>, Error> {
        let (id, now) = (lease.id, now_ms());
        let Some(before) = self.lock(id).await?.filter(|record| !record.state.is_final()) else {
            // Only an edit by hand leaves such a task, and it must not block the queue.
            self.remove_task(id).await?;
            return self.remove_lease(Some(&lease.name)).await.map(|()| None);
        };
        let Record { created_at, started_at, spent_ms, cancel_asked, answer_bytes, .. } = before;
        // A process of version 0.1.0 frees only the task of a lost worker, and leaves the crash to be counted here.
        let crashes = before.crashes + i64::from(before.lease.is_some());
        let update = "UPDATE solves SET state = 'running', lease = $2, crashes = $3, started_at = $4 WHERE id = $1";
        self.run(update, &[Id(id), Text(&lease.name), Int(crashes), Int(started_at.unwrap_or(now))]).await?;
        self.remove_lease(before.lease.as_deref()).await?;
        if cancel_asked || crashes >= max_crashes.into() {
            let cause = format!("its worker was lost {crashes} times, perhaps for lack of memory");
            let error = Error::new(Code::WorkerLost, format!("{cause}; give workers more, or send a smaller request"));
            self.remove_task(id).await?;
            self.end_as_saved(id, Some(&lease.name), (!cancel_asked).then_some(&error)).await?;
            return Ok(None);
        }
        let duration = |ms: i64| Duration::from_millis(ms.max(0) as u64);
        let waited = started_at.is_none().then(|| duration(now - created_at));
        Ok(Some(Claim { lease, spent: duration(spent_ms), crashes, has_answer: answer_bytes > 0, waited }))
    }

    /// Returns whether the lease is valid. If not, nothing was written.
    async fn save(&mut self, lease: &Lease, Checkpoint { answer, events, spent }: &Checkpoint) -> Result<bool, Error> {
        let (id, count, bytes) = (Id(lease.id), events.len() as i64, answer.as_ref().map_or(0, String::len) as i64);
        let update = "UPDATE solves SET spent_ms = $3, events = events + $4,
            answer_bytes = CASE WHEN $5 > 0 THEN $5 ELSE answer_bytes END WHERE id = $1 AND lease = $2 RETURNING events";
        let values = [id, Text(&lease.name), millis(*spent), Int(count), Int(bytes)];
        let Some((last,)) = self.row::<(i64,)>(update, &values).await? else { return Ok(false) };
        if let Some(answer) = answer {
            let upsert = "INSERT INTO solve_answers (id, answer) VALUES ($1, $2)
                ON CONFLICT (id) DO UPDATE SET answer = excluded.answer";
            self.run(upsert, &[id, Text(answer)]).await?;
        }
        for (number, progress) in (last - count + 1..).zip(events) {
            let progress = serde_json::to_string(progress).unwrap_or_default();
            let insert = "INSERT INTO solve_events (id, number, progress) VALUES ($1, $2, $3)";
            self.run(insert, &[id, Int(number), Text(&progress)]).await?;
        }
        Ok(true)
    }
}

fn millis(duration: Duration) -> super::sql::Value<'static> {
    Int(duration.as_millis() as i64)
}
