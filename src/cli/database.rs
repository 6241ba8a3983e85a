//! The flag that names the database.

use clap::Args;

use crate::solves::Location;

#[derive(Debug, Args)]
pub(super) struct Database {
    /// Where long solves are stored: sqlite://PATH, postgres://USER:PASSWORD@HOST/DATABASE, or none
    // Not parsed by clap, whose errors repeat the value.
    #[arg(long, env = "CHROMASCHED_DATABASE", value_name = "URL", hide_env_values = true)]
    #[arg(default_value = "sqlite://chromasched.db")]
    database: String,
}

impl Database {
    /// This must come first in a command: before there is a second thread, and before there is a log, to which the
    /// driver would write the parameters of the URL that it passes over.
    pub fn locate(&self) -> Result<Option<Location>, String> {
        // A secret that was read from a file may end in a newline.
        let url = self.database.trim();
        if url == "none" {
            return Ok(None);
        }
        let location = url.parse().map_err(|error| format!("--database: {error}"))?;
        if matches!(&location, Location::Postgres(postgres) if postgres.has_own_root) {
            distrust_system_authorities();
        }
        Ok(Some(location))
    }
}

/// libpq trusts a given root certificate alone. sqlx adds the system's authorities to it, so that under `verify-ca` the
/// certificate of any public site would pass. It has no option for that, but finds them through these variables.
#[expect(unsafe_code)]
fn distrust_system_authorities() {
    // SAFETY: no other thread has been started, so nothing reads the environment meanwhile.
    unsafe {
        std::env::set_var("SSL_CERT_FILE", if cfg!(windows) { "NUL" } else { "/dev/null" });
        std::env::remove_var("SSL_CERT_DIR");
    }
}
