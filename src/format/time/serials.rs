//! Dates that look like numbers: a spreadsheet's serial such as 46450.375 in a cell that lost its format, or 20270304.

use std::ops::RangeInclusive;

use jiff::SignedDuration;
use jiff::civil::{self, Date, DateTime};

use crate::format::Decimal;

/// The day from which spreadsheets count, for dates from March 1900 on.
const EPOCH: Date = civil::date(1899, 12, 30);
/// The serials of 1970 to 2099.
const SERIALS: RangeInclusive<Decimal> = Decimal::whole(25_569)..=Decimal::whole(73_051);
/// A number passes for a date if it lies at most so far from the request's own dates.
const NEAR: SignedDuration = SignedDuration::from_hours(366 * 24);

/// The date and time that a number may stand for, to the second.
pub(super) fn as_date(number: Decimal) -> Option<DateTime> {
    if SERIALS.contains(&number) {
        return DateTime::from(EPOCH).checked_add(SignedDuration::from_secs(number.times(86_400) as i64)).ok();
    }
    let figures = number.as_whole().filter(|figures| (19_700_101..=20_991_231).contains(figures))?;
    Date::new((figures / 10_000) as i16, (figures / 100 % 100) as i8, (figures % 100) as i8).ok().map(DateTime::from)
}

/// The bare numbers other than 0 that one field of moments has.
#[derive(Debug, Clone)]
pub(super) struct BareNumbers {
    pub field: &'static str,
    /// Whether each is in a table's cell, and could be a date.
    pub are_all_like_dates: bool,
    /// The earliest and the latest of those that could be dates, each with its number.
    range: Option<[(DateTime, Decimal); 2]>,
}

impl BareNumbers {
    pub fn of(field: &'static str) -> Self {
        Self { field, are_all_like_dates: true, range: None }
    }

    #[inline]
    pub fn add(&mut self, number: Decimal, is_in_a_cell: bool) {
        let dated = as_date(number).map(|date| (date, number));
        self.are_all_like_dates &= is_in_a_cell && dated.is_some();
        if let Some(dated) = dated {
            let [earliest, latest] = self.range.unwrap_or([dated; 2]);
            self.range = Some([earliest.min(dated), latest.max(dated)]);
        }
    }

    /// The earliest that could be a date, if all such lie near the request's first and last date. In a request with no
    /// date, only if every number could be one.
    pub fn likely_date(&self, dates: Option<[Date; 2]>) -> Option<(DateTime, Decimal)> {
        let [earliest, latest] = self.range?;
        let Some([first, last]) = dates else { return self.are_all_like_dates.then_some(earliest) };
        let is_near = first.duration_since(earliest.0.date()) <= NEAR && latest.0.date().duration_since(last) <= NEAR;
        is_near.then_some(earliest)
    }
}
