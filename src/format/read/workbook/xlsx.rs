//! Office Open XML workbooks (ECMA-376), whose cells are read one by one. The range that a sheet declares is never laid out.

use std::io::Cursor;

use calamine::{DataRef, Dimensions, Reader, Xlsx, XlsxFormulaMetadata};
use quick_xml::events::BytesStart;

use super::formulas::Sign;
use super::grid::{Grid, Workbook, damaged};
use super::package::{Package, attribute};
use super::values::Position;
use crate::format::Error;

/// The totals of at most this many tables on a sheet are looked for.
const MOST_TABLES: usize = 100;

pub(super) struct Spreadsheet<'a> {
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    /// For what calamine does not tell.
    package: Package<'a>,
}

pub(super) fn open<'a>(body: &'a [u8], package: Package<'a>) -> Result<Spreadsheet<'a>, Error> {
    Ok(Spreadsheet { xlsx: Xlsx::new(Cursor::new(body)).map_err(damaged)?, package })
}

impl Workbook for Spreadsheet<'_> {
    fn sheets(&self) -> Vec<calamine::Sheet> {
        let sheets = self.xlsx.sheets_metadata().iter();
        sheets.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).cloned().collect()
    }

    /// A sheet that cannot be read counts as filled, so that its error is told.
    fn has_cells(&mut self, sheet: &str) -> bool {
        let Ok(mut cells) = self.xlsx.worksheet_cells_reader(sheet) else { return true };
        let mut cells = std::iter::from_fn(|| cells.next_cell().transpose());
        cells.any(|cell| !cell.is_ok_and(|cell| *cell.get_value() == DataRef::Empty))
    }

    fn read(&mut self, sheet: &str, grid: &mut Grid) -> Result<(), Error> {
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = cell.value.into();
            grid.set(cell.pos, &value)?;
            match &cell.formula {
                Some(XlsxFormulaMetadata::Normal { formula } | XlsxFormulaMetadata::Shared { formula, .. }) => {
                    grid.formulas.add(cell.pos, formula, &value);
                }
                Some(_) => grid.formulas.add(cell.pos, "", &value),
                None => {}
            }
        }
        drop(cells);
        let part = self.part_of(sheet, grid)?;
        self.read_structure(&part, grid)
    }
}

impl Spreadsheet<'_> {
    /// The part that holds a sheet. The way to it shows whether the workbook asks to be calculated.
    fn part_of(&mut self, sheet: &str, grid: &mut Grid) -> Result<String, Error> {
        let workbooks = self.related_parts("", |link| is_of_type(link, "/officeDocument"))?;
        let workbook = workbooks.first().map_or("xl/workbook.xml", String::as_str);
        let mut id = None;
        grid.formulas.sign = Sign::Missing;
        self.package.each_element(workbook, |element| match element.local_name().as_ref() {
            "sheet" if attribute(element, "name").as_deref() == Some(sheet) => id = attribute(element, "id"),
            "calcPr" if is_set(element, "fullCalcOnLoad") => grid.formulas.sign = Sign::MissingOrZeros,
            _ => {}
        })?;
        let parts = self.related_parts(workbook, |link| attribute(link, "Id") == id)?;
        parts.into_iter().next().ok_or_else(|| damaged("the sheet is in no part of it"))
    }

    /// Finds the merged cells, the hidden rows, and the totals of the sheet's tables.
    fn read_structure(&mut self, sheet: &str, grid: &mut Grid) -> Result<(), Error> {
        let mut line = 0u32;
        self.package.each_element(sheet, |element| match element.local_name().as_ref() {
            "row" => {
                line = attribute(element, "r").and_then(|line| line.parse().ok()).unwrap_or(line.saturating_add(1));
                grid.hidden_rows.extend(line.checked_sub(1).filter(|_| is_set(element, "hidden")).map(|row| row..=row));
            }
            "mergeCell" => grid.merged.extend(region(element)),
            _ => {}
        })?;
        let mut tables = self.related_parts(sheet, |link| is_of_type(link, "/table"))?;
        tables.sort_unstable();
        tables.dedup();
        for table in tables.iter().take(MOST_TABLES) {
            self.package.each_element(table, |element| {
                if element.local_name().as_ref() == "table" && is_set(element, "totalsRowCount") {
                    grid.totals_rows.extend(region(element).map(|region| region.end.0));
                }
            })?;
        }
        Ok(())
    }

    /// The parts that some of a part's relationships lead to.
    fn related_parts(&mut self, part: &str, is_wanted: impl Fn(&BytesStart) -> bool) -> Result<Vec<String>, Error> {
        let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
        let mut parts = Vec::new();
        self.package.each_element(&resolve(folder, &format!("_rels/{name}.rels")), |link| {
            parts.extend(attribute(link, "Target").filter(|_| is_wanted(link)).map(|target| resolve(folder, &target)));
        })?;
        Ok(parts)
    }
}

fn is_of_type(link: &BytesStart, ending: &str) -> bool {
    attribute(link, "Type").is_some_and(|kind| kind.ends_with(ending))
}

fn is_set(element: &BytesStart, flag: &str) -> bool {
    matches!(attribute(element, flag).as_deref(), Some("1" | "true"))
}

/// The name of the part that a path leads to from a folder.
fn resolve(folder: &str, path: &str) -> String {
    let mut steps = Vec::new();
    for step in if path.starts_with('/') { "" } else { folder }.split('/').chain(path.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

/// The cells that an element refers to, as in `ref="A1:B4"`.
fn region(element: &BytesStart) -> Option<Dimensions> {
    let reference = attribute(element, "ref")?.replace('$', "").to_ascii_uppercase();
    let (start, end) = reference.split_once(':')?;
    Some(Dimensions { start: position(start)?, end: position(end)? })
}

fn position(cell: &str) -> Option<Position> {
    let (letters, line) =
        cell.split_at(cell.find(|c: char| !c.is_ascii_uppercase()).filter(|at| (1..=3).contains(at))?);
    let column = letters.bytes().fold(0, |column, letter| 26 * column + u32::from(letter - b'A') + 1);
    Some((line.parse::<u32>().ok()?.checked_sub(1)?, column - 1))
}
