//! Times and durations as people and programs write them.

use itertools::Itertools;
use jiff::civil::{Date, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{SignedDuration, Span, SpanRelativeTo};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// No time is written with more bytes than this.
const LONGEST: usize = 100;

/// A point in time, as far as its own text tells.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moment {
    pub day: Day,
    pub since_midnight: SignedDuration,
    pub offset: Option<Offset>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Day {
    /// A clock time alone.
    Unstated,
    Known(Date),
    /// Such as `03/04/2027`: the date under each order of day and month that makes one. At least one does.
    Numeric {
        day_first: Option<Date>,
        month_first: Option<Date>,
    },
}

/// Whether the text is a clock time, a date, or both.
pub(in crate::format) fn is_moment(text: &str) -> bool {
    moment(text).is_some()
}

pub(in crate::format) fn is_clock_time(text: &str) -> bool {
    clock_time(text).is_some()
}

pub(in crate::format) fn is_duration(text: &str) -> bool {
    // A label such as `3d` or `2h` is a room as often as a length of time.
    text.contains([':', ' ']) && text.starts_with(|c: char| c.is_ascii_digit()) && duration(text).is_some()
}

/// Reads `1:30` (hours and minutes), `1:30:00`, `90 min`, `2 days` or `PT1H30M`. A day has 24 hours.
pub(super) fn duration(text: &str) -> Option<SignedDuration> {
    if text.len() > LONGEST {
        return None;
    }
    if let Some(elapsed) = hours_and_minutes(text) {
        return Some(elapsed);
    }
    let mut spelling = text.split_whitespace().join(" ");
    // `90 Min` is minutes, but `4M` is more likely megabytes.
    if !spelling.starts_with('P') && !spelling.ends_with('M') {
        spelling = spelling.trim_end_matches('.').to_lowercase();
    }
    spelling.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok()
}

/// Reads `9:00`, `1:30 PM`, ISO 8601, or a date such as `03/04/2027` or `4 Mar 2027` with or without a clock time.
pub(super) fn moment(text: &str) -> Option<Moment> {
    if text.len() > LONGEST {
        return None;
    }
    if let Some(since_midnight) = clock_time(text) {
        return Some(Moment { day: Day::Unstated, since_midnight, offset: None });
    }
    if let Some(moment) = iso_8601(text) {
        return Some(moment);
    }
    let Some((before_colon, _)) = text.split_once(':') else {
        return Some(Moment { day: date(text)?, since_midnight: SignedDuration::ZERO, offset: None });
    };
    let (day, time) = text.split_at(before_colon.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    Some(Moment { day: date(day)?, since_midnight: clock_time(time)?, offset: None })
}

fn iso_8601(text: &str) -> Option<Moment> {
    // Without its hyphens, a date would be any number of eight digits.
    if text.as_bytes().get(4) != Some(&b'-') {
        return None;
    }
    let spelling = text.replace(" UTC", "Z").replace(" +", "+").replace(" -", "-");
    let pieces = Pieces::parse(&spelling).ok()?;
    let since_midnight = pieces.time().unwrap_or_default().duration_since(Time::midnight());
    Some(Moment { day: Day::Known(pieces.date()), since_midnight, offset: pieces.to_numeric_offset() })
}

/// The time since midnight. On the 24-hour clock the hours may run on, as in `25:30` for a night shift.
fn clock_time(text: &str) -> Option<SignedDuration> {
    let figures = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let half_day = SignedDuration::from_hours(12);
    let start_of_half = match text[figures.len()..].trim().replace('.', "").to_lowercase().as_str() {
        "" => return hours_and_minutes(figures),
        "am" => SignedDuration::ZERO,
        "pm" => half_day,
        _ => return None,
    };
    let shown = hours_and_minutes(figures).or_else(|| hours_and_minutes(&format!("{figures}:00")))?;
    match shown.as_hours() {
        1..=11 => Some(start_of_half + shown),
        12 => Some(start_of_half + shown - half_day),
        _ => None,
    }
}

/// `H:MM`, or `H:MM:SS` with perhaps a fraction of a second.
fn hours_and_minutes(text: &str) -> Option<SignedDuration> {
    let (hours, rest) = text.split_once(':')?;
    if hours.len() > 7
        || !hours.bytes().all(|byte| byte.is_ascii_digit())
        || !rest.ends_with(|c: char| c.is_ascii_digit())
    {
        return None;
    }
    let is_plain = rest.bytes().all(|byte| byte.is_ascii_digit() || b":.,".contains(&byte));
    let within_hour: Time = format!("00:{rest}").parse().ok().filter(|_| is_plain)?;
    Some(SignedDuration::from_hours(hours.parse().ok()?) + within_hour.duration_since(Time::midnight()))
}

/// A date in three parts, whose year has four digits.
fn date(text: &str) -> Option<Day> {
    let lower = text.to_lowercase();
    let parts = lower.split(|c: char| c.is_whitespace() || "-/.,".contains(c));
    let parts = parts.filter(|part| !part.is_empty() && position_by_start(&WEEKDAYS, part).is_none());
    let [first, second, third] = parts.collect_array()?;
    let is_name = |part: &str| position_by_start(&MONTHS, part).is_some();
    if first.len() == 4 && !is_name(first) {
        calendar_date(first, second, third).map(Day::Known)
    } else if is_name(first) {
        calendar_date(third, first, second).map(Day::Known)
    } else if is_name(second) || text.contains('.') {
        // Wherever dates are written with full stops, the day comes first.
        calendar_date(third, second, first).map(Day::Known)
    } else {
        let day_first = calendar_date(third, second, first);
        let month_first = calendar_date(third, first, second);
        day_first.or(month_first).map(|_| Day::Numeric { day_first, month_first })
    }
}

fn calendar_date(year: &str, month: &str, day: &str) -> Option<Date> {
    let month = match position_by_start(&MONTHS, month) {
        Some(position) => position as i8 + 1,
        None => month.parse().ok()?,
    };
    Date::new(year.parse().ok().filter(|_| year.len() == 4)?, month, day.parse().ok()?).ok()
}

/// The name that `word` spells out or abbreviates to three letters or more.
fn position_by_start(names: &[&str], word: &str) -> Option<usize> {
    names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
}

#[cfg(test)]
mod tests {
    use jiff::civil;

    use super::*;

    #[test]
    fn durations_are_read_in_every_usual_spelling() {
        for text in
            ["1:30", "01:30:00", "90 min", "90\u{a0}Min.", "1.5h", "1,5 h", "1h 30m", "PT1H30M", "0 days 01:30:00"]
        {
            assert_eq!(duration(text), Some(SignedDuration::from_mins(90)), "{text}");
        }
        assert_eq!(["2 days", "P2D", "48:00"].map(duration), [Some(SignedDuration::from_hours(48)); 3]);
        assert_eq!(["4M", "4 MB", "1:75", "1:5", "1:30 PM", "P1M", "-1:30", "long", ""].map(duration), [None; 9]);
    }

    #[test]
    fn moments_are_read_in_every_usual_spelling() {
        let half_past_one = SignedDuration::from_mins(13 * 60 + 30);
        for text in ["13:30", "1:30 PM", "1:30pm", "01:30:00\u{202f}p.m."] {
            assert_eq!(clock_time(text), Some(half_past_one), "{text}");
        }
        assert_eq!(["12 am", "12:00 PM"].map(|text| clock_time(text).unwrap().as_hours()), [0, 12]);
        for text in [
            "2027-03-04T13:30",
            "2027-03-04 13:30:00 UTC",
            "2027-03-04 13:30:00 +0100",
            "2027/3/4 1:30 PM",
            "04.03.2027 13:30",
            "Thu, 4 Mar 2027 13:30",
            "March 4, 2027, 1:30 pm",
        ] {
            let read = moment(text).unwrap();
            assert_eq!((read.day, read.since_midnight), (Day::Known(civil::date(2027, 3, 4)), half_past_one), "{text}");
        }
        assert_eq!(["13 pm", "20270304", "3/4/27", "31/31/2027", "2027-02-30", "9"].map(moment), [None; 6]);
    }
}
