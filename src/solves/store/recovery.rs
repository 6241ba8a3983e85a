//! Queues again the solves of workers that were lost. Every process does so, since the last worker may be among them.
//!
//! A lease also lapses when its worker lives but cannot write: during an outage, or while someone else holds a lock. So
//! the first look at a lapsed lease is a rehearsal, which takes every lock that a renewal needs and then rolls back.
//! The worker is lost only if it lets the heartbeat after that go by as well.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::Store;
use super::leases::HEARTBEAT;
use super::sql::Value::Id;
use crate::format::Error;
use crate::solves::bell::Change;

/// If a rehearsal is older than this, something held up the next look, and may have held up the worker too.
const REHEARSAL_STANDS: Duration = HEARTBEAT.saturating_mul(2);

/// When each lapsed lease could last have been renewed.
pub(super) type Rehearsals = HashMap<String, Instant>;

impl Store {
    /// Keeps looking for the leases that have been silent for this long.
    pub async fn watch_leases(&self, silence: Duration) {
        let mut in_touch_since = Instant::now();
        let mut rehearsals = Rehearsals::new();
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            // After an outage, the living need time to connect again.
            let recovered = if in_touch_since.elapsed() >= silence / 2 {
                self.recover(silence, &mut rehearsals).await
            } else {
                self.backlog().await.map(|_| 0)
            };
            match recovered {
                Ok(0) => {}
                Ok(solves) => tracing::warn!(solves, "the solves of a lost worker wait again"),
                Err(_) => in_touch_since = Instant::now(),
            }
        }
    }

    /// Takes one look. Returns how many solves wait again.
    pub(super) async fn recover(&self, silence: Duration, rehearsals: &mut Rehearsals) -> Result<u64, Error> {
        let earlier = std::mem::take(rehearsals);
        let mut recovered = 0;
        for (id, lease) in self.database.lapsed_leases(silence).await? {
            let id = id.parse()?;
            let mut transaction = self.database.begin().await?;
            if !transaction.lock_lapsed(id, &lease, silence).await? {
                continue;
            }
            transaction.release_task(id, &lease).await?;
            let update = "UPDATE solves SET state = 'queued', lease = NULL, crashes = crashes + 1 WHERE id = $1";
            transaction.run(update, &[Id(id)]).await?;
            transaction.remove_lease(Some(&lease)).await?;
            if earlier.get(&lease).is_some_and(|rehearsed| rehearsed.elapsed() < REHEARSAL_STANDS) {
                self.commit(transaction, id).await?;
                self.bell.ring(Change::Queued);
                recovered += 1;
            } else {
                rehearsals.insert(lease, Instant::now());
            }
        }
        Ok(recovered)
    }
}
