//! The cells of one sheet, and their text as a table.

use std::borrow::Cow;

use calamine::{Data, Dimensions, ExcelDateTime, Range};
use jiff::SignedDuration;

use crate::format::error::excerpt;
use crate::format::{Error, Room, limits};

pub(super) const SEPARATOR: u8 = b'\t';
/// What a cell and each byte of its text take on their way through the grid, the text and the table.
const BYTES_PER_CELL: usize = 100;
const BYTES_PER_BYTE: usize = 6;
/// Memory is booked in steps of this many bytes.
const BOOKING_STEP: usize = 1 << 20;
/// Spreadsheets count days from 1900 or 1904. A date in that first year is a clock time or a duration.
const FIRST_YEAR: f64 = 366.0;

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

/// The cells that are not empty, by row and column from 0.
pub(super) struct Grid<'a> {
    cells: Vec<((u32, u32), Box<str>)>,
    /// The rows and the columns up to the last cell.
    extent: [usize; 2],
    bytes: usize,
    booked: usize,
    room: Room<'a>,
}

impl<'a> Grid<'a> {
    pub fn new(room: Room<'a>) -> Self {
        Self { cells: Vec::new(), extent: [0; 2], bytes: 0, booked: 0, room }
    }

    pub fn set(&mut self, position: (u32, u32), value: &Data) -> Result<(), Error> {
        self.set_text(position, &text(value))
    }

    pub fn set_all(&mut self, range: &Range<Data>) -> Result<(), Error> {
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            self.set((top + row as u32, left + column as u32), value)?;
        }
        Ok(())
    }

    fn set_text(&mut self, (row, column): (u32, u32), text: &str) -> Result<(), Error> {
        if text.trim().is_empty() {
            return Ok(());
        }
        self.extent = [self.extent[0].max(row as usize + 1), self.extent[1].max(column as usize + 1)];
        self.bytes += text.len();
        let cells = self.extent[0].saturating_mul(self.extent[1]).max(self.cells.len() + 1);
        limits::SHEET_CELLS.admit(cells)?;
        limits::BODY.admit(self.bytes)?;
        let needed = BYTES_PER_CELL * self.cells.len() + BYTES_PER_BYTE * (self.bytes + cells);
        if needed > self.booked {
            (self.room)(needed + BOOKING_STEP - self.booked)?;
            self.booked = needed + BOOKING_STEP;
        }
        self.cells.push(((row, column), text.into()));
        Ok(())
    }

    /// A cell that is merged over several rows holds for each of them.
    pub fn fill_merged(&mut self, regions: &[Dimensions]) -> Result<(), Error> {
        self.cells.sort_by_key(|&(position, _)| position);
        let sorted = self.cells.len();
        for &Dimensions { start: (top, column), end: (bottom, _) } in regions {
            let Ok(at) = self.cells[..sorted].binary_search_by_key(&(top, column), |&(position, _)| position) else {
                continue;
            };
            let text = self.cells[at].1.clone();
            for row in top.saturating_add(1)..=bottom.min(self.extent[0] as u32 - 1) {
                self.set_text((row, column), &text)?;
            }
        }
        Ok(())
    }

    /// One line for each row, so that the line in a message is the row's number, and every filled line equally long.
    pub fn into_text(mut self) -> Result<String, Error> {
        self.cells.sort_by_key(|&(position, _)| position);
        self.cells.dedup_by_key(|&mut (position, _)| position);
        let left = self.cells.iter().map(|&((_, column), _)| column).min();
        let left = left.ok_or_else(|| Error::malformed("the sheet has no cell; choose another with ?sheet="))? as usize;
        let mut text = String::new();
        let mut lines = 0;
        for cells in self.cells.chunk_by(|one, other| one.0.0 == other.0.0) {
            let row = cells[0].0.0 as usize;
            text.extend(std::iter::repeat_n('\n', row - lines));
            lines = row;
            let mut at = left;
            for ((_, column), cell) in cells {
                text.extend(std::iter::repeat_n(char::from(SEPARATOR), *column as usize - at));
                at = *column as usize;
                push_cell(&mut text, cell);
            }
            text.extend(std::iter::repeat_n(char::from(SEPARATOR), self.extent[1] - 1 - at));
        }
        Ok(text)
    }
}

/// A line end in a cell becomes Unicode's line separator, which ends no line of the text.
fn push_cell(text: &mut String, cell: &str) {
    if !cell.contains(['"', '\t', '\r', '\n']) {
        return text.push_str(cell);
    }
    let cell = cell.replace("\r\n", "\n").replace(['\r', '\n'], "\u{2028}").replace('"', "\"\"");
    text.extend(["\"", &cell, "\""]);
}

/// A value as it would be typed into a table.
fn text(value: &Data) -> Cow<'_, str> {
    match value {
        Data::String(text) | Data::DateTimeIso(text) => text.into(),
        Data::Float(number) => number_text(*number).into(),
        Data::DateTime(time) => time_text(time).into(),
        // OpenDocument writes clock times as durations too.
        Data::DurationIso(text) => text.parse().map_or(text.into(), |elapsed| elapsed_text(elapsed).into()),
        other => other.to_string().into(),
    }
}

fn number_text(number: f64) -> String {
    // Spreadsheets show 15 digits, which hides what binary fractions add to 0.1 + 0.2.
    let shown = if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    let text = shown.to_string();
    // With three places it could be taken for thousands.
    if text.split_once('.').is_some_and(|(_, places)| places.len() == 3) { text + "0" } else { text }
}

fn time_text(time: &ExcelDateTime) -> String {
    if time.is_duration() || time.as_f64() < FIRST_YEAR {
        return elapsed_text(SignedDuration::from_millis((time.as_f64() * 86_400_000.0).round() as i64));
    }
    let (year, month, day, hour, minute, second, millis) = time.to_ymd_hms_milli();
    let fraction = if millis == 0 { String::new() } else { format!(".{millis:03}") };
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}")
}

/// `H:MM:SS`, which serves as a clock time and as a duration.
fn elapsed_text(elapsed: SignedDuration) -> String {
    let sign = if elapsed.is_negative() { "-" } else { "" };
    let (seconds, millis) = (elapsed.as_secs().unsigned_abs(), elapsed.subsec_millis().unsigned_abs());
    let fraction = if millis == 0 { String::new() } else { format!(".{millis:03}") };
    format!("{sign}{}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
