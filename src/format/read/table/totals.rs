//! A row or a column whose label says that it is no data.

use crate::format::{Error, Place};

/// What a row or a column that adds up the others is called, in lower case.
const TOTALS: &[&str] = &[
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "ergebnis",
    "gesamtergebnis",
    "total général",
    "total general",
    "total geral",
    "totale",
    "totale complessivo",
    "totaal",
    "eindtotaal",
    "suma",
    "razem",
    "итого",
    "合計",
    "合计",
    "总计",
];

/// Refuses a last row or column whose label says that it adds up the others.
pub(in crate::format::read) fn refuse_total(what: &str, label: &str, line: usize) -> Result<(), Error> {
    if !TOTALS.contains(&label.trim_end_matches(':').to_lowercase().as_str()) {
        return Ok(());
    }
    let detail = format!("the last {what} is called {label:?}; remove it if it adds up the others, or else rename it");
    Err(Error::ambiguous(detail).at(Place::Line(line)))
}
