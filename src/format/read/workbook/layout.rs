//! From the cells of a sheet to the text of a table: merged cells are spread, and rows that hold no data are left out.

use calamine::Dimensions;
use itertools::Itertools;

use super::grid::{Grid, damaged};
use super::values::Position;
use crate::format::Error;
use crate::format::read::parameters::HiddenRows;
use crate::format::read::table::{Flaw, Markup, SHEET_SEPARATOR};
use crate::format::warning::Warnings;

const EMPTY: u32 = u32::MAX;

struct Layout<'a> {
    grid: Grid<'a>,
    /// Row by row, which of the grid's cells each place shows.
    shown: Vec<u32>,
    is_left_out: Vec<bool>,
    markup: Markup,
}

/// One line for each row, so that the line in a message is the row's number, and every filled line equally long.
pub(super) fn table(
    grid: Grid,
    hidden_rows: Option<HiddenRows>,
    warnings: &mut Warnings,
) -> Result<(String, Markup), Error> {
    let [height, width] = grid.extent;
    let mut shown = vec![EMPTY; height * width];
    for (at, &((row, column), _)) in grid.cells.iter().enumerate().rev() {
        shown[row as usize * width + column as usize] = at as u32;
    }
    let mut layout = Layout { grid, shown, is_left_out: vec![false; height], markup: Markup::default() };
    layout.spread_merged_cells()?;
    layout.leave_out_totals(warnings);
    layout.treat_hidden_rows(hidden_rows, warnings);
    layout.finish()
}

