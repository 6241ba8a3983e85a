//! `POST /v1/<problem>`, and the same with `/download` and with `/verify`.

use std::sync::Arc;

use axum::Extension;
use axum::body::Bytes;
use axum::extract::rejection::PathRejection;
use axum::extract::{self, Path, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{AppendHeaders, IntoResponse, Response};
use itertools::Itertools;

use super::dispatch::{Admitted, admit, examine, schedule};
use super::negotiation::{file_output, output, parameters, prefers_async};
use super::{App, body, errors, submit};
use crate::format::{Error, Output, Summary};
use crate::pipeline::Endpoint;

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
    // A preference that cannot be met is passed over, and is no error (RFC 7240, section 2).
    if let Some(store) = app.store.as_ref().filter(|_| prefers_async(&head.headers)) {
        return submit::submit(&app, store, endpoint, &head.headers, received, parameters).await;
    }
    answer(&app, admit(&app, endpoint, received, parameters, false).await?, output).await
}

pub(super) async fn download(
    State(app): State<Arc<App>>,
    problem: Result<Path<String>, PathRejection>,
    request: extract::Request,
) -> Result<Response, Error> {
    let endpoint = problem.ok().and_then(|name| Endpoint::named(&name)).ok_or_else(errors::not_found)?;
    let (head, body) = request.into_parts();
    let received = body::receive(&app, &head.headers, body).await?;
    let parameters = parameters(&head)?;
    let output = file_output(&parameters)?;
    answer(&app, admit(&app, endpoint, received, parameters, false).await?, output).await
}

async fn answer(app: &Arc<App>, admitted: Admitted, output: Output) -> Result<Response, Error> {
    let (summary, written) = schedule(app, &admitted, output).await?;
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
    let written = examine(&app, admitted, deadline, |job, control| Ok(job.verify(control)?.1)).await?;
    Ok(([(CONTENT_TYPE, Output::Json.row().1)], Bytes::from_owner(written)).into_response())
}
