//! Opening each kind of database, and bringing its schema up to date.

use std::path::Path;
use std::time::Duration;

use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use sqlx::migrate::Migrator;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, PgPool, SqlitePool};

use crate::solves::Location;

/// How long PostgreSQL may take to give a working connection.
const TIME_TO_CONNECT: Duration = Duration::from_secs(3);
/// How long a write to SQLite waits for its turn, which may be behind the largest of requests.
const TIME_TO_WRITE: Duration = Duration::from_secs(30);
/// A process that freezes inside a transaction must not keep its solve's row from the worker that takes over.
const END_FROZEN_TRANSACTIONS: &str = "SET idle_in_transaction_session_timeout = '15s'";

#[derive(Clone)]
pub(super) enum Pools {
    /// SQLite has one writer at a time, and a pool of one makes them wait in order.
    Sqlite {
        readers: SqlitePool,
        writer: SqlitePool,
    },
    Postgres(PgPool),
}

impl Pools {
    pub async fn open(location: &Location, connections: u32) -> sqlx::Result<Self> {
        match location {
            Location::Sqlite(path) => sqlite(path, connections).await,
            Location::Postgres(options) => postgres(options, connections).await,
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite { readers, writer } => {
                readers.close().await;
                writer.close().await;
            }
            Self::Postgres(pool) => pool.close().await,
        }
    }
}

async fn sqlite(path: &Path, connections: u32) -> sqlx::Result<Pools> {
    // Not the queue's own set-up, which turns syncing off: a commit must be on the disk before it is acknowledged.
    let options = (SqliteConnectOptions::new().filename(path))
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .pragma("journal_size_limit", (16 << 20).to_string())
        // A container may have no folder for temporary files.
        .pragma("temp_store", "memory")
        .busy_timeout(TIME_TO_WRITE)
        .disable_statement_logging();
    let pool = |size| SqlitePoolOptions::new().max_connections(size).test_before_acquire(false);
    let writer = pool(1).acquire_timeout(TIME_TO_WRITE).connect_with(options.clone().create_if_missing(true)).await?;
    // One transaction around all migrations keeps two processes that start together from both applying them.
    let mut migrating = writer.begin_with("BEGIN IMMEDIATE").await?;
    for migrator in migrators(SqliteStorage::migrations(), sqlx::migrate!("migrations/sqlite")) {
        migrator.run_direct(None, &mut *migrating, false).await?;
    }
    migrating.commit().await?;
    Ok(Pools::Sqlite { readers: pool(connections).connect_lazy_with(options), writer })
}

async fn postgres(options: &PgConnectOptions, connections: u32) -> sqlx::Result<Pools> {
    let options = options.clone().disable_statement_logging();
    // A pool would retry in silence, and then report a time-out in place of the cause.
    let connecting = tokio::time::timeout(TIME_TO_CONNECT, options.connect());
    let mut migrating = connecting.await.map_err(std::io::Error::from)??;
    for migrator in migrators(PostgresStorage::migrations(), sqlx::migrate!("migrations/postgres")) {
        migrator.run_direct(None, &mut migrating, false).await?;
    }
    migrating.close().await?;
    let pool = (PgPoolOptions::new().max_connections(connections).acquire_timeout(TIME_TO_CONNECT)).after_connect(
        |connection, _| Box::pin(async { sqlx::query(END_FROZEN_TRANSACTIONS).execute(connection).await.map(drop) }),
    );
    Ok(Pools::Postgres(pool.connect_lazy_with(options)))
}

/// Migrations only ever add, so a version may run on the schema of a later one, as it does in a rolling upgrade.
fn migrators(mut of_queue: Migrator, mut of_solves: Migrator) -> [Migrator; 2] {
    of_queue.set_ignore_missing(true);
    of_solves.set_ignore_missing(true).dangerous_set_table_name("solve_migrations");
    [of_queue, of_solves]
}
