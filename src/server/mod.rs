//! The HTTP service.

mod auth;
mod body;
mod connections;
mod dispatch;
mod errors;
mod health;
mod memory;
mod observe;
mod openapi;
mod playground;
mod pool;
mod routes;
mod solve;
mod solves;
mod submit;

use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use self::auth::Keys;
pub(crate) use self::health::serve_health;
use self::memory::Memory;
pub(crate) use self::observe::start_metrics;
use self::pool::Pool;
use crate::format::{Code, Error};
use crate::solve::Cores;
use crate::solves::Store;

/// The settings of a server.
pub(crate) struct Config {
    pub cores: Cores,
    pub api_keys: Vec<String>,
    /// In bytes, for all requests together.
    pub memory_limit: usize,
    pub client_timeout: Duration,
    /// `None` turns long solves off.
    pub store: Option<Arc<Store>>,
    pub queue_limit: u32,
}

/// What all requests share.
struct App {
    pool: Pool,
    memory: Memory,
    keys: Keys,
    client_timeout: Duration,
    store: Option<Arc<Store>>,
    queue_limit: u32,
    closing: CancellationToken,
}

impl App {
    fn store(&self) -> Result<&Arc<Store>, Error> {
        self.store.as_ref().ok_or_else(|| {
            let cure = "solve without `Prefer: respond-async`, or start it with a --database";
            Error::new(Code::NoStore, format!("this server stores no long solves; {cure}"))
        })
    }
}

/// Serves until `closing`; then answers the running solves with their best so far, and returns.
pub(crate) async fn serve(listener: TcpListener, config: Config, closing: CancellationToken) {
    let Config { cores, api_keys, memory_limit, client_timeout, store, queue_limit } = config;
    let (pool, memory, keys) = (Pool::new(cores), Memory::new(memory_limit), Keys::new(&api_keys));
    let app = Arc::new(App { pool, memory, keys, client_timeout, store, queue_limit, closing });
    let closing = async {
        app.closing.cancelled().await;
        app.pool.close();
    };
    connections::accept(listener, routes::router(app.clone()), client_timeout, closing).await;
}
