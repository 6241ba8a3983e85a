//! Every route, each registered together with its part of the OpenAPI document.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::X_CONTENT_TYPE_OPTIONS;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use axum::response::{IntoResponse, Response};
use axum::{Json, Router};
use serde::Serialize;
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use utoipa::ToSchema;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::health::{self, Health};
use super::openapi::{Api, Operation, long_solves, problems};
use super::origins::Origins;
use super::{App, auth, errors, observe, playground, solve, solves};
use crate::format::Error;
use crate::pipeline::{AlgorithmInfo, ENDPOINTS};

pub(super) fn router(app: Arc<App>, origins: Origins) -> Router {
    let (open, guarded, document) = api().finish();
    let docs = SwaggerUi::new("/docs").config(Config::from("/openapi.json").validator_url("none"));
    let routes = (guarded.route_layer(from_fn_with_state(app.clone(), auth::guard)))
        .merge(open)
        .merge(playground::router())
        .merge(docs.external_url_unchecked("/openapi.json", document))
        .fallback(async || errors::not_found())
        .method_not_allowed_fallback(errors::wrong_method)
        .layer(CatchPanicLayer::custom(|_| errors::panicked().into_response()));
    origins
        .protect(routes)
        .layer(map_response(finish))
        .layer(from_fn(observe::record))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .layer(PropagateRequestIdLayer::x_request_id())
        .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid))
        .with_state(app)
}

fn api() -> Api {
    let mut api = Api::default();
    for endpoint in ENDPOINTS {
        api.add(problems::solving(endpoint), move |State(app), request: Request| solve::solve(app, endpoint, request));
        api.add(problems::verifying(endpoint), move |State(app), request: Request| {
            solve::verify(app, endpoint, request)
        });
    }
    api.add(problems::downloading(), solve::download);
    api.add(long_solves::listing(), solves::list);
    api.add(long_solves::reading(), solves::get);
    api.add(long_solves::deleting(), solves::delete);
    api.add(long_solves::cancelling(), solves::cancel);
    api.add(long_solves::following(), solves::events);
    api.add(long_solves::exporting(), solves::result);
    api.add(long_solves::downloading(), solves::download);

    let service = |path, id, summary| Operation::get(path, id, summary).tagged("service");
    let listing = service("/v1/algorithms", "algorithms", "List every algorithm");
    api.add(listing.answers_json::<Algorithms>(200), algorithms);
    api.add(service("/metrics", "metrics", "Prometheus metrics").answers_text(health::PROMETHEUS), metrics);
    let alive = service("/healthz", "health", "Whether the process is alive").open();
    api.add(alive.answers_json::<Health>(200), health::alive);
    let ready = service("/readyz", "readiness", "Whether it takes requests, and its database takes writes").open();
    api.add(ready.answers_json::<Health>(200).fails_with(&[503]), async |State(app): State<Arc<App>>| {
        health::ready(app.store().ok(), &app.closing).await
    });
    api
}

/// Keeps browsers from guessing at content, and words the bare 404s of the documentation's files like any other.
async fn finish(mut response: Response) -> Response {
    if response.status() == StatusCode::NOT_FOUND && response.extensions().get::<Error>().is_none() {
        response = errors::not_found().into_response();
    }
    response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// Every algorithm of every problem.
#[derive(Serialize, ToSchema)]
struct Algorithms {
    algorithms: Vec<AlgorithmInfo>,
}

async fn algorithms() -> Json<Algorithms> {
    Json(Algorithms { algorithms: ENDPOINTS.iter().flat_map(|endpoint| (endpoint.algorithms)()).collect() })
}

async fn metrics(State(app): State<Arc<App>>) -> Response {
    metrics::gauge!("chromasched_running_solves").set(app.pool.busy() as f64);
    metrics::gauge!("chromasched_booked_memory_bytes").set(app.memory.booked() as f64);
    health::metrics(app.store().ok()).await
}
