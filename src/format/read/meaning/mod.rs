//! Decides what a table is, and reads it as that: a row for each vertex or for each edge, a matrix, or lines of ids.

mod columns;
mod edges;
mod header;
mod headless;
mod id_lines;
mod lists;
mod matrix;
mod spans;
mod vertices;
mod vocabulary;

use self::columns::{Columns, Role};
use self::header::Header;
use self::vocabulary::Vocabulary;
use super::parameters::{FirstLine, Reading};
use super::table::{Sample, Table};
use crate::format::draft::Draft;
use crate::format::{Error, Format, Place};

/// Reads a table. `separator` is given if it is known.
pub(super) fn read(draft: &mut Draft, text: &str, separator: Option<u8>, reading: &Reading) -> Result<(), Error> {
    let sample = Sample::of(text, separator);
    let format = reading.format.or_else(|| id_lines::is_by_networkx(text).then_some(Format::AdjacencyList));
    match format {
        Some(format @ (Format::AdjacencyList | Format::Cliques)) => {
            let table = Table::read(text, sample.any_separator(), None, reading.mark)?;
            return id_lines::read(draft, table, format, reading.first_line);
        }
        Some(Format::Matrix) => {
            let table = Table::read(text, sample.likeliest_separator(), None, reading.mark)?;
            return matrix::read(draft, table, reading.first_line);
        }
        _ => {}
    }
    let vocabulary = Vocabulary::new(draft.schema, reading.columns.as_deref())?;
    let Some(header) = Header::find(&sample, &vocabulary, reading.first_line, &mut draft.content.warnings)? else {
        let mut table = Table::read(text, sample.likeliest_separator(), None, reading.mark)?;
        if !vocabulary.has_named_columns() {
            return headless::read(draft, table, text, reading);
        }
        if reading.first_line == Some(FirstLine::Count) {
            table.drop_first();
        }
        let positions = (1..=table.rows().map(|row| row.width()).max().unwrap_or(0)).map(|at| at.to_string());
        let headings = positions.collect();
        return under_headings(draft, table, headings, &vocabulary, reading);
    };
    let mut table = Table::read(text, header.separator, Some(header.line), reading.mark)?;
    let may_be_a_matrix = matches!(format, None | Some(Format::Xlsx)) && !vocabulary.has_named_columns();
    if may_be_a_matrix && matrix::has_matching_labels(&table) {
        return matrix::read(draft, table, reading.first_line);
    }
    let line = header.line;
    let headings = header.take_from(&mut table);
    under_headings(draft, table, headings, &vocabulary, reading).map_err(|error| error.at(Place::Line(line)))
}

fn under_headings(
    draft: &mut Draft,
    mut table: Table,
    headings: Vec<String>,
    vocabulary: &Vocabulary,
    reading: &Reading,
) -> Result<(), Error> {
    let columns = Columns::assign(headings, vocabulary, &mut table, reading, draft)?;
    columns.report(&table, draft);
    if columns.has(Role::Source) {
        draft.content.input.format = Format::EdgeList;
        edges::read_columns(draft, &table, &columns)
    } else {
        draft.content.input.format = Format::Csv;
        vertices::read(draft, &table, &columns, reading.list_separator.as_deref())
    }
}
