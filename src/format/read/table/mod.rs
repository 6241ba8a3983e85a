//! Rows of cells, as a spreadsheet saves them or a person types them.

mod header;
mod numbers;

use std::cell::OnceCell;

pub(super) use self::header::{Header, Role, no_header};
pub(super) use self::numbers::{Mark, is_number, number};
use super::malformed;
use crate::format::{Code, Decimal, Error, Place, Schema, limits};

/// What may stand between cells, the least likely to be anything else first. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// The separator and the header are sought in this many lines from the top.
const LINES_SAMPLED: usize = 50;

/// The rows after the header, without the empty ones and the comments. Cells are trimmed.
pub(super) struct Table {
    pub header: Option<Header>,
    pub has_comments: bool,
    separator: u8,
    /// All cells end to end, where each ends, and for each row its line and where its cells end.
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<(u32, u32)>,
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

impl Table {
    /// Finds the separator and, unless the table is known to be a matrix, the header.
    pub fn read(schema: &Schema, text: &str, is_matrix: bool, named_mark: Option<Mark>) -> Result<Self, Error> {
        let sample: Vec<(&str, usize)> =
            text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).take(LINES_SAMPLED).collect();
        let found = if is_matrix { None } else { Header::find(schema, &sample)? };
        let separator = found.as_ref().map_or_else(|| likeliest_separator(&sample), |(_, separator)| *separator);
        let (header, (text_buffer, cell_ends, rows, shown_mark)) =
            (found.map(|(header, _)| header), Default::default());
        let mut table =
            Self { header, has_comments: false, separator, text: text_buffer, cell_ends, rows, named_mark, shown_mark };
        let skipped = table.header.as_ref().map_or(0, |header| header.line);
        let body = &text[text.split_inclusive('\n').take(skipped).map(str::len).sum::<usize>()..];
        split(body, separator, |line, cells| table.push(skipped + line, cells)).map_err(|error| match error.place {
            Place::Line(line) => Error::new(error.code, error.detail.clone()).at(Place::Line(skipped + line)),
            _ => error,
        })?;
        Ok(table)
    }

    fn push(&mut self, line: usize, cells: &[&str]) -> Result<(), Error> {
        // Under a header, `#12` is more likely an id than a comment.
        let first = cells.first().copied().unwrap_or_default();
        let is_alone =
            || self.separator == b' ' || cells.iter().skip(1).all(|cell| cell.is_empty()) && first.contains(' ');
        if first.starts_with(['#', '%']) && (self.header.is_none() || is_alone()) {
            self.has_comments = true;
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

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        self.rows.iter().enumerate().map(|(at, &(line, end))| {
            let first_cell = at.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize);
            Row { line: line as usize, table: self, first_cell, len: end as usize - first_cell }
        })
    }

    /// Calls `read` on each row that is no wider than the header, and places its error.
    pub fn each_row(&self, mut read: impl FnMut(Row) -> Result<(), Error>) -> Result<(), Error> {
        let has_column = |at| self.header.as_ref().is_none_or(|header| header.has_column(at));
        self.rows().try_for_each(|row| {
            let stray = (0..row.len).find(|&at| !has_column(at) && !row.cell(at).is_empty());
            let cure = "name that column, or put quotes round a cell that holds the separator or a decimal comma";
            let outcome =
                stray.map_or_else(|| read(row), |at| Err(malformed(format!("cell {} has no heading; {cure}", at + 1))));
            outcome.map_err(|error| error.at(Place::Line(row.line)))
        })
    }

    /// Reads a number. One such as `1,250` is settled by the other numbers in the table.
    pub fn number(&self, cell: &str) -> Result<Decimal, Error> {
        cell.parse().ok().filter(|_| !numbers::needs_mark(cell)).map_or_else(
            || {
                let shown = || *self.shown_mark.get_or_init(|| numbers::shown_mark(self.numeric_cells()));
                // Semicolons are what spreadsheets use where the comma is the decimal mark.
                number(cell, self.named_mark.or_else(shown), (self.separator != b';').then_some(Mark::Point))
            },
            Ok,
        )
    }

    fn numeric_cells(&self) -> impl Iterator<Item = &str> {
        let holds_numbers = |at: &usize| self.header.as_ref().is_none_or(|header| header.holds_numbers(*at));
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

/// Refuses a last row or column whose label says that it adds up the others.
pub(super) fn refuse_total(what: &str, label: &str, line: usize) -> Result<(), Error> {
    if !["total", "totals", "grand total", "sum"].contains(&label.trim_end_matches(':').to_lowercase().as_str()) {
        return Ok(());
    }
    let detail = format!("the last {what} is called {label:?}; remove it if it adds up the others, or else rename it");
    Err(Error::new(Code::AmbiguousFormat, detail).at(Place::Line(line)))
}

/// The first separator that is in nearly every line, or else blanks.
fn likeliest_separator(sample: &[(&str, usize)]) -> u8 {
    let lines = || sample.iter().map(|(line, _)| line.trim()).filter(|line| !line.starts_with(['#', '%']));
    let is_common =
        |separator: &u8| 2 * lines().filter(|line| line.as_bytes().contains(separator)).count() > lines().count();
    // In `1 2 0,5` the comma is a decimal mark, and in `1, 2, 3` a separator.
    let is_decimal = |line: &str| {
        !line.contains(", ") && line.contains(' ') && line.split_whitespace().last().is_some_and(is_number)
    };
    let separates = |&separator: &u8| separator != b',' || !lines().all(is_decimal);
    SEPARATORS.into_iter().filter(is_common).find(separates).unwrap_or(b' ')
}

/// Calls `visit` with the line and the trimmed cells of each record.
fn split(text: &str, separator: u8, mut visit: impl FnMut(usize, &[&str]) -> Result<(), Error>) -> Result<(), Error> {
    fn trim(cell: &str) -> &str {
        let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // Quotes are still there if a space came before them.
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
    }
    // Setting up a CSV reader takes longer than reading a small table does, and only quotes need one.
    if separator == b' ' || !text.contains('"') {
        let (mut cells, most) = (Vec::new(), limits::COLUMNS.most + 1);
        return text.lines().zip(1..).try_for_each(|(line, number)| {
            cells.clear();
            match separator {
                b' ' => cells.extend(line.split_whitespace().map(trim).take(most)),
                _ => cells.extend(line.split(char::from(separator)).map(trim).take(most)),
            }
            limits::COLUMNS.admit(cells.len()).and_then(|()| visit(number, &cells))
        });
    }
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut line, mut read_to) = (csv::StringRecord::new(), 1, 0);
    text.lines().try_for_each(|line| limits::COLUMNS.admit(line.split(char::from(separator)).count()))?;
    while reader.read_record(&mut record).map_err(|error| malformed(error.to_string()))? {
        // The reader's own line numbers leave out blank lines.
        let raw = &text.as_bytes()[read_to..reader.position().byte() as usize];
        let first_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        (line, read_to) = (line + raw.iter().filter(|&&byte| byte == b'\n').count(), read_to + raw.len());
        if record.as_slice().contains('\n') && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            return Err(
                malformed("a quote is opened here and never closed; close it or remove it").at(Place::Line(first_line))
            );
        }
        visit(first_line, &record.iter().map(trim).collect::<Vec<_>>())?;
    }
    Ok(())
}
