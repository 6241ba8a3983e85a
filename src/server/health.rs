//! `/healthz`, `/readyz` and `/metrics`, of a server or of a worker.

use std::sync::Arc;
use std::time::Duration;

use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use metrics::gauge;
use serde::Serialize;
use tokio::net::TcpListener;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;
use utoipa::ToSchema;

use super::{connections, errors, observe, pool};
use crate::format::{Code, Error};
use crate::solves::{Store, now_ms};

pub(super) const PROMETHEUS: &str = "text/plain; version=0.0.4";
/// How long these routes wait for the database, and a worker for whoever asks it.
const PATIENCE: Duration = Duration::from_secs(4);

/// The service is well.
#[derive(Serialize, ToSchema)]
pub(super) struct Health {
    status: &'static str,
}

pub(super) async fn alive() -> Json<Health> {
    Json(Health { status: "ok" })
}

pub(super) async fn ready(store: Option<&Arc<Store>>, closing: &CancellationToken) -> Result<Json<Health>, Error> {
    if closing.is_cancelled() {
        return Err(pool::stopping());
    }
    if let Some(store) = store {
        let silent = "the database of long solves does not answer; try again shortly";
        timeout(PATIENCE, store.probe()).await.map_err(|_| Error::new(Code::StoreUnavailable, silent))??;
    }
    Ok(alive().await)
}

/// The queue's figures come from the database, so every process shows the same.
pub(super) async fn metrics(store: Option<&Arc<Store>>) -> Response {
    if let Some(store) = store {
        let backlog = timeout(PATIENCE, store.backlog()).await.ok().and_then(Result::ok);
        gauge!("chromasched_database_up").set(backlog.is_some() as u8);
        if let Some(backlog) = backlog {
            let waited_ms = backlog.oldest.map_or(0, |arrival| now_ms() - arrival).max(0);
            gauge!("chromasched_queue_depth").set(backlog.queued as f64);
            gauge!("chromasched_queue_oldest_seconds").set(waited_ms as f64 / 1000.0);
            gauge!("chromasched_running_long_solves").set(backlog.running as f64);
        }
    }
    ([(CONTENT_TYPE, PROMETHEUS)], observe::render_metrics()).into_response()
}

/// Serves these three routes alone, until `closing`.
pub(crate) async fn serve_health(listener: TcpListener, store: Arc<Store>, closing: CancellationToken) {
    let (measured, closed) = (store.clone(), closing.clone());
    let router = Router::new()
        .route("/healthz", get(alive))
        .route("/readyz", get(async move || ready(Some(&store), &closing).await))
        .route("/metrics", get(async move || metrics(Some(&measured)).await))
        .fallback(async || Error::new(Code::NotFound, "a worker has only /healthz, /readyz and /metrics"))
        .method_not_allowed_fallback(errors::wrong_method);
    connections::accept(listener, router, PATIENCE, closed.cancelled()).await;
}
