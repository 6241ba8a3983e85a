//! Decides what a table is, and reads it as that: a row for each vertex or for each edge, a matrix, or lines of ids.

mod columns;
mod edges;
mod header;
mod headless;
mod id_lines;
mod lists;
mod matrix;
mod remarks;
mod respelling;
mod spans;
mod vertices;
mod vocabulary;

use self::columns::{Columns, Role};
use self::header::Header;
use self::vocabulary::Vocabulary;
use super::graph::networkx;
use super::parameters::{FirstLine, Reading};
use super::table::{Sample, Table, Text};
use crate::format::draft::Draft;
use crate::format::{Error, Format, Place};

pub(super) fn read(draft: &mut Draft, text: Text, reading: &Reading) -> Result<(), Error> {
    let sample = Sample::of(text);
    remarks::note_direction(draft, text.text);
    let has_stamp = networkx::has_stamp(text.text);
    let format = reading.format.or(has_stamp.then_some(Format::AdjacencyList));
    match format {
        Some(format @ (Format::AdjacencyList | Format::Cliques)) => {
            let table = whole_table(draft, text, sample.any_separator(), reading)?;
            return id_lines::read(draft, table, format, has_stamp, reading);
        }
        Some(Format::Matrix) => {
            let table = whole_table(draft, text, sample.likeliest_separator(), reading)?;
            return matrix::read(draft, table, reading.first_line);
        }
        _ => {}
    }
    let vocabulary = Vocabulary::new(draft.schema, reading.columns.as_deref())?;
    let Some(header) = Header::find(&sample, &vocabulary, reading.first_line, &mut draft.content.warnings)? else {
        if !vocabulary.has_named_columns() {
            let table = whole_table(draft, text, sample.likeliest_separator(), reading)?;
            return headless::read(draft, table, text.text, reading);
        }
        let mut table = Table::read(text, sample.likeliest_separator(), None, reading.mark)?;
        if reading.first_line == Some(FirstLine::Count) {
            table.drop_first();
        }
        let positions = (1..=table.rows().map(|row| row.width()).max().unwrap_or(0)).map(|at| at.to_string());
        let headings = positions.collect();
        return under_headings(draft, table, (headings, 0), &vocabulary, reading);
    };
    let (line, last_line) = header.lines.clone().into_inner();
    let mut table = Table::read(text, header.separator, Some(line), reading.mark)?;
    let may_be_a_matrix = matches!(format, None | Some(Format::Xlsx)) && !vocabulary.has_named_columns();
    if may_be_a_matrix && matrix::has_matching_labels(&table) {
        table.markup.refuse_flaws(|flawed, _| flawed >= line)?;
        return matrix::read(draft, table, reading.first_line);
    }
    let headings = header.take_from(&mut table, &vocabulary);
    under_headings(draft, table, (headings, last_line), &vocabulary, reading)
        .map_err(|error| error.at(Place::Line(line)))
}

/// A table with no header, of which every cell counts.
fn whole_table(draft: &mut Draft, text: Text, separator: u8, reading: &Reading) -> Result<Table, Error> {
    let table = Table::read(text, separator, None, reading.mark)?;
    table.markup.refuse_flaws(|_, _| true)?;
    remarks::tell_of_banners(draft, &table, table.rows().next().map_or(0, |row| row.line));
    Ok(table)
}

/// The headings come with the last line that they take up.
fn under_headings(
    draft: &mut Draft,
    mut table: Table,
    (headings, header_line): (Vec<String>, usize),
    vocabulary: &Vocabulary,
    reading: &Reading,
) -> Result<(), Error> {
    remarks::tell_of_banners(draft, &table, header_line);
    let rows = header_line + 1..remarks::drop_notes(draft, &mut table).unwrap_or(usize::MAX);
    remarks::question_foot(draft, &table);
    let columns = Columns::assign(headings, vocabulary, &mut table, reading, draft)?;
    table
        .markup
        .refuse_flaws(|line, at| rows.contains(&line) && columns.get(at).is_some_and(|column| column.is_read()))?;
    columns.report(&table, draft);
    if columns.has(Role::Source) {
        draft.content.input.format = Format::EdgeList;
        edges::read_columns(draft, &table, &columns)?;
    } else {
        draft.content.input.format = Format::Csv;
        respelling::restore_names(draft, &mut table, &columns);
        vertices::read(draft, &table, &columns, reading.list_separator.as_deref())?;
    }
    remarks::question_comments(draft, &table);
    Ok(())
}
