//! The solver pool: tokio's blocking threads behind permits.
//!
//! There are three lanes, so that nothing short waits behind something long. Large bodies are *read* in one, solves
//! *run* in another, and small requests take the *express* lane, where nothing stays for more than a moment.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::errors;
use crate::format::{Code, Error};
use crate::solve::{Control, Cores, Signal};

/// How long a small solve may stay in the express lane.
pub(super) const EXPRESS_STAY: Duration = Duration::from_millis(20);

/// The right to use one blocking thread.
pub(super) type Permit = OwnedSemaphorePermit;

pub(super) struct Pool {
    pub reading: Lane,
    pub running: Lane,
    pub express: Lane,
    cores: Cores,
    closing: Signal,
}

/// A fair queue for a number of threads.
pub(super) struct Lane(Arc<Semaphore>);

/// Cancels a solve when the request that waits for it is dropped, as it is when the caller hangs up.
pub(super) struct Attendance(Signal);

impl Pool {
    pub fn new(cores: Cores) -> Self {
        let lane = |permits| Lane(Arc::new(Semaphore::new(permits)));
        let (threads, closing) = (cores.total(), Signal::default());
        Self { reading: lane(threads), running: lane(threads), express: lane(2 * threads), cores, closing }
    }

    /// The terms for one solve, which lasts only while its attendance does.
    pub fn control(&self, deadline: Instant) -> (Control, Attendance) {
        let signal = Signal::default();
        let signals = vec![signal.clone(), self.closing.clone()];
        (Control { deadline: Some(deadline), signals, cores: self.cores.clone() }, Attendance(signal))
    }

    /// Ends the running solves, and refuses those that wait.
    pub fn close(&self) {
        self.closing.cancel();
        self.running.0.close();
    }

    /// The solves that hold a solver thread.
    pub fn busy(&self) -> usize {
        self.cores.total().saturating_sub(self.running.0.available_permits())
    }
}

impl Lane {
    pub fn try_enter(&self) -> Option<Permit> {
        self.0.clone().try_acquire_owned().ok()
    }

    pub async fn enter_by(&self, deadline: Instant) -> Result<Permit, Error> {
        match tokio::time::timeout_at(deadline.into(), self.0.clone().acquire_owned()).await {
            Ok(Ok(permit)) => Ok(permit),
            Ok(Err(_closed)) => Err(stopping()),
            Err(_late) => {
                Err(Error::new(Code::Overloaded, "no thread came free within the time limit; try again shortly"))
            }
        }
    }
}

impl Drop for Attendance {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(super) fn stopping() -> Error {
    Error::new(Code::Overloaded, "the server is stopping; try again shortly")
}

/// Runs `work` on a blocking thread, which holds the permit to its end. A panic fails this work only.
pub(super) async fn run<T: Send + 'static>(
    permit: Permit,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let holding = move || {
        let _permit = permit;
        work()
    };
    tokio::task::spawn_blocking(holding).await.map_err(|_| errors::panicked())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_request_and_frees_its_thread() {
        let pool = Pool::new(Cores::new(1));
        let failed = run::<()>(pool.running.try_enter().unwrap(), || panic!("a bug")).await;
        assert_eq!(failed.unwrap_err().code, Code::Internal);
        assert_eq!(run(pool.running.try_enter().unwrap(), || Ok(7)).await.unwrap(), 7);
    }
}
