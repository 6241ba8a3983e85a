//! Takes solves from the queue and runs them.

mod run;
mod unsaved;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use self::run::Run;
use super::bell::{Change, POLL};
use super::store::Store;
use crate::memory::Memory;
use crate::solve::Cores;

/// How long a worker waits for the memory that the first solve in the queue needs. By then another may be first.
const TIME_FOR_MEMORY: Duration = Duration::from_secs(10);
/// How long running solves get to hand themselves back. Any that take longer come back as after a crash.
const GRACE: Duration = Duration::from_secs(8);
/// Nothing is started beside a solve that has crashed this often, so that it does not drag others into failure.
const CRASHES_OF_A_SUSPECT: i64 = 2;

#[derive(Debug, Clone, Copy)]
pub(crate) struct WorkerConfig {
    /// How many solves run at once.
    pub slots: usize,
    /// A solve fails when its worker has been lost this often.
    pub max_crashes: u32,
}

pub(crate) struct Worker {
    pub store: Arc<Store>,
    pub config: WorkerConfig,
    /// Shared with synchronous solves, to which a long solve's helper threads give way.
    pub cores: Cores,
    /// Shared with synchronous solves as well.
    pub memory: Memory,
    pub closing: CancellationToken,
}

impl Worker {
    /// Works until `closing`; then hands back what it was running, and returns.
    pub async fn work(self) {
        let worker = Arc::new(self);
        let overdue = async {
            worker.closing.cancelled().await;
            tokio::time::sleep(GRACE).await;
        };
        tokio::select! {
            () = worker.take_solves() => {}
            () = overdue => tracing::warn!("not all solves were handed back in time; they will be taken up again"),
        }
    }

    async fn take_solves(self: &Arc<Self>) {
        let (mut runs, mut suspect) = (JoinSet::new(), None);
        let mut arrivals = self.store.bell.listen(Change::Queued);
        while !self.closing.is_cancelled() {
            let has_room = runs.len() < self.config.slots && suspect.is_none();
            if has_room && let Ok(Some(claim)) = self.store.claim(self.config.max_crashes).await {
                let is_suspect = claim.crashes >= CRASHES_OF_A_SUSPECT;
                let (lack, lacking) = oneshot::channel();
                let task = runs.spawn(Run::start(self.clone(), claim, lack));
                suspect = is_suspect.then(|| task.id());
                // The next claim waits until this solve has its memory, so that small ones cannot starve a large one.
                if let Ok(bytes) = lacking.await {
                    self.closing.run_until_cancelled(self.await_memory(bytes)).await;
                }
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

    async fn await_memory(&self, bytes: usize) {
        let since = Instant::now();
        while self.memory.free() < bytes && since.elapsed() < TIME_FOR_MEMORY {
            tokio::time::sleep(POLL).await;
        }
    }
}
