//! A table of numbers, with or without labels on its rows and columns. An empty cell is 0.

use itertools::Itertools;

use super::malformed;
use super::table::{Row, Table, is_number, refuse_total};
use crate::format::draft::Draft;
use crate::format::{Code, Decimal, Error, Id, Kind, Place, Schema, limits};

fn is_label(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell)
}

/// Whether a table without a header is a matrix rather than a list of edges.
pub(super) fn recognises(table: &Table) -> Result<bool, Error> {
    let Some(last) = table.rows().next_back() else { return Ok(false) };
    if table.rows().any(|row| row.width() > 3) {
        return Ok(true);
    }
    if table.has_comments || table.rows().skip(1).chain([last]).any(|row| is_label(row.cell(1))) {
        return Ok(false);
    }
    let is_labelled = table.rows().take(1).all(|row| is_label(row.cell(1)) && row.width() == 3)
        && table.rows().skip(1).all(|row| is_label(row.cell(0)));
    let detail = "the table could be a list of edges or a matrix; choose with ?format=edge-list or ?format=matrix";
    if is_labelled { Ok(true) } else { Err(Error::new(Code::AmbiguousFormat, detail).at(Place::Line(last.line))) }
}

pub(super) fn read(schema: &'static Schema, table: &Table) -> Result<Draft, Error> {
    let field = schema.fields.iter().find(|field| field.kind == Kind::Matrix);
    let field = field.ok_or_else(|| Error::invalid("only edge-coloring takes a matrix; send a list of edges"))?;
    let Layout { header, rows, labelled } = Layout::of(table)?;
    rows.last().map_or(Ok(()), |last| refuse_total("row", last.cell(0), last.line))?;
    header.map_or(Ok(()), |header| refuse_total("column", header.cell(header.width() - 1), header.line))?;
    let first = usize::from(labelled);
    let width = header.iter().chain(&rows).map(Row::width).max().unwrap_or(0).max(first);
    limits::LIST_ENTRIES.admit(rows.len() * width)?;
    let entries = |row: &Row| {
        if row.len < width {
            return Err(Error::invalid(format!(
                "the row has {} cells where others have {width}; fill the gaps with 0",
                row.len
            )));
        }
        let entry = |at: usize| {
            let entry = if row.cell(at).is_empty() { Ok(Decimal::ZERO) } else { table.number(row.cell(at)) };
            entry
                .and_then(|entry| field.admit(entry))
                .map_err(|error| Error::new(error.code, format!("in cell {}: {error}", at + 1)))
        };
        (first..width).map(entry).collect()
    };
    let matrix = rows.iter().map(|row| entries(row).map_err(|error| error.at(Place::Line(row.line)))).try_collect()?;

    let mut draft = Draft::new(schema);
    draft.content.settings.set_matrix(field, matrix);
    let label = |cell: &str| limits::ID_BYTES.admit(cell.len()).map(|()| Id::of_word(cell).to_owned());
    // A header one cell short leaves out the corner, not the last label.
    let skipped = header.map_or(0, |header| first.min(header.len + first - width.min(header.len + first)));
    let column_labels = header.iter().flat_map(|header| header.cells().skip(skipped).take(width - first));
    let row_labels = rows.iter().filter(|_| labelled).map(|row| row.cell(0));
    draft.content.matrix_labels = [row_labels.map(label).try_collect()?, column_labels.map(label).try_collect()?];
    Ok(draft)
}

struct Layout<'a> {
    header: Option<Row<'a>>,
    rows: Vec<Row<'a>>,
    /// Whether the first cell of each row is its label.
    labelled: bool,
}

impl<'a> Layout<'a> {
    fn of(table: &'a Table) -> Result<Self, Error> {
        let is_text = |row: &Row| {
            row.cells().skip(1).any(is_label) && !row.cells().skip(1).any(is_number)
                || row.width() == 1 && is_label(row.cell(0))
        };
        let above = table.rows().take_while(is_text).collect_vec();
        let rows = table.rows().skip(above.len()).collect_vec();
        let Some((&top, below)) = rows.split_first() else { return Err(malformed("the table has no row of numbers")) };
        let labelled = rows.iter().all(|row| is_label(row.cell(0)));
        // Text above that is narrower than the numbers is a title.
        let is_wide = |row: &&Row| row.width() + 1 >= top.len && row.width() > 1;
        if let Some(&header) = above.last().filter(is_wide) {
            if above.iter().filter(is_wide).filter(|row| row.width() > 2).count() > 1 {
                let detail = "the table has more than one row of column labels; keep one";
                return Err(Error::new(Code::AmbiguousFormat, detail).at(Place::Line(header.line)));
            }
            let has_corner = header.cell(0).is_empty() || header.len < top.len;
            return Ok(Self { header: Some(header), labelled: labelled || has_corner, rows });
        }
        // Labels that are themselves numbers show only by the corner, and by counting up.
        let counts_up = |cells: Vec<&str>| {
            (0..2).any(|from| cells.iter().zip(from..).all(|(cell, at): (_, u32)| cell.parse() == Ok(at)))
        };
        let (top_counts, side_counts) =
            (counts_up(top.cells().skip(1).collect()), counts_up(below.iter().map(|row| row.cell(0)).collect()));
        let labels_below = below.iter().all(|row| is_label(row.cell(0)));
        let has_header = match top.cell(0) {
            _ if below.is_empty() => false,
            "" => labels_below || top_counts && side_counts,
            _ if labelled && top_counts && top.len > 2 => {
                let detail = "this row could be column labels or entries; for labels, leave its first cell empty";
                return Err(Error::new(Code::AmbiguousFormat, detail).at(Place::Line(top.line)));
            }
            corner => is_label(corner) && !labels_below,
        };
        Ok(if has_header {
            Self { header: Some(top), rows: below.to_vec(), labelled: true }
        } else {
            Self { header: None, rows, labelled }
        })
    }
}
