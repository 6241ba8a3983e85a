//! Accepts connections, with the time limits on clients and the lingering close that `axum::serve` does not offer.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{self, AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_io_timeout::TimeoutStream;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

/// How long open connections get to take their answers once the server stops.
const GRACE: Duration = Duration::from_secs(8);
/// For how long and how much a client may go on sending after its last answer. It is enough for a body past the limit.
const LINGER: Duration = Duration::from_secs(30);
const LINGER_BYTES: u64 = 1 << 30;

pub(super) async fn accept(
    mut listener: TcpListener,
    router: Router,
    client_timeout: Duration,
    closing: impl Future<Output = ()>,
) {
    let mut closing = pin!(closing);
    let answering = TaskTracker::new();
    let stopping = CancellationToken::new();
    loop {
        let (mut stream, _) = tokio::select! {
            accepted = Listener::accept(&mut listener) => accepted,
            () = &mut closing => break,
        };
        let router = router.clone();
        let stopping = stopping.child_token();
        let in_use = answering.token();
        tokio::spawn(async move {
            answer(&mut stream, router, client_timeout, stopping).await;
            drop(in_use);
            _ = tokio::time::timeout(LINGER.min(client_timeout), linger(stream)).await;
        });
    }
    drop(listener);
    stopping.cancel();
    answering.close();
    _ = tokio::time::timeout(GRACE, answering.wait()).await;
}

/// Answers the requests of one connection. Once the server is `stopping`, the present one is the last.
async fn answer(stream: &mut TcpStream, router: Router, client_timeout: Duration, stopping: CancellationToken) {
    _ = stream.set_nodelay(true);
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(client_timeout));
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(client_timeout)
        .serve_connection(TokioIo::new(Box::pin(stream)), TowerToHyperService::new(router));
    let mut connection = pin!(connection);
    if stopping.run_until_cancelled(connection.as_mut()).await.is_none() {
        connection.as_mut().graceful_shutdown();
        _ = connection.await;
    }
}

/// Closing a socket with unread bytes resets it, and a client that is still sending then sees a broken pipe in place
/// of its 401 or 413. So only our half is closed, and the rest is read and dropped (RFC 9112, section 9.6).
async fn linger(mut stream: TcpStream) -> io::Result<u64> {
    _ = stream.shutdown().await;
    io::copy(&mut stream.take(LINGER_BYTES), &mut io::sink()).await
}
