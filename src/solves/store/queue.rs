//! The queue: a task for each solve that has not ended, and a worker for each lease, in the tables of apalis.
//!
//! The statements are ours. Each shares a transaction with the change to the solve that goes with it, names its
//! columns, and works through a pooler. So they depend on the tables of one version of apalis: `Cargo.toml` pins it, and
//! a test shows that its own functions, which processes of version 0.1.0 call, agree with these.

use std::time::Duration;

use super::database::Database;
use super::sql::Transaction;
use super::sql::Value::{Id, Int, Text};
use crate::format::Error;
use crate::solves::record::SolveId;

/// The key of the advisory lock under which the queue is counted.
const COUNTING_LOCK: i64 = i64::from_be_bytes(*b"chromasc");

impl Database {
    /// Whether a claim might succeed. Asking first spares an idle worker its writes.
    pub async fn has_waiting_task(&self) -> Result<bool, Error> {
        let select = self.pick(
            "SELECT 1 FROM Jobs WHERE job_type = 'solves' AND status = 'Pending' LIMIT 1",
            "SELECT 1 FROM apalis.jobs WHERE job_type = 'solves' AND status = 'Pending' LIMIT 1",
        );
        Ok(!self.read::<()>(select, &[]).await?.is_empty())
    }

    /// The solves and leases that have not been renewed for this long, by the database's clock.
    pub async fn lapsed_leases(&self, silence: Duration) -> Result<Vec<(String, String)>, Error> {
        let select = self.pick(
            "SELECT solves.id, lease FROM solves JOIN Workers ON Workers.id = lease
                WHERE state = 'running' AND last_seen <= unixepoch() - $1",
            "SELECT solves.id, lease FROM solves JOIN apalis.workers ON workers.id = lease
                WHERE state = 'running' AND last_seen <= clock_timestamp() - make_interval(secs => $1)",
        );
        self.read(select, &[Int(silence.as_secs() as i64)]).await
    }
}

impl Transaction<'_> {
    /// Tasks are served by the second they are due. Giving the solve's number for that makes the order exactly that of
    /// arrival, whatever the machines' clocks say, and a solve that comes back keeps its place.
    pub async fn push_task(&mut self, id: SolveId, number: i64) -> Result<(), Error> {
        let insert = self.database.pick(
            "INSERT INTO Jobs (id, job_type, job, run_at) VALUES ($1, 'solves', x'', $2)",
            "INSERT INTO apalis.jobs (id, job_type, job, run_at) VALUES ($1, 'solves', '', to_timestamp($2))",
        );
        self.run(insert, &[Id(id), Int(number)]).await
    }

    /// Starts a lease on the first task that waits.
    pub async fn claim_task(&mut self, lease: &str) -> Result<Option<SolveId>, Error> {
        let register = self.database.pick(
            "INSERT INTO Workers (id, worker_type, storage_name) VALUES ($1, 'solves', '')",
            "INSERT INTO apalis.workers (id, worker_type, storage_name, last_seen)
                VALUES ($1, 'solves', '', clock_timestamp())",
        );
        self.run(register, &[Text(lease)]).await?;
        let claim = self.database.pick(
            "UPDATE Jobs SET status = 'Queued', lock_by = $1, lock_at = unixepoch() WHERE id = (
                SELECT id FROM Jobs WHERE job_type = 'solves' AND status = 'Pending' ORDER BY run_at LIMIT 1
            ) RETURNING id",
            "UPDATE apalis.jobs SET status = 'Queued', lock_by = $1, lock_at = now() WHERE id = (
                SELECT id FROM apalis.jobs WHERE job_type = 'solves' AND status = 'Pending'
                ORDER BY priority DESC, run_at LIMIT 1 FOR UPDATE SKIP LOCKED
            ) RETURNING id",
        );
        let claimed: Option<(String,)> = self.row(claim, &[Text(lease)]).await?;
        claimed.map(|(id,)| id.parse()).transpose()
    }

    /// PostgreSQL's `now()` is the start of the transaction, which may since have waited long for a lock.
    pub async fn renew_lease(&mut self, lease: &str) -> Result<(), Error> {
        let update = self.database.pick(
            "UPDATE Workers SET last_seen = unixepoch() WHERE id = $1",
            "UPDATE apalis.workers SET last_seen = clock_timestamp() WHERE id = $1",
        );
        self.run(update, &[Text(lease)]).await
    }

    /// Locks a lease with its solve and its task, if it is still lapsed and nobody else has any of them locked.
    pub async fn lock_lapsed(&mut self, id: SolveId, lease: &str, silence: Duration) -> Result<bool, Error> {
        let select = self.database.pick(
            "SELECT 1 FROM solves JOIN Workers ON Workers.id = lease
                WHERE solves.id = $1 AND lease = $2 AND last_seen <= unixepoch() - $3",
            "SELECT 1 FROM solves JOIN apalis.jobs USING (id) JOIN apalis.workers ON workers.id = lease
                WHERE solves.id = $1 AND lease = $2 AND last_seen <= clock_timestamp() - make_interval(secs => $3)
                FOR UPDATE SKIP LOCKED",
        );
        Ok(self.row::<()>(select, &[Id(id), Text(lease), Int(silence.as_secs() as i64)]).await?.is_some())
    }

    /// Lets a task wait again.
    pub async fn release_task(&mut self, id: SolveId, lease: &str) -> Result<(), Error> {
        let update = self.database.pick(
            "UPDATE Jobs SET status = 'Pending', lock_by = NULL, lock_at = NULL WHERE id = $1 AND lock_by = $2",
            "UPDATE apalis.jobs SET status = 'Pending', lock_by = NULL, lock_at = NULL WHERE id = $1 AND lock_by = $2",
        );
        self.run(update, &[Id(id), Text(lease)]).await
    }

    /// The solve is the record, so a task that has ended is not kept.
    pub async fn remove_task(&mut self, id: SolveId) -> Result<(), Error> {
        let delete = self.database.pick("DELETE FROM Jobs WHERE id = $1", "DELETE FROM apalis.jobs WHERE id = $1");
        self.run(delete, &[Id(id)]).await
    }

    /// Forgets a lease that no longer has its task.
    pub async fn remove_lease(&mut self, lease: Option<&str>) -> Result<(), Error> {
        let Some(lease) = lease else { return Ok(()) };
        let delete =
            self.database.pick("DELETE FROM Workers WHERE id = $1", "DELETE FROM apalis.workers WHERE id = $1");
        self.run(delete, &[Text(lease)]).await
    }

    /// Counts the solves that wait. Others that count do so after this transaction, so the limit is exact.
    pub async fn count_queued(&mut self) -> Result<i64, Error> {
        if self.database.is_postgres() {
            self.run("SELECT pg_advisory_xact_lock($1)", &[Int(COUNTING_LOCK)]).await?;
        }
        let count = self.row("SELECT count(*) FROM solves WHERE state = 'queued'", &[]).await?;
        Ok(count.map_or(0, |(count,)| count))
    }
}
