//! A schedule as a table, with the columns that its rows have in JSON.

use std::borrow::Cow;

use csv::{QuoteStyle, WriterBuilder};
use serde::Serialize;

use crate::format::json::Members;
use crate::format::spelling::needs_a_guard;
use crate::format::{Code, Error};

/// `columns` is the header of a table that has no row.
pub(super) fn table(rows: &[impl Serialize], columns: &[&str]) -> Result<Vec<u8>, Error> {
    write(rows, columns).map_err(|error| Error::new(Code::Internal, error.to_string()))
}

/// Text is quoted, so that no locale's separator can split it. Text that is not ASCII brings a byte-order mark, without
/// which spreadsheets take it for a code page.
fn write(rows: &[impl Serialize], columns: &[&str]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut writer = WriterBuilder::new().quote_style(QuoteStyle::NonNumeric).from_writer(Vec::new());
    let mut json = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        json.clear();
        serde_json::to_writer(&mut json, row)?;
        let Members(fields) = serde_json::from_slice(&json)?;
        if at == 0 {
            writer.write_record(fields.iter().map(|(name, _)| name.0.as_bytes()))?;
        }
        for (_, value) in fields {
            writer.write_field(cell(value.get())?.as_bytes())?;
        }
        writer.write_record(None::<&[u8]>)?;
    }
    if rows.is_empty() {
        writer.write_record(columns)?;
    }
    let table = writer.into_inner()?;
    Ok(if table.is_ascii() { table } else { ["\u{feff}".as_bytes(), &table].concat() })
}

/// A leading apostrophe keeps a spreadsheet from running text as a formula.
fn cell(json: &str) -> serde_json::Result<Cow<'_, str>> {
    if !json.starts_with('"') {
        return Ok(if json == "null" { "" } else { json }.into());
    }
    let text: String = serde_json::from_str(json)?;
    Ok(if needs_a_guard(&text) { format!("'{text}") } else { text }.into())
}
