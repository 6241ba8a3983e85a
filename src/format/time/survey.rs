//! Reads the values that may be times, and settles from all of them what each one leaves open.

use itertools::Itertools;
use jiff::SignedDuration;

use super::Unit;
use super::clock::{Calendar, Clock, IsoOffset};
use super::parse::{self, Day, Moment};
use crate::format::error::excerpt;
use crate::format::warning::Warnings;
use crate::format::{Code, Decimal, Error, Field, Kind};

/// Turns times into numbers. Until it has a clock it only takes note of them, and its numbers are provisional.
#[derive(Debug, Clone, Default)]
pub(crate) struct Times {
    clock: Option<Clock>,
    has_duration: bool,
    /// The units that a table's headings name.
    heading_units: Vec<Unit>,
    moments: Vec<Moment>,
    /// Those of the caller's plan, which set the origin only if the instance has none.
    planned: Vec<Moment>,
    /// The text of a date whose day and month could be swapped.
    swappable: Option<String>,
    /// The fields of kind `Time` that have moments, and those that have bare numbers other than 0.
    with_moments: Vec<&'static str>,
    with_numbers: Vec<&'static str>,
}

fn note<T: PartialEq>(set: &mut Vec<T>, item: T) {
    if !set.contains(&item) {
        set.push(item);
    }
}

impl Times {
    pub fn by(clock: Clock) -> Self {
        Self { clock: Some(clock), ..Self::default() }
    }

    /// Whether some number given so far may change once the clock is settled.
    pub fn is_provisional(&self) -> bool {
        self.clock.is_none() && (self.has_times() || !self.heading_units.is_empty())
    }

    fn has_times(&self) -> bool {
        self.has_duration || !self.moments.is_empty() || !self.planned.is_empty() || self.heading_units.len() > 1
    }

    /// A field's value from its JSON text: a number, or a string if the field takes times.
    #[inline]
    pub fn json(&mut self, field: &Field, json: &str) -> Result<Decimal, Error> {
        if json.starts_with('"') && field.kind.takes_times() {
            self.time(field, serde_json::from_str::<String>(json).unwrap_or_default().trim())
        } else {
            self.number(field, json.parse()?, None)
        }
    }

    /// The same for a time in the caller's plan.
    pub fn planned(&mut self, json: &str) -> Result<Decimal, Error> {
        const PLANNED: Field = Field { name: "a time of the plan", kind: Kind::Instant, about: "" };
        if !json.starts_with('"') {
            return json.parse();
        }
        let before = self.moments.len();
        let time = self.json(&PLANNED, json);
        self.planned.extend(self.moments.drain(before..));
        time
    }

    /// A field's value from a word, given what came of reading it as a number. `unit` is the one in its heading.
    #[inline]
    pub fn word(
        &mut self,
        field: &Field,
        word: &str,
        number: Result<Decimal, Error>,
        unit: Option<Unit>,
    ) -> Result<Decimal, Error> {
        match number {
            Ok(number) => self.number(field, number, unit),
            Err(error) if error.code == Code::InvalidValue && field.kind.takes_times() => self.time(field, word),
            Err(error) => Err(error),
        }
    }

    #[inline]
    fn number(&mut self, field: &Field, number: Decimal, unit: Option<Unit>) -> Result<Decimal, Error> {
        if field.kind.takes_moments() && number != Decimal::ZERO && unit.is_none() {
            note(&mut self.with_numbers, field.name);
        }
        let Some(unit) = unit.filter(|_| field.kind.takes_times()) else { return Ok(number) };
        note(&mut self.heading_units, unit);
        match self.clock.and_then(|clock| clock.unit) {
            Some(wanted) if wanted != unit => {
                Decimal::ratio(number.times(unit.length().as_nanos()), wanted.length().as_nanos())
            }
            _ => Ok(number),
        }
    }

    fn time(&mut self, field: &Field, text: &str) -> Result<Decimal, Error> {
        if field.kind.takes_moments()
            && let Some(moment) = parse::moment(text)
        {
            return self.moment(field, moment, text);
        }
        let Some(duration) = parse::duration(text) else {
            let examples = match field.kind.takes_moments() {
                true => "a time such as 9:00, 1:30 PM or 2027-03-04 09:00",
                false => "a duration such as 1:30, 90 min or PT1H30M",
            };
            let text = excerpt(text);
            return Err(Error::invalid(format!("expected a number such as 12 or 0.5, or {examples}, not {text:?}")));
        };
        self.has_duration = true;
        self.clock.unwrap_or_default().count(duration)
    }

