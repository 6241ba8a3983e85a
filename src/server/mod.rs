//! The HTTP service.

mod auth;
mod body;
mod connections;
mod errors;
mod memory;
mod observe;
mod openapi;
mod pool;
mod routes;
mod solve;

use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;

use self::auth::Keys;
use self::memory::Memory;
use self::pool::Pool;

/// The settings of a server.
#[derive(Debug)]
pub(crate) struct Config {
    pub solver_threads: usize,
    pub api_keys: Vec<String>,
    /// In bytes, for all requests together.
    pub memory_limit: usize,
    pub client_timeout: Duration,
}

/// What all requests share.
struct App {
    pool: Pool,
    memory: Memory,
    keys: Keys,
    client_timeout: Duration,
}

/// Serves until `termination`; then answers the running solves with their best so far, and returns.
pub(crate) async fn serve(listener: TcpListener, config: Config, termination: impl Future<Output = ()>) {
    let app = Arc::new(App {
        pool: Pool::new(config.solver_threads),
        memory: Memory::new(config.memory_limit),
        keys: Keys::new(&config.api_keys),
        client_timeout: config.client_timeout,
    });
    observe::start_metrics();
    let closing = async {
        termination.await;
        tracing::info!("stopping");
        app.pool.close();
    };
    connections::accept(listener, routes::router(app.clone()), config.client_timeout, closing).await;
}
