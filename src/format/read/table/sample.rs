//! The first lines of a table, in which its separator and its header are sought.

use std::ops::RangeInclusive;

use super::markup::{Markup, SHEET_SEPARATOR, Text};
use super::split::{BLANKS, has_tuple, split};
use crate::format::numbers::is_number;
use crate::format::read::literal;

/// What may stand between cells, the least likely to be anything else first.
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', BLANKS];
const LINES: usize = 50;
/// Of each line, this many bytes are looked at.
const BYTES: usize = 1 << 16;

/// The lines at the top that are not blank, with their numbers.
pub(in crate::format::read) struct Sample<'a> {
    lines: Vec<(&'a str, usize)>,
    markup: Option<&'a Markup>,
}

/// One of those lines under one separator.
pub(in crate::format::read) struct Line {
    pub number: usize,
    /// This line, and those that a cell of it is merged over.
    pub block: RangeInclusive<usize>,
    /// Up to the last that is not empty, and without the mark of a comment.
    pub cells: Vec<String>,
    pub is_comment: bool,
}

impl<'a> Sample<'a> {
    pub fn of(Text { text, markup }: Text<'a>) -> Self {
        let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with("sep="));
        let lines = lines.take(LINES).map(|(line, number)| (&line[..line.floor_char_boundary(BYTES)], number));
        Self { lines: lines.collect(), markup: markup.map(|markup| &**markup) }
    }

    /// The separators that the table may have.
    pub fn separators(&self) -> &[u8] {
        if self.markup.is_some() { &[SHEET_SEPARATOR] } else { &SEPARATORS }
    }

    /// The first separator that is in most lines, or else blanks.
    pub fn likeliest_separator(&self) -> u8 {
        self.separator_in_more_than(self.uncommented().count() / 2)
    }

    /// The first that is in any line: for rows of any length, most of which may have one cell.
    pub fn any_separator(&self) -> u8 {
        self.separator_in_more_than(0)
    }

    fn separator_in_more_than(&self, lines: usize) -> u8 {
        if self.markup.is_some() {
            return SHEET_SEPARATOR;
        }
        let is_common =
            |separator: &u8| self.uncommented().filter(|line| is_parted_by(line, *separator)).count() > lines;
        // In `1 2 0,5` the comma is a decimal mark, and in `1, 2, 3` a separator.
        let is_decimal = |line: &str| {
            !line.contains(", ") && line.contains(' ') && line.split_whitespace().last().is_some_and(is_number)
        };
        let separates = |&separator: &u8| separator != b',' || !self.uncommented().all(is_decimal);
        SEPARATORS.into_iter().filter(is_common).find(separates).unwrap_or(BLANKS)
    }

    fn uncommented(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|(line, _)| line.trim()).filter(|line| !line.starts_with(['#', '%']))
    }

    /// The lines that have a cell under this separator.
    pub fn split(&self, separator: u8) -> Vec<Line> {
        let mut lines = Vec::new();
        for &(text, number) in &self.lines {
            let unmarked = text.trim_start().trim_start_matches(['#', '%']);
            // A cell that is only `#` heads a column of row numbers.
            let is_heading = separator != BLANKS && unmarked.trim_start_matches(' ').starts_with(char::from(separator));
            let is_comment = unmarked.len() < text.trim_start().len() && !is_heading;
            // A line that cannot be split is no header, and is refused when the table is read.
            _ = split(if is_comment { unmarked } else { text }, separator, number, |_, cells| {
                if let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) {
                    lines.push(Line {
                        number,
                        block: self.markup.map_or(number..=number, |markup| markup.lines_with(number)),
                        cells: cells[..=last].iter().map(|&cell| cell.into()).collect(),
                        is_comment,
                    });
                }
                Ok(())
            });
        }
        lines
    }
}

/// The comma in `(0, 1)` parts no cells.
fn is_parted_by(line: &str, separator: u8) -> bool {
    if separator == b',' && has_tuple(line) {
        return literal::pieces(line, |c| c == ',').is_none_or(|pieces| pieces.len() > 1);
    }
    line.as_bytes().contains(&separator)
}
