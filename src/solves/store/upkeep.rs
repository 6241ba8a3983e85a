//! What the operator sees of the store, and the removal of old results.

use std::time::{Duration, Instant};

use super::Store;
use super::database::PROOF_OF_ROOM;
use super::fault::Trouble;
use super::sql::Value::{Int, MaybeBytes};
use crate::format::Error;
use crate::solves::record::now_ms;

/// How long the result of a probe stands. Anyone may ask for one, and each is a write.
const PROBE_PAUSE: Duration = Duration::from_millis(500);
/// How often old results are looked for.
const EXPIRY_PAUSE: Duration = Duration::from_secs(60);
/// The most solves that one transaction removes, so that it is brief and fits in the last room on a disk.
const REMOVED_AT_ONCE: i64 = 50;

pub(super) struct Probe {
    at: Instant,
    result: Result<(), Error>,
}

/// The solves that have not ended, over all processes.
#[derive(Debug, Default, PartialEq, sqlx::FromRow)]
pub(crate) struct Backlog {
    pub queued: i64,
    pub running: i64,
    /// When the first of the queued ones arrived.
    pub oldest: Option<i64>,
}

impl Store {
    /// Connects, and applies the migrations that are due. The error is for the operator.
    pub async fn migrate(&self) -> Result<(), String> {
        self.database.open().await.map(drop).map_err(|fault| fault.details)
    }

    /// Does the same, but fails only if the database can never be used as it is set up. An outage is logged.
    pub async fn check_fitness(&self) -> Result<(), String> {
        match self.database.open().await {
            Ok(_) => {}
            Err(fault) if fault.trouble == Trouble::Unfit => return Err(fault.details),
            Err(fault) => _ = self.database.report(&fault),
        }
        Ok(())
    }

    /// Whether a write has met a full disk, and none has shown since that there is room.
    pub(in crate::solves) fn is_full(&self) -> bool {
        self.database.is_full()
    }

    /// Whether the database takes writes: after its disk was full, a large one.
    pub async fn probe(&self) -> Result<(), Error> {
        let mut last = self.last_probe.lock().await;
        let stands =
            |probe: &&Probe| probe.at.elapsed() < PROBE_PAUSE && (probe.result.is_err() || !self.database.is_failing());
        if let Some(probe) = last.as_ref().filter(stands) {
            return probe.result.clone();
        }
        let result = self.write_probe().await;
        last.insert(Probe { at: Instant::now(), result }).result.clone()
    }

    async fn write_probe(&self) -> Result<(), Error> {
        let mut transaction = self.database.begin().await?;
        let filler = vec![0; if self.is_full() { PROOF_OF_ROOM } else { 0 }];
        let upsert = "INSERT INTO solve_probe (id, written_at, filler) VALUES (1, $1, $2)
            ON CONFLICT (id) DO UPDATE SET written_at = excluded.written_at, filler = excluded.filler";
        transaction.run(upsert, &[Int(now_ms()), MaybeBytes(Some(&filler))]).await?;
        if !filler.is_empty() {
            // The room that it found must be there for solves.
            transaction.run("UPDATE solve_probe SET filler = $1", &[MaybeBytes(Some(&[]))]).await?;
        }
        transaction.commit().await
    }

    pub async fn backlog(&self) -> Result<Backlog, Error> {
        let select = "SELECT count(*) FILTER (WHERE state = 'queued') AS queued,
                count(*) FILTER (WHERE state = 'running') AS running,
                min(created_at) FILTER (WHERE state = 'queued') AS oldest
            FROM solves WHERE state IN ('queued', 'running')";
        Ok(self.database.read(select, &[]).await?.pop().unwrap_or_default())
    }

    /// Keeps removing the solves that ended at least this long ago.
    pub async fn expire_after(&self, age: Duration) {
        loop {
            // A failure is in the log, and the next round makes up for it.
            _ = self.remove_older_than(age).await;
            tokio::time::sleep(age.min(EXPIRY_PAUSE)).await;
        }
    }

    pub(super) async fn remove_older_than(&self, age: Duration) -> Result<(), Error> {
        let ended_by = now_ms().saturating_sub_unsigned(age.as_millis() as u64);
        while self.even_if_full(|| self.remove_some(ended_by)).await? {}
        Ok(())
    }

    /// Returns whether there were any.
    async fn remove_some(&self, ended_by: i64) -> Result<bool, Error> {
        let delete = "DELETE FROM solves WHERE number IN (SELECT number FROM solves WHERE ended_at <= $1 LIMIT $2)
            RETURNING 1";
        let mut transaction = self.database.begin().await?;
        if transaction.row::<()>(delete, &[Int(ended_by), Int(REMOVED_AT_ONCE)]).await?.is_none() {
            return Ok(false);
        }
        transaction.commit_removal().await?;
        Ok(true)
    }

    pub async fn close(&self) {
        self.database.close().await;
    }
}
