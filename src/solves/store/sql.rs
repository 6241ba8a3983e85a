//! Runs one text of SQL on either database. Values are always bound, never spliced in.

use futures_util::future::BoxFuture;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{Executor, FromRow, Postgres, Sqlite};

use super::database::Database;
use super::pools::Pools;
use crate::format::Error;
use crate::solves::SolveId;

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
            match &self.pools().await? {
                Pools::Sqlite { readers, .. } => {
                    self.attempt(0, readers.fetch_all(bound!(sql, values))).await.map(Rows::Sqlite)
                }
                Pools::Postgres(pool) => self.attempt(0, pool.fetch_all(bound!(sql, values))).await.map(Rows::Postgres),
            }
        })
    }

    fn decode<T: Row>(&self, rows: Rows) -> Result<Vec<T>, Error> {
        let decoded: sqlx::Result<_> = match rows {
            Rows::Sqlite(rows) => rows.iter().map(T::from_row).collect(),
            Rows::Postgres(rows) => rows.iter().map(T::from_row).collect(),
        };
        decoded.map_err(|fault| self.report(&fault, 0))
    }

    pub async fn begin(&self) -> Result<Transaction<'_>, Error> {
        let on = match self.pools().await? {
            Pools::Sqlite { writer, .. } => On::Sqlite(self.attempt(0, writer.begin_with("BEGIN IMMEDIATE")).await?),
            Pools::Postgres(pool) => On::Postgres(self.attempt(0, pool.begin()).await?),
        };
        Ok(Transaction { database: self, on, bytes: 0 })
    }
}

/// Rolls back unless it is committed.
pub(super) struct Transaction<'d> {
    pub database: &'d Database,
    pub on: On,
    /// The size of the values that it was given.
    pub bytes: usize,
}

pub(super) enum On {
    Sqlite(sqlx::Transaction<'static, Sqlite>),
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
            match on {
                On::Sqlite(on) => on.fetch_all(bound!(sql, values)).await.map(Rows::Sqlite),
                On::Postgres(on) => on.fetch_all(bound!(sql, values)).await.map(Rows::Postgres),
            }
        };
        Box::pin(self.database.attempt(self.bytes, running))
    }

    pub async fn run(&mut self, sql: &'static str, values: &[Value<'_>]) -> Result<(), Error> {
        self.fetch(sql, values).await.map(drop)
    }

    pub fn is_on_postgres(&self) -> bool {
        matches!(self.on, On::Postgres(_))
    }

    pub async fn commit(self) -> Result<(), Error> {
        match self.on {
            On::Sqlite(on) => self.database.attempt(self.bytes, on.commit()).await?,
            On::Postgres(on) => self.database.attempt(self.bytes, on.commit()).await?,
        }
        self.database.note_commit(self.bytes);
        Ok(())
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
