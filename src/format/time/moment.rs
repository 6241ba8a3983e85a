//! Points in time as people and programs write them.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::{Pieces, PiecesOffset, TimeZoneAnnotationKind};
use jiff::tz::Offset;

use super::date::{Day, date};
use super::dial::{Dial, clock_time, start_of_half};
use super::zone::Zone;
use crate::format::Error;

/// No time is written with more bytes than this.
const LONGEST: usize = 100;

/// A point in time, as far as its own text tells.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moment {
    pub day: Day,
    pub since_midnight: SignedDuration,
    pub dial: Dial,
    pub offset: Option<Offset>,
    /// Whether the offset is that of a named zone, which has others at other times.
    pub has_zone: bool,
    /// Whether its date falls on another day of the week than is written.
    pub has_wrong_weekday: bool,
}

impl Moment {
    fn new(day: Day, (since_midnight, dial): (SignedDuration, Dial)) -> Self {
        Self { day, since_midnight, dial, offset: None, has_zone: false, has_wrong_weekday: false }
    }

    pub fn at(local: DateTime) -> Self {
        Self::new(Day::Known(local.date()), (local.time().duration_since(Time::midnight()), Dial::TwentyFour))
    }

    fn in_zone(self, zone: &Zone) -> Result<Self, Error> {
        let local = self.day.date().and_then(|date| DateTime::from(date).checked_add(self.since_midnight).ok());
        Ok(Self { offset: zone.offset_at(local)?, has_zone: zone.name.is_some(), ..self })
    }
}

/// Whether the text is a clock time, a date, or both. Eight figures are taken for a number.
pub(in crate::format) fn is_moment(text: &str) -> bool {
    !text.bytes().all(|byte| byte.is_ascii_digit()) && !matches!(moment(text), Ok(None))
}

/// Each date or time of day that a text without an offset may stand for, in one spelling.
pub(in crate::format) fn readings(text: &str) -> Vec<String> {
    let Ok(Some(Moment { day, since_midnight, offset: None, .. })) = moment(text) else { return Vec::new() };
    let dates = match day {
        Day::Numeric { day_first, month_first } if day.is_swappable() => vec![day_first, month_first],
        _ => vec![day.date()],
    };
    dates.into_iter().map(|date| format!("{date:?} {since_midnight}")).collect()
}

/// Reads `9:00`, `1:30 PM`, ISO 8601, or a date such as `03/04/2027` or `4 Mar 2027` with or without a clock time and a
/// zone. `None` if the text is no moment; an error if it is one whose zone does not tell its offset.
pub(super) fn moment(text: &str) -> Result<Option<Moment>, Error> {
    if text.len() > LONGEST {
        return Ok(None);
    }
    if let Some(time) = clock_time(text) {
        return Ok(Some(Moment::new(Day::Unstated, time)));
    }
    iso_8601(text).or_else(|| in_words(text)).transpose().map_err(|error| error.within(&format!("in {text:?}")))
}

/// ISO 8601 in its extended or its basic form, with RFC 9557's zone in brackets.
fn iso_8601(text: &str) -> Option<Result<Moment, Error>> {
    let is_basic = text.len() == 8 || matches!(text.as_bytes().get(8), Some(b'T' | b' '));
    let length_of_date = if text.as_bytes().get(4) == Some(&b'-') { 10 } else { is_basic.then_some(8)? };
    let mut spelling = text.replace(" UTC", "Z").replace(" +", "+").replace(" -", "-");
    let hour = length_of_date + 1..length_of_date + 3;
    let ends_the_day = spelling.get(hour.clone()) == Some("24");
    if ends_the_day {
        spelling.replace_range(hour, "00");
    }
    let pieces = Pieces::parse(&spelling).ok()?;
    let date: Date = if ends_the_day { pieces.date().tomorrow().ok()? } else { pieces.date() };
    let zone = match (pieces.offset(), pieces.time_zone_annotation().map(|annotation| annotation.kind())) {
        // A time in UTC stays that, wherever it is to be shown.
        (Some(PiecesOffset::Zulu), _) | (_, None) => Zone::new(pieces.to_numeric_offset(), None),
        (_, Some(TimeZoneAnnotationKind::Named(name))) => Zone::new(pieces.to_numeric_offset(), Some(name.as_str())),
        (_, Some(TimeZoneAnnotationKind::Offset(offset)))
            if pieces.to_numeric_offset().is_none_or(|o| o == *offset) =>
        {
            Zone::new(Some(*offset), None)
        }
        _ => return None,
    };
    Some(Moment::at(date.to_datetime(pieces.time().unwrap_or_default())).in_zone(&zone))
}

