//! Tells a matrix's labels and its title from its entries.

use itertools::Itertools;

use crate::format::numbers::is_number;
use crate::format::read::parameters::FirstLine;
use crate::format::read::table::{Row, Table, refuse_total};
use crate::format::time;
use crate::format::{Error, Place};

/// What people put in a matrix of conflicts in place of 1 and of 0, in lower case.
const YES: [&str; 6] = ["x", "✓", "✔", "true", "yes", "y"];
const NO: [&str; 6] = ["-", "–", ".", "false", "no", "n"];

/// Whether a mark says that there is a conflict; `None` if the cell is no mark.
pub(super) fn mark(cell: &str) -> Option<bool> {
    let is_in = |marks: &[&str]| marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell));
    if is_in(&YES) { Some(true) } else { is_in(&NO).then_some(false) }
}

fn is_entry(cell: &str) -> bool {
    is_number(cell) || time::is_duration(cell)
}

pub(super) fn is_label(cell: &str) -> bool {
    !cell.is_empty() && !is_entry(cell)
}

pub(super) struct Layout<'a> {
    /// The row of column labels.
    pub header: Option<Row<'a>>,
    pub rows: Vec<Row<'a>>,
    /// Whether the first cell of each row is its label.
    pub labelled: bool,
}

impl<'a> Layout<'a> {
    pub fn of(table: &'a Table, first_line: Option<FirstLine>) -> Result<Self, Error> {
        let no_entries = || Error::malformed("the table has no row of numbers");
        let all = table.rows().skip(usize::from(first_line == Some(FirstLine::Count))).collect_vec();
        let are_labelled = |rows: &[Row]| rows.iter().all(|row| is_label(row.cell(0)));
        let layout = match first_line {
            Some(FirstLine::Names) => {
                let (&header, rows) = all.split_first().filter(|(_, rows)| !rows.is_empty()).ok_or_else(no_entries)?;
                let has_corner = header.cell(0).is_empty() || header.len < rows[0].len;
                let is_square = header.width() == rows.len() + 1;
                Self {
                    header: Some(header),
                    labelled: are_labelled(rows) || has_corner || is_square,
                    rows: rows.to_vec(),
                }
            }
            Some(_) => Self { header: None, labelled: are_labelled(&all), rows: all },
            None => match Self::by_matching_labels(table) {
                Some(layout) => layout,
                None => Self::by_kinds_of_cell(all)?,
            },
        };
        let last = layout.rows.last().ok_or_else(no_entries)?;
        refuse_total("row", last.cell(0), last.line)?;
        if let Some(header) = layout.header {
            refuse_total("column", header.cell(header.width() - 1), header.line)?;
        }
        Ok(layout)
    }

    /// A square whose rows and columns have the same labels, in any order. Numbers count only under an empty corner or
    /// a word, and where they are too many to be a coincidence.
    pub fn by_matching_labels(table: &'a Table) -> Option<Self> {
        const MOST_TITLES: usize = 5;
        let is_header = |&at: &usize| {
            let (header, rows) = (table.row(at), table.len() - at - 1);
            let Some(corner) = header.width().checked_sub(rows).filter(|&corner| corner <= 1 && rows >= 2) else {
                return false;
            };
            let labels = header.cells().skip(corner).take(rows).sorted_unstable().collect_vec();
            let side = table.rows().skip(at + 1).map(|row| row.cell(0)).sorted_unstable();
            let is_plain = corner == 1 && !is_entry(header.cell(0)) || labels.iter().any(|label| is_label(label));
            let is_value = |cell: &str| !is_label(cell) || mark(cell).is_some();
            let first = table.row(at + 1);
            is_plain && side.eq(labels) && first.len > rows && first.cells().skip(1).any(is_value)
        };
        let at = (0..table.len().min(MOST_TITLES)).find(is_header)?;
        Some(Self { header: Some(table.row(at)), rows: table.rows().skip(at + 1).collect(), labelled: true })
    }

    fn by_kinds_of_cell(mut rows: Vec<Row<'a>>) -> Result<Self, Error> {
        let is_text = |row: &&Row| {
            row.cells().skip(1).any(is_label) && !row.cells().skip(1).any(is_entry)
                || row.width() == 1 && is_label(row.cell(0))
        };
        let above = rows.drain(..rows.iter().take_while(is_text).count()).collect_vec();
        let Some((&top, below)) = rows.split_first() else {
            return Err(Error::malformed("the table has no row of numbers"));
        };
        let labelled = rows.iter().all(|row| is_label(row.cell(0)));
        // Text above that is narrower than the numbers is a title.
        let is_wide = |row: &&Row| row.width() + 1 >= top.len && row.width() > 1;
        if let Some(&header) = above.last().filter(is_wide) {
            if above.iter().filter(is_wide).filter(|row| row.width() > 2).count() > 1 {
                let detail = "the table has more than one row of column labels; keep one";
                return Err(Error::ambiguous(detail).at(Place::Line(header.line)));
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
                let detail = "this row could be column labels or entries; choose with ?header=names or ?header=none";
                return Err(Error::ambiguous(detail).at(Place::Line(top.line)));
            }
            corner => is_label(corner) && !labels_below,
        };
        Ok(if has_header {
            Self { header: Some(top), rows: below.to_vec(), labelled: true }
        } else {
            Self { header: None, rows, labelled }
        })
    }

    /// The position of the first entry in a row, and that after the last.
    pub fn columns(&self) -> std::ops::Range<usize> {
        let first = usize::from(self.labelled);
        let widest = self.rows.iter().map(Row::width).max().unwrap_or(0);
        let labels = self.header.map_or(0, |header| header.width() + first - self.corner());
        first..widest.max(labels).max(first)
    }

    /// The cells of the header that stand above the rows' labels. A header one cell short leaves out the corner.
    fn corner(&self) -> usize {
        let widest = self.rows.iter().map(Row::width).max().unwrap_or(0);
        usize::from(self.labelled && self.header.is_some_and(|header| header.len >= widest))
    }

    /// The labels of the rows and those of the columns, where there are any.
    pub fn labels(&self) -> [Vec<&'a str>; 2] {
        let (corner, columns) = (self.corner(), self.columns().len());
        [
            self.rows.iter().filter(|_| self.labelled).map(|row| row.cell(0)).collect(),
            self.header.iter().flat_map(|header| header.cells().skip(corner).take(columns)).collect(),
        ]
    }
}
