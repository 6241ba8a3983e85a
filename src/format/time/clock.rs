//! The way between a request's times and the numbers that solvers count in.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::date::Day;
use super::moment::{Moment, moment};
use super::unit::Unit;
use super::zone::IsoOffset;
use crate::format::{Decimal, Error};

/// What a request's numbers mean as times. The default is that of a request with no times, where they are just numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Clock {
    pub(super) unit: Option<Unit>,
    pub(super) calendar: Calendar,
    /// The time 0, as [`Calendar::position`] counts.
    pub(super) origin: Option<SignedDuration>,
}

/// What a request's moments leave unsaid.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Calendar {
    /// The day of a clock time that has no date; `None` if the request has no date at all.
    pub today: Option<Date>,
    /// The offset of a moment that has none, and of those in the answer.
    pub offset: Option<Offset>,
    pub is_month_first: bool,
}

impl Calendar {
    pub fn date(&self, day: Day) -> Option<Date> {
        match day {
            Day::Unstated => None,
            Day::Known(date) => Some(date),
            Day::Numeric { day_first, month_first } if self.is_month_first => month_first.or(day_first),
            Day::Numeric { day_first, month_first } => day_first.or(month_first),
        }
    }

    /// The time from the start of the year 0 to a moment, on the clocks of this calendar's offset.
    pub fn position(&self, moment: Moment) -> SignedDuration {
        let date = self.date(moment.day).or(self.today).unwrap_or(Date::ZERO);
        let shift = self.offset.zip(moment.offset).map(|(ours, its)| ours.duration_since(its)).unwrap_or_default();
        date.duration_since(Date::ZERO) + moment.since_midnight + shift
    }
}

impl Clock {
    /// A length of time, in the request's unit.
    pub(super) fn count(&self, length: SignedDuration) -> Result<Decimal, Error> {
        Decimal::of_time(length.as_nanos(), self.unit.unwrap_or_default().length().as_nanos())
    }

    /// The name of the unit, if the request has times.
    pub fn unit_name(&self) -> Option<&'static str> {
        self.unit.map(Unit::name)
    }

    /// The date and time that a number stands for, if the request has an origin.
    pub fn stamp(&self, time: Decimal) -> Option<Stamp> {
        let unit = self.unit.unwrap_or_default();
        // A bare number of a longer unit, with its six decimal places, blurs the fractions of a second.
        let step = if unit == Unit::Seconds { Unit::Milliseconds } else { Unit::Seconds }.length().as_nanos();
        let nanos = self.origin?.as_nanos() + time.times(unit.length().as_nanos());
        let millis = i64::try_from((nanos + step / 2).div_euclid(step) * step / 1_000_000).unwrap_or(i64::MAX);
        Some(Stamp { millis, offset: self.calendar.offset, is_dated: self.calendar.today.is_some() })
    }

    /// The number that an answer's own `start_at` stands for. A date that a spreadsheet has respelled is not trusted.
    pub fn time_of(&self, stamp: &str) -> Option<Decimal> {
        let origin = self.origin?;
        let moment = moment(stamp).ok()?.filter(|moment| !matches!(moment.day, Day::Numeric { .. }))?;
        let is_comparable = (moment.day == Day::Unstated) == self.calendar.today.is_none();
        self.count(self.calendar.position(moment) - origin).ok().filter(|_| is_comparable)
    }

    pub fn period(&self, start: Decimal, end: Decimal) -> Period {
        Period { start, end, start_at: self.stamp(start), end_at: self.stamp(end) }
    }
}

/// When something starts and ends.
#[derive(Debug, Clone, Copy, Serialize, ToSchema)]
pub(crate) struct Period {
    pub start: Decimal,
    pub end: Decimal,
    /// Only for a request with dates, clock times or an `origin`: `start` in ISO 8601; `null` past the year 9999.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    start_at: Option<Stamp>,
    /// The same for `end`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    end_at: Option<Stamp>,
}

impl Period {
    /// The start and the end, for drawing.
    pub fn to_f64(self) -> [f64; 2] {
        [self.start.to_f64(), self.end.to_f64()]
    }
}

/// A moment of the answer, written only when it is wanted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stamp {
    millis: i64,
    offset: Option<Offset>,
    is_dated: bool,
}

impl Stamp {
    pub fn millis_since(self, other: Self) -> i64 {
        self.millis.saturating_sub(other.millis)
    }

    /// `None` if it is outside the years 0 to 9999.
    pub fn text(self) -> Option<String> {
        let elapsed = SignedDuration::from_millis(self.millis);
        let local = DateTime::ZERO.checked_add(elapsed).ok().filter(|_| self.millis >= 0)?;
        Some(match self.offset {
            // With no date to turn over, the hours run on past 24.
            _ if !self.is_dated => format!("{:02}{}", elapsed.as_hours(), &local.time().to_string()[2..]),
            Some(offset) => format!("{local}{}", IsoOffset(offset)),
            None => local.to_string(),
        })
    }
}

impl Serialize for Stamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.text().serialize(serializer)
    }
}
