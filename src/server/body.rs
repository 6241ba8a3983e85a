//! Takes in a request's body, within the limits on size, memory and time.

use std::time::Instant;

use axum::body::{Body, HttpBody};
use axum::http::HeaderMap;
use axum::http::header::CONTENT_ENCODING;
use http_body_util::BodyExt;

use super::App;
use super::memory::Booking;
use crate::format::{Code, Error, limits, read};

/// A whole body, as it was sent.
pub(super) struct Received {
    pub bytes: Vec<u8>,
    pub booking: Booking,
    /// When its last byte came, which starts the time limit.
    pub at: Instant,
}

pub(super) async fn receive(app: &App, headers: &HeaderMap, body: Body) -> Result<Received, Error> {
    let encoding = headers.get(CONTENT_ENCODING).map(|value| String::from_utf8_lossy(value.as_bytes()).to_lowercase());
    let said_to_be_gzip = match encoding.as_deref() {
        None | Some("identity") => false,
        Some("gzip" | "x-gzip") => true,
        Some(other) => return Err(Error::unknown(Code::UnsupportedEncoding, "Content-Encoding", other, ["gzip"])),
    };
    let received =
        tokio::time::timeout(app.client_timeout, collect(body, app.memory.booking())).await.map_err(|_| {
            let allowed = app.client_timeout.as_millis();
            Error::new(Code::SlowClient, format!("the body did not arrive within {allowed} ms; compress it with gzip"))
        })??;
    if said_to_be_gzip && !read::is_gzip(&received.bytes) {
        return Err(Error::new(
            Code::Malformed,
            "the body is not gzip; compress it or drop the Content-Encoding header",
        ));
    }
    Ok(received)
}

async fn collect(mut body: Body, mut booking: Booking) -> Result<Received, Error> {
    limits::BODY.admit(body.size_hint().lower().try_into().unwrap_or(usize::MAX))?;
    let mut bytes = Vec::new();
    while let Some(frame) = body.frame().await {
        let frame =
            frame.map_err(|error| Error::new(Code::Malformed, format!("the body broke off ({error}); resend it")))?;
        let chunk = frame.into_data().unwrap_or_default();
        limits::BODY.admit(bytes.len() + chunk.len())?;
        booking.grow(chunk.len())?;
        bytes.extend_from_slice(&chunk);
    }
    Ok(Received { bytes, booking, at: Instant::now() })
}
