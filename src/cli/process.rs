//! What a server and a worker have in common: their flags, their start and their end.

use std::num::{NonZeroU32, NonZeroUsize};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use super::logging::Logging;
use super::{Ending, termination};
use crate::server;
use crate::solve::Cores;
use crate::solves::{Location, Store, Worker, WorkerConfig};

/// A lease must outlast a few heartbeats, which the queue times in whole seconds.
const SHORTEST_LEASE: Duration = Duration::from_secs(3);
/// How long the database's connections get to close.
const TIME_TO_CLOSE: Duration = Duration::from_secs(1);

#[derive(Debug, Args)]
pub(super) struct Process {
    /// How many threads may solve at once [default: the available cores]
    #[arg(long, env = "CHROMASCHED_SOLVER_THREADS", value_name = "N")]
    solver_threads: Option<NonZeroUsize>,
    /// Where long solves are stored: sqlite://PATH, postgres://USER:PASSWORD@HOST/DATABASE, or none
    // Not parsed by clap, whose errors repeat the value.
    #[arg(long, env = "CHROMASCHED_DATABASE", value_name = "URL", hide_env_values = true)]
    #[arg(default_value = "sqlite://chromasched.db")]
    database: String,
    /// The most connections that this process opens to the database
    #[arg(long, env = "CHROMASCHED_DATABASE_CONNECTIONS", default_value = "4", value_name = "N")]
    database_connections: NonZeroU32,
    /// How many long solves may run at once [default: one for each solver thread; half as many in a server]
    #[arg(long, env = "CHROMASCHED_LONG_SOLVES", value_name = "N")]
    long_solves: Option<NonZeroUsize>,
    /// How long a worker may be silent before its solves are taken up again
    #[arg(long, env = "CHROMASCHED_LEASE", default_value = "10s", value_name = "TIME")]
    #[arg(value_parser = |text: &str| at_least(SHORTEST_LEASE, text))]
    lease: Duration,
    /// A long solve fails when its worker has been lost this often
    #[arg(long, env = "CHROMASCHED_MAX_CRASHES", default_value = "5", value_name = "N")]
    max_crashes: NonZeroU32,
    #[command(flatten)]
    logging: Logging,
}

/// What a process runs on.
pub(super) struct Started {
    pub cores: Cores,
    pub store: Option<Arc<Store>>,
    /// Cancelled by Ctrl-C or SIGTERM.
    pub closing: CancellationToken,
}

impl Process {
    pub fn run(&self, main: impl AsyncFnOnce(&Started) -> Result<(), String>) -> Ending {
        // Before there is a log, to which the driver would write any parameter of the URL that it does not know.
        let location = (self.database != "none").then(|| self.database.parse::<Location>());
        let location = location.transpose().map_err(|error| format!("--database: {error}"))?;
        self.logging.start()?;
        tokio::runtime::Runtime::new()?.block_on(async {
            let cores = Cores::new(self.solver_threads.map_or_else(Cores::available, usize::from));
            let database = location.as_ref().map(Location::to_string);
            tracing::info!(solver_threads = cores.total(), database, "starting");
            server::start_metrics();
            let store = location.map(|location| Arc::new(Store::new(location, self.database_connections.get())));
            let started = Started { cores, store, closing: closing_on_termination()? };
            main(&started).await?;
            if let Some(store) = started.store {
                _ = tokio::time::timeout(TIME_TO_CLOSE, store.close()).await;
            }
            Ok(ExitCode::SUCCESS)
        })
    }

    pub fn worker(&self, Started { cores, store, closing }: &Started, usual_slots: usize) -> Option<Worker> {
        let slots = self.long_solves.map_or(usual_slots, usize::from);
        let config = WorkerConfig { slots, lease: self.lease, max_crashes: self.max_crashes.get() };
        Some(Worker { store: store.clone()?, config, cores: cores.clone(), closing: closing.clone() })
    }
}

pub(super) async fn listen(bind: &str) -> Result<TcpListener, String> {
    let failed = |error| format!("cannot listen on {bind}: {error}; choose another address with --bind");
    let listener = TcpListener::bind(bind).await.map_err(failed)?;
    tracing::info!(address = %listener.local_addr().map_err(failed)?, "listening");
    Ok(listener)
}

/// Reads a time such as `90s` or `7d`.
pub(super) fn at_least(least: Duration, text: &str) -> Result<Duration, String> {
    const LONGEST: Duration = Duration::from_secs(100 * 365 * 86_400);
    let time = humantime::parse_duration(text).map_err(|error| error.to_string())?;
    if time < least {
        Err(format!("it must be at least {}", humantime::format_duration(least)))
    } else {
        Ok(time.min(LONGEST))
    }
}

fn closing_on_termination() -> std::io::Result<CancellationToken> {
    let signalled = termination()?;
    let closing = CancellationToken::new();
    let trigger = closing.clone();
    tokio::spawn(async move {
        signalled.await;
        tracing::info!("stopping");
        trigger.cancel();
    });
    Ok(closing)
}