impl Layout<'_> {
    fn place(&self, (row, column): Position) -> usize {
        row as usize * self.grid.extent[1] + column as usize
    }

    fn row(&self, row: usize) -> &[u32] {
        &self.shown[row * self.grid.extent[1]..][..self.grid.extent[1]]
    }

    fn has_cells(&self, row: usize) -> bool {
        self.is_left_out.get(row) == Some(&false) && self.row(row).iter().any(|&cell| cell != EMPTY)
    }

    /// A merged cell holds for each of its rows, and for each of its columns that is not there just to widen it.
    fn spread_merged_cells(&mut self) -> Result<(), Error> {
        let regions = self.merged_regions()?;
        if regions.is_empty() {
            return Ok(());
        }
        // What was in the other cells before they were merged may still be in the file.
        for position in regions.iter().flat_map(|region| positions(region).skip(1)) {
            let place = self.place(position);
            self.shown[place] = EMPTY;
        }
        let [height, width] = self.grid.extent;
        let (mut cells_in_row, mut cells_in_column) = (vec![0u32; height], vec![0u32; width]);
        let mut last_row_of_column = vec![0; width];
        for (row, column) in self.shown.iter().positions(|&cell| cell != EMPTY).map(|at| (at / width, at % width)) {
            cells_in_row[row] += 1;
            cells_in_column[column] += 1;
            last_row_of_column[column] = row as u32;
        }
        for region @ Dimensions { start: (top, left), end: (bottom, right) } in regions {
            let cell = self.shown[self.place(region.start)];
            if cell == EMPTY {
                continue;
            }
            let has_its_own = |column: u32| {
                column == left || cells_in_column[column as usize] > 1 || last_row_of_column[column as usize] > bottom
            };
            let rows = top as usize..=bottom as usize;
            if cells_in_row[rows.clone()].iter().sum::<u32>() == 1 && (left + 1..=right).any(has_its_own) {
                self.is_left_out[rows].fill(true);
                self.markup.banners.push(top as usize + 1);
                continue;
            }
            self.markup.tall_cells.extend((top < bottom).then_some(top as usize + 1..=bottom as usize + 1));
            for position in positions(&region).skip(1).filter(|&(_, column)| has_its_own(column)) {
                self.grid.admit(self.grid.cells[cell as usize].1.len())?;
                let place = self.place(position);
                self.shown[place] = cell;
            }
        }
        Ok(())
    }

    /// As far as they lie among the cells.
    fn merged_regions(&self) -> Result<Vec<Dimensions>, Error> {
        let [Some(last_row), Some(last_column)] = self.grid.extent.map(|count| (count as u32).checked_sub(1)) else {
            return Ok(Vec::new());
        };
        let clipped = |&Dimensions { start, end }: &Dimensions| {
            let end = (end.0.min(last_row), end.1.min(last_column));
            (start.0 <= end.0 && start.1 <= end.1).then_some(Dimensions { start, end })
        };
        let regions = self.grid.merged.iter().filter_map(clipped).unique_by(|region| region.start).collect_vec();
        let area = |&Dimensions { start, end }: &Dimensions| ((end.0 - start.0 + 1) * (end.1 - start.1 + 1)) as usize;
        if regions.iter().map(area).sum::<usize>() > 2 * self.shown.len() {
            return Err(damaged("its merged cells overlap"));
        }
        Ok(regions)
    }

    /// Those that the sheet declares, any row of subtotals, and a row of sums that has no number below it.
    fn leave_out_totals(&mut self, warnings: &mut Warnings) {
        for &row in &self.grid.totals_rows {
            if let Some(is_left_out) = self.is_left_out.get_mut(row as usize) {
                *is_left_out = true;
            }
        }
        let Grid { cells, values, formulas, extent, .. } = &self.grid;
        let mut last_value_in_column = vec![0; extent[1]];
        for &((row, column), _) in cells.iter().filter(|(_, text)| !formulas.sums.is_empty() && values.contains(text)) {
            last_value_in_column[column as usize] = row.max(last_value_in_column[column as usize]);
        }
        let is_last = |&&(row, column): &&Position| last_value_in_column.get(column as usize) <= Some(&row);
        let totals = formulas.sums.iter().filter(is_last).chain(&formulas.subtotals).map(|&(row, _)| row as usize);
        let rows = totals.sorted_unstable().dedup().filter(|&row| self.has_cells(row)).collect_vec();
        if let Some(first) = rows.first() {
            let (count, line) = (rows.len(), first + 1);
            let detail =
                format!("{count} row(s) add up the cells above them and were left out, the first on line {line}");
            warnings.add("rows_left_out", format!("{detail}; if they are data, write their values"));
        }
        rows.into_iter().for_each(|row| self.is_left_out[row] = true);
    }

    fn treat_hidden_rows(&mut self, wanted: Option<HiddenRows>, warnings: &mut Warnings) {
        let height = self.grid.extent[0];
        let ranges =
            self.grid.hidden_rows.iter().map(|rows| *rows.start() as usize..height.min(*rows.end() as usize + 1));
        let rows = ranges.flatten().sorted_unstable().dedup().filter(|&row| self.has_cells(row)).collect_vec();
        match (wanted, rows.first()) {
            (Some(HiddenRows::Skip), _) => rows.into_iter().for_each(|row| self.is_left_out[row] = true),
            (None, Some(first)) => warnings.ambiguous(format!(
                "{} hidden row(s) were read too, the first on line {}; \
                set ?hidden_rows=skip to leave out what a filter hides, or confirm with ?hidden_rows=read",
                rows.len(),
                first + 1
            )),
            _ => {}
        }
    }

    fn finish(mut self) -> Result<(String, Markup), Error> {
        let rows = (0..self.grid.extent[0]).filter(|&row| self.has_cells(row)).collect_vec();
        let left = rows.iter().filter_map(|&row| self.row(row).iter().position(|&cell| cell != EMPTY)).min();
        let left = left.ok_or_else(|| Error::malformed("the sheet has no cell; choose another with ?sheet="))?;
        let mut text = String::new();
        let mut lines = 0;
        for row in rows {
            if row > lines + 1 && !self.is_left_out[row - 1] {
                self.markup.below_gaps.push(row + 1);
            }
            text.extend(std::iter::repeat_n('\n', row - lines));
            lines = row;
            for (at, &cell) in self.row(row)[left..].iter().enumerate() {
                text.extend((at > 0).then_some(char::from(SHEET_SEPARATOR)));
                push_cell(&mut text, self.grid.cells.get(cell as usize).map_or("", |(_, text)| text));
            }
        }
        self.markup.flaws = self.flaws(left);
        Ok((text, Markup { values: self.grid.values, ..self.markup }))
    }

    /// `left` is the column that the text starts with.
    fn flaws(&self, left: usize) -> Vec<Flaw> {
        let errors = self.grid.errors.iter().filter(|&&at| self.shown[self.place(self.grid.cells[at].0)] == at as u32);
        let errors = errors.map(|&at| (self.grid.cells[at].0, Some(self.grid.cells[at].1.clone())));
        let flaw = |((row, column), error): (Position, _)| {
            let (row, sheet_column) = (row as usize, column as usize);
            let column = sheet_column.checked_sub(left).filter(|_| self.is_left_out.get(row) != Some(&true))?;
            Some(Flaw { line: row + 1, column, sheet_column, error })
        };
        // A sum that is alone in its row is a total, though it has no result to show that by.
        let formulas = &self.grid.formulas;
        let sums = formulas.sums.iter().chain(&formulas.subtotals).map(|&(row, _)| row).sorted_unstable().dedup();
        let totals = sums.filter(|&row| !self.has_cells(row as usize)).collect_vec();
        let uncalculated = formulas.uncalculated().filter(|(row, _)| totals.binary_search(row).is_err());
        errors.chain(uncalculated.map(|position| (position, None))).filter_map(flaw).collect()
    }
}

/// Row by row, from the top left.
fn positions(region: &Dimensions) -> impl Iterator<Item = Position> + use<> {
    (region.start.0..=region.end.0).cartesian_product(region.start.1..=region.end.1)
}

/// A line end in a cell becomes Unicode's line separator, which ends no line of the text.
fn push_cell(text: &mut String, cell: &str) {
    if !cell.contains(['"', '\t', '\r', '\n']) {
        return text.push_str(cell);
    }
    let cell = cell.replace("\r\n", "\n").replace(['\r', '\n'], "\u{2028}").replace('"', "\"\"");
    text.extend(["\"", &cell, "\""]);
}
