//! Office Open XML workbooks, whose cells are read one by one. The range that a sheet declares is never laid out.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::grid::{Grid, Workbook, damaged};
use crate::format::Error;

pub(super) fn open(body: &[u8]) -> Result<Xlsx<Cursor<&[u8]>>, Error> {
    Xlsx::new(Cursor::new(body)).map_err(damaged)
}

impl Workbook for Xlsx<Cursor<&[u8]>> {
    fn sheets(&self) -> Vec<calamine::Sheet> {
        self.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).cloned().collect()
    }

    /// A sheet that cannot be read counts as filled, so that its error is told.
    fn has_cells(&mut self, sheet: &str) -> bool {
        let Ok(mut cells) = self.worksheet_cells_reader(sheet) else { return true };
        let mut cells = std::iter::from_fn(|| cells.next_cell().transpose());
        cells.any(|cell| !cell.is_ok_and(|cell| *cell.get_value() == DataRef::Empty))
    }

    fn read(&mut self, sheet: &str, grid: &mut Grid) -> Result<(), Error> {
        let mut cells = self.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            grid.set(cell.get_position(), &cell.get_value().clone().into())?;
        }
        drop(cells);
        grid.fill_merged(&self.merge_cells_by_sheet_name(sheet).map_err(damaged)?)
    }
}
