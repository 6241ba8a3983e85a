//! OpenDocument spreadsheets, in which one element may stand for a million equal rows or cells.

use std::io::{BufRead, Cursor};
use std::ops::RangeInclusive;

use calamine::{Dimensions, Ods, Reader};
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Workbook, damaged};
use super::package::{Package, attribute};
use crate::format::{Error, Room, limits};

/// What calamine keeps for each cell, empty or not, and for each byte of a cell's text.
const BYTES_PER_CELL: usize = 150;
const BYTES_PER_BYTE: usize = 3;
/// The bytes of a cell's attributes that hold no text or formula worth counting.
const ORDINARY_ATTRIBUTES: usize = 128;

pub(super) struct Spreadsheet<'a> {
    ods: Ods<Cursor<&'a [u8]>>,
    /// That of each sheet.
    structures: Vec<Structure>,
}

#[derive(Default)]
struct Structure {
    merged: Vec<Dimensions>,
    hidden_rows: Vec<RangeInclusive<u32>>,
}

pub(super) fn open<'a>(body: &'a [u8], package: &mut Package, room: Room) -> Result<Spreadsheet<'a>, Error> {
    let mut survey = Survey::default();
    survey.read(package.open("content.xml")?)?;
    room(BYTES_PER_CELL * survey.cells() + BYTES_PER_BYTE * survey.bytes)?;
    Ok(Spreadsheet { ods: Ods::new(Cursor::new(body)).map_err(damaged)?, structures: survey.structures })
}

impl Workbook for Spreadsheet<'_> {
    fn sheets(&self) -> Vec<calamine::Sheet> {
        self.ods.sheets_metadata().to_vec()
    }

    fn has_cells(&mut self, sheet: &str) -> bool {
        !self.ods.worksheet_range(sheet).is_ok_and(|range| range.is_empty())
    }

    fn read(&mut self, sheet: &str, grid: &mut Grid) -> Result<(), Error> {
        let position = self.ods.sheets_metadata().iter().position(|other| other.name == sheet);
        if let Some(structure) = position.and_then(|at| self.structures.get_mut(at)) {
            Structure { merged: grid.merged, hidden_rows: grid.hidden_rows } = std::mem::take(structure);
        }
        let values = self.ods.worksheet_range(sheet).map_err(damaged)?;
        grid.set_all(&values, &self.ods.worksheet_formula(sheet).map_err(damaged)?)
    }
}

/// Adds up what the repeats would come to, and stops at the limits.
#[derive(Default)]
struct Survey {
    bytes: usize,
    structures: Vec<Structure>,
    cells_of_earlier_sheets: usize,
    /// The empty cells of this sheet that are not the last in their row.
    empty_cells: usize,
    /// The rows and the columns up to the last filled cell of this sheet.
    extent: [usize; 2],
    /// The row and the column after the current element, and how often its row and it are repeated.
    end: [usize; 2],
    repeats: [usize; 2],
    is_filled: bool,
    follows_empty_cells: bool,
}

impl Survey {
    fn cells(&self) -> usize {
        self.cells_of_earlier_sheets.saturating_add(self.extent[0].saturating_mul(self.extent[1]).max(self.empty_cells))
    }

    fn read(&mut self, content: impl BufRead) -> Result<(), Error> {
        let mut xml = quick_xml::Reader::from_reader(content);
        xml.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) => self.element(&element)?,
                Event::End(element) if element.name().as_ref().ends_with("table-cell") => self.is_filled = false,
                Event::Text(text) => self.add_bytes(text.len())?,
                Event::GeneralRef(_) => self.add_bytes(4)?,
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn element(&mut self, element: &BytesStart) -> Result<(), Error> {
        match element.name().as_ref() {
            "table:table" => {
                self.structures.push(Structure::default());
                self.cells_of_earlier_sheets = self.cells();
                self.empty_cells = 0;
                self.extent = [0; 2];
                self.end = [0; 2];
            }
            "table:table-row" => {
                self.repeats[0] = count(element, "table:number-rows-repeated")?;
                let rows = self.end[0] as u32..=(self.end[0] + self.repeats[0] - 1) as u32;
                if let Some(structure) = self.structures.last_mut()
                    && attribute(element, "table:visibility").is_some_and(|visibility| visibility != "visible")
                    && self.end[0] + self.repeats[0] <= u32::MAX as usize
                {
                    structure.hidden_rows.push(rows);
                }
                self.end = [self.end[0] + self.repeats[0], 0];
                self.follows_empty_cells = false;
            }
            "table:table-cell" | "table:covered-table-cell" => return self.cell(element),
            "text:s" => return self.add_bytes(count(element, "text:c")?),
            _ => return self.add_bytes(1),
        }
        Ok(())
    }

    fn cell(&mut self, element: &BytesStart) -> Result<(), Error> {
        // Empty cells cost nothing at the end of a row, but before any other cell they are laid out, once for the element.
        if std::mem::take(&mut self.follows_empty_cells) {
            self.empty_cells += self.repeats[1];
        }
        self.repeats[1] = count(element, "table:number-columns-repeated")?;
        self.end[1] += self.repeats[1];
        self.is_filled = ["value", "formula"].iter().any(|word| element.attributes_raw().contains(word));
        self.follows_empty_cells = !self.is_filled;
        if self.is_filled {
            self.extent = [self.end[0], self.extent[1].max(self.end[1])];
        }
        limits::SHEET_CELLS.admit(self.cells())?;
        let [rows, columns] =
            [count(element, "table:number-rows-spanned")?, count(element, "table:number-columns-spanned")?];
        if let Some(structure) = self.structures.last_mut().filter(|_| rows > 1 || columns > 1) {
            let start = ((self.end[0] - self.repeats[0]) as u32, (self.end[1] - self.repeats[1]) as u32);
            let end = (start.0.saturating_add(rows as u32 - 1), start.1.saturating_add(columns as u32 - 1));
            structure.merged.push(Dimensions { start, end });
        }
        self.add_bytes(element.attributes_raw().len().saturating_sub(ORDINARY_ATTRIBUTES))
    }

    fn add_bytes(&mut self, bytes: usize) -> Result<(), Error> {
        if self.is_filled {
            self.bytes =
                self.bytes.saturating_add(bytes.saturating_mul(self.repeats[0].saturating_mul(self.repeats[1])));
        }
        limits::BODY.admit(self.bytes)
    }
}

/// An attribute that counts something, and is 1 by default.
fn count(element: &BytesStart, name: &str) -> Result<usize, Error> {
    let count: u32 = attribute(element, name).map_or(Ok(1), |count| count.parse()).map_err(damaged)?;
    Ok(count.max(1) as usize)
}
