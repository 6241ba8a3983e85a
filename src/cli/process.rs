//! What a server and a worker have in common: their flags, their start and their end.

use std::num::{NonZeroU32, NonZeroUsize};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use super::database::Database;
use super::logging::Logging;
use super::{Ending, memory_limit, termination};
use crate::memory::Memory;
use crate::server;
use crate::solve::Cores;
use crate::solves::{Store, Worker, WorkerConfig};

/// A lease must outlast a few heartbeats, which the queue times in whole seconds.
const SHORTEST_LEASE: Duration = Duration::from_secs(3);
/// How long the database's connections get to close.
const TIME_TO_CLOSE: Duration = Duration::from_secs(1);
/// How long the start waits to learn whether the database can be used. One that is silent may come up later.
const TIME_TO_CHECK: Duration = Duration::from_secs(4);

#[derive(Debug, Args)]
pub(super) struct Process {
    /// How many threads may solve at once [default: the available cores]
    #[arg(long, env = "CHROMASCHED_SOLVER_THREADS", value_name = "N")]
    solver_threads: Option<NonZeroUsize>,
    /// The memory of all requests and long solves together, in MiB [default: three quarters of the container's or the
    /// machine's; in a server at most 4096, or 512 for each solver thread if that is more]
    #[arg(long, env = "CHROMASCHED_MEMORY_LIMIT_MB", value_name = "MIB")]
    memory_limit_mb: Option<NonZeroUsize>,
    #[command(flatten)]
    database: Database,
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
    pub memory: Memory,
    pub store: Option<Arc<Store>>,
    /// Cancelled by Ctrl-C or SIGTERM.
    pub closing: CancellationToken,
}

impl Process {
    /// `usual_memory` gives the most bytes that a number of solver threads should use, however large the machine is.
    pub fn run(
        &self,
        usual_memory: fn(usize) -> usize,
        main: impl AsyncFnOnce(&Started) -> Result<(), String>,
    ) -> Ending {
        let location = self.database.locate()?;
        self.logging.start()?;
        tokio::runtime::Runtime::new()?.block_on(async {
            let cores = Cores::new(self.solver_threads.map_or_else(Cores::available, usize::from));
            let memory_limit = match self.memory_limit_mb {
                Some(mebibytes) => mebibytes.get().saturating_mul(1 << 20),
                None => usual_memory(cores.total()).min(memory_limit::affordable()),
            };
            let database = location.as_ref().map(ToString::to_string);
            tracing::info!(solver_threads = cores.total(), memory_limit_mb = memory_limit >> 20, database, "starting");
            server::start_metrics();
            let closing = closing_on_termination()?;
            let store = location.map(|location| Arc::new(Store::new(location, self.database_connections.get())));
            if let Some(store) = store.clone() {
                let checking = tokio::spawn(async move { store.check_fitness().await });
                if let Ok(Ok(Err(cause))) = tokio::time::timeout(TIME_TO_CHECK, checking).await {
                    return Err(format!("cannot use {}: {cause}", database.unwrap_or_default()).into());
                }
            }
            let started = Started { cores, memory: Memory::new(memory_limit), store, closing };
            if let Some(store) = started.store.clone() {
                let lease = self.lease;
                let watching = async move { store.watch_leases(lease).await };
                tokio::spawn(started.closing.clone().run_until_cancelled_owned(watching));
            }
            main(&started).await?;
            if let Some(store) = started.store {
                _ = tokio::time::timeout(TIME_TO_CLOSE, store.close()).await;
            }
            Ok(ExitCode::SUCCESS)
        })
    }

    pub fn worker(&self, Started { cores, memory, store, closing }: &Started, usual_slots: usize) -> Option<Worker> {
        let slots = self.long_solves.map_or(usual_slots, usize::from);
        let config = WorkerConfig { slots, max_crashes: self.max_crashes.get() };
        Some(Worker {
            store: store.clone()?,
            config,
            cores: cores.clone(),
            memory: memory.clone(),
            closing: closing.clone(),
        })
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
