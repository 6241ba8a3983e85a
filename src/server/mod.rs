//! The HTTP service.

mod auth;
mod body;
mod connections;
mod dispatch;
mod errors;
mod health;
mod negotiation;
mod observe;
mod openapi;
mod origins;
mod playground;
mod pool;
mod routes;
mod solve;
mod solves;
mod submit;
mod written;

use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

pub(crate) use self::auth::Keys;
pub(crate) use self::health::serve_health;
pub(crate) use self::observe::start_metrics;
pub(crate) use self::origins::Origins;
use self::pool::Pool;
use crate::format::{Code, Error};
use crate::memory::Memory;
use crate::solve::Cores;
use crate::solves::Store;

/// The settings of a server.
pub(crate) struct Config {
    pub cores: Cores,
    pub keys: Keys,
    pub origins: Origins,
    pub memory: Memory,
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
            let cure = "start it with a --database";
            Error::new(Code::NoStore, format!("this server stores no long solves; {cure}"))
        })
    }
}

/// Serves until `closing`; then answers the running solves with their best so far, and returns.
pub(crate) async fn serve(listener: TcpListener, config: Config, closing: CancellationToken) {
    let Config { cores, keys, origins, memory, client_timeout, store, queue_limit } = config;
    let pool = Pool::new(cores);
    let app = Arc::new(App { pool, memory, keys, client_timeout, store, queue_limit, closing });
    let closing = async {
        app.closing.cancelled().await;
        app.pool.close();
    };
    connections::accept(listener, routes::router(app.clone(), origins), client_timeout, closing).await;
}
