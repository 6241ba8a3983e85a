//! A solve with `Prefer: respond-async`: validated like any other, and then stored instead of solved.

use axum::Json;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};

use super::App;
use super::body::Received;
use super::solves::SolveSummary;
use crate::format::{Error, Request};
use crate::pipeline::Endpoint;
use crate::solves::{Idempotency, StoredRequest};

/// The body, and the copies that the database's driver makes of it.
const COPIES_TO_STORE: usize = 3;

/// Whether `respond-async` is among the preferences (RFC 7240).
pub(super) fn is_preferred(headers: &HeaderMap) -> bool {
    let lists = headers.get_all("prefer").iter().filter_map(|value| value.to_str().ok());
    let mut names = lists.flat_map(|list| list.split(',')).filter_map(|preference| preference.split([';', '=']).next());
    names.any(|name| name.trim().eq_ignore_ascii_case("respond-async"))
}

pub(super) async fn submit(
    app: &App,
    endpoint: &'static Endpoint,
    headers: &HeaderMap,
    received: Received,
    parameters: Vec<(String, String)>,
) -> Result<Response, Error> {
    let store = app.store()?;
    let key = headers.get("idempotency-key").filter(|key| !key.is_empty()).map(|key| Sha256::digest(key).into());
    let validate = move |body: &[u8]| {
        let job = (endpoint.prepare)(Request { body, parameters: &parameters, to_verify: false })?;
        // Of the decompressed body, since gzip writes the time of day into its output.
        let digest =
            || Sha256::new_with_prefix(serde_json::json!([endpoint.name, parameters]).to_string()).chain_update(body);
        let idempotency = key.map(|key| Idempotency { key, request: digest().finalize().into() });
        Ok((job.footprint(), idempotency, parameters))
    };
    let ((footprint, idempotency, parameters), Received { bytes, mut booking, .. }) =
        received.read(app, validate).await?;
    app.memory.could_hold(footprint)?;
    booking.shrink(COPIES_TO_STORE * bytes.len());

    let request = StoredRequest { problem: endpoint.name.into(), parameters, body: bytes };
    let record = store.submit(&request, idempotency, app.queue_limit).await?;
    let location = format!("/v1/solves/{}", record.id);
    let headers = [("location", &*location), ("preference-applied", "respond-async")];
    Ok((StatusCode::ACCEPTED, headers, Json(SolveSummary::from(record))).into_response())
}
