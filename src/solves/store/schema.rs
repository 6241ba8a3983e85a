//! The migrations: first those of the queue, then those of the solves.

use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use sqlx::migrate::{Migrate, MigrateError, Migrator};

pub(super) struct Schema([Migrator; 2]);

impl Schema {
    pub fn sqlite() -> Self {
        Self::new(SqliteStorage::migrations(), sqlx::migrate!("migrations/sqlite"))
    }

    pub fn postgres() -> Self {
        Self::new(PostgresStorage::migrations(), sqlx::migrate!("migrations/postgres"))
    }

    fn new(of_queue: Migrator, mut of_solves: Migrator) -> Self {
        of_solves.dangerous_set_table_name("solve_migrations");
        let mut migrators = [of_queue, of_solves];
        for migrator in &mut migrators {
            // Migrations only ever add, so a version may run on the schema of a later one, as in a rolling upgrade.
            migrator.set_ignore_missing(true);
            // sqlx's lock belongs to a session, which a pooler hands on to other clients.
            migrator.set_locking(false);
        }
        Self(migrators)
    }

    /// Whether every migration is applied. It only reads, and fails if the tables that list them are missing.
    pub async fn is_current(&self, connection: &mut impl Migrate) -> Result<bool, MigrateError> {
        for migrator in &self.0 {
            let applied = connection.list_applied_migrations(&migrator.table_name).await?;
            for migration in migrator.iter() {
                match applied.iter().find(|applied| applied.version == migration.version) {
                    Some(applied) if applied.checksum == migration.checksum => {}
                    Some(_) => return Err(MigrateError::VersionMismatch(migration.version)),
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// The connection must be in a transaction that keeps other processes from doing the same.
    pub async fn migrate(&self, connection: &mut impl Migrate) -> Result<(), MigrateError> {
        for migrator in &self.0 {
            migrator.run_direct(None, connection, false).await?;
        }
        Ok(())
    }
}
