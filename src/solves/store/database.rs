//! A database that may be missing, full or away at any time.
//!
//! It is opened when it is first needed. Each outage becomes a 503 that names its kind; the details go to the log, once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use futures_util::FutureExt;

use super::fault::{Fault, Trouble};
use super::postgres;
use super::sqlite::SqliteFile;
use crate::format::Error;
use crate::solves::location::Location;

/// The longest that one statement may take.
const TIME_TO_ANSWER: Duration = Duration::from_secs(60);
/// How long a failure to open stands before the next try.
const REOPEN_PAUSE: Duration = Duration::from_millis(250);
/// The size of a write which shows that a disk is no longer full. A full one may still take small writes.
pub(super) const PROOF_OF_ROOM: usize = 1 << 20;

pub(super) struct Database {
    location: Location,
    connections: u32,
    opened: tokio::sync::Mutex<Opened>,
    /// The troubles of the present outage; none when all is well.
    outage: parking_lot::Mutex<Vec<Trouble>>,
    /// Whether a write has met a full disk since room was last made.
    needs_room: AtomicBool,
}

#[derive(Clone)]
pub(super) enum Pools {
    Sqlite(Arc<SqliteFile>),
    Postgres(postgres::Server),
}

enum Opened {
    No,
    Yes(Pools),
    Failed(Instant, Fault),
}

impl Database {
    pub fn new(location: Location, connections: u32) -> Self {
        Self { location, connections, opened: Opened::No.into(), outage: Vec::new().into(), needs_room: false.into() }
    }

    /// The text of a statement that the two databases spell differently.
    pub fn pick(&self, on_sqlite: &'static str, on_postgres: &'static str) -> &'static str {
        if self.is_postgres() { on_postgres } else { on_sqlite }
    }

    pub fn is_postgres(&self) -> bool {
        matches!(self.location, Location::Postgres(_))
    }

    pub async fn pools(&self) -> Result<Pools, Error> {
        self.open().await.map_err(|fault| self.report(&fault))
    }

    /// Connects and migrates, unless that is done.
    pub async fn open(&self) -> Result<Pools, Fault> {
        let mut opened = self.opened.lock().await;
        match &*opened {
            Opened::Yes(pools) => {
                if let Pools::Sqlite(file) = pools {
                    file.check_files()?;
                }
                return Ok(pools.clone());
            }
            Opened::Failed(at, fault) if at.elapsed() < REOPEN_PAUSE => return Err(fault.clone()),
            Opened::Failed(..) | Opened::No => {}
        }
        let pools = in_time(self.connect().boxed()).await;
        *opened = match pools.clone() {
            Ok(pools) => Opened::Yes(pools),
            Err(fault) => Opened::Failed(Instant::now(), fault),
        };
        pools
    }

    async fn connect(&self) -> Result<Pools, Fault> {
        Ok(match &self.location {
            Location::Sqlite(location) => Pools::Sqlite(SqliteFile::open(location, self.connections).await?.into()),
            Location::Postgres(location) => Pools::Postgres(postgres::open(location, self.connections).await?),
        })
    }

    /// Awaits one step on the open database.
    pub async fn attempt<T>(&self, step: impl Future<Output = Result<T, impl Into<Fault>>>) -> Result<T, Error> {
        let fault = match in_time(step).await {
            Ok(value) => return Ok(value),
            Err(fault) => fault,
        };
        if fault.trouble == Trouble::Emptied {
            *self.opened.lock().await = Opened::No;
        }
        Err(self.report(&fault))
    }

    pub fn report(&self, fault: &Fault) -> Error {
        let mut outage = self.outage.lock();
        if matches!(fault.trouble, Trouble::TooLarge | Trouble::Rejected) {
            tracing::warn!(database = %self.location, error = fault.details, "the database refuses a solve");
        } else if !outage.contains(&fault.trouble) {
            tracing::error!(database = %self.location, error = fault.details, "the database fails");
            outage.push(fault.trouble);
        }
        self.needs_room.fetch_or(fault.trouble == Trouble::Full, Relaxed);
        fault.error()
    }

    pub fn note_commit(&self, bytes: usize) {
        let mut outage = self.outage.lock();
        let is_proof = bytes >= PROOF_OF_ROOM || !outage.contains(&Trouble::Full);
        if is_proof && !outage.is_empty() {
            tracing::info!(database = %self.location, "the database works again");
            outage.clear();
        }
    }

    pub fn is_failing(&self) -> bool {
        !self.outage.lock().is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.outage.lock().contains(&Trouble::Full)
    }

    /// True once after each write that met a full disk.
    pub fn take_need_for_room(&self) -> bool {
        self.needs_room.swap(false, Relaxed)
    }

    pub async fn close(&self) {
        match &*self.opened.lock().await {
            Opened::Yes(Pools::Sqlite(file)) => file.close().await,
            Opened::Yes(Pools::Postgres(server)) => server.pool.close().await,
            Opened::No | Opened::Failed(..) => {}
        }
    }
}

async fn in_time<T>(step: impl Future<Output = Result<T, impl Into<Fault>>>) -> Result<T, Fault> {
    match tokio::time::timeout(TIME_TO_ANSWER, step).await {
        Ok(answered) => answered.map_err(Into::into),
        Err(_) => Err(Fault::new(Trouble::Away, format!("no answer within {TIME_TO_ANSWER:?}"))),
    }
}
