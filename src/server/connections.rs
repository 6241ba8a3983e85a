//! Accepts connections, with the time limits on clients that `axum::serve` does not offer.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio_io_timeout::TimeoutStream;

/// How long open connections get to take their answers once the server stops.
const GRACE: Duration = Duration::from_secs(8);

pub(super) async fn accept(
    mut listener: TcpListener,
    router: Router,
    client_timeout: Duration,
    closing: impl Future<Output = ()>,
) {
    let (open, mut closing, mut http) = (GracefulShutdown::new(), pin!(closing), http1::Builder::new());
    http.timer(TokioTimer::new()).header_read_timeout(client_timeout);
    loop {
        let (stream, _) = tokio::select! {
            accepted = Listener::accept(&mut listener) => accepted,
            () = &mut closing => break,
        };
        _ = stream.set_nodelay(true);
        let mut stream = TimeoutStream::new(stream);
        stream.set_write_timeout(Some(client_timeout));
        let connection =
            http.serve_connection(TokioIo::new(Box::pin(stream)), TowerToHyperService::new(router.clone()));
        tokio::spawn(open.watch(connection));
    }
    drop(listener);
    _ = tokio::time::timeout(GRACE, open.shutdown()).await;
}
