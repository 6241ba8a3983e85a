//! `POST /v1/<problem>` and `POST /v1/<problem>/verify`.

use std::sync::Arc;

use axum::Extension;
use axum::body::Bytes;
use axum::extract::{self, Query};
use axum::http::header::{ACCEPT, CONTENT_TYPE};
use axum::http::request::Parts;
use axum::response::{AppendHeaders, IntoResponse, Response};
use itertools::Itertools;

use super::body::{self, Received};
use super::dispatch::{Admitted, examine, schedule};
use super::{App, submit};
use crate::format::{Code, Error, Output, Request, Summary};
use crate::pipeline::Endpoint;

/// What a job that waits takes for each unit of its size.
const BYTES_TO_WAIT: usize = 64;

/// The headers that come with a table or a chart, and what they hold.
pub(super) const ENDING_HEADERS: [(&str, &str); 4] = [
    ("chromasched-status", "With a table or a chart: the status."),
    ("chromasched-objective", "With a table or a chart: the objective."),
    ("chromasched-bound", "With a table or a chart: the bound."),
    ("chromasched-warnings", "With a table or a chart: the codes of the warnings."),
];

pub(super) async fn solve(
    app: Arc<App>,
    endpoint: &'static Endpoint,
    request: extract::Request,
) -> Result<Response, Error> {
    let (head, body) = request.into_parts();
    let received = body::receive(&app, &head.headers, body).await?;
    let parameters = parameters(&head)?;
    let output = output(&head, &parameters)?;
    if submit::is_preferred(&head.headers) {
        return submit::submit(&app, endpoint, &head.headers, received, parameters).await;
    }
    let admitted = admit(&app, endpoint, received, parameters, false).await?;
    let (summary, written) = schedule(&app, &admitted, output).await?;
    let ending = AppendHeaders(if output == Output::Json { Vec::new() } else { ending_headers(&summary) });
    Ok(([(CONTENT_TYPE, output.row().1)], ending, Extension(summary), Bytes::from_owner(written)).into_response())
}

/// How the solve ended, for the forms that have no place to say it.
fn ending_headers(summary: &Summary) -> Vec<(&'static str, String)> {
    let figures = [summary.objective, summary.bound].map(|figure| figure.map(|figure| figure.to_string()));
    let codes = summary.warnings.iter().map(|warning| warning.code).unique().join(", ");
    let values = [Some(summary.status.name().into())].into_iter().chain(figures).chain([Some(codes)]);
    let given =
        |((name, _), value): ((&'static str, _), Option<String>)| Some((name, value.filter(|v| !v.is_empty())?));
    ENDING_HEADERS.into_iter().zip(values).filter_map(given).collect()
}

pub(super) async fn verify(
    app: Arc<App>,
    endpoint: &'static Endpoint,
    request: extract::Request,
) -> Result<Response, Error> {
    let (head, body) = request.into_parts();
    let received = body::receive(&app, &head.headers, body).await?;
    let admitted = admit(&app, endpoint, received, parameters(&head)?, true).await?;
    let deadline = admitted.job.deadline(admitted.started);
    let written = examine(&app, admitted, deadline, |job, control| job.verify(control)).await?;
    Ok(([(CONTENT_TYPE, Output::Json.row().1)], Bytes::from_owner(written)).into_response())
}

pub(super) fn parameters(head: &Parts) -> Result<Vec<(String, String)>, Error> {
    let query = Query::try_from_uri(&head.uri).map_err(|error| Error::new(Code::Malformed, error.body_text()))?;
    Ok(query.0)
}

/// The form that `?output=` names, or else the first in `Accept` that there is.
pub(super) fn output(head: &Parts, parameters: &[(String, String)]) -> Result<Output, Error> {
    if let Some((_, name)) = parameters.iter().rfind(|(name, _)| name == "output") {
        return Output::named(name);
    }
    let essence = |media_type: &str| media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    let accepted = head.headers.get(ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let offered = |wanted| Output::ALL.iter().copied().find(|output| essence(output.row().1) == essence(wanted));
    Ok(accepted.split(',').find_map(offered).unwrap_or_default())
}

/// Reads and validates the body.
pub(super) async fn admit(
    app: &App,
    endpoint: &'static Endpoint,
    received: Received,
    parameters: Vec<(String, String)>,
    to_verify: bool,
) -> Result<Admitted, Error> {
    let prepare = move |body: &[u8]| (endpoint.prepare)(Request { body, parameters: &parameters, to_verify });
    let has_tiny_body = received.is_tiny();
    let (job, Received { mut booking, at, .. }) = received.read(app, prepare).await?;
    booking.resize(BYTES_TO_WAIT * job.size())?;
    Ok(Admitted { job, started: at, has_tiny_body, _booking: booking })
}
