//! Takes solves from the queue and runs them, and brings back those of workers that died.

mod run;
mod unsaved;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use self::run::Run;
use super::Store;
use super::bell::Change;
use crate::solve::Cores;

/// How often a lease is renewed, and how often the leases of others are looked at.
const HEARTBEAT: Duration = Duration::from_secs(1);
/// How long running solves get to hand themselves back. Any that take longer come back as after a crash.
const GRACE: Duration = Duration::from_secs(8);
/// Nothing is started beside a solve that has crashed this often, so that it does not drag others into failure.
const CRASHES_OF_A_SUSPECT: i64 = 2;

#[derive(Debug, Clone, Copy)]
pub(crate) struct WorkerConfig {
    /// How many solves run at once.
    pub slots: usize,
    /// How long a silent worker keeps its solves.
    pub lease: Duration,
    /// A solve fails when its worker has been lost this often.
    pub max_crashes: u32,
}

pub(crate) struct Worker {
    pub store: Arc<Store>,
    pub config: WorkerConfig,
    /// Shared with synchronous solves, to which a long solve's helper threads give way.
    pub cores: Cores,
    pub closing: CancellationToken,
}

impl Worker {
    /// Works until `closing`; then hands back what it was running, and returns.
    pub async fn work(self) {
        let worker = Arc::new(self);
        let recovering = async {
            worker.closing.run_until_cancelled(worker.recover_orphans()).await;
            tokio::time::sleep(GRACE).await;
        };
        tokio::select! {
            () = worker.take_solves() => {}
            () = recovering => tracing::warn!("not all solves were handed back in time; they will be taken up again"),
        }
    }

    async fn take_solves(self: &Arc<Self>) {
        let (mut runs, mut suspect) = (JoinSet::new(), None);
        let mut arrivals = self.store.bell.listen(Change::Queued);
        while !self.closing.is_cancelled() {
            let has_room = runs.len() < self.config.slots && suspect.is_none();
            if has_room && let Ok(Some(claim)) = self.store.claim(self.config.max_crashes).await {
                let is_suspect = claim.crashes >= CRASHES_OF_A_SUSPECT;
                let task = runs.spawn(Run::start(self.clone(), claim));
                suspect = is_suspect.then(|| task.id());
                continue;
            }
            tokio::select! {
                Some(ended) = runs.join_next_with_id() => {
                    let task = ended.map_or_else(|panic| panic.id(), |(task, ())| task);
                    suspect.take_if(|suspect| *suspect == task);
                }
                () = arrivals.wait(), if has_room => {}
                () = self.closing.cancelled() => {}
            }
        }
        while runs.join_next().await.is_some() {}
    }

    /// After an outage of the database every lease looks dead. So it waits until it has been in touch for long enough
    /// that the living have renewed theirs.
    async fn recover_orphans(&self) {
        let mut in_touch_since = Instant::now();
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            let can_judge = in_touch_since.elapsed() >= self.config.lease / 2;
            let recovered = if can_judge {
                self.store.recover(self.config.lease).await
            } else {
                self.store.backlog().await.map(|_| 0)
            };
            match recovered {
                Ok(0) => {}
                Ok(solves) => tracing::warn!(solves, "the solves of a lost worker wait again"),
                Err(_) => in_touch_since = Instant::now(),
            }
        }
    }
}
