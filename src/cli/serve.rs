//! `chromasched serve`.

use std::num::{NonZeroU32, NonZeroU64};
use std::time::Duration;

use clap::Args;
use clap::builder::BoolishValueParser;

use super::Ending;
use super::process::{Process, Started, at_least, listen};
use crate::server::{self, Config, Keys, Origins};

pub(super) const USUAL_ADDRESS: &str = "127.0.0.1:8080";

#[derive(Debug, Args)]
pub(super) struct Serve {
    /// The address to listen on
    #[arg(long, env = "CHROMASCHED_BIND", default_value = USUAL_ADDRESS, value_name = "ADDR")]
    bind: String,
    /// Require this bearer token; repeat it, or separate with commas, to allow several
    #[arg(long, env = "CHROMASCHED_API_KEY", value_name = "KEY", hide_env_values = true)]
    api_key: Vec<String>,
    /// Let the pages of this origin, such as `https://app.example.com`, call the API; repeat it, or separate with commas
    #[arg(long, env = "CHROMASCHED_ALLOW_ORIGIN", value_name = "ORIGIN", value_delimiter = ',')]
    allow_origin: Vec<String>,
    /// How long a client may take to send its headers, to send its body, or to take more of an answer
    #[arg(long, env = "CHROMASCHED_CLIENT_TIMEOUT_MS", default_value = "60000", value_name = "MS")]
    client_timeout_ms: NonZeroU64,
    /// Take and report long solves, but leave running them to `chromasched worker`
    #[arg(long, env = "CHROMASCHED_NO_WORKER", value_parser = BoolishValueParser::new())]
    no_worker: bool,
    /// How many long solves may wait
    #[arg(long, env = "CHROMASCHED_QUEUE_LIMIT", default_value = "1000", value_name = "N")]
    queue_limit: NonZeroU32,
    /// How long a long solve is kept after it has ended
    #[arg(long, env = "CHROMASCHED_KEEP_RESULTS", default_value = "7d", value_name = "TIME")]
    #[arg(value_parser = |text: &str| at_least(Duration::from_secs(1), text))]
    keep_results: Duration,
    #[command(flatten)]
    process: Process,
}

impl Serve {
    pub fn run(self) -> Ending {
        self.process.run(usual_memory, async |started| {
            let config = self.config(started)?;
            let listener = listen(&self.bind).await?;
            let working = async {
                // Half of the threads, which leaves the others to synchronous solves.
                let worker = self.process.worker(started, (started.cores.total() / 2).max(1));
                worker.filter(|_| !self.no_worker)?.work().await;
                Some(())
            };
            let expiring = async {
                started.closing.run_until_cancelled(started.store.as_ref()?.expire_after(self.keep_results)).await
            };
            tokio::join!(server::serve(listener, config, started.closing.clone()), working, expiring);
            Ok(())
        })
    }

    fn config(&self, Started { cores, memory, store, .. }: &Started) -> Result<Config, String> {
        Ok(Config {
            cores: cores.clone(),
            keys: Keys::parse(&self.api_key).map_err(|error| format!("--api-key: {error}"))?,
            origins: Origins::parse(&self.allow_origin).map_err(|error| format!("--allow-origin: {error}"))?,
            memory: memory.clone(),
            client_timeout: Duration::from_millis(self.client_timeout_ms.get()),
            store: store.clone(),
            queue_limit: self.queue_limit.get(),
        })
    }
}

/// 512 MiB for each thread, and at least 4 GiB.
fn usual_memory(solver_threads: usize) -> usize {
    solver_threads.max(8).saturating_mul(512 << 20)
}
