//! Spans as tables have them: in two cells, or in one.

use std::borrow::Cow;

use crate::format::error::excerpt;
use crate::format::field::SPAN;
use crate::format::numbers::is_number;
use crate::format::read::table::Table;
use crate::format::time::{self, Notation, Times};
use crate::format::{Decimal, Error, WEIGHT};

/// What may stand between the two ends in one cell, the least likely to be part of an end first.
const BETWEEN: [&str; 10] = ["..", " to ", "–", "—", ";", ", ", ",", "/", "-", " "];
/// No span is written with more bytes than this.
const LONGEST: usize = 200;

/// The two ends in a cell such as `[0, 3)`, `0..3`, `9:00-10:30` or `1-2:30 PM`.
pub(super) fn ends_in(cell: &str) -> Result<[Cow<'_, str>; 2], Error> {
    let no_span = || Error::invalid(format!("expected a span such as [0, 3] or 9:00-10:30, not {:?}", excerpt(cell)));
    if cell.len() > LONGEST {
        return Err(no_span());
    }
    let mut inside = cell.trim_start_matches(['[', '(']);
    // The bracket of a zone such as `[Europe/Paris]` is not the span's.
    while inside.ends_with([')', '['])
        || inside.ends_with(']') && inside.matches(']').count() > inside.matches('[').count()
    {
        inside = &inside[..inside.len() - 1];
    }
    let is_end = |text: &&str| is_number(text) || time::is_moment(text);
    for between in BETWEEN {
        for (at, _) in inside.match_indices(between) {
            let ends = [&inside[..at], &inside[at + between.len()..]].map(|end| end.trim().trim_matches(['\'', '"']));
            if ends.iter().all(is_end) {
                return Ok(time::share_half_day(ends).map_or(ends.map(Cow::from), |shared| shared.map(Cow::from)));
            }
        }
    }
    Err(no_span())
}

/// Whether `end` is `start` plus `size` in every row that has both. Each column comes with its notation.
pub(super) fn ends_follow_from_sizes(table: &Table, columns: [(usize, Notation); 3], times: &mut Times) -> bool {
    let [start, end, size] = columns;
    let mut all_follow = true;
    for row in table.rows().filter(|row| !row.cell(start.0).is_empty() && !row.cell(end.0).is_empty()) {
        let mut value = |field, (at, notation)| table.value(field, row.cell(at), notation, times).ok();
        let size = if row.cell(size.0).is_empty() { Some(Decimal::ONE) } else { value(&WEIGHT, size) };
        all_follow &= match (value(&SPAN, start), value(&SPAN, end), size) {
            (Some(start), Some(end), Some(size)) => end.is_sum_of(start, size),
            _ => false,
        };
    }
    // While times are only being surveyed, pins do no harm, whereas a span with one end would be refused.
    all_follow || times.is_provisional()
}
