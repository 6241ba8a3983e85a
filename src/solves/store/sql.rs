//! Runs one text of SQL on either database. Values are always bound, never spliced in.

use std::sync::Arc;

use futures_util::future::BoxFuture;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{Executor, FromRow, Postgres, Sqlite};

use super::database::{Database, Pools};
use super::fault::{Fault, Trouble};
use super::sqlite::SqliteFile;
use super::{postgres, sqlite};
use crate::format::Error;
use crate::solves::record::SolveId;

/// The most bytes in one value. SQLite holds 10⁹ in a row. PostgreSQL holds a little more, and past that it hangs up
/// without a reason, which would look like an outage.
pub(super) const LARGEST_VALUE: usize = 999_000_000;

/// The value of one of `$1`, `$2` and so on.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Id(SolveId),
    Int(i64),
    Text(&'a str),
    MaybeText(Option<&'a str>),
    MaybeBytes(Option<&'a [u8]>),
}

/// What a row can be read into.
pub(super) trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> {}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow>> Row for T {}

/// A query of either database, with its values.
macro_rules! bound {
    ($sql:expr, $values:expr) => {
        $values.iter().fold(sqlx::query($sql), |query, value| match *value {
            Value::Id(id) => query.bind(id.to_string()),
            Value::Int(number) => query.bind(number),
            Value::Text(text) => query.bind(text),
            Value::MaybeText(text) => query.bind(text),
            Value::MaybeBytes(bytes) => query.bind(bytes),
        })
    };
}

/// Rows as they come. Fetching them apart from decoding them keeps the drivers from being compiled for each type.
enum Rows {
    Sqlite(Vec<SqliteRow>),
    Postgres(Vec<PgRow>),
}

impl Database {
    /// Runs a query that changes nothing.
    pub async fn read<T: Row>(&self, sql: &'static str, values: &[Value<'_>]) -> Result<Vec<T>, Error> {
        self.decode(self.fetch(sql, values).await?)
    }

    fn fetch<'a>(&'a self, sql: &'static str, values: &'a [Value]) -> BoxFuture<'a, Result<Rows, Error>> {
        Box::pin(async move {
            match self.pools().await? {
                Pools::Sqlite(file) => {
                    self.attempt(file.readers.fetch_all(bound!(sql, values))).await.map(Rows::Sqlite)
                }
                Pools::Postgres(server) if server.is_direct => {
                    self.attempt(server.pool.fetch_all(bound!(sql, values))).await.map(Rows::Postgres)
                }
                Pools::Postgres(_) => {
                    let mut transaction = self.begin().await?;
                    let rows = transaction.fetch(sql, values).await?;
                    transaction.send_commit().await?;
                    Ok(rows)
                }
            }
        })
    }

    fn decode<T: Row>(&self, rows: Rows) -> Result<Vec<T>, Error> {
        let decoded: sqlx::Result<_> = match rows {
            Rows::Sqlite(rows) => rows.iter().map(T::from_row).collect(),
            Rows::Postgres(rows) => rows.iter().map(T::from_row).collect(),
        };
        decoded.map_err(|error| self.report(&error.into()))
    }

    pub async fn begin(&self) -> Result<Transaction<'_>, Error> {
        let on = match self.pools().await? {
            Pools::Sqlite(file) => {
                if self.take_need_for_room() {
                    // Even if the checkpoint fails, this transaction may fit.
                    _ = self.attempt(file.make_room()).await;
                }
                On::Sqlite(self.attempt(file.writer.begin_with(sqlite::BEGIN)).await?, file)
            }
            Pools::Postgres(server) => On::Postgres(self.attempt(server.pool.begin_with(postgres::BEGIN)).await?),
        };
        Ok(Transaction { database: self, on, bytes: 0 })
    }
}

/// Rolls back unless it is committed.
pub(super) struct Transaction<'d> {
    pub database: &'d Database,
    on: On,
    /// The size of the values that it was given.
    bytes: usize,
}

enum On {
    Sqlite(sqlx::Transaction<'static, Sqlite>, Arc<SqliteFile>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

impl Transaction<'_> {
    /// Runs a statement, and returns its first row if it has any.
    pub async fn row<T: Row>(&mut self, sql: &'static str, values: &[Value<'_>]) -> Result<Option<T>, Error> {
        Ok(self.database.decode(self.fetch(sql, values).await?)?.into_iter().next())
    }

    fn fetch<'a>(&'a mut self, sql: &'static str, values: &'a [Value]) -> BoxFuture<'a, Result<Rows, Error>> {
        self.bytes += values.iter().map(|value| value.size()).sum::<usize>();
        let on = &mut self.on;
        let running = async move {
            if let Some(size) = values.iter().map(|value| value.size()).find(|&size| size > LARGEST_VALUE) {
                return Err(Fault::new(Trouble::TooLarge, format!("{size} bytes, and it holds {LARGEST_VALUE}")));
            }
            Ok(match on {
                On::Sqlite(on, _) => Rows::Sqlite(on.fetch_all(bound!(sql, values)).await?),
                On::Postgres(on) => Rows::Postgres(on.fetch_all(bound!(sql, values)).await?),
            })
        };
        Box::pin(self.database.attempt(running))
    }

    pub async fn run(&mut self, sql: &'static str, values: &[Value<'_>]) -> Result<(), Error> {
        self.fetch(sql, values).await.map(drop)
    }

    pub async fn commit(mut self) -> Result<(), Error> {
        if let On::Sqlite(on, file) = &mut self.on {
            self.database.attempt(file.check_growth(on)).await?;
        }
        self.commit_removal().await
    }

    /// Commits what only removes rows, and so may use the last room on the disk.
    pub async fn commit_removal(self) -> Result<(), Error> {
        let Self { database, bytes, .. } = self;
        self.send_commit().await?;
        database.note_commit(bytes);
        Ok(())
    }

    async fn send_commit(self) -> Result<(), Error> {
        match self.on {
            On::Sqlite(on, file) => {
                self.database.attempt(on.commit()).await?;
                file.check_files().map_err(|fault| self.database.report(&fault))
            }
            On::Postgres(on) => self.database.attempt(on.commit()).await,
        }
    }
}

impl Value<'_> {
    fn size(self) -> usize {
        match self {
            Self::Id(_) | Self::Int(_) => size_of::<i64>(),
            Self::Text(text) => text.len(),
            Self::MaybeText(text) => text.map_or(0, str::len),
            Self::MaybeBytes(bytes) => bytes.map_or(0, <[u8]>::len),
        }
    }
}
