//! Spans as tables have them: in two cells, or in one.

use crate::format::error::excerpt;
use crate::format::field::SPAN;
use crate::format::read::table::{Table, is_number};
use crate::format::time::{self, Times, Unit};
use crate::format::{Decimal, Error, WEIGHT};

/// What may stand between the two ends in one cell, the least likely to be part of an end first.
const BETWEEN: [&str; 10] = ["..", " to ", "–", "—", ";", ", ", ",", "/", "-", " "];
/// No span is written with more bytes than this.
const LONGEST: usize = 200;

/// The two ends in a cell such as `[0, 3)`, `0..3` or `9:00-10:30`.
pub(super) fn ends_in(cell: &str) -> Result<[&str; 2], Error> {
    let inside = cell.trim_start_matches(['[', '(']).trim_end_matches([']', ')', '[']);
    let is_end = |text: &&str| is_number(text) || time::is_moment(text);
    for between in BETWEEN.into_iter().filter(|_| cell.len() <= LONGEST) {
        for (at, _) in inside.match_indices(between) {
            let ends = [&inside[..at], &inside[at + between.len()..]].map(|end| end.trim().trim_matches(['\'', '"']));
            if ends.iter().all(is_end) {
                return Ok(ends);
            }
        }
    }
    Err(Error::invalid(format!("expected a span such as [0, 3] or 9:00-10:30, not {:?}", excerpt(cell))))
}

/// Whether `end` is `start` plus `size` in every row that has both. Each column comes with the unit in its heading.
pub(super) fn ends_follow_from_sizes(table: &Table, columns: [(usize, Option<Unit>); 3], times: &mut Times) -> bool {
    let [start, end, size] = columns;
    let mut all_follow = true;
    for row in table.rows().filter(|row| !row.cell(start.0).is_empty() && !row.cell(end.0).is_empty()) {
        let mut value = |field, (at, unit)| table.value(field, row.cell(at), unit, times).ok();
        let size = if row.cell(size.0).is_empty() { Some(Decimal::ONE) } else { value(&WEIGHT, size) };
        all_follow &= match (value(&SPAN, start), value(&SPAN, end), size) {
            (Some(start), Some(end), Some(size)) => end.is_sum_of(start, size),
            _ => false,
        };
    }
    // While times are only being surveyed, pins do no harm, whereas a span with one end would be refused.
    all_follow || times.is_provisional()
}
