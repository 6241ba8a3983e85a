//! A table of numbers, with or without labels on its rows and columns. An empty cell is 0.
//!
//! For edge-coloring it is traffic from rows to columns. For any other problem it is square, and an entry other than 0
//! is a conflict.

mod layout;

use ahash::AHashMap;
use itertools::Itertools;

use self::layout::{Layout, is_label, mark};
use super::vocabulary::{SOURCES, TARGETS, WEIGHTS, normal_form};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::field::FULL_DUPLEX;
use crate::format::id::Key;
use crate::format::read::parameters::FirstLine;
use crate::format::read::table::{Row, Table};
use crate::format::time::Notation;
use crate::format::{Decimal, Error, Field, Format, Id, Kind, Place, limits};

const CHOICE: &str = "choose with ?format=edge-list or ?format=matrix";

/// Whether the rows and the columns have the same labels, which makes a matrix of it whatever those say.
pub(super) fn has_matching_labels(table: &Table) -> bool {
    Layout::by_matching_labels(table).is_some()
}

/// Whether a table with no known heading is a matrix rather than a list of edges.
pub(super) fn recognises(table: &Table, draft: &mut Draft) -> Result<bool, Error> {
    if has_matching_labels(table) {
        return Ok(true);
    }
    if draft.edges_are_work() { is_traffic(table) } else { is_adjacency(table, draft) }
}

fn is_traffic(table: &Table) -> Result<bool, Error> {
    let Some(last) = table.rows().next_back() else { return Ok(false) };
    if table.rows().any(|row| row.width() > 3) {
        return Ok(true);
    }
    if table.has_comments || table.rows().skip(1).chain([last]).any(|row| is_label(row.cell(1))) {
        return Ok(false);
    }
    let has_header = is_label(table.row(0).cell(1));
    if has_header && table.row(0).width() == 3 && table.rows().skip(1).all(|row| is_label(row.cell(0))) {
        return Ok(true);
    }
    let cure = if has_header { "say what its columns mean with ?columns=HEADING:FIELD, or " } else { "" };
    let detail = format!("the table could be a list of edges or a matrix; {cure}{CHOICE}");
    Err(Error::ambiguous(detail).at(Place::Line(last.line)))
}

/// A square of numbers that is symmetric, or has nothing but 0 and 1.
fn is_adjacency(table: &Table, draft: &mut Draft) -> Result<bool, Error> {
    const MOST_OTHER_ROWS: usize = 6;
    let may_be_square = table.rows().next_back().is_some_and(|last| table.len() <= last.len + MOST_OTHER_ROWS);
    let Some(layout) = may_be_square.then(|| Layout::of(table, None).ok()).flatten() else { return Ok(false) };
    let (columns, size) = (layout.columns(), layout.rows.len());
    if size < 2 || columns.len() != size || layout.rows.iter().any(|row| row.len < columns.end) {
        return Ok(false);
    }
    let entry = |[row, column]: [usize; 2]| layout.rows[row].cell(columns.start + column);
    let cells = (0..size).cartesian_product(0..size).map(<[usize; 2]>::from);
    let is_binary = cells.clone().all(|cell| matches!(entry(cell), "" | "0" | "1" | "0.0" | "1.0"));
    let is_symmetric = cells.clone().all(|[row, column]| entry([row, column]) == entry([column, row]));
    if !is_binary && !is_symmetric || cells.clone().any(|cell| is_label(entry(cell))) {
        return Ok(false);
    }
    let doubt = "the table could be a list of edges or a matrix";
    match columns.end {
        _ if layout.header.is_some() && size > 2 => Ok(true),
        0..=2 => {
            draft.content.warnings.ambiguous(format!("{doubt}, and was read as the list; {CHOICE}"));
            Ok(false)
        }
        3 => Err(Error::ambiguous(format!("{doubt}; {CHOICE}")).at(Place::Line(layout.rows[0].line))),
        _ => Ok(true),
    }
}

pub(super) fn read(draft: &mut Draft, table: Table, first_line: Option<FirstLine>) -> Result<(), Error> {
    draft.content.input.format = Format::Matrix;
    let layout = Layout::of(&table, first_line)?;
    match draft.schema.fields.iter().find(|field| field.kind == Kind::Matrix) {
        Some(field) => read_traffic(draft, &table, &layout, field),
        None => read_conflicts(draft, &table, &layout),
    }
}

/// Each row's entries, as `read` makes them of their cells.
fn entries<T>(layout: &Layout, mut read: impl FnMut(&str) -> Result<T, Error>) -> Result<Vec<Vec<T>>, Error> {
    let columns = layout.columns();
    limits::LIST_ENTRIES.admit(layout.rows.len() * columns.end)?;
    let mut entries_of = |row: &Row| {
        if row.len < columns.end {
            let (has, others) = (row.len, columns.end);
            return Err(Error::invalid(format!(
                "the row has {has} cells where others have {others}; fill the gaps with 0, or name another ?format="
            )));
        }
        columns
            .clone()
            .map(|at| read(row.cell(at)).map_err(|error| error.within(&format!("in cell {}", at + 1))))
            .collect()
    };
    layout.rows.iter().map(|row| entries_of(row).map_err(|error| error.at(Place::Line(row.line)))).collect()
}