/// A date, then perhaps a clock time, then perhaps a zone. Unix's `date` puts the year last.
fn in_words(text: &str) -> Option<Result<Moment, Error>> {
    // Go adds the reading of its monotonic clock, and mail and JavaScript a remark in brackets.
    let text = text.split(" m=").next()?;
    let text = text.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")).map_or(text, |(before, _)| before);
    let Some((before, time, after)) = split_at_clock_time(text) else {
        let (day, has_wrong_weekday) = date(text)?;
        return Some(Ok(Moment { has_wrong_weekday, ..Moment::new(day, (SignedDuration::ZERO, Dial::TwentyFour)) }));
    };
    let before = before.trim_end();
    let is_iso = before.strip_suffix('T').is_some_and(|date| date.ends_with(|c: char| c.is_ascii_digit()));
    let mut date_text = if is_iso { &before[..before.len() - 1] } else { before.trim_end_matches(" at") }.to_owned();
    let mut zone = Zone::default();
    for word in after.split_whitespace() {
        if word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit()) {
            date_text.extend([" ", word]);
        } else {
            zone.add(word)?;
        }
    }
    let (day, has_wrong_weekday) = date(&date_text)?;
    Some(Moment { has_wrong_weekday, ..Moment::new(day, clock_time(time)?) }.in_zone(&zone))
}

/// What stands before the clock time, that time with its AM or PM, and what stands after it.
fn split_at_clock_time(text: &str) -> Option<(&str, &str, &str)> {
    let is_figure = |c: char| c.is_ascii_digit();
    // Without a colon, only an hour with AM or PM at the very end is one.
    let last_figure = text.trim_end_matches(|c| !is_figure(c)).len();
    let end_of_hour = text.find(':').or_else(|| start_of_half(text[last_figure..].trim()).map(|_| last_figure))?;
    let (before, rest) = text.split_at(text[..end_of_hour].trim_end_matches(is_figure).len());
    let tail = rest.trim_start_matches(|c| is_figure(c) || ":.,".contains(c));
    let next_word = tail.split_whitespace().next().filter(|word| start_of_half(word).is_some());
    let after = next_word.map_or(tail, |word| &tail.trim_start()[word.len()..]);
    // In `9:00-10:30` the hyphen starts no offset.
    (!after.starts_with('-')).then(|| (before, &rest[..rest.len() - after.len()], after))
}

