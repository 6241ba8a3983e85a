//! Logs on standard error.

use std::io::{IsTerminal, stderr};

use clap::{Args, ValueEnum};
use tracing_subscriber::EnvFilter;

#[derive(Debug, Args)]
pub(super) struct Logging {
    /// What to log: a level such as `warn`, or a tracing filter
    #[arg(long, env = "CHROMASCHED_LOG", default_value = "info", value_name = "FILTER")]
    log: String,
    /// How to log [default: text on a terminal, otherwise json]
    #[arg(long, env = "CHROMASCHED_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

impl Logging {
    pub fn start(&self) -> Result<(), String> {
        // The store reports each outage once, and in its own words.
        let filter = format!("sqlx=error,{}", self.log);
        let filter = EnvFilter::try_new(filter).map_err(|error| format!("--log {}: {error}", self.log))?;
        let on_terminal = stderr().is_terminal();
        let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(stderr).with_target(false);
        match self.log_format.unwrap_or(if on_terminal { LogFormat::Text } else { LogFormat::Json }) {
            LogFormat::Text => logs.with_ansi(on_terminal).init(),
            LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
        }
        std::panic::set_hook(Box::new(|panic| tracing::error!(%panic, "a thread panicked")));
        Ok(())
    }
}
