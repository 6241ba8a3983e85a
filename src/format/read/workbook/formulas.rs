//! A formula counts as its saved result. But a program that writes workbooks calculates none, and a sum is no row of data.

use ahash::AHashSet;
use calamine::Data;

use super::values::Position;
use crate::format::read::table::column_letters;

/// How a file shows that its formulas were never calculated.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Sign {
    /// No formula of the sheet has a result. One alone may have the empty text for it.
    #[default]
    AllEmpty,
    /// A formula has no result, not even the empty text, as openpyxl leaves it.
    Missing,
    /// That, or all formulas of a column have the 0 that XlsxWriter saves when it asks for them to be calculated.
    MissingOrZeros,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Saved {
    Nothing,
    EmptyText,
    Zero,
    Other,
}

#[derive(Default)]
pub(super) struct Formulas {
    pub sign: Sign,
    saved: Vec<(Position, Saved)>,
    /// The cells that apply `SUM`, and those that apply `SUBTOTAL`, to the cells above them.
    pub sums: Vec<Position>,
    pub subtotals: Vec<Position>,
}

impl Formulas {
    pub fn add(&mut self, position: Position, formula: &str, result: &Data) {
        let saved = match result {
            Data::Empty => Saved::Nothing,
            Data::String(text) if text.is_empty() => Saved::EmptyText,
            Data::Int(0) | Data::Float(0.0) => Saved::Zero,
            Data::DateTime(time) if time.as_f64() == 0.0 => Saved::Zero,
            _ => Saved::Other,
        };
        self.saved.push((position, saved));
        match formula.trim_start_matches("of:").trim_start_matches('=').split_once('(') {
            Some(("SUM", arguments)) if covers_cells_above(arguments, position) => self.sums.push(position),
            Some(("SUBTOTAL", arguments)) if covers_cells_above(arguments, position) => self.subtotals.push(position),
            _ => {}
        }
    }

    pub fn uncalculated(&self) -> impl Iterator<Item = Position> {
        let has_results = self.saved.iter().any(|(_, saved)| matches!(saved, Saved::Zero | Saved::Other));
        let calculated = self.saved.iter().filter(|(_, saved)| *saved == Saved::Other);
        let calculated_columns: AHashSet<u32> = calculated.map(|&((_, column), _)| column).collect();
        let is_uncalculated = move |&&((_, column), saved): &&(Position, Saved)| match self.sign {
            Sign::AllEmpty => !has_results,
            Sign::Missing => saved == Saved::Nothing,
            Sign::MissingOrZeros => saved == Saved::Nothing || !calculated_columns.contains(&column),
        };
        self.saved.iter().filter(is_uncalculated).map(|&(position, _)| position)
    }
}

/// Whether a formula's last argument, and its end, is a range such as `B2:B9` or `[.B2:.B9]` above its own cell.
fn covers_cells_above(arguments: &str, (row, column): Position) -> bool {
    let last = arguments.rsplit([',', ';']).next().unwrap_or_default().replace(['$', '[', ']', '.', ' '], "");
    let Some((first, last)) = last.strip_suffix(')').and_then(|range| range.split_once(':')) else { return false };
    let letters = column_letters(column as usize);
    let line = |cell: &str| cell.strip_prefix(&letters)?.parse::<u32>().ok();
    line(first).zip(line(last)).is_some_and(|(first, last)| first <= last && last <= row)
}
