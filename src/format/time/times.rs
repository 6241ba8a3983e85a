//! Turns the values that may be times into numbers.

use std::borrow::Cow;

use jiff::SignedDuration;

use super::clock::Clock;
use super::duration::duration;
use super::moment::{Moment, is_moment, moment, share_half_day};
use super::notation::Notation;
use super::serials::as_date;
use super::survey::{Doubt, Settled, Survey};
use crate::format::error::excerpt;
use crate::format::field::SPAN;
use crate::format::numbers::{Convention, Mark};
use crate::format::warning::Warnings;
use crate::format::{Code, Decimal, Error, Field, Kind};

/// Until it is settled it only takes note of times, and its numbers are provisional.
#[derive(Debug, Clone, Default)]
pub(crate) struct Times {
    /// The decimal mark that the caller names.
    mark: Option<Mark>,
    survey: Survey,
    settled: Option<Settled>,
}

impl Times {
    pub(in crate::format) fn new(mark: Option<Mark>) -> Self {
        Self { mark, ..Self::default() }
    }

    /// Those for the second reading, given the request's `time_unit` and `origin`.
    pub fn settle(&self, unit: Option<&str>, origin: Option<&str>, warnings: &mut Warnings) -> Result<Self, Error> {
        Ok(Self { settled: Some(self.survey.settle(unit, origin, warnings)?), ..Self::new(self.mark) })
    }

    pub fn clock(&self) -> Clock {
        self.settled.as_ref().map(|settled| settled.clock).unwrap_or_default()
    }

    /// Whether some number given so far may change once the clock is settled.
    pub fn is_provisional(&self) -> bool {
        self.settled.is_none() && !self.survey.is_empty()
    }

    /// A field's value from its JSON text: a number, or a string if the field takes times.
    #[inline]
    pub fn json(&mut self, field: &Field, json: &str) -> Result<Decimal, Error> {
        match string(json).filter(|_| field.kind.takes_times()) {
            Some(text) => self.plain_time(field, text.trim()),
            None => Ok(self.bare(field, json.parse()?, false)),
        }
    }

    /// The same for both ends of a span.
    #[inline]
    pub fn json_span(&mut self, [from, to]: [&str; 2]) -> Result<[Decimal; 2], Error> {
        let Some((from, to)) = string(from).zip(string(to)) else {
            return Ok([self.json(&SPAN, from)?, self.json(&SPAN, to)?]);
        };
        let [from, to] = self.with_shared_half_day([from.trim(), to.trim()]);
        Ok([self.plain_time(&SPAN, &from)?, self.plain_time(&SPAN, &to)?])
    }

    /// The same for a time in the caller's plan.
    pub fn planned(&mut self, json: &str) -> Result<Decimal, Error> {
        const PLANNED: Field = Field { name: "a time of the plan", kind: Kind::Instant, about: "" };
        if !json.starts_with('"') {
            return Decimal::finely(json);
        }
        let before = self.survey.moments.len();
        let time = self.json(&PLANNED, json);
        self.survey.planned.extend(self.survey.moments.drain(before..));
        time
    }

    /// A field's value from a parameter or an attribute.
    #[inline]
    pub fn word(&mut self, field: &Field, word: &str) -> Result<Decimal, Error> {
        match word.parse() {
            Ok(number) => Ok(self.bare(field, number, false)),
            Err(error) if error.code == Code::InvalidValue && field.kind.takes_times() => self.plain_time(field, word),
            Err(error) => Err(error),
        }
    }

    /// A field's value from a number in a table.
    #[inline]
    pub(in crate::format) fn number_in_cell(
        &mut self,
        field: &Field,
        number: Decimal,
        notation: Notation,
    ) -> Result<Decimal, Error> {
        if let Some(unit) = notation.unit.filter(|_| field.kind.takes_times()) {
            self.survey.note_unit(unit);
            return match self.clock().unit.filter(|&wanted| wanted != unit) {
                Some(wanted) => Decimal::of_time(number.times(unit.length().as_nanos()), wanted.length().as_nanos()),
                None => Ok(number),
            };
        }
        let is_dated = self.settled.as_ref().is_some_and(|settled| settled.dated_fields.contains(&field.name));
        match is_dated.then(|| as_date(number)).flatten() {
            Some(date) => self.moment(field, Moment::at(date), &number.to_string()),
            None => Ok(self.bare(field, number, true)),
        }
    }

    /// The ends of a span that are given apart, where only one may have the AM or PM of both.
    pub fn with_shared_half_day<'a>(&mut self, ends: [&'a str; 2]) -> [Cow<'a, str>; 2] {
        let Some(shared) = share_half_day(ends).filter(|_| ends.into_iter().all(is_moment)) else {
            return ends.map(Cow::from);
        };
        let ([from, to], [read_from, read_to]) = (ends, &shared);
        let detail = format!("{from:?} to {to:?} was read as {read_from} to {read_to}; give each time its AM or PM");
        self.survey.note_doubt(Doubt::HalfDay, detail);
        shared.map(Cow::from)
    }

    #[inline]
    fn bare(&mut self, field: &Field, number: Decimal, is_in_a_cell: bool) -> Decimal {
        if field.kind.takes_moments() && number != Decimal::ZERO {
            self.survey.note_number(field.name, number, is_in_a_cell);
        }
        number
    }

    fn plain_time(&mut self, field: &Field, text: &str) -> Result<Decimal, Error> {
        self.time(field, text, Notation::default(), Convention::of(self.mark))
    }

    /// A field's value from a text that is no number.
    pub(in crate::format) fn time(
        &mut self,
        field: &Field,
        text: &str,
        notation: Notation,
        convention: Convention,
    ) -> Result<Decimal, Error> {
        if let Some(length) = notation.minutes_and_seconds(text) {
            return self.length(length);
        }
        if let Some(detail) = notation.doubt(text) {
            self.survey.note_doubt(Doubt::Figures, detail);
        }
        if field.kind.takes_moments()
            && let Some(moment) = moment(text)?
        {
            return self.moment(field, moment, text);
        }
        let Some(length) = duration(text, convention)? else {
            let examples = match field.kind.takes_moments() {
                true => "a time such as 9:00, 1:30 PM or 2027-03-04 09:00",
                false => "a duration such as 1:30, 90 min or PT1H30M",
            };
            let text = excerpt(text);
            return Err(Error::invalid(format!("expected a number such as 12 or 0.5, or {examples}, not {text:?}")));
        };
        self.length(length)
    }

    fn length(&mut self, length: SignedDuration) -> Result<Decimal, Error> {
        self.survey.has_duration = true;
        self.clock().count(length)
    }

    fn moment(&mut self, field: &Field, moment: Moment, text: &str) -> Result<Decimal, Error> {
        let clock = self.clock();
        let Some(origin) = clock.origin else {
            self.survey.note_moment(field.name, moment, text);
            return Ok(Decimal::ZERO);
        };
        let since_origin = clock.calendar.position(moment) - origin;
        if since_origin < SignedDuration::ZERO && field.kind == Kind::Time {
            let name = field.name;
            return Err(Error::invalid(format!("the {name} {text:?} is before the origin; set an earlier ?origin=")));
        }
        clock.count(since_origin)
    }
}

/// The text of a JSON value that is a string.
#[inline]
fn string(json: &str) -> Option<String> {
    json.starts_with('"').then(|| serde_json::from_str(json).unwrap_or_default())
}