fn is_symmetric<T: PartialEq>(matrix: &[Vec<T>]) -> bool {
    let mirrors =
        |(at, row): (usize, &Vec<T>)| row.len() == matrix.len() && (0..at).all(|to| row[to] == matrix[to][at]);
    matrix.iter().enumerate().all(mirrors)
}

fn read_traffic(draft: &mut Draft, table: &Table, layout: &Layout, field: &Field) -> Result<(), Error> {
    let matrix = entries(layout, |cell| match cell {
        "" | "-" | "–" => Ok(Decimal::ZERO),
        _ => field.admit(table.value(field, cell, Notation::default(), &mut draft.times)?),
    })?;
    let [senders, receivers] = layout.labels();
    let has_same_ends = senders == receivers || senders.is_empty() || receivers.is_empty();
    let has_mirrored_entry = matrix.iter().enumerate().any(|(at, row)| row.iter().take(at).any(|&e| e > Decimal::ZERO));
    if has_same_ends && has_mirrored_entry && is_symmetric(&matrix) && !draft.content.settings.has(&FULL_DUPLEX) {
        draft.content.warnings.ambiguous(
            "the matrix is symmetric, and was read as traffic in both directions; \
            confirm that with ?full_duplex=true, or set ?full_duplex=false for one transfer between each pair",
        );
    }
    let names_a_field = |label: &&str| [SOURCES, TARGETS, WEIGHTS, &["id"]].concat().contains(&&*normal_form(label));
    let looks_like_records = senders.is_empty() && matrix.len() > receivers.len() && !receivers.is_empty();
    if looks_like_records || receivers.iter().any(names_a_field) {
        draft.content.warnings.ambiguous(
            "the table was read as a matrix, with a receiver for each column; \
            if each row is a transfer, set ?columns=HEADING:source,HEADING:target,HEADING:weight",
        );
    }
    draft.content.settings.set_matrix(field, matrix);
    let label = |cell: &str| limits::ID_BYTES.admit(cell.len()).map(|()| Id::of_word(cell).to_owned());
    draft.content.matrix_labels =
        [senders.into_iter().map(label).try_collect()?, receivers.into_iter().map(label).try_collect()?];
    Ok(())
}

fn read_conflicts(draft: &mut Draft, table: &Table, layout: &Layout) -> Result<(), Error> {
    let is_weighted = draft.weighs_edges();
    let matrix = entries(layout, |cell| match (cell, mark(cell)) {
        ("", _) => Ok(None),
        (_, Some(conflicts)) => Ok(conflicts.then_some(Decimal::ONE)),
        (_, None) => table.number(cell).map(|entry| {
            let conflicts = entry != Decimal::ZERO || entry.was_rounded();
            conflicts.then_some(if is_weighted { entry } else { Decimal::ONE })
        }),
    })?;
    let (rows, columns) = (matrix.len(), layout.columns().len());
    if rows != columns {
        return Err(Error::invalid(format!("a matrix of conflicts is square, and this one is {rows} by {columns}")));
    }
    let mut keys = |labels: Vec<&str>| labels.into_iter().map(|label| draft.key(Id::of_word(label))).try_collect();
    let [row_labels, column_labels] = layout.labels();
    let of_rows: Vec<Key> = keys(row_labels)?;
    let of_columns: Vec<Key> = keys(column_labels)?;
    let vertices = [&of_rows, &of_columns].into_iter().find(|keys| !keys.is_empty()).cloned();
    let vertices = vertices.unwrap_or_else(|| (0..rows as Key).collect());
    let targets = if of_columns.is_empty() { &vertices } else { &of_columns };
    let row_of: AHashMap<Key, usize> = vertices.iter().copied().zip(0..).collect();
    if let Some(&stranger) = targets.iter().find(|key| !row_of.contains_key(key)) {
        let label = excerpt(&draft.names.id(stranger).to_string());
        return Err(Error::invalid(format!("the column {label:?} has no row; give rows and columns the same labels")));
    }
    let is_mirrored = vertices == *targets && is_symmetric(&matrix);
    if !is_mirrored {
        draft.content.sign_of_direction = Some("the matrix is not symmetric");
    }
    for (row, (entries, &source)) in matrix.iter().zip(&vertices).enumerate() {
        let first = if is_mirrored && !draft.is_directed() { row } else { 0 };
        for (entry, &target) in entries.iter().zip(targets).skip(first) {
            let Some(entry) = *entry else { continue };
            let edge = draft.add_edge([source, target])?;
            if is_weighted {
                draft.weigh_edge(edge, "entry", |_| Ok(entry))?;
            }
        }
    }
    draft.content.places.vertex_lines = layout.rows.iter().map(|row| row.line as u32).collect();
    draft.vertices = Some(vertices);
    Ok(())
}
