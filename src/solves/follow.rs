//! Waiting on a solve that may run in any process: for its events, or for it to stop.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::bell::{Change, Listener};
use super::record::{Record, SolveId};
use super::store::Store;
use crate::format::{Code, Error};

/// A worker that has not heard a cancel by then is passed over, and the solve ends with what it last saved.
const TIME_TO_HEAR: Duration = Duration::from_millis(1500);
/// The same for one that has heard: writing the answer to the largest instances takes seconds.
const TIME_TO_STOP: Duration = Duration::from_secs(15);
/// How often a cancel looks whether the solve has stopped.
const CANCEL_POLL: Duration = Duration::from_millis(40);

/// Stops a solve, and returns once its state is final.
pub(crate) async fn cancel(store: &Store, id: SolveId) -> Result<(), Error> {
    let (asked, mut changes) = (Instant::now(), store.bell.listen(Change::To(id)));
    store.ask_to_cancel(id).await?;
    loop {
        let record = store.record(id).await?;
        if record.state.is_final() {
            return Ok(());
        }
        let patience = if record.cancel_heard { TIME_TO_STOP } else { TIME_TO_HEAR };
        if record.lease.is_none() || asked.elapsed() >= patience {
            return store.cancel_as_saved(id).await;
        }
        _ = tokio::time::timeout(CANCEL_POLL, changes.wait()).await;
    }
}

pub(crate) enum Event {
    /// Its number, from 1, and a [`super::Progress`] as JSON.
    Progress(i64, String),
    /// Its number follows that of the last progress event.
    Done(i64, Box<Record>),
}

/// The events of one solve, past and future.
pub(crate) struct Follower {
    store: Arc<Store>,
    id: SolveId,
    changes: Listener,
    /// The number of the last progress event fetched.
    seen: i64,
    fetched: VecDeque<Event>,
    is_over: bool,
}

impl Follower {
    /// Starts after the event numbered `seen`. `None` if that was the last of all.
    pub async fn new(store: Arc<Store>, id: SolveId, seen: i64) -> Result<Option<Self>, Error> {
        let changes = store.bell.listen(Change::To(id));
        let mut follower = Self { store, id, changes, seen, fetched: VecDeque::new(), is_over: false };
        follower.fetch().await?;
        let has_seen_all = matches!(follower.fetched.front(), Some(Event::Done(number, _)) if *number == seen);
        Ok((!has_seen_all).then_some(follower))
    }

    /// `None` after `Done`, or once the solve is deleted. It outwaits a database that is away.
    pub async fn next(&mut self) -> Option<Event> {
        while self.fetched.is_empty() && !self.is_over {
            self.changes.wait().await;
            if self.fetch().await.is_err_and(|error| error.code == Code::NotFound) {
                return None;
            }
        }
        self.fetched.pop_front()
    }

    async fn fetch(&mut self) -> Result<(), Error> {
        let record = self.store.record(self.id).await?;
        if self.seen < record.events {
            for (number, progress) in self.store.events(self.id, self.seen).await? {
                self.seen = number;
                self.fetched.push_back(Event::Progress(number, progress));
            }
        }
        if record.state.is_final() && self.seen >= record.events {
            self.is_over = true;
            self.fetched.push_back(Event::Done(record.events + 1, Box::new(record)));
        }
        Ok(())
    }
}
