//! The text of a table, and what a workbook says about its cells that their text cannot.

use std::ops::RangeInclusive;
use std::rc::Rc;

use ahash::AHashSet;

use crate::format::error::excerpt;
use crate::format::{Error, Place};

/// What parts the cells in the text of a sheet.
pub(in crate::format::read) const SHEET_SEPARATOR: u8 = b'\t';

/// A file with plain line ends, or a sheet of a workbook.
#[derive(Clone, Copy)]
pub(in crate::format::read) struct Text<'a> {
    pub text: &'a str,
    pub markup: Option<&'a Rc<Markup>>,
}

impl<'a> Text<'a> {
    pub fn plain(text: &'a str) -> Self {
        Self { text, markup: None }
    }
}

/// Lines count from 1, and columns from the first that has a cell.
#[derive(Debug, Default)]
pub(in crate::format::read) struct Markup {
    /// The text of each cell that holds a number, a date or a time. It need not be what its owner typed or sees.
    pub values: AHashSet<Box<str>>,
    pub flaws: Vec<Flaw>,
    /// The lines of each cell that is merged over several.
    pub tall_cells: Vec<RangeInclusive<usize>>,
    /// The lines that were left out, as they have nothing but one cell that is merged across the table.
    pub banners: Vec<usize>,
    /// The lines that follow an empty one.
    pub below_gaps: Vec<usize>,
}

/// A cell that has no value, though it is not empty.
#[derive(Debug)]
pub(in crate::format::read) struct Flaw {
    pub line: usize,
    pub column: usize,
    /// The column as the workbook counts, from 0.
    pub sheet_column: usize,
    /// Such as `#REF!`; `None` for a formula that was never calculated.
    pub error: Option<Box<str>>,
}

impl Flaw {
    fn refusal(&self) -> Error {
        let cell = format!("{}{}", column_letters(self.sheet_column), self.line);
        let cause = match &self.error {
            Some(error) => format!("the cell {cell} holds the error {}; mend its formula or empty it", excerpt(error)),
            None => format!(
                "the formula in the cell {cell} was never calculated, so the file lacks its result; \
                recalculate the workbook in a spreadsheet and save it, or write values"
            ),
        };
        Error::invalid(cause).at(Place::Line(self.line))
    }
}

/// `A` for 0, and `AA` for 26.
pub(in crate::format::read) fn column_letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

impl Markup {
    /// Refuses the first flaw in a cell that is read, as told by its line and its column.
    pub fn refuse_flaws(&self, is_read: impl Fn(usize, usize) -> bool) -> Result<(), Error> {
        match self.flaws.iter().find(|flaw| is_read(flaw.line, flaw.column)) {
            Some(flaw) => Err(flaw.refusal()),
            None => Ok(()),
        }
    }

    /// This line, and those that a cell of it is merged over.
    pub fn lines_with(&self, line: usize) -> RangeInclusive<usize> {
        let joined = self.tall_cells.iter().filter(|lines| lines.contains(&line));
        joined.fold(line..=line, |all, lines| *all.start().min(lines.start())..=*all.end().max(lines.end()))
    }
}
