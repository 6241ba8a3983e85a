//! Excel's binary workbooks (BIFF), which are a stream of records inside a compound file.

use std::io::{Cursor, Read};

use calamine::{Reader, Xls, XlsError, XlsOptions};

use super::grid::{Grid, Workbook, damaged};
use crate::format::{Error, Room, limits};

// The kinds of record, from Microsoft's specification [MS-XLS].
const BOF: u16 = 0x0809;
const EOF: u16 = 0x000A;
const CONTINUE: u16 = 0x003C;
const BOUND_SHEET: u16 = 0x0085;
const SHARED_STRINGS: u16 = 0x00FC;
const SHARED_LABEL: u16 = 0x00FD;
const FORMULA: u16 = 0x0006;
const SHARED_FORMULA: u16 = 0x04BC;
const RUN_OF_NUMBERS: u16 = 0x00BD;
const ROW: u16 = 0x0208;
/// Those that start with the row and the column of a cell that has a value.
const CELLS: [u16; 8] = [FORMULA, RUN_OF_NUMBERS, 0x00D6, SHARED_LABEL, 0x0203, 0x0204, 0x0205, 0x027E];

/// What calamine keeps for each cell, empty or not, and for each character of a cell's text or formula.
const BYTES_PER_CELL: usize = 150;
const BYTES_PER_CHARACTER: usize = 6;

pub(super) struct Spreadsheet<'a> {
    xls: Xls<Cursor<&'a [u8]>>,
    stream: Vec<u8>,
}

pub(super) fn open<'a>(body: &'a [u8], room: Room) -> Result<Spreadsheet<'a>, Error> {
    let mut file = cfb::CompoundFile::open(Cursor::new(body)).map_err(damaged)?;
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let name = name.ok_or_else(|| damaged("it has a password, or is a document of another kind"))?;
    let mut stream = Vec::new();
    file.open_stream(name).map_err(damaged)?.take(body.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    let [cells, characters] = measure(&stream)?;
    room(BYTES_PER_CELL * cells + BYTES_PER_CHARACTER * characters)?;

    let mut options = XlsOptions::default();
    options.max_cells = limits::SHEET_CELLS.most;
    let xls = Xls::new_with_options(Cursor::new(body), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => limits::SHEET_CELLS.exceeded(),
        other => damaged(other),
    })?;
    Ok(Spreadsheet { xls, stream })
}

impl Workbook for Spreadsheet<'_> {
    fn sheets(&self) -> Vec<calamine::Sheet> {
        let sheets = self.xls.sheets_metadata().iter();
        sheets.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).cloned().collect()
    }

    fn has_cells(&mut self, sheet: &str) -> bool {
        !self.xls.worksheet_range(sheet).is_ok_and(|range| range.is_empty())
    }

    fn read(&mut self, sheet: &str, grid: &mut Grid) -> Result<(), Error> {
        let position = self.xls.sheets_metadata().iter().position(|other| other.name == sheet);
        let own_records = position.and_then(|at| sheets(&self.stream).nth(at)).into_iter().flatten();
        grid.hidden_rows = own_records.filter_map(hidden_row).map(|row| row..=row).collect();
        grid.merged = self.xls.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
        let values = self.xls.worksheet_range(sheet).map_err(damaged)?;
        grid.set_all(&values, &self.xls.worksheet_formula(sheet).map_err(damaged)?)
    }
}

/// The row that a record describes, if its flag `fDyZero` is set.
fn hidden_row((kind, data): (u16, &[u8])) -> Option<u32> {
    (kind == ROW && number::<1>(data, 12)? & 0x20 != 0).then_some(number::<2>(data, 0)? as u32)
}

/// The records of each sheet.
fn sheets(stream: &[u8]) -> impl Iterator<Item = impl Iterator<Item = (u16, &[u8])>> {
    let starts = records(stream).filter(|&(kind, _)| kind == BOUND_SHEET).map(|(_, sheet)| number::<4>(sheet, 0));
    starts.map(|start| records(start.and_then(|start| stream.get(start..)).unwrap_or_default()))
}

