//! A database that may be missing, full or away at any time.
//!
//! It is opened when it is first needed, and again if it vanishes. Every failure becomes a 503 that names its kind;
//! the details go to the log, once for each outage.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use tokio::sync::Mutex;

use super::pools::Pools;
use crate::format::{Code, Error};
use crate::solves::Location;

/// The longest that one statement may take.
const TIME_TO_ANSWER: Duration = Duration::from_secs(60);
/// How long a failure to open stands before the next try.
const REOPEN_PAUSE: Duration = Duration::from_millis(250);
/// The most that a write must carry to show that an outage is over.
const LARGEST_PROOF: usize = 16 << 20;

pub(super) struct Database {
    location: Location,
    connections: u32,
    opened: Mutex<Opened>,
    /// 0 when all is well; otherwise the size of a write that would show so. A full disk may still take small ones.
    proof_needed: AtomicUsize,
}

enum Opened {
    No,
    Yes(Pools),
    Failed(Instant, Error),
}

impl Database {
    pub fn new(location: Location, connections: u32) -> Self {
        Self { location, connections, opened: Mutex::new(Opened::No), proof_needed: 0.into() }
    }

    pub async fn pools(&self) -> Result<Pools, Error> {
        let mut opened = self.opened.lock().await;
        match &*opened {
            Opened::Yes(pools) if !self.has_lost_its_file() => return Ok(pools.clone()),
            Opened::Yes(pools) => {
                // SQLite would go on writing to the removed file, and all of it would be lost at exit.
                tracing::error!(database = %self.location, "the database's file is gone, with the solves in it");
                pools.close().await;
            }
            Opened::Failed(at, error) if at.elapsed() < REOPEN_PAUSE => return Err(error.clone()),
            Opened::Failed(..) | Opened::No => *opened = Opened::No,
        }
        let pools = in_time(Pools::open(&self.location, self.connections).boxed()).await;
        let pools = pools.map_err(|fault| self.report(&fault, 0));
        *opened = pools.clone().map_or_else(|error| Opened::Failed(Instant::now(), error), Opened::Yes);
        pools
    }

    fn has_lost_its_file(&self) -> bool {
        matches!(&self.location, Location::Sqlite(path) if !path.exists())
    }

    /// Awaits one step of a transaction that has written `bytes` so far.
    pub async fn attempt<T>(&self, bytes: usize, step: impl Future<Output = sqlx::Result<T>>) -> Result<T, Error> {
        let fault = match in_time(step).await {
            Ok(value) => return Ok(value),
            Err(fault) => fault,
        };
        if Trouble::of(&fault) == Trouble::Emptied {
            *self.opened.lock().await = Opened::No;
        }
        Err(self.report(&fault, bytes))
    }

    pub fn report(&self, fault: &sqlx::Error, bytes: usize) -> Error {
        if self.proof_needed.fetch_max(bytes.clamp(1, LARGEST_PROOF), Relaxed) == 0 {
            tracing::error!(database = %self.location, error = %fault, "the database fails");
        }
        let cause = match Trouble::of(fault) {
            Trouble::Full => "is out of disk space",
            Trouble::Unwritable => "cannot be written",
            Trouble::Away => "cannot be reached",
            Trouble::Emptied => "has lost its tables",
            Trouble::Other => "fails",
        };
        let cure = "try again shortly, or solve without `Prefer: respond-async`. The server's log has the details";
        Error::new(Code::StoreUnavailable, format!("the database of long solves {cause}; {cure}"))
    }

    pub fn note_commit(&self, bytes: usize) {
        let is_proof = |needed| (1..=bytes).contains(&needed).then_some(0);
        if self.proof_needed.fetch_update(Relaxed, Relaxed, is_proof).is_ok() {
            tracing::info!(database = %self.location, "the database works again");
        }
    }

    pub fn proof_needed(&self) -> usize {
        self.proof_needed.load(Relaxed)
    }

    /// Leaves SQLite as one file, with no journal beside it.
    pub async fn close(&self) {
        if let Opened::Yes(pools) = &*self.opened.lock().await {
            pools.close().await;
        }
    }
}

async fn in_time<T>(step: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    tokio::time::timeout(TIME_TO_ANSWER, step).await.map_err(io::Error::from)?
}

#[derive(PartialEq)]
enum Trouble {
    Full,
    Unwritable,
    Away,
    /// It was dropped and made anew, so the migrations must run again.
    Emptied,
    Other,
}

impl Trouble {
    fn of(fault: &sqlx::Error) -> Self {
        let reported = match fault {
            sqlx::Error::Database(reported) => reported,
            sqlx::Error::Io(_) | sqlx::Error::Tls(_) | sqlx::Error::PoolTimedOut => return Self::Away,
            _ => return Self::Other,
        };
        // SQLite's extended result codes are short numbers, and PostgreSQL's SQLSTATEs have five characters.
        match reported.code().as_deref().unwrap_or_default() {
            "13" | "53100" => Self::Full,
            "8" | "14" | "778" | "1032" | "1544" | "25006" => Self::Unwritable,
            "57P01" | "57P03" | "3D000" => Self::Away,
            "42P01" | "3F000" => Self::Emptied,
            _ => Self::Other,
        }
    }
}
