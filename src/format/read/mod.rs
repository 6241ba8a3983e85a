//! Readers: a file for each format, all of which fill in one [`Draft`].
//!
//! A silent misread is the worst thing a reader can do. So what can be read two ways is an error that says how to
//! choose, and what had to be assumed is a warning.

mod dimacs;
mod edge_list;
mod gzip;
mod json;
mod matrix;
mod matrix_market;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod vertex_list;

pub(crate) use gzip::{decompress, is_gzip};
pub(super) use json::parse_part;

use self::table::{Mark, Table};
use super::draft::Draft;
use super::settings::Settings;
use super::{Code, Document, Error, Field, Items, Kind, Schema};

const FORMAT: Field = Field {
    name: "format",
    kind: Kind::Choice(&["json", "dimacs", "csv", "edge-list", "matrix", "matrix-market"]),
    about: "The body's format; recognised from its content by default.",
};
const ENCODING: Field = Field {
    name: "encoding",
    kind: Kind::Text,
    about: "The body's character encoding, such as `windows-1250`; recognised from its content by default.",
};
const DECIMAL: Field = Field {
    name: "decimal",
    kind: Kind::Choice(&["point", "comma"]),
    about: "The decimal mark of a table; needed only if none of its numbers shows it.",
};
/// The parameters that say how to read the body.
pub(crate) const PARAMETERS: &[Field] = &[FORMAT, ENCODING, DECIMAL];

/// A request as it arrives, but decompressed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    pub body: &'a [u8],
    /// The query's parameters, or the command line's flags.
    pub parameters: &'a [(String, String)],
    /// Whether it carries a `solution` to verify, rather than an `initial` to start from.
    pub to_verify: bool,
}

/// Reads a body in the format that it is in, or said to be in, and applies the parameters over it.
pub(crate) fn document(schema: &'static Schema, request: Request) -> Result<Document, Error> {
    let (mut reading, mut others) = (Settings::default(), Vec::new());
    for (name, value) in request.parameters.iter().filter(|(name, _)| name != "output") {
        match PARAMETERS.iter().find(|field| field.name == name) {
            Some(field) => reading.set_text(field, value)?,
            None => others.push((name, value)),
        }
    }
    let (text, assumption) = text::decode(request.body, reading.text(&ENCODING))?;
    let mark = reading.text(&DECIMAL).map(|mark| if mark == "comma" { Mark::Comma } else { Mark::Point });
    let mut draft = match reading.text(&FORMAT) {
        _ if text.trim_start().is_empty() => {
            return Err(malformed("the body is empty; send an instance as JSON or as a file"));
        }
        format if format.map_or(json::recognises(&text), |format| format == "json") => {
            json::read(schema, &text, request.to_verify)?
        }
        format => file(schema, &text::with_plain_line_ends(&text), format, mark)?,
    };
    assumption.into_iter().for_each(|detail| draft.content.warnings.add("assumed_encoding", detail));
    others.into_iter().try_for_each(|(name, value)| draft.set_parameter(name, value))?;
    draft.resolve()
}

fn file(schema: &'static Schema, text: &str, format: Option<&str>, mark: Option<Mark>) -> Result<Draft, Error> {
    match format {
        Some("dimacs") => return dimacs::read(schema, text, mark),
        Some("matrix-market") => return matrix_market::read(schema, text),
        None if matrix_market::recognises(text) => return matrix_market::read(schema, text),
        None if dimacs::recognises(text) => return dimacs::read(schema, text, mark),
        _ => {}
    }
    let table = Table::read(schema, text, format == Some("matrix"), mark)?;
    match (format, &table.header) {
        (Some("matrix"), _) => matrix::read(schema, &table),
        (Some("edge-list"), _) => edge_list::read(schema, &table),
        (_, Some(header)) if header.lists_edges() => edge_list::read(schema, &table),
        (_, Some(header)) => vertex_list::read(schema, &table, header),
        (Some(_), None) => Err(table::no_header(schema)),
        (None, None) if schema.items == Items::Edges && matrix::recognises(&table)? => matrix::read(schema, &table),
        (None, None) => edge_list::is_beyond_doubt(schema, &table).and_then(|()| edge_list::read(schema, &table)),
    }
}

fn malformed(detail: impl Into<String>) -> Error {
    Error::new(Code::Malformed, detail)
}

/// A count or a position in a file.
fn whole(word: Option<&str>, what: &str) -> Result<usize, Error> {
    let word = word.ok_or_else(|| malformed(format!("the line ends where {what} should be")))?;
    word.parse().map_err(|_| malformed(format!("{what} must be a whole number, not {:?}", super::error::excerpt(word))))
}
