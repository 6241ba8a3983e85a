//! Connecting to PostgreSQL, directly or through a pooler.
//!
//! A pooler in transaction mode, such as PgBouncer, gives each transaction another session. So no setting and no lock
//! outlives a transaction. Only on a direct connection do statements stay prepared, which spares the database parsing
//! them anew. Through a pooler even a read is a transaction, since sqlx prepares in one round trip and runs in the next.

use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool};

use super::fault::{Fault, Trouble};
use super::schema::Schema;
use crate::solves::location::PostgresLocation;

/// Starts every transaction. A statement that has waited for a lock must see what its holder wrote, whatever the
/// database's default level is. And a process that freezes must not keep a solve's row from the one that takes over.
pub(super) const BEGIN: &str =
    "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '15s'";
/// How long PostgreSQL may take to give a working connection.
const TIME_TO_CONNECT: Duration = Duration::from_secs(3);
/// A connection that has been idle for longer is tested before it is used. The pool has tested it as it came back.
const TRUSTED_WHILE_IDLE: Duration = Duration::from_millis(50);
/// More than the store has.
const PREPARED_STATEMENTS: usize = 100;
/// The key of the advisory lock around the migrations.
const MIGRATION_LOCK: i64 = i64::from_be_bytes(*b"chromami");

/// The words of rustls for a certificate that it refuses, and what they mean. The first that matches is taken.
const CERTIFICATE_FLAWS: [(&str, &str); 6] = [
    ("UnsupportedCertVersion", "a certificate is X.509 version 1, as `openssl x509 -req` makes it without extensions"),
    ("CaUsedAsEndEntity", "the server's certificate is marked CA:TRUE, as `openssl req -x509` makes it by default"),
    ("not valid for name", "the server's certificate lacks the host in its subjectAltName, and the CN does not count"),
    ("UnknownIssuer", "the server's certificate is not signed by sslrootcert, or with none by a system authority"),
    ("BadSignature", "the server's certificate is signed by another key than that of sslrootcert"),
    ("invalid peer certificate", "the server's certificate is not valid"),
];
const CERTIFICATE_RECIPE: &str = "A certificate that works, with itself as sslrootcert, is made by `openssl req -new \
    -x509 -days 365 -nodes -out server.crt -keyout server.key -subj /CN=HOST -addext subjectAltName=DNS:HOST -addext \
    basicConstraints=critical,CA:FALSE`. To sign one with an authority, give `openssl x509 -req` an -extfile that has \
    the line subjectAltName=DNS:HOST";

#[derive(Clone)]
pub(super) struct Server {
    pub pool: PgPool,
    /// Whether each connection is one session.
    pub is_direct: bool,
}

pub(super) async fn open(location: &PostgresLocation, connections: u32) -> Result<Server, Fault> {
    let options = (location.options.clone())
        .statement_cache_capacity(0)
        // PgBouncer refuses this parameter, and no column holds a float.
        .extra_float_digits(None)
        .disable_statement_logging();
    let mut connection = connect(&options).await?;
    check_encoding(&mut connection).await?;
    migrate_if_due(&mut connection).await?;
    let is_direct = !location.is_said_to_be_pooled && is_direct(&mut connection).await?;
    connection.close().await?;
    let pool = PgPoolOptions::new()
        .max_connections(connections)
        .acquire_timeout(TIME_TO_CONNECT)
        .test_before_acquire(false)
        .before_acquire(|connection, state| {
            Box::pin(async move { Ok(state.idle_for < TRUSTED_WHILE_IDLE || connection.ping().await.is_ok()) })
        })
        .connect_lazy_with(options.statement_cache_capacity(if is_direct { PREPARED_STATEMENTS } else { 0 }));
    Ok(Server { pool, is_direct })
}

/// Whether this very connection started the session. sqlx names a time zone as it connects, and a pooler can pass that on
/// to a session of its own only with `SET`.
async fn is_direct(connection: &mut PgConnection) -> Result<bool, Fault> {
    let mut transaction = connection.begin_with(BEGIN).await?;
    let select = sqlx::query_scalar("SELECT source = 'client' FROM pg_settings WHERE name = 'TimeZone'");
    let is_direct = select.fetch_optional(&mut *transaction).await?;
    transaction.commit().await?;
    Ok(is_direct.unwrap_or(false))
}

/// A pool would retry in silence, and then report a time-out in place of the cause.
async fn connect(options: &PgConnectOptions) -> Result<PgConnection, Fault> {
    let Ok(connected) = tokio::time::timeout(TIME_TO_CONNECT, options.connect()).await else {
        return Err(Fault::new(Trouble::Away, format!("no connection within {TIME_TO_CONNECT:?}")));
    };
    connected.map_err(|error| {
        let words = error.to_string();
        if let Some((_, flaw)) = CERTIFICATE_FLAWS.iter().find(|(sign, _)| words.contains(sign)) {
            return Fault::new(Trouble::Unfit, format!("{flaw} ({words}). {CERTIFICATE_RECIPE}"));
        }
        match error {
            sqlx::Error::Tls(_) | sqlx::Error::Configuration(_) => Fault::new(Trouble::Unfit, words),
            _ => error.into(),
        }
    })
}

/// Ids may hold any character. `SQL_ASCII` stores the bytes as they come, so it does as well as `UTF8`.
async fn check_encoding(connection: &mut PgConnection) -> Result<(), Fault> {
    let mut transaction = connection.begin_with(BEGIN).await?;
    let select = sqlx::query_scalar("SELECT current_setting('server_encoding')");
    let encoding: String = select.fetch_one(&mut *transaction).await?;
    transaction.commit().await?;
    if encoding == "UTF8" || encoding == "SQL_ASCII" {
        return Ok(());
    }
    let cure = "make a database with `createdb --encoding UTF8 --template template0`";
    Err(Fault::new(Trouble::Unfit, format!("its encoding is {encoding}, which cannot hold every id; {cure}")))
}

/// Even `CREATE TABLE IF NOT EXISTS` needs the right to create, so a database that is up to date is only read.
async fn migrate_if_due(connection: &mut PgConnection) -> Result<(), Fault> {
    let schema = Schema::postgres();
    let mut reading = connection.begin_with(BEGIN).await?;
    let is_current = schema.is_current(&mut *reading).await.map_err(Fault::from);
    reading.rollback().await?;
    match is_current {
        Ok(true) => return Ok(()),
        Err(fault) if fault.trouble != Trouble::Emptied => return Err(fault),
        Ok(false) | Err(_) => {}
    }
    let mut migrating = connection.begin_with(BEGIN).await?;
    sqlx::query("SELECT pg_advisory_xact_lock($1)").bind(MIGRATION_LOCK).execute(&mut *migrating).await?;
    match schema.migrate(&mut *migrating).await.map_err(Fault::from) {
        Ok(()) => Ok(migrating.commit().await?),
        Err(Fault { trouble: Trouble::Denied, details }) => {
            let cure = "run `chromasched migrate` as the database's owner";
            Err(Fault::new(Trouble::Unmigrated, format!("this role may not make the tables ({details}); {cure}")))
        }
        Err(fault) => Err(fault),
    }
}
