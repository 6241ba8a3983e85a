//! Workbooks: `.xlsx`, `.xls` and `.ods`. One sheet is turned into the text of a table, a line for each row.
//!
//! A small workbook can stand for a huge one: it is compressed, cells may repeat one long string, and `calamine` lays
//! out `.xls` and `.ods` sheets in full. So each kind is measured against the limits before it is opened.

mod formulas;
mod grid;
mod layout;
mod ods;
mod package;
mod values;
mod xls;
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use itertools::Itertools;

use self::grid::{Grid, Workbook, damaged};
use self::package::Package;
use super::parameters::Reading;
use super::table::{Markup, Text};
use crate::format::error::excerpt;
use crate::format::warning::Warnings;
use crate::format::{Code, Error, Room};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
/// At most this many sheets are named in a message.
const SHEETS_SHOWN: usize = 20;

pub(super) struct Sheet {
    pub name: String,
    text: String,
    markup: Rc<Markup>,
    /// Says which other sheets there are, if the caller chose none of several.
    choice: Option<String>,
}

impl Sheet {
    pub fn text(&self) -> Text<'_> {
        Text { text: &self.text, markup: Some(&self.markup) }
    }

    /// An error in a sheet that the caller did not choose may only mean that it is the wrong one.
    pub fn explain(&self, error: Error) -> Error {
        let Some(choice) = &self.choice else { return error };
        let detail = format!("{}. Besides, {choice}", error.detail);
        let code = if error.code == Code::Malformed { Code::AmbiguousFormat } else { error.code };
        Error::new(code, detail).at(error.place.clone())
    }
}

pub(super) fn recognises(body: &[u8]) -> bool {
    body.starts_with(ZIP) || body.starts_with(COMPOUND_FILE)
}

/// The sheet that the caller names, or else the first that is visible and has a cell.
pub(super) fn sheet(body: &[u8], reading: &Reading, warnings: &mut Warnings, room: Room) -> Result<Sheet, Error> {
    // calamine indexes past the end of some damaged records.
    let read = catch_unwind(AssertUnwindSafe(|| choose(&mut *open(body, room)?, reading, warnings, room)));
    let sheet = read.unwrap_or_else(|_| Err(damaged("a record is cut short")))?;
    if let Some(choice) = &sheet.choice {
        warnings.ambiguous(choice);
    }
    Ok(sheet)
}

fn open<'a>(body: &'a [u8], room: Room) -> Result<Box<dyn Workbook + 'a>, Error> {
    if body.starts_with(COMPOUND_FILE) {
        return Ok(Box::new(xls::open(body, room)?));
    }
    if !body.starts_with(ZIP) {
        return Err(Error::malformed("the body is no workbook; send an .xlsx, .xls or .ods file, or drop ?format="));
    }
    let mut package = Package::measure(body, room)?;
    if package.has("content.xml") {
        Ok(Box::new(ods::open(body, &mut package, room)?))
    } else if package.has("[Content_Types].xml") && !package.has("xl/workbook.bin") {
        Ok(Box::new(xlsx::open(body, package)?))
    } else {
        Err(Error::malformed("the body is an archive, but no .xlsx or .ods workbook; send the file that is in it"))
    }
}

fn choose(workbook: &mut dyn Workbook, reading: &Reading, warnings: &mut Warnings, room: Room) -> Result<Sheet, Error> {
    let sheets = workbook.sheets();
    let (name, choice) = match &reading.sheet {
        Some(wanted) => (named(&sheets.into_iter().map(|sheet| sheet.name).collect_vec(), wanted)?, None),
        None => {
            let visible = sheets.into_iter().filter(|sheet| sheet.visible == calamine::SheetVisible::Visible);
            let names = visible.map(|sheet| sheet.name).take(SHEETS_SHOWN);
            let filled = names.filter(|name| workbook.has_cells(name)).collect_vec();
            let first = filled
                .first()
                .ok_or_else(|| Error::malformed("no sheet has a cell; send a workbook with a table in it"))?;
            let choice = (filled.len() > 1).then(|| {
                let names = filled.iter().map(|name| format!("{:?}", excerpt(name))).join(", ");
                format!("the workbook has the sheets {names}, and the first was read; choose with ?sheet=")
            });
            (first.clone(), choice)
        }
    };
    let mut grid = Grid::new(room);
    workbook.read(&name, &mut grid)?;
    let (text, markup) = layout::table(grid, reading.hidden_rows, warnings)?;
    Ok(Sheet { name: excerpt(&name), text, markup: Rc::new(markup), choice })
}

/// The sheet of this name, in any capitals, or else of this number from 1.
fn named(names: &[String], wanted: &str) -> Result<String, Error> {
    let by_name = names.iter().find(|name| *name == wanted);
    let by_letters = || names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_letters).or_else(by_number).cloned().ok_or_else(|| {
        let shown = names.iter().take(SHEETS_SHOWN).map(|name| excerpt(name)).collect_vec();
        Error::unknown(Code::InvalidValue, "sheet", wanted, shown.iter().map(String::as_str))
    })
}