/// The kind and the data of each record, up to the end of the part that the stream starts with.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (kind, length) = (number::<2>(stream, 0)? as u16, number::<2>(stream, 2)?);
        let data;
        (data, stream) = stream[4..].split_at_checked(length)?;
        // A chart within a sheet is a part of its own.
        depth += i32::from(kind == BOF) - i32::from(kind == EOF);
        (kind != EOF || depth > 0).then_some((kind, data))
    })
}

/// The little-endian number of `N` bytes at a position.
fn number<const N: usize>(data: &[u8], at: usize) -> Option<usize> {
    Some(data.get(at..at + N)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

/// The cells of all sheets laid out in full, and the characters that their shared strings and formulas come to.
fn measure(stream: &[u8]) -> Result<[usize; 2], Error> {
    let lengths = shared_string_lengths(stream);
    let [mut cells, mut characters, mut bytes] = [0; 3];
    for sheet in sheets(stream) {
        let [mut rows, mut columns, mut formulas, mut longest_formula] = [0; 4];
        for (kind, data) in sheet {
            bytes += 4 + data.len();
            if CELLS.contains(&kind) {
                let further = if kind == RUN_OF_NUMBERS { data.len() / 6 } else { 1 };
                rows = rows.max(number::<2>(data, 0).unwrap_or(0) + 1);
                columns = columns.max(number::<2>(data, 2).unwrap_or(0) + further);
            }
            match kind {
                SHARED_LABEL => characters += number::<4>(data, 6).and_then(|at| lengths.get(at)).unwrap_or(&0),
                FORMULA => formulas += 1,
                SHARED_FORMULA => longest_formula = longest_formula.max(data.len()),
                _ => {}
            }
        }
        if bytes > stream.len() {
            return Err(damaged("its sheets overlap"));
        }
        cells += rows * columns;
        characters += formulas * longest_formula;
        limits::SHEET_CELLS.admit(cells)?;
        limits::BODY.admit(characters)?;
    }
    Ok([cells, characters])
}

/// The number of characters in each shared string.
fn shared_string_lengths(stream: &[u8]) -> Vec<usize> {
    let records: Vec<_> = records(stream).collect();
    let Some(first) = records.iter().rposition(|&(kind, _)| kind == SHARED_STRINGS) else { return Vec::new() };
    let continued = records[first + 1..].iter().take_while(|&&(kind, _)| kind == CONTINUE).map(|&(_, data)| data);
    let mut table = StringTable { data: records[first].1.get(8..).unwrap_or_default(), continued };
    std::iter::from_fn(|| table.pass_string()).collect()
}

/// What is left of the table of shared strings, which runs on from one record into the next.
struct StringTable<'a, C> {
    data: &'a [u8],
    continued: C,
}

impl<'a, C: Iterator<Item = &'a [u8]>> StringTable<'a, C> {
    /// Passes over one string, and returns its number of characters.
    fn pass_string(&mut self) -> Option<usize> {
        while self.data.is_empty() {
            self.data = self.continued.next()?;
        }
        let length = self.take::<2>()?;
        let mut flags = self.take::<1>()?;
        let runs = if flags & 8 != 0 { self.take::<2>()? } else { 0 };
        let phonetics = if flags & 4 != 0 { self.take::<4>()? } else { 0 };
        let mut left = length;
        loop {
            let width = 1 + (flags & 1);
            let here = left.min(self.data.len() / width);
            self.data = &self.data[here * width..];
            left -= here;
            if left == 0 {
                break;
            }
            // Each record says anew whether its characters take one byte or two.
            self.data = self.continued.next()?;
            flags = self.take::<1>()?;
        }
        let mut formatting = 4 * runs + phonetics;
        while formatting > self.data.len() {
            formatting -= self.data.len();
            self.data = self.continued.next()?;
        }
        self.data = &self.data[formatting..];
        Some(length)
    }

    fn take<const N: usize>(&mut self) -> Option<usize> {
        let number = number::<N>(self.data, 0)?;
        self.data = &self.data[N..];
        Some(number)
    }
}