    fn moment(&mut self, field: &Field, moment: Moment, text: &str) -> Result<Decimal, Error> {
        let Some(clock @ Clock { origin: Some(origin), .. }) = self.clock else {
            if is_swappable(moment) && self.swappable.is_none() {
                self.swappable = Some(text.into());
            }
            note(&mut self.with_moments, field.name);
            self.moments.push(moment);
            return Ok(Decimal::ZERO);
        };
        let since_origin = clock.calendar.position(moment) - origin;
        if since_origin < SignedDuration::ZERO && field.kind == Kind::Time {
            let name = field.name;
            return Err(Error::invalid(format!("the {name} {text:?} is before the origin; set an earlier ?origin=")));
        }
        clock.count(since_origin)
    }

    /// The clock that fits all that was seen, and the request's `time_unit` and `origin`.
    pub fn settle(&self, unit: Option<&str>, origin: Option<&str>, warnings: &mut Warnings) -> Result<Clock, Error> {
        if !self.has_times() && origin.is_none() {
            return Ok(Clock::default());
        }
        let stated = origin.map(stated_origin).transpose()?;
        let all = stated.iter().chain(&self.moments).chain(&self.planned).copied();
        let swappable = self.swappable.as_deref().or(origin.filter(|_| stated.is_some_and(is_swappable)));
        let mut calendar = Calendar { is_month_first: is_month_first(all.clone(), swappable)?, ..Calendar::default() };
        calendar.offset = offset(all.clone(), stated, warnings)?;
        calendar.today = match stated.and_then(|origin| calendar.date(origin.day)) {
            Some(date) => Some(date),
            None => only_day(all, &calendar)?,
        };
        if stated.is_none()
            && let Some(field) = self.with_moments.iter().find(|field| self.with_numbers.contains(field))
        {
            warnings.ambiguous(format!(
                "{field} has both times and bare numbers, which count from the earliest time; \
                write all of them as times, or say where the numbers start with ?origin="
            ));
        }
        if stated.is_none()
            && !self.with_moments.is_empty()
            && self.with_moments.iter().all(|field| ["deadline", "due"].contains(field))
        {
            warnings.ambiguous(
                "no time says when work may begin, so it begins at the earliest deadline or due time; \
                say when it does with ?origin=",
            );
        }
        let earliest = |moments: &[Moment]| moments.iter().map(|&moment| calendar.position(moment)).min();
        let origin = earliest(stated.as_slice()).or(earliest(&self.moments)).or(earliest(&self.planned));
        Ok(Clock { unit: Some(unit.and_then(Unit::named).unwrap_or_default()), calendar, origin })
    }
}

fn stated_origin(text: &str) -> Result<Moment, Error> {
    // In a query, the plus sign of an offset arrives as a space unless it was escaped.
    let with_plus = || text.rsplit_once(' ').and_then(|(local, offset)| parse::moment(&format!("{local}+{offset}")));
    parse::moment(text.trim()).or_else(with_plus).ok_or_else(|| {
        Error::invalid(format!("origin must be a date and time such as 2027-03-04T09:00, not {:?}", excerpt(text)))
    })
}

fn is_swappable(moment: Moment) -> bool {
    matches!(moment.day, Day::Numeric { day_first: Some(one), month_first: Some(other) } if one != other)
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
) -> Result<Option<jiff::tz::Offset>, Error> {
    let mut offsets = moments.clone().filter_map(|moment| moment.offset);
    let Some(first) = offsets.next() else { return Ok(None) };
    if origin.is_some_and(|origin| origin.offset.is_some()) || moments.clone().all(|moment| moment.offset.is_some()) {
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
fn only_day(
    mut moments: impl Iterator<Item = Moment> + Clone,
    calendar: &Calendar,
) -> Result<Option<jiff::civil::Date>, Error> {
    let mut dates = moments.clone().filter_map(|moment| calendar.date(moment.day));
    let first = dates.next();
    if dates.any(|date| Some(date) != first) && moments.any(|moment| moment.day == Day::Unstated) {
        let detail = "some times have no date, and the others are on several days; \
            give every time its date, or name their day in ?origin=";
        return Err(Error::new(Code::AmbiguousFormat, detail));
    }
    Ok(first)
}
