//! The stored solves, on SQLite or PostgreSQL. This file has what callers do; [`leases`] has what workers do.
//!
//! Each change is one transaction, so a solve has a task in the queue exactly while its state is not final. All of them
//! lock the task before the solve, and the solve before its lease, so they cannot deadlock.

mod database;
mod fault;
mod leases;
mod postgres;
mod queue;
mod recovery;
mod reserve;
mod schema;
mod sql;
mod sqlite;
#[cfg(test)]
mod tests;
mod upkeep;

use tokio::sync::Mutex;

use self::database::Database;
pub(super) use self::leases::{Checkpoint, Claim, Ending, HEARTBEAT, Lease, Orders};
use self::sql::Transaction;
use self::sql::Value::{Id, Int, MaybeBytes, MaybeText, Text};
use super::bell::{Bell, Change};
use super::location::Location;
use super::record::{Record, SolveId, State, StoredRequest, now_ms};
use crate::format::{Code, Error};

/// A statement that has the columns of a [`Record`] between its two parts. With `*` in their place, a column that a
/// later version adds would break the statements that running processes have prepared.
macro_rules! with_record {
    ($before:literal, $after:literal) => {
        concat!(
            $before,
            " number, id, problem, state, created_at, started_at, ended_at, crashes, answer_bytes, lease, spent_ms,",
            " cancel_asked, cancel_heard, events, error_code, error_detail ",
            $after
        )
    };
}

/// How often a removal is tried on a full disk. Room is made before each new try, but another process may take it.
const TRIES_TO_REMOVE: usize = 4;
/// The most events that one query fetches.
const EVENTS_AT_ONCE: i64 = 1000;

pub(crate) struct Store {
    database: Database,
    pub(super) bell: Bell,
    last_probe: Mutex<Option<upkeep::Probe>>,
}

/// The digests of an `Idempotency-Key` and of the request that came with it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Idempotency {
    pub key: [u8; 32],
    pub request: [u8; 32],
}

#[derive(sqlx::FromRow)]
struct Answered {
    #[sqlx(flatten)]
    record: Record,
    answer: Option<String>,
}

impl Store {
    /// Connects only when it is first used.
    pub fn new(location: Location, connections: u32) -> Self {
        Self { database: Database::new(location, connections), bell: Bell::new(), last_probe: Mutex::default() }
    }

    /// Queues a solve durably, or finds the one that has this idempotency key.
    pub async fn submit(
        &self,
        request: &StoredRequest,
        idempotency: Option<Idempotency>,
        queue_limit: u32,
    ) -> Result<Record, Error> {
        let (id, mut transaction) = (SolveId::random(), self.database.begin().await?);
        let (key, digest) = idempotency.as_ref().map(|both| (&both.key[..], &both.request[..])).unzip();
        // On a conflict the update changes nothing, but makes the statement return the row that is there.
        let insert = with_record!(
            "INSERT INTO solves (id, problem, key_digest, request_digest, created_at) VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (key_digest) DO UPDATE SET problem = solves.problem
            WHERE solves.request_digest = excluded.request_digest RETURNING",
            ""
        );
        let values = [Id(id), Text(&request.problem), MaybeBytes(key), MaybeBytes(digest), Int(now_ms())];
        let record: Record = transaction.row(insert, &values).await?.ok_or_else(|| {
            Error::new(Code::KeyReused, "this Idempotency-Key was used for another request; give each its own key")
        })?;
        if record.id != id.to_string() {
            return Ok(record);
        }
        let parameters = serde_json::json!(request.parameters).to_string();
        let values = [Id(id), Text(&parameters), MaybeBytes(Some(&request.body))];
        transaction.run("INSERT INTO solve_requests (id, parameters, body) VALUES ($1, $2, $3)", &values).await?;
        transaction.push_task(id, record.number).await?;
        if transaction.count_queued().await? > queue_limit.into() {
            let cure = "try again later, add workers, or raise --queue-limit";
            return Err(Error::new(Code::QueueFull, format!("{queue_limit} solves are waiting already; {cure}")));
        }
        transaction.commit().await?;
        self.bell.ring(Change::Queued);
        Ok(record)
    }

    pub async fn record(&self, id: SolveId) -> Result<Record, Error> {
        let select = with_record!("SELECT", "FROM solves WHERE id = $1");
        self.database.read(select, &[Id(id)]).await?.pop().ok_or_else(SolveId::unknown)
    }

    /// The record with the answer that it had at that moment, as JSON.
    pub async fn answer(&self, id: SolveId) -> Result<(Record, Option<String>), Error> {
        let select = with_record!("SELECT answer,", "FROM solves LEFT JOIN solve_answers USING (id) WHERE id = $1");
        let Answered { record, answer } =
            self.database.read(select, &[Id(id)]).await?.pop().ok_or_else(SolveId::unknown)?;
        Ok((record, answer))
    }

