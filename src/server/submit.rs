//! A solve with `Prefer: respond-async`: validated like any other, and then stored instead of solved.

use axum::Json;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};

use super::App;
use super::body::Received;
use super::solves::SolveSummary;
use crate::format::{Error, Request, Room};
use crate::memory::COPIES_IN_TRANSIT;
use crate::pipeline::Endpoint;
use crate::solves::{Idempotency, Store, StoredRequest};

pub(super) async fn submit(
    app: &App,
    store: &Store,
    endpoint: &'static Endpoint,
    headers: &HeaderMap,
    received: Received,
    parameters: Vec<(String, String)>,
) -> Result<Response, Error> {
    let key = headers.get("idempotency-key").filter(|key| !key.is_empty()).map(|key| Sha256::digest(key).into());
    let validate = move |body: &[u8], room: Room| {
        let job = endpoint.prepare(Request { body, parameters: &parameters, ..Request::default() }, room)?;
        // Of the decompressed body, since gzip writes the time of day into its output.
        let digest =
            || Sha256::new_with_prefix(serde_json::json!([endpoint.name, parameters]).to_string()).chain_update(body);
        let idempotency = key.map(|key| Idempotency { key, request: digest().finalize().into() });
        Ok((job.footprint(), idempotency, parameters))
    };
    let ((footprint, idempotency, parameters), Received { bytes, mut booking, .. }) =
        received.read(app, validate).await?;
    app.memory.could_hold(footprint)?;
    booking.shrink(COPIES_IN_TRANSIT * bytes.len());

    let request = StoredRequest { problem: endpoint.name.into(), parameters, body: bytes };
    let record = store.submit(&request, idempotency, app.queue_limit).await?;
    let location = format!("/v1/solves/{}", record.id);
    let headers = [("location", &*location), ("preference-applied", "respond-async")];
    Ok((StatusCode::ACCEPTED, headers, Json(SolveSummary::from(record))).into_response())
}
