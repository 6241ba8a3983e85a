//! The cells of one sheet as they are read, within the limits, and what its file says about them.

use std::ops::RangeInclusive;

use ahash::AHashSet;
use calamine::{Data, Dimensions, Range};

use super::formulas::Formulas;
use super::values::{self, Position};
use crate::format::error::excerpt;
use crate::format::{Error, Room, limits};

/// What a cell and each byte of its text take on their way through the grid, the text and the table.
const BYTES_PER_CELL: usize = 150;
const BYTES_PER_BYTE: usize = 7;
/// Memory is booked in steps of this many bytes.
const BOOKING_STEP: usize = 1 << 20;

/// What the three kinds of workbook have in common.
pub(super) trait Workbook {
    fn sheets(&self) -> Vec<calamine::Sheet>;

    fn has_cells(&mut self, sheet: &str) -> bool;

    fn read(&mut self, sheet: &str, grid: &mut Grid) -> Result<(), Error>;
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = excerpt(&cause.to_string());
    Error::malformed(format!("the workbook cannot be read ({cause}); save it again without a password, or as CSV"))
}

pub(super) struct Grid<'a> {
    /// Those that are not empty.
    pub cells: Vec<(Position, Box<str>)>,
    /// The rows and the columns up to the last of them.
    pub extent: [usize; 2],
    /// The texts of those that hold a number, a date or a time.
    pub values: AHashSet<Box<str>>,
    /// Which of them hold an error such as `#REF!`.
    pub errors: Vec<usize>,
    pub formulas: Formulas,
    pub merged: Vec<Dimensions>,
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    /// The rows that the sheet's own tables declare to be their totals.
    pub totals_rows: Vec<u32>,
    /// The cells that were set or copied, and their bytes.
    count: usize,
    bytes: usize,
    booked: usize,
    room: Room<'a>,
}

impl<'a> Grid<'a> {
    pub fn new(room: Room<'a>) -> Self {
        Self {
            cells: Vec::new(),
            extent: [0; 2],
            values: AHashSet::new(),
            errors: Vec::new(),
            formulas: Formulas::default(),
            merged: Vec::new(),
            hidden_rows: Vec::new(),
            totals_rows: Vec::new(),
            count: 0,
            bytes: 0,
            booked: 0,
            room,
        }
    }

    pub fn set(&mut self, (row, column): Position, value: &Data) -> Result<(), Error> {
        let text = values::text(value);
        if text.trim().is_empty() {
            return Ok(());
        }
        self.extent = [self.extent[0].max(row as usize + 1), self.extent[1].max(column as usize + 1)];
        self.admit(text.len())?;
        match value {
            Data::String(_) | Data::Bool(_) => {}
            Data::Error(_) => self.errors.push(self.cells.len()),
            _ if self.values.contains(&*text) => {}
            _ => _ = self.values.insert((*text).into()),
        }
        self.cells.push(((row, column), text.into()));
        Ok(())
    }

    /// Sets the cells of a sheet that was laid out in full.
    pub fn set_all(&mut self, values: &Range<Data>, formulas: &Range<String>) -> Result<(), Error> {
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, value) in values.used_cells() {
            self.set((top + row as u32, left + column as u32), value)?;
        }
        let (top, left) = formulas.start().unwrap_or_default();
        for (row, column, formula) in formulas.used_cells() {
            let position = (top + row as u32, left + column as u32);
            self.formulas.add(position, formula, values.get_value(position).unwrap_or(&Data::Empty));
        }
        Ok(())
    }

    /// Counts one more cell, with so many bytes of text, against the limits.
    pub fn admit(&mut self, bytes: usize) -> Result<(), Error> {
        self.count += 1;
        self.bytes += bytes;
        let laid_out = self.extent[0].saturating_mul(self.extent[1]).max(self.count);
        limits::SHEET_CELLS.admit(laid_out)?;
        limits::BODY.admit(self.bytes)?;
        let needed = BYTES_PER_CELL * self.count + BYTES_PER_BYTE * (self.bytes + laid_out);
        if needed > self.booked {
            (self.room)(needed + BOOKING_STEP - self.booked)?;
            self.booked = needed + BOOKING_STEP;
        }
        Ok(())
    }
}
