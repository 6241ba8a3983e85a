//! What the first reading sees of a request's times, and what follows from all of them together.

use itertools::Itertools;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::clock::{Calendar, Clock};
use super::date::Day;
use super::dial::Dial;
use super::moment::{Moment, moment};
use super::serials::BareNumbers;
use super::unit::Unit;
use super::zone::IsoOffset;
use crate::format::error::excerpt;
use crate::format::warning::Warnings;
use crate::format::{Code, Decimal, Error};

/// Beside times with AM and PM, a bare time in these hours is more likely in the afternoon.
const SMALL_HOURS: std::ops::RangeInclusive<i64> = 1..=6;

#[derive(Debug, Clone, Default)]
pub(super) struct Survey {
    pub has_duration: bool,
    /// The units that a table's headings name.
    heading_units: Vec<Unit>,
    pub moments: Vec<Moment>,
    /// Those of the caller's plan, which set the origin only if the instance has none.
    pub planned: Vec<Moment>,
    /// The text of a date whose day and month could be swapped, and that of a time in the small hours.
    swappable: Option<String>,
    small_hour: Option<String>,
    fields_with_moments: Vec<&'static str>,
    numbers: Vec<BareNumbers>,
    /// The first of each kind of reading that had to be assumed.
    doubts: Vec<(Doubt, String)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    Weekday,
    HalfDay,
    Figures,
}

/// What the second reading goes by.
#[derive(Debug, Clone, Default)]
pub(super) struct Settled {
    pub clock: Clock,
    /// The fields whose bare numbers are dates.
    pub dated_fields: Vec<&'static str>,
}

fn note<T: PartialEq>(set: &mut Vec<T>, item: T) {
    if !set.contains(&item) {
        set.push(item);
    }
}

impl Survey {
    pub fn is_empty(&self) -> bool {
        !self.has_times() && self.heading_units.is_empty()
    }

    fn has_times(&self) -> bool {
        self.has_duration || !self.moments.is_empty() || !self.planned.is_empty() || self.heading_units.len() > 1
    }

    pub fn note_unit(&mut self, unit: Unit) {
        note(&mut self.heading_units, unit);
    }

    #[inline]
    pub fn note_number(&mut self, field: &'static str, number: Decimal, is_in_a_cell: bool) {
        let at = self.numbers.iter().position(|numbers| numbers.field == field).unwrap_or_else(|| {
            self.numbers.push(BareNumbers::of(field));
            self.numbers.len() - 1
        });
        self.numbers[at].add(number, is_in_a_cell);
    }

    pub fn note_moment(&mut self, field: &'static str, moment: Moment, text: &str) {
        if moment.day.is_swappable() {
            self.swappable.get_or_insert_with(|| text.into());
        }
        if moment.dial == Dial::Either && SMALL_HOURS.contains(&moment.since_midnight.as_hours()) {
            self.small_hour.get_or_insert_with(|| text.into());
        }
        if moment.has_wrong_weekday {
            let detail = format!("{text:?} falls on another day of the week; the date was read, so check it");
            self.note_doubt(Doubt::Weekday, detail);
        }
        note(&mut self.fields_with_moments, field);
        self.moments.push(moment);
    }

    pub fn note_doubt(&mut self, doubt: Doubt, detail: String) {
        if self.doubts.iter().all(|&(other, _)| other != doubt) {
            self.doubts.push((doubt, detail));
        }
    }

    /// The clock that fits all that was seen, and the request's `time_unit` and `origin`.
    pub fn settle(&self, unit: Option<&str>, origin: Option<&str>, warnings: &mut Warnings) -> Result<Settled, Error> {
        if !self.has_times() && origin.is_none() {
            return Ok(Settled::default());
        }
        let stated = origin.map(stated_origin).transpose()?;
        let all = stated.iter().chain(&self.moments).chain(&self.planned).copied();
        let swappable = self.swappable.as_deref().or(origin.filter(|_| stated.is_some_and(|at| at.day.is_swappable())));
        let mut calendar = Calendar { is_month_first: is_month_first(all.clone(), swappable)?, ..Calendar::default() };
        calendar.offset = offset(all.clone(), stated, warnings)?;
        let dates = stated.iter().chain(&self.moments).filter_map(|moment| calendar.date(moment.day));
        let says_what_numbers_count = unit.or(origin).is_some();
        let range = dates.minmax().into_option().map(Into::into);
        let (dated_fields, serials): (Vec<_>, Vec<_>) =
            self.dates_among_numbers(range, says_what_numbers_count, warnings).into_iter().unzip();
        calendar.today = match stated.and_then(|origin| calendar.date(origin.day)) {
            Some(date) => Some(date),
            None => only_day(all.chain(serials.iter().copied()), &calendar)?,
        };
        self.tell_doubts(warnings);
        if stated.is_none() {
            self.question_origin(&dated_fields, warnings);
        }
        let earliest = |moments: &[Moment]| moments.iter().map(|&moment| calendar.position(moment)).min();
        let own = earliest(&self.moments).into_iter().chain(earliest(&serials)).min();
        let origin = earliest(stated.as_slice()).or(own).or(earliest(&self.planned));
        let clock = Clock { unit: Some(unit.and_then(Unit::named).unwrap_or_default()), calendar, origin };
        Ok(Settled { clock, dated_fields })
    }

