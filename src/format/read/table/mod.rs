//! Rows of cells, as a spreadsheet saves them or a person types them. What they mean is not decided here.

mod markup;
mod sample;
mod split;
mod totals;

use std::cell::OnceCell;
use std::rc::Rc;

pub(super) use self::markup::{Flaw, Markup, SHEET_SEPARATOR, Text, column_letters};
pub(super) use self::sample::{Line, Sample};
pub(super) use self::split::BLANKS;
use self::split::split;
pub(super) use self::totals::refuse_total;
use crate::format::numbers::{self, Convention, Mark};
use crate::format::time::{self, Notation, Times};
use crate::format::{Code, Decimal, Error, Field, Place, limits};

/// The rows of a text, without the empty ones and the comments. Cells are trimmed.
pub(super) struct Table {
    pub has_comments: bool,
    /// The line of the first comment that would pass for a short row, such as `#red blue`.
    pub comment_like_a_row: Option<usize>,
    /// Empty unless it is a sheet.
    pub markup: Rc<Markup>,
    separator: u8,
    /// All cells end to end, where each ends, and for each row its line and where its cells end.
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<(u32, u32)>,
    /// So many rows at the top have been taken for a header.
    dropped: usize,
    /// The columns whose numbers may show the decimal mark; all of them by default.
    pub numeric_columns: Option<Vec<usize>>,
    named_mark: Option<Mark>,
    shown_mark: OnceCell<Option<Mark>>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    table: &'a Table,
    first_cell: usize,
    /// Empty cells at the end included.
    pub len: usize,
}

/// What a line is.
#[derive(Clone, Copy, PartialEq)]
enum LineKind {
    Row,
    Comment,
    /// A comment that would pass for a row.
    Doubtful,
}

impl Table {
    /// Splits the text, from the line of its header on if it has one. What stands above that is a title.
    pub fn read(
        Text { text, markup }: Text,
        separator: u8,
        header: Option<usize>,
        named_mark: Option<Mark>,
    ) -> Result<Self, Error> {
        let mut table = Self {
            has_comments: false,
            comment_like_a_row: None,
            markup: markup.cloned().unwrap_or_default(),
            separator,
            text: String::new(),
            cell_ends: Vec::new(),
            rows: Vec::new(),
            dropped: 0,
            numeric_columns: None,
            named_mark,
            shown_mark: OnceCell::new(),
        };
        let first_line = header.unwrap_or(1);
        let title: usize = text.split_inclusive('\n').take(first_line - 1).map(str::len).sum();
        let mut header_width = None;
        split(&text[title..], separator, first_line, |line, cells| {
            table.push(line, cells, header.map(|_| *header_width.get_or_insert(cells.len())))
        })?;
        Ok(table)
    }

    fn kind_of(&self, cells: &[&str], header_width: Option<usize>) -> LineKind {
        let Some(marked) = cells.first().and_then(|first| first.strip_prefix(['#', '%'])) else { return LineKind::Row };
        let after_mark = marked.chars().next().unwrap_or(' ');
        let comment = |is_doubtful| if is_doubtful { LineKind::Doubtful } else { LineKind::Comment };
        let Some(width) = header_width else {
            return comment((2..=3).contains(&cells.len()) && after_mark.is_alphanumeric());
        };
        // Under a header, `#12` is more likely an id than a comment.
        let is_alone = cells[1..].iter().all(|cell| cell.is_empty()) && marked.contains(' ');
        let has_separators = self.separator != BLANKS && cells.len() > 1;
        let is_as_wide = cells.len() == width && !self.rows.is_empty();
        let is_an_id = after_mark.is_ascii_digit() || after_mark.is_alphabetic() && has_separators;
        if self.separator != BLANKS && !is_alone || is_as_wide && is_an_id {
            return LineKind::Row;
        }
        comment(!self.rows.is_empty() && (after_mark.is_alphanumeric() || is_as_wide && has_separators))
    }

    fn push(&mut self, line: usize, cells: &[&str], header_width: Option<usize>) -> Result<(), Error> {
        let (first, kind) = (cells.first().copied().unwrap_or_default(), self.kind_of(cells, header_width));
        if kind != LineKind::Row {
            self.has_comments = true;
            self.comment_like_a_row = self.comment_like_a_row.or((kind == LineKind::Doubtful).then_some(line));
        } else if cells.iter().any(|cell| !cell.is_empty()) && !(self.rows.is_empty() && first.starts_with("sep=")) {
            limits::CELLS.admit(self.cell_ends.len() + cells.len())?;
            for cell in cells {
                self.text.push_str(cell);
                self.cell_ends.push(self.text.len() as u32);
            }
            self.rows.push((line as u32, self.cell_ends.len() as u32));
        }
        Ok(())
    }

