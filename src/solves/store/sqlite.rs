//! An open SQLite database, whose files may be taken away and whose disk may fill up.

use std::path::{Path, PathBuf};
use std::time::Duration;

use parking_lot::Mutex;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, SqliteConnection, SqlitePool};

use super::fault::{Fault, Trouble};
use super::reserve::{RESERVE_BYTES, Reserve};
use super::schema::Schema;
use crate::solves::location::SqliteLocation;

/// Starts every transaction that writes. One that began by reading could not wait for its turn.
pub(super) const BEGIN: &str = "BEGIN IMMEDIATE";
/// How long a write waits for its turn, which may be behind the largest of requests.
const TIME_TO_WRITE: Duration = Duration::from_secs(30);
/// How many pages of 4 KiB the log gathers before a checkpoint: as many as the reserve covers.
const PAGES_PER_CHECKPOINT: u64 = RESERVE_BYTES / 2 / 4096;

pub(super) struct SqliteFile {
    pub readers: SqlitePool,
    /// SQLite has one writer at a time, and a pool of one makes them wait in order.
    pub writer: SqlitePool,
    /// Open for as long as the pools are. SQLite removes the log when the last connection closes.
    anchor: Mutex<Option<SqliteConnection>>,
    /// The database, its log and the log's index, as they were opened.
    files: [(PathBuf, Option<FileId>); 3],
    reserve: Reserve,
}

impl SqliteFile {
    pub async fn open(location: &SqliteLocation, connections: u32) -> Result<Self, Fault> {
        let path = &location.path;
        // Not the queue's own set-up, which turns syncing off: a commit must be on the disk before it is acknowledged.
        let options = (SqliteConnectOptions::new().filename(path))
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .pragma("journal_size_limit", (16 << 20).to_string())
            .pragma("wal_autocheckpoint", PAGES_PER_CHECKPOINT.to_string())
            // A container may have no folder for temporary files.
            .pragma("temp_store", "memory")
            .busy_timeout(TIME_TO_WRITE)
            .disable_statement_logging();
        let anchor = match connect_and_migrate(options.clone().create_if_missing(location.may_create)).await {
            Ok(connection) => connection,
            Err(fault) => {
                if fault.trouble == Trouble::Full {
                    Reserve(beside(path, "-reserve")).release();
                }
                return Err(fault);
            }
        };
        let reserve = Reserve(beside(path, "-reserve"));
        // On a disk that has no room for it, solves can still be read and deleted.
        _ = reserve.cover(RESERVE_BYTES).await;
        let pool = |size| SqlitePoolOptions::new().max_connections(size).test_before_acquire(false);
        let files = [path.clone(), beside(path, "-wal"), beside(path, "-shm")];
        Ok(Self {
            readers: pool(connections).connect_lazy_with(options.clone()),
            writer: pool(1).acquire_timeout(TIME_TO_WRITE).connect_lazy_with(options),
            anchor: Mutex::new(Some(anchor)),
            files: files.map(|path| (path.clone(), file_id(&path))),
            reserve,
        })
    }

    /// SQLite goes on writing to a file that has lost its name, and all of that is lost when the process ends. To open
    /// the new file instead would be worse: it would be paired with the old one's log, which others may still write.
    pub fn check_files(&self) -> Result<(), Fault> {
        let Some((path, _)) = self.files.iter().find(|(path, id)| file_id(path) != *id) else { return Ok(()) };
        let cure = "put it back, or stop every process that uses the database and start them again";
        Err(Fault::new(Trouble::Replaced, format!("{} was removed or replaced; {cure}", path.display())))
    }

    /// Fails unless the reserve covers what the next checkpoint must add to the file if this transaction commits.
    pub async fn check_growth(&self, transaction: &mut SqliteConnection) -> Result<(), Fault> {
        let select = sqlx::query_scalar("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
        let size: i64 = select.fetch_one(transaction).await?;
        let (database, _) = &self.files[0];
        let growth = (size as u64).saturating_sub(database.metadata()?.len());
        if growth > 0 {
            self.reserve.cover(growth).await?;
        }
        Ok(())
    }

    /// Gives up the reserve, and lets the log start over.
    pub async fn make_room(&self) -> Result<(), Fault> {
        let mut writer = self.writer.acquire().await?;
        self.reserve.release();
        sqlx::query("PRAGMA wal_checkpoint(PASSIVE)").execute(&mut *writer).await?;
        Ok(())
    }

    /// Leaves all solves in the one file, with no log beside it.
    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
        let anchor = self.anchor.lock().take();
        if let Some(anchor) = anchor {
            _ = anchor.close().await;
        }
    }
}

async fn connect_and_migrate(options: SqliteConnectOptions) -> Result<SqliteConnection, Fault> {
    let schema = Schema::sqlite();
    let mut connection = options.connect().await?;
    // Whatever keeps this from being read keeps the migrations from running too, and they report it.
    if !schema.is_current(&mut connection).await.unwrap_or(false) {
        let mut migrating = connection.begin_with(BEGIN).await?;
        schema.migrate(&mut *migrating).await?;
        migrating.commit().await?;
    }
    Ok(connection)
}

/// The name of a file that goes with the database. SQLite follows symbolic links to place these.
fn beside(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.canonicalize().unwrap_or_else(|_| database.into()).into_os_string();
    name.push(suffix);
    name.into()
}

/// The device and the inode.
type FileId = (u64, u64);

#[cfg(unix)]
fn file_id(path: &Path) -> Option<FileId> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

/// Elsewhere an open file cannot be replaced.
#[cfg(not(unix))]
fn file_id(path: &Path) -> Option<FileId> {
    path.exists().then_some((0, 0))
}
