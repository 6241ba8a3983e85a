//! Decompression within the limit on size.

use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use crate::format::{Code, Error, limits};

/// How much is decompressed between two looks at the limits.
const CHUNK: u64 = 256 << 10;

/// Whether the body starts as gzip does, which no text can.
pub(crate) fn is_gzip(body: &[u8]) -> bool {
    body.starts_with(&[0x1f, 0x8b])
}

/// Decompresses `body`. `make_room` hears of each further stretch of bytes, and may refuse it.
pub(crate) fn decompress(body: &[u8], mut make_room: impl FnMut(usize) -> Result<(), Error>) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut text) = (MultiGzDecoder::new(body), Vec::new());
    loop {
        let read = decoder.by_ref().take(CHUNK).read_to_end(&mut text).map_err(|error| {
            Error::new(Code::Malformed, format!("the body is not valid gzip ({error}); compress it again"))
        })?;
        if read == 0 {
            return Ok(text);
        }
        limits::BODY.admit(text.len())?;
        make_room(read)?;
    }
}
