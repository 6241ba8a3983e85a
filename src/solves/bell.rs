//! Wakes the tasks of this process that wait for a change. Only a short cut: they look again by themselves.

use std::time::Duration;

use tokio::sync::broadcast;

use super::record::SolveId;

/// The longest wait between two looks at the database. Less reacts sooner to other processes, and costs more queries.
pub(super) const POLL: Duration = Duration::from_millis(250);
/// A listener that falls this far behind just looks at the database.
const BACKLOG: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// Some solve joined the queue.
    Queued,
    /// This one was saved, ended or deleted, or is asked to stop.
    To(SolveId),
}

pub(super) struct Bell(broadcast::Sender<Change>);

pub(super) struct Listener {
    changes: broadcast::Receiver<Change>,
    awaited: Change,
}

impl Bell {
    pub fn new() -> Self {
        Self(broadcast::Sender::new(BACKLOG))
    }

    pub fn ring(&self, change: Change) {
        _ = self.0.send(change);
    }

    /// Hears of every such change from now on.
    pub fn listen(&self, awaited: Change) -> Listener {
        Listener { changes: self.0.subscribe(), awaited }
    }
}

impl Listener {
    /// Returns when it is time to look again.
    pub async fn wait(&mut self) {
        let rung = async { while self.changes.recv().await.is_ok_and(|change| change != self.awaited) {} };
        _ = tokio::time::timeout(POLL, rung).await;
        self.changes = self.changes.resubscribe();
    }
}
