//! One log line for each request, and Prometheus metrics.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use metrics::{counter, describe_counter, describe_gauge, describe_histogram, histogram};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};

use crate::format::{Error, Summary};

/// The upper ends of every histogram's buckets, in seconds.
const BUCKETS: &[f64] = &[0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 300.0, 1800.0];
/// How often samples are folded into their buckets, so that they do not pile up when nobody scrapes.
const UPKEEP: Duration = Duration::from_secs(1);
/// The status that is recorded when the caller hangs up before there is one. nginx does the same.
const HUNG_UP: u16 = 499;

static RECORDER: LazyLock<PrometheusHandle> = LazyLock::new(|| {
    let recorder = PrometheusBuilder::new().set_buckets(BUCKETS).and_then(PrometheusBuilder::install_recorder);
    recorder.expect("there are buckets, and nothing else installs a recorder")
});

pub(crate) fn start_metrics() {
    let recorder = &*RECORDER;
    describe_metrics();
    tokio::spawn(async {
        loop {
            tokio::time::sleep(UPKEEP).await;
            recorder.run_upkeep();
        }
    });
}

fn describe_metrics() {
    describe_counter!("chromasched_requests_total", "HTTP requests. The status 499 means that the caller hung up.");
    describe_histogram!("chromasched_request_seconds", "The time from a request's headers to those of its answer.");
    describe_counter!("chromasched_solves_total", "Synchronous solves that were answered.");
    describe_gauge!("chromasched_running_solves", "Synchronous solves that hold a solver thread.");
    describe_gauge!("chromasched_booked_memory_bytes", "The part of the memory limit that is in use.");
    describe_gauge!("chromasched_queue_depth", "Long solves that wait, over all processes.");
    describe_gauge!("chromasched_queue_oldest_seconds", "The age of the oldest long solve that waits.");
    describe_gauge!("chromasched_running_long_solves", "Long solves that run, over all processes.");
    describe_histogram!("chromasched_queue_wait_seconds", "The time from a long solve's arrival to its first start.");
    describe_counter!("chromasched_long_solve_runs_total", "Runs of long solves in this process, by how they ended.");
    describe_gauge!("chromasched_database_up", "Whether the database answered this scrape.");
}

pub(super) fn render_metrics() -> String {
    RECORDER.render()
}

/// Logs and counts a request. Only the route is recorded, never the path or the query, which are the caller's text.
pub(super) async fn record(request: Request, next: Next) -> Response {
    let mut exchange = Exchange {
        route: request.extensions().get::<MatchedPath>().map_or("unknown", MatchedPath::as_str).to_owned(),
        method: request.method().clone(),
        id: request.headers().get("x-request-id").cloned(),
        started: Instant::now(),
        is_answered: false,
    };
    let response = next.run(request).await;
    exchange.is_answered = true;
    let error = response.extensions().get::<Error>().map(|error| error.code.row().1);
    exchange.record(response.status().as_u16(), error, response.extensions().get());
    response
}

/// A request in progress. It is dropped unanswered if the caller hangs up.
struct Exchange {
    route: String,
    method: Method,
    id: Option<HeaderValue>,
    started: Instant,
    is_answered: bool,
}

impl Exchange {
    fn record(&self, status: u16, error: Option<&str>, summary: Option<&Summary>) {
        let elapsed = self.started.elapsed();
        tracing::info!(
            request_id = self.id.as_ref().and_then(|id| id.to_str().ok()),
            method = self.method.as_str(),
            route = self.route,
            status,
            elapsed_ms = elapsed.as_millis() as u64,
            error,
            outcome = summary.map(|summary| summary.status.name()),
            algorithm = summary.map(|summary| summary.algorithm),
            "request"
        );
        if let Some(Summary { problem, status, .. }) = summary {
            counter!("chromasched_solves_total", "problem" => *problem, "status" => status.name()).increment(1);
        }
        counter!("chromasched_requests_total", "route" => self.route.clone(), "status" => status.to_string())
            .increment(1);
        histogram!("chromasched_request_seconds", "route" => self.route.clone()).record(elapsed);
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        if !self.is_answered {
            self.record(HUNG_UP, Some("hung_up"), None);
        }
    }
}