    /// Leaves out the rows down to this line.
    pub fn drop_through(&mut self, line: usize) {
        self.dropped = self.rows.partition_point(|&(other, _)| other as usize <= line);
    }

    pub fn drop_first(&mut self) {
        self.dropped = self.rows.len().min(self.dropped + 1);
    }

    /// Keeps so many rows.
    pub fn truncate(&mut self, rows: usize) {
        self.rows.truncate(self.dropped + rows);
    }

    /// Replaces the cells for which `spelling`, given a cell's column and its text, has another text.
    pub fn respell<'a>(&mut self, spelling: impl Fn(usize, &str) -> Option<&'a str>) {
        let old = std::mem::take(&mut self.text);
        let (mut start, mut first_cell) = (0, 0);
        for &(_, end_of_row) in &self.rows {
            for (column, end) in self.cell_ends[first_cell..end_of_row as usize].iter_mut().enumerate() {
                let cell = &old[start..*end as usize];
                self.text.push_str(spelling(column, cell).unwrap_or(cell));
                (start, *end) = (*end as usize, self.text.len() as u32);
            }
            first_cell = end_of_row as usize;
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len() - self.dropped
    }

    #[inline]
    pub fn row(&self, at: usize) -> Row<'_> {
        let at = self.dropped + at;
        let (line, end) = self.rows[at];
        let first_cell = at.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize);
        Row { line: line as usize, table: self, first_cell, len: end as usize - first_cell }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.len()).map(|at| self.row(at))
    }

    /// The cells of a column that are not empty.
    pub fn filled_cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// Calls `read` on each row, and places its error.
    pub fn each_row<'a>(&'a self, mut read: impl FnMut(Row<'a>) -> Result<(), Error>) -> Result<(), Error> {
        for row in self.rows() {
            read(row).map_err(|error| error.at(Place::Line(row.line)))?;
        }
        Ok(())
    }

    /// Reads a number. One such as `1,250` is settled by the other numbers in the table.
    pub fn number(&self, cell: &str) -> Result<Decimal, Error> {
        if let Ok(number) = cell.parse()
            && !numbers::needs_mark(cell)
        {
            return Ok(number);
        }
        self.convention_for(cell).number(cell)
    }

    pub fn convention_for(&self, cell: &str) -> Convention {
        if self.markup.values.contains(cell) {
            return Convention::of(Some(Mark::Point));
        }
        let amounts = || self.numeric_cells().map(|cell| time::first_amount(cell).unwrap_or(cell));
        let shown = || *self.shown_mark.get_or_init(|| numbers::shown_mark(amounts()));
        // Semicolons are what spreadsheets use where the comma is the decimal mark.
        Convention { mark: self.named_mark.or_else(shown), doubts_points: self.separator == b';' }
    }

    /// Reads a field's number, time or duration, in the notation that its heading names.
    #[inline]
    pub fn value(&self, field: &Field, cell: &str, notation: Notation, times: &mut Times) -> Result<Decimal, Error> {
        match self.number(cell) {
            Ok(number) => times.number_in_cell(field, number, notation),
            Err(error) if error.code == Code::InvalidValue && field.kind.takes_times() => {
                times.time(field, cell, notation, self.convention_for(cell))
            }
            Err(error) => Err(error),
        }
    }

    fn numeric_cells(&self) -> impl Iterator<Item = &str> {
        let holds_numbers = |at: &usize| self.numeric_columns.as_ref().is_none_or(|columns| columns.contains(at));
        self.rows().flat_map(move |row| (0..row.len).filter(holds_numbers).map(move |at| row.cell(at)))
    }
}

impl<'a> Row<'a> {
    /// Empty past the end of the row.
    #[inline]
    pub fn cell(&self, at: usize) -> &'a str {
        let Table { text, cell_ends, .. } = self.table;
        let start = |cell: usize| cell.checked_sub(1).map_or(0, |before| cell_ends[before] as usize);
        if at < self.len { &text[start(self.first_cell + at)..start(self.first_cell + at + 1)] } else { "" }
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator + Clone {
        (0..self.len).map(move |at| self.cell(at))
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}