/// The ends of a span such as `1:00` to `2:30 PM`, where one has AM or PM and the other needs it too. It gets the one
/// that makes the span shortest.
pub(in crate::format) fn share_half_day(ends: [&str; 2]) -> Option<[String; 2]> {
    let read = |text: &str| moment(text).ok().flatten();
    let told = ends.iter().position(|end| end.ends_with(['m', 'M', '.']))?;
    let fixed = read(ends[told]).filter(|moment| moment.dial == Dial::Twelve)?;
    let open = ends[1 - told];
    if read(open).is_some_and(|moment| moment.dial != Dial::Either) {
        return None;
    }
    let length_with = |half: &str| {
        let text = format!("{open} {half}");
        let moment = read(&text)?;
        let is_same_day = moment.day == fixed.day || [moment.day, fixed.day].contains(&Day::Unstated);
        let lead = fixed.since_midnight - moment.since_midnight;
        let length = if told == 1 { lead } else { -lead };
        (is_same_day && length.is_positive()).then_some((length, text))
    };
    let (_, text) = ["AM", "PM"].into_iter().filter_map(length_with).min()?;
    Some(if told == 1 { [text, ends[1].into()] } else { [ends[0].into(), text] })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::time::zone::IsoOffset;

    /// In ISO 8601, or else the error.
    fn read(text: &str) -> Option<String> {
        let moment = match moment(text) {
            Ok(moment) => moment?,
            Err(error) => return Some(error.detail.clone()),
        };
        let local = DateTime::from(moment.day.date()?) + moment.since_midnight;
        Some(format!("{local}{}", moment.offset.map(|offset| IsoOffset(offset).to_string()).unwrap_or_default()))
    }

    #[test]
    fn moments_are_read_in_every_usual_spelling() {
        for (text, offset) in [
            ("2027-03-04T13:30", ""),
            ("20270304T1330", ""),
            ("2027/3/4 1:30 PM", ""),
            ("04.03.2027 13:30", ""),
            ("Thu, 4 Mar 2027 13:30", ""),
            ("Thu. 3/4/2027 13:30", ""),
            ("Thu. 4/3/2027 13:30", ""),
            ("March 4th, 2027 at 1:30 p.m.", ""),
            ("Thu Mar  4 13:30:00 2027", ""),
            ("2027-03-04 13:30:00 UTC", "Z"),
            ("20270304T133000Z", "Z"),
            ("2027-03-04T13:30Z[Europe/Paris]", "Z"),
            ("Thu, 04 Mar 2027 13:30:00 GMT", "Z"),
            ("2027-03-04 13:30:00 +0000 UTC", "Z"),
            ("2027-03-04 13:30:00 +0100", "+01:00"),
            ("2027-03-04T13:30[Europe/Paris]", "+01:00"),
            ("2027-03-04T13:30+01:00[Europe/Paris]", "+01:00"),
            ("4 Mar 2027 1:30 PM Europe/Paris", "+01:00"),
            ("2027-03-04 13:30:00 +0100 CET m=+0.000012", "+01:00"),
            ("Thu, 04 Mar 2027 13:30:00 +0100 (CET)", "+01:00"),
            ("Thu Mar 04 2027 13:30:00 GMT+0100 (Central European Standard Time)", "+01:00"),
            ("2027-03-04 13:30:00 -0300 -03", "-03:00"),
            ("Thu Mar  4 13:30:00 EST 2027", "-05:00"),
        ] {
            assert_eq!(read(text), Some(format!("2027-03-04T13:30:00{offset}")), "{text}");
        }
        for text in ["2027-03-03T24:00", "20270303T2400", "3 Mar 2027 24:00", "20270304", "4 Mar 2027 12am"] {
            assert_eq!(read(text).as_deref(), Some("2027-03-04T00:00:00"), "{text}");
        }
        for text in ["3/4/27", "31/31/2027", "2027-02-30", "9", "9:00 UTC", "4 Mar 2027 9:00-10:30", "12345678"] {
            assert_eq!(moment(text).unwrap(), None, "{text}");
        }
    }

    #[test]
    fn a_zone_that_does_not_tell_the_offset_is_refused() {
        for (text, words) in [
            ("2027-03-28T02:30[Europe/Paris]", "skip that time"),
            ("2027-10-31T02:30[Europe/Paris]", "+02:00 or +01:00"),
            ("2027-10-31T02:30+01:00[Europe/Paris]", "02:30:00+01:00"),
            ("2027-07-04T13:30+01:00[Europe/Paris]", "not that of Europe/Paris"),
            ("2027-03-04T13:30[Europe/Pariss]", "no time zone"),
            ("4 Mar 2027 13:30 IST", "several time zones"),
            ("3/4/2027 13:30 Europe/Paris", "year first"),
        ] {
            assert!(read(text).unwrap().contains(words), "{text}: {:?}", read(text));
        }
    }

    #[test]
    fn the_ends_of_a_span_share_their_half_of_the_day() {
        let shared = |ends| share_half_day(ends).map(|ends| ends.join("/"));
        assert_eq!(shared(["1:00", "2:30 PM"]).unwrap(), "1:00 PM/2:30 PM");
        assert_eq!(shared(["11", "1 pm"]).unwrap(), "11 AM/1 pm");
        assert_eq!(shared(["12:00", "1:00 PM"]).unwrap(), "12:00 PM/1:00 PM");
        assert_eq!(shared(["11:00 AM", "2:30"]).unwrap(), "11:00 AM/2:30 PM");
        for ends in [["01:00", "2:30 PM"], ["13:00", "2:30 PM"], ["1 AM", "2 PM"], ["11:00", "1 AM"], ["1:00", "2:00"]]
        {
            assert_eq!(shared(ends), None);
        }
    }
}
