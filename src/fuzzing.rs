//! The way in for the targets in `fuzz/`. It exists only in their builds.

use crate::format::Request;
use crate::pipeline::ENDPOINTS;

/// Reads and validates a body as a request to every problem. Any outcome is fine but a panic.
pub fn read(format: Option<&str>, body: &[u8]) {
    let parameters = format.map(|format| ("format".to_owned(), format.to_owned()));
    for endpoint in ENDPOINTS {
        _ = (endpoint.prepare)(Request { body, parameters: parameters.as_slice(), to_verify: false });
    }
}
