//! One log line for each request, and Prometheus metrics.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use axum::extract::{MatchedPath, Request};
use axum::middleware::Next;
use axum::response::Response;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};

use crate::format::{Error, Summary};

/// The upper ends of every histogram's buckets, in seconds.
const BUCKETS: &[f64] = &[0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 300.0, 1800.0];
/// How often samples are folded into their buckets, so that they do not pile up when nobody scrapes.
const UPKEEP: Duration = Duration::from_secs(1);

static RECORDER: LazyLock<PrometheusHandle> = LazyLock::new(|| {
    let recorder = PrometheusBuilder::new().set_buckets(BUCKETS).and_then(PrometheusBuilder::install_recorder);
    recorder.expect("there are buckets, and nothing else installs a recorder")
});

pub(crate) fn start_metrics() {
    let recorder = &*RECORDER;
    tokio::spawn(async {
        loop {
            tokio::time::sleep(UPKEEP).await;
            recorder.run_upkeep();
        }
    });
}

pub(super) fn render_metrics() -> String {
    RECORDER.render()
}

/// Logs and counts a request. Only the route is recorded, never the path or the query, which are the caller's text.
pub(super) async fn record(request: Request, next: Next) -> Response {
    let route = request.extensions().get::<MatchedPath>().map_or("unknown", MatchedPath::as_str).to_owned();
    let (started, method, id) =
        (Instant::now(), request.method().clone(), request.headers().get("x-request-id").cloned());
    let response = next.run(request).await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    let summary = response.extensions().get::<Summary>();
    tracing::info!(
        request_id = id.as_ref().and_then(|id| id.to_str().ok()),
        method = method.as_str(),
        route,
        status,
        elapsed_ms = elapsed.as_millis() as u64,
        error = response.extensions().get::<Error>().map(|error| error.code.row().1),
        outcome = summary.map(|summary| summary.status.name()),
        algorithm = summary.map(|summary| summary.algorithm),
        "request"
    );
    if let Some(Summary { problem, status, .. }) = summary {
        metrics::counter!("chromasched_solves_total", "problem" => *problem, "status" => status.name()).increment(1);
    }
    metrics::counter!("chromasched_requests_total", "route" => route.clone(), "status" => status.to_string())
        .increment(1);
    metrics::histogram!("chromasched_request_seconds", "route" => route).record(elapsed);
    response
}
