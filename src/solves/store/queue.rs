//! The queue, which is apalis's: its tables, its claims, its heartbeats and its recovery of orphans.
//!
//! Its operations are called directly, not through its worker loop. That way each shares a transaction with the change
//! to the solve that goes with it, and a database error does not end the worker. Each lease is one apalis worker with
//! one task, so a solve is taken up again whenever nobody renews its lease, even if its process lives on.

use std::time::Duration;

use apalis_core::backend::WorkerFilter;
use apalis_core::task::builder::TaskBuilder;
use apalis_core::task::task_id::TaskId;
use apalis_core::worker::context::WorkerContext;
use apalis_postgres::queries as postgres;
use apalis_sqlite::queries as sqlite;

use super::database::Database;
use super::pools::Pools;
use super::sql::Value::{Id, Int, Text};
use super::sql::{On, Transaction};
use crate::format::Error;
use crate::solves::SolveId;

const QUEUE: &str = "solves";

/// Runs the first expression on SQLite, or the second on PostgreSQL.
macro_rules! either {
    ($transaction:expr, |$connection:ident| $on_sqlite:expr, $on_postgres:expr $(,)?) => {{
        let running = async {
            match &mut $transaction.on {
                On::Sqlite(on) => {
                    let $connection = &mut **on;
                    $on_sqlite.await.map_err(Fault::fault)
                }
                On::Postgres(on) => {
                    let $connection = &mut **on;
                    $on_postgres.await.map_err(Fault::fault)
                }
            }
        };
        $transaction.database.attempt($transaction.bytes, running).await
    }};
}

impl Database {
    /// Whether a claim might succeed. Asking first spares an idle worker its writes.
    pub async fn has_waiting_task(&self) -> Result<bool, Error> {
        let sql = match self.pools().await? {
            Pools::Sqlite { .. } => "SELECT 1 FROM Jobs WHERE job_type = $1 AND status = 'Pending' LIMIT 1",
            Pools::Postgres(_) => "SELECT 1 FROM apalis.jobs WHERE job_type = $1 AND status = 'Pending' LIMIT 1",
        };
        Ok(!self.read::<()>(sql, &[Text(QUEUE)]).await?.is_empty())
    }
}

impl Transaction<'_> {
    /// Tasks are served by the second they are due. Giving the solve's number for that makes the order exactly that of
    /// arrival, whatever the machines' clocks say, and a solve that comes back keeps its place.
    pub async fn push_task(&mut self, id: SolveId, number: i64) -> Result<(), Error> {
        let task = TaskBuilder::new(Vec::new()).task_id(TaskId::from_ulid(id.0)).run_at_timestamp(number as u64);
        let tasks = vec![task.build()];
        either!(self, |on| sqlite::push_tasks(on, QUEUE, &tasks), postgres::push_tasks(on, QUEUE, tasks))
    }

    /// Starts a lease on the first task that waits.
    pub async fn claim_task(&mut self, lease: &str) -> Result<Option<SolveId>, Error> {
        // apalis does not export the type that its function for this takes on PostgreSQL.
        let register = self.pick(
            "INSERT INTO Workers (id, worker_type, storage_name) VALUES ($1, $2, '')",
            "INSERT INTO apalis.workers (id, worker_type, storage_name) VALUES ($1, $2, '')",
        );
        self.run(register, &[Text(lease), Text(QUEUE)]).await?;
        let holder = WorkerContext::new(lease);
        let tasks = either!(
            self,
            |on| sqlite::fetch_next(on, &apalis_sqlite::Config::default().queue(QUEUE).batch_size(1), &holder),
            postgres::fetch_next(on, &apalis_postgres::Config::default().queue(QUEUE).batch_size(1), &holder),
        )?;
        Ok(tasks.first().and_then(|task| task.task_id()?.as_ulid()).map(SolveId))
    }

    pub async fn renew_lease(&mut self, lease: &str) -> Result<(), Error> {
        let holder = WorkerContext::new(lease);
        either!(
            self,
            |on| sqlite::keep_alive(on, &apalis_sqlite::Config::default().queue(QUEUE), &holder),
            postgres::keep_alive(on, QUEUE, &holder),
        )
    }

    /// Lets a task wait again.
    pub async fn release_task(&mut self, id: SolveId, lease: &str) -> Result<u64, Error> {
        let ids = vec![id.to_string()];
        either!(
            self,
            |on| sqlite::reenqueue_abandoned(on, QUEUE, lease, &ids),
            postgres::reenqueue_abandoned(on, QUEUE, lease, &ids),
        )
    }

    /// Lets every task wait again whose lease has not been renewed for this long, by the database's clock.
    pub async fn release_orphans(&mut self, silence: Duration) -> Result<u64, Error> {
        either!(
            self,
            |on| sqlite::reenqueue_orphaned(on, silence.as_secs() as i64, QUEUE, &WorkerFilter::None),
            postgres::reenqueue_orphaned(on, QUEUE, silence.as_secs()),
        )
    }

    /// The solve is the record, so a task that has ended is not kept.
    pub async fn remove_task(&mut self, id: SolveId) -> Result<(), Error> {
        self.run(self.pick("DELETE FROM Jobs WHERE id = $1", "DELETE FROM apalis.jobs WHERE id = $1"), &[Id(id)]).await
    }

    /// Forgets a lease that no longer has its task.
    pub async fn remove_lease(&mut self, lease: Option<&str>) -> Result<(), Error> {
        let Some(lease) = lease else { return Ok(()) };
        let remove = self.pick("DELETE FROM Workers WHERE id = $1", "DELETE FROM apalis.workers WHERE id = $1");
        self.run(remove, &[Text(lease)]).await
    }

    /// Counts the solves that wait. Others that count do so after this transaction, so the limit is exact.
    pub async fn count_queued(&mut self) -> Result<i64, Error> {
        const LOCK: i64 = i64::from_be_bytes(*b"chromasc");
        if self.is_on_postgres() {
            self.run("SELECT pg_advisory_xact_lock($1)", &[Int(LOCK)]).await?;
        }
        let count = self.row("SELECT count(*) FROM solves WHERE state = 'queued'", &[]).await?;
        Ok(count.map_or(0, |(count,)| count))
    }

    pub fn pick(&self, on_sqlite: &'static str, on_postgres: &'static str) -> &'static str {
        if self.is_on_postgres() { on_postgres } else { on_sqlite }
    }
}

/// The three types of error that apalis returns.
trait Fault {
    fn fault(self) -> sqlx::Error;
}

impl Fault for sqlx::Error {
    fn fault(self) -> sqlx::Error {
        self
    }
}

impl Fault for apalis_sqlite::Error {
    fn fault(self) -> sqlx::Error {
        if let Self::Database(fault) = self { fault } else { sqlx::Error::Protocol(self.to_string()) }
    }
}

impl Fault for apalis_postgres::Error {
    fn fault(self) -> sqlx::Error {
        if let Self::Database(fault) = self { fault } else { sqlx::Error::Protocol(self.to_string()) }
    }
}
