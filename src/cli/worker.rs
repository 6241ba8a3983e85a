//! `chromasched worker`.

use clap::Args;

use super::Ending;
use super::process::{Process, listen};
use crate::server;

#[derive(Debug, Args)]
pub(super) struct Work {
    /// Serve /healthz, /readyz and /metrics on this address [default: no port is opened]
    #[arg(long, env = "CHROMASCHED_BIND", value_name = "ADDR")]
    bind: Option<String>,
    #[command(flatten)]
    process: Process,
}

impl Work {
    pub fn run(self) -> Ending {
        // A worker takes whatever the servers have accepted, so only its machine limits it.
        self.process.run(
            |_| usize::MAX,
            async |started| {
                let worker = self.process.worker(started, started.cores.total());
                let worker = worker.ok_or("a worker needs a database; name the servers' with --database")?;
                if let Some(bind) = &self.bind {
                    tokio::spawn(server::serve_health(
                        listen(bind).await?,
                        worker.store.clone(),
                        started.closing.clone(),
                    ));
                }
                worker.work().await;
                Ok(())
            },
        )
    }
}
