//! Takes in a request's body, within the limits on size, memory and time.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use axum::body::{Body, HttpBody};
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use http_body_util::BodyExt;

use super::{App, pool};
use crate::format::limits::{self, BYTES_TO_READ_A_BYTE};
use crate::format::{Code, Error, Room, read};
use crate::memory::Booking;

/// JSON of at most this many bytes is read on the spot, which is quicker than waking a thread for it. Not so other
/// formats, where a few bytes can stand for millions of vertices.
const TINY_JSON: usize = 4 << 10;
/// A body of at most this many bytes is read in the express lane.
const SMALL_BODY: usize = 32 << 10;
/// How long a body may wait to be read. Its own time limit is still unknown then.
const LONGEST_WAIT_TO_READ: Duration = Duration::from_secs(5);

/// A whole body, as it was sent. Once it has been read, a form has lost its preamble.
pub(super) struct Received {
    pub bytes: Vec<u8>,
    pub content_type: Option<String>,
    pub booking: Booking,
    /// When its last byte came, which starts the time limit.
    pub at: Instant,
}

impl Received {
    pub fn is_tiny(&self) -> bool {
        self.bytes.len() <= TINY_JSON && self.bytes.starts_with(b"{")
    }

    /// Calls `reader` with the decompressed body, on a thread that suits its size and with the memory booked.
    pub async fn read<T: Send + 'static>(
        mut self,
        app: &App,
        reader: impl FnOnce(&[u8], Room) -> Result<T, Error> + Send + 'static,
    ) -> Result<(T, Self), Error> {
        let is_tiny = self.is_tiny();
        let lane = if self.bytes.len() <= SMALL_BODY { &app.pool.express } else { &app.pool.reading };
        let latest = self.at + LONGEST_WAIT_TO_READ;
        let reading = move || {
            let mut plain = Cow::from(&self.bytes);
            if read::is_gzip(&plain) {
                plain = read::decompress(&plain, |more| self.booking.grow(more))?.into();
            }
            self.booking.resize(BYTES_TO_READ_A_BYTE * plain.len())?;
            if let Some(length @ 1..) = self.content_type.as_ref().and_then(|kind| read::preamble_length(&plain, kind))
            {
                self.bytes = plain[length..].to_vec();
                plain = Cow::from(&self.bytes);
            }
            Ok((reader(&plain, &mut |more| self.booking.grow(more))?, self))
        };
        if is_tiny { reading() } else { pool::run(lane.enter_by(latest).await?, reading).await }
    }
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
    let content_type = headers.get(CONTENT_TYPE).and_then(|kind| kind.to_str().ok()).map(str::to_owned);
    Ok(Received { content_type, ..received })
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
    Ok(Received { bytes, content_type: None, booking, at: Instant::now() })
}
