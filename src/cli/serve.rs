//! `chromasched serve`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use tokio::net::TcpListener;

use super::logging::Logging;
use super::{Ending, termination};
use crate::search::Cores;
use crate::server::{self, Config};

#[derive(Debug, Args)]
pub(super) struct Serve {
    /// The address to listen on
    #[arg(long, env = "CHROMASCHED_BIND", default_value = "127.0.0.1:8080", value_name = "ADDR")]
    bind: String,
    /// How many threads may solve at once [default: the available cores]
    #[arg(long, env = "CHROMASCHED_SOLVER_THREADS", value_name = "N")]
    solver_threads: Option<NonZeroUsize>,
    /// Require this bearer token; repeat it, or separate with commas, to allow several
    #[arg(long, env = "CHROMASCHED_API_KEY", value_name = "KEY", value_delimiter = ',', hide_env_values = true)]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    api_key: Vec<String>,
    /// The memory of all requests together, in MiB [default: 4096, or 512 for each solver thread if that is more]
    #[arg(long, env = "CHROMASCHED_MEMORY_LIMIT_MB", value_name = "MIB")]
    memory_limit_mb: Option<NonZeroUsize>,
    /// How long a client may take to send its headers, to send its body, or to take more of an answer
    #[arg(long, env = "CHROMASCHED_CLIENT_TIMEOUT_MS", default_value = "60000", value_name = "MS")]
    client_timeout_ms: NonZeroU64,
    #[command(flatten)]
    logging: Logging,
}

impl Serve {
    pub fn run(self) -> Ending {
        self.logging.start()?;
        let solver_threads = self.solver_threads.map_or_else(Cores::available, usize::from);
        let memory_limit_mb = self.memory_limit_mb.map_or(4096.max(512 * solver_threads), usize::from);
        let config = Config {
            solver_threads,
            api_keys: self.api_key,
            memory_limit: memory_limit_mb.saturating_mul(1 << 20),
            client_timeout: Duration::from_millis(self.client_timeout_ms.get()),
        };
        tokio::runtime::Runtime::new()?.block_on(async {
            let (bind, termination) = (self.bind, termination()?);
            let listener = (TcpListener::bind(&bind).await)
                .map_err(|error| format!("cannot listen on {bind}: {error}; choose another address with --bind"))?;
            tracing::info!(address = %listener.local_addr()?, solver_threads, "listening");
            server::serve(listener, config, termination).await;
            Ok(ExitCode::SUCCESS)
        })
    }
}