    pub async fn request(&self, id: SolveId) -> Result<StoredRequest, Error> {
        let select = "SELECT problem, parameters, body FROM solves JOIN solve_requests USING (id) WHERE id = $1";
        let (problem, parameters, body): (_, String, _) =
            self.database.read(select, &[Id(id)]).await?.pop().ok_or_else(SolveId::unknown)?;
        let damaged = |_| Error::new(Code::Internal, "the stored request is damaged; send it again");
        Ok(StoredRequest { problem, parameters: serde_json::from_str(&parameters).map_err(damaged)?, body })
    }

    /// At most `limit` of the solves numbered below `before`, newest first.
    pub async fn list(&self, state: Option<State>, before: i64, limit: u32) -> Result<Vec<Record>, Error> {
        let (before, limit) = (Int(before), Int(limit.into()));
        let Some(state) = state else {
            let select = with_record!("SELECT", "FROM solves WHERE number < $1 ORDER BY number DESC LIMIT $2");
            return self.database.read(select, &[before, limit]).await;
        };
        let select =
            with_record!("SELECT", "FROM solves WHERE number < $1 AND state = $3 ORDER BY number DESC LIMIT $2");
        self.database.read(select, &[before, limit, Text(state.name())]).await
    }

    /// Some of the progress events after the one numbered `seen`, in order.
    pub(super) async fn events(&self, id: SolveId, seen: i64) -> Result<Vec<(i64, String)>, Error> {
        let select = "SELECT number, progress FROM solve_events WHERE id = $1 AND number > $2 ORDER BY number LIMIT $3";
        self.database.read(select, &[Id(id), Int(seen), Int(EVENTS_AT_ONCE)]).await
    }

    pub(super) async fn ask_to_cancel(&self, id: SolveId) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        transaction.run("UPDATE solves SET cancel_asked = TRUE WHERE id = $1 AND ended_at IS NULL", &[Id(id)]).await?;
        self.commit(transaction, id).await
    }

    /// Cancels without the worker's help, which voids its lease.
    pub(super) async fn cancel_as_saved(&self, id: SolveId) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        transaction.remove_task(id).await?;
        if let Some(record) = transaction.lock(id).await?.filter(|record| !record.state.is_final()) {
            transaction.end_as_saved(id, record.lease.as_deref(), None).await?;
        }
        self.commit(transaction, id).await
    }

    /// Removes a solve in any state. Its worker stops when it finds it gone.
    pub async fn delete(&self, id: SolveId) -> Result<(), Error> {
        self.even_if_full(|| self.try_to_delete(id)).await?;
        self.bell.ring(Change::To(id));
        Ok(())
    }

    async fn try_to_delete(&self, id: SolveId) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        transaction.remove_task(id).await?;
        let deleted = transaction.row("DELETE FROM solves WHERE id = $1 RETURNING lease", &[Id(id)]).await?;
        let (lease,): (Option<String>,) = deleted.ok_or_else(SolveId::unknown)?;
        transaction.remove_lease(lease.as_deref()).await?;
        transaction.commit_removal().await
    }

    async fn even_if_full<T, F: Future<Output = Result<T, Error>>>(&self, removal: impl Fn() -> F) -> Result<T, Error> {
        for _ in 1..TRIES_TO_REMOVE {
            match removal().await {
                Err(error) if error.code == Code::StoreUnavailable && self.is_full() => {}
                ended => return ended,
            }
        }
        removal().await
    }

    async fn commit(&self, transaction: Transaction<'_>, changed: SolveId) -> Result<(), Error> {
        transaction.commit().await?;
        self.bell.ring(Change::To(changed));
        Ok(())
    }
}

impl Transaction<'_> {
    /// Reads a solve, and keeps others from changing it.
    async fn lock(&mut self, id: SolveId) -> Result<Option<Record>, Error> {
        let select = self.database.pick(
            with_record!("SELECT", "FROM solves WHERE id = $1"),
            with_record!("SELECT", "FROM solves WHERE id = $1 FOR UPDATE"),
        );
        self.row(select, &[Id(id)]).await
    }

    /// Ends a locked solve with the answer that was last saved: as failed if there is an error, or else as cancelled.
    async fn end_as_saved(&mut self, id: SolveId, lease: Option<&str>, error: Option<&Error>) -> Result<(), Error> {
        // An answer that was saved on the way is an object without this member.
        let stop =
            r#"UPDATE solve_answers SET answer = '{"stopped_by":"cancelled",' || substr(answer, 2) WHERE id = $1"#;
        self.run(stop, &[Id(id)]).await?;
        self.end(id, lease, error.map_or(State::Cancelled, |_| State::Failed), error).await
    }

    /// Gives a locked solve, whose task is gone, its final state.
    async fn end(
        &mut self,
        id: SolveId,
        lease: Option<&str>,
        state: State,
        error: Option<&Error>,
    ) -> Result<(), Error> {
        let update = "UPDATE solves SET state = $2, ended_at = $3, lease = NULL, error_code = $4, error_detail = $5
            WHERE id = $1 AND ended_at IS NULL";
        let (code, detail) = error.map(|error| (error.code.row().1, error.detail.replace('\0', "\\0"))).unzip();
        self.run(update, &[Id(id), Text(state.name()), Int(now_ms()), MaybeText(code), MaybeText(detail.as_deref())])
            .await?;
        self.remove_lease(lease).await
    }
}
