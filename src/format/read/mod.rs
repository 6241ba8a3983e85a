//! Readers: a file for each format, all of which fill in one [`Draft`].

mod dimacs;
mod gzip;
mod json;

pub(crate) use gzip::{decompress, is_gzip};
pub(super) use json::parse_part;

use super::draft::Draft;
use super::{Code, Document, Error, Place, Request, Schema};

/// The values of `?format=`.
pub(crate) const FORMATS: &[&str] = &["json", "dimacs"];

/// Reads a body in the format that it is in, or said to be in, and applies the parameters over it.
pub(super) fn document(schema: &'static Schema, request: Request) -> Result<Document, Error> {
    let text = decode(request.body)?;
    let named = request.parameters.iter().rfind(|(name, _)| name == "format").map(|(_, format)| format.as_str());
    let mut draft: Draft = match named.map_or_else(|| recognise(text), Ok)? {
        "json" => json::read(schema, text, request.to_verify)?,
        "dimacs" => dimacs::read(schema, text)?,
        other => return Err(Error::unknown(Code::InvalidValue, "format", other, FORMATS.iter().copied())),
    };
    for (name, value) in request.parameters.iter().filter(|(name, _)| name != "format" && name != "output") {
        draft.set_parameter(name, value)?;
    }
    draft.resolve()
}

fn decode(body: &[u8]) -> Result<&str, Error> {
    let text = str::from_utf8(body).map_err(|error| {
        let line = 1 + body[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        Error::new(Code::Malformed, "the body is not UTF-8; save it in that encoding").at(Place::Line(line))
    })?;
    Ok(text.trim_start_matches('\u{feff}'))
}

fn recognise(text: &str) -> Result<&'static str, Error> {
    match text.trim_start().chars().next() {
        None => Err(Error::new(Code::Malformed, "the body is empty; send an instance as JSON or as a file")),
        Some('{' | '[') => Ok("json"),
        Some(_) if dimacs::recognises(text) => Ok("dimacs"),
        Some(_) => {
            Err(Error::new(Code::Malformed, "the body is neither JSON nor DIMACS; name its format with ?format="))
        }
    }
}
