//! A schedule as a table, with the columns that its rows have in JSON.

use std::borrow::Cow;
use std::fmt;

use csv::{QuoteStyle, WriterBuilder};
use serde::Serialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Text is quoted, so that no locale's separator can split it. Text that is not ASCII brings a byte-order mark, without
/// which spreadsheets take it for a code page.
pub(super) fn table(rows: &[impl Serialize]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut writer = WriterBuilder::new().quote_style(QuoteStyle::NonNumeric).from_writer(Vec::new());
    let mut json = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        json.clear();
        serde_json::to_writer(&mut json, row)?;
        let fields = serde_json::Deserializer::from_slice(&json).deserialize_map(Fields)?;
        if at == 0 {
            writer.write_record(fields.iter().map(|(name, _)| name))?;
        }
        for (_, value) in fields {
            writer.write_field(cell(value.get())?.as_bytes())?;
        }
        writer.write_record(None::<&[u8]>)?;
    }
    if rows.is_empty() {
        writer.write_record(["id"])?;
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
    let first = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control()).chars().next();
    let runs = first.is_some_and(|first| "=+-@＝＋－＠".contains(first)) || text.starts_with(['\t', '\r', '\n']);
    Ok(if runs { format!("'{text}") } else { text }.into())
}

/// Reads an object's members in their order.
struct Fields;

impl<'de> Visitor<'de> for Fields {
    type Value = Vec<(&'de str, &'de RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a row")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
