//! Every error as RFC 9457 `application/problem+json`.

use axum::Json;
use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::format::{Code, Error, Place};

pub(super) const MEDIA_TYPE: &str = "application/problem+json";

/// Why a request was refused.
#[derive(Debug, Serialize, ToSchema)]
pub(super) struct ProblemDetails {
    #[serde(rename = "type")]
    kind: String,
    title: &'static str,
    status: u16,
    /// A stable name for the kind of error.
    code: &'static str,
    /// The cause, and how to mend it.
    detail: String,
    /// The place in a JSON body, as a JSON pointer.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pointer: Option<String>,
    /// The line of the body, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    line: Option<usize>,
}

impl From<&Error> for ProblemDetails {
    fn from(error: &Error) -> Self {
        let (status, code, title) = error.code.row();
        let (pointer, line) = match &error.place {
            Place::Nowhere => (None, None),
            Place::Pointer(pointer) => (Some(pointer.clone()), None),
            Place::Line(line) => (None, Some(*line)),
        };
        let kind = format!("urn:chromasched:error:{code}");
        Self { kind, title, status, code, detail: error.detail.clone(), pointer, line }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let details = ProblemDetails::from(&self);
        let status = StatusCode::from_u16(details.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(CONTENT_TYPE, MEDIA_TYPE)], Json(details)).into_response();
        match status {
            StatusCode::SERVICE_UNAVAILABLE => response.headers_mut().insert(RETRY_AFTER, HeaderValue::from(1)),
            StatusCode::UNAUTHORIZED => {
                response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))
            }
            _ => None,
        };
        response.extensions_mut().insert(self);
        response
    }
}

pub(super) fn not_found() -> Error {
    Error::new(Code::NotFound, "no route has this path; /docs lists them")
}

pub(super) async fn wrong_method(method: Method) -> Error {
    Error::new(
        Code::MethodNotAllowed,
        format!("this route does not take {method}; the Allow header lists what it takes"),
    )
}

/// The panic itself is in the log.
pub(super) fn panicked() -> Error {
    Error::new(Code::Internal, "the request hit a bug; please report it with its x-request-id")
}