    /// The fields whose bare numbers are read as dates, each with the earliest of those. `range` is that of any others.
    fn dates_among_numbers(
        &self,
        range: Option<[Date; 2]>,
        says_what_numbers_count: bool,
        warnings: &mut Warnings,
    ) -> Vec<(&'static str, Moment)> {
        let mut dated = Vec::new();
        for numbers in &self.numbers {
            let (field, Some((date, number))) = (numbers.field, numbers.likely_date(range)) else { continue };
            if numbers.are_all_like_dates && range.is_some() && !says_what_numbers_count {
                warnings.ambiguous(format!(
                    "the bare numbers of {field} were read as dates, so {number} is {date}; \
                    if they count from the origin, set ?time_unit="
                ));
                dated.push((field, Moment::at(date)));
            } else {
                warnings.ambiguous(format!(
                    "the {field} {number} counts from the origin, but could be the date {date}; if so, write it as one"
                ));
            }
        }
        dated
    }

    fn tell_doubts(&self, warnings: &mut Warnings) {
        for (_, detail) in &self.doubts {
            warnings.ambiguous(detail);
        }
        if let Some(time) = &self.small_hour
            && self.moments.iter().any(|moment| moment.dial == Dial::Twelve)
        {
            warnings.ambiguous(format!("{time:?} was read as AM, though other times have AM or PM; give it its own"));
        }
    }

    /// Warns where the earliest time is a poor stand-in for an origin.
    fn question_origin(&self, dated_fields: &[&str], warnings: &mut Warnings) {
        let mut counting = self.numbers.iter().map(|numbers| numbers.field).filter(|f| !dated_fields.contains(f));
        if let Some(field) = counting.find(|field| self.fields_with_moments.contains(field)) {
            warnings.ambiguous(format!(
                "{field} has both times and bare numbers, which count from the earliest time; \
                write all of them as times, or say where the numbers start with ?origin="
            ));
        }
        let mut fields = self.fields_with_moments.iter().chain(dated_fields).peekable();
        if fields.peek().is_some() && fields.all(|field| ["deadline", "due"].contains(field)) {
            warnings.ambiguous(
                "no time says when work may begin, so it begins at the earliest deadline or due time; \
                say when it does with ?origin=",
            );
        }
    }
}

fn stated_origin(text: &str) -> Result<Moment, Error> {
    // In a query, the plus sign of an offset arrives as a space unless it was escaped.
    let with_plus = text.rsplit_once(' ').map(|(local, offset)| format!("{local}+{offset}")).unwrap_or_default();
    let read = moment(text.trim()).transpose().or_else(|| moment(&with_plus).transpose());
    read.transpose().map_err(|error| error.within("origin"))?.ok_or_else(|| {
        Error::invalid(format!("origin must be a date and time such as 2027-03-04T09:00, not {:?}", excerpt(text)))
    })
}

/// Which comes first in dates such as `03/04/2027`, as told by those that can be read one way only.
fn is_month_first(moments: impl Iterator<Item = Moment>, swappable: Option<&str>) -> Result<bool, Error> {
    let shown = moments.filter_map(|moment| match moment.day {
        Day::Numeric { day_first: None, .. } => Some(true),
        Day::Numeric { month_first: None, .. } => Some(false),
        _ => None,
    });
    let doubt = match (&shown.unique().collect_vec()[..], swappable) {
        (&[is_month_first], _) => return Ok(is_month_first),
        ([], None) => return Ok(false),
        ([], Some(date)) => format!("in {date:?} either the day or the month could come first"),
        _ => "some dates have the day first and others the month".into(),
    };
    Err(Error::new(Code::AmbiguousFormat, format!("{doubt}; write dates with the year first, as 2027-03-04")))
}

/// The offset that moments without one are read in: that of the origin, or else the one that all others share.
fn offset(
    moments: impl Iterator<Item = Moment> + Clone,
    origin: Option<Moment>,
    warnings: &mut Warnings,
) -> Result<Option<Offset>, Error> {
    let mut offsets = moments.clone().filter_map(|moment| moment.offset);
    let Some(first) = offsets.next() else { return Ok(None) };
    if moments.clone().all(|moment| moment.offset.is_some()) {
        return Ok(Some(first));
    }
    if let Some(origin) = origin.filter(|origin| origin.offset.is_some()) {
        if origin.has_zone {
            warnings.ambiguous(format!(
                "times with no offset were read in {}, which the origin's zone has at the origin; \
                if its clocks change during the plan, give each time its zone",
                IsoOffset(first)
            ));
        }
        return Ok(Some(first));
    }
    let cure = "give every time its offset, or give one in ?origin=";
    if offsets.any(|other| other != first) {
        let detail = format!("some times have no offset from UTC, and the others have several; {cure}");
        return Err(Error::new(Code::AmbiguousFormat, detail));
    }
    warnings.ambiguous(format!("times with no offset were read in {}, as the others are; {cure}", IsoOffset(first)));
    Ok(Some(first))
}

/// A day of the request, which must be the only one if a clock time has no date of its own.
fn only_day(mut moments: impl Iterator<Item = Moment> + Clone, calendar: &Calendar) -> Result<Option<Date>, Error> {
    let mut dates = moments.clone().filter_map(|moment| calendar.date(moment.day));
    let first = dates.next();
    if dates.any(|date| Some(date) != first) && moments.any(|moment| moment.day == Day::Unstated) {
        let detail = "some times have no date, and the others are on several days; \
            give every time its date, or name their day in ?origin=";
        return Err(Error::new(Code::AmbiguousFormat, detail));
    }
    Ok(first)
}
