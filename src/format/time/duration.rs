//! Lengths of time as people and programs write them. A day has 24 hours.

use jiff::{SignedDuration, Span, SpanRelativeTo};

use super::dial::hours_and_minutes;
use crate::format::numbers::Convention;
use crate::format::{Code, Decimal, Error};

/// No duration is written with more bytes than this.
const LONGEST: usize = 100;
const DAY: SignedDuration = SignedDuration::from_hours(24);
const WEEK: SignedDuration = SignedDuration::from_hours(7 * 24);
const UNITS: [(SignedDuration, &[&str]); 8] = [
    (WEEK, &["w", "wk", "wks", "week", "weeks"]),
    (DAY, &["d", "day", "days"]),
    (SignedDuration::from_hours(1), &["h", "hr", "hrs", "hour", "hours"]),
    (SignedDuration::from_mins(1), &["m", "min", "mins", "minute", "minutes"]),
    (SignedDuration::from_secs(1), &["s", "sec", "secs", "second", "seconds"]),
    (SignedDuration::from_millis(1), &["ms", "msec", "msecs", "milli", "millis", "millisecond", "milliseconds"]),
    (
        SignedDuration::from_micros(1),
        &["us", "µs", "μs", "usec", "usecs", "µsec", "µsecs", "micro", "micros", "microsecond", "microseconds"],
    ),
    (SignedDuration::from_nanos(1), &["ns", "nsec", "nsecs", "nano", "nanos", "nanosecond", "nanoseconds"]),
];

pub(in crate::format) fn is_duration(text: &str) -> bool {
    // A label such as `3d` or `2h` is a room as often as a length of time.
    text.contains([':', ' ']) && text.starts_with(|c: char| c.is_ascii_digit()) && may_be_duration(text)
}

fn may_be_duration(text: &str) -> bool {
    !matches!(duration(text, Convention::default()), Ok(None))
}

/// The `1,5` of `1,5 h`, if it has a mark that may tell how the numbers beside it are written.
pub(in crate::format) fn first_amount(text: &str) -> Option<&str> {
    let amount = text[..text.find(char::is_alphabetic)?].trim();
    (amount.contains(['.', ',']) && may_be_duration(text)).then_some(amount)
}

/// Reads `1:30` (hours and minutes), `1:30:00`, `90 min`, `1.5 days` or `PT1H30M`. `None` if the text is no duration.
pub(super) fn duration(text: &str, convention: Convention) -> Result<Option<SignedDuration>, Error> {
    if text.len() > LONGEST {
        return Ok(None);
    }
    if let Some(elapsed) = hours_and_minutes(text) {
        return Ok(Some(elapsed));
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_negative = text.starts_with('-') || text.ends_with(" ago");
    let length = match unsigned.strip_prefix(['P', 'p']) {
        Some(period) => iso_8601(unsigned).or_else(|| fraction_of_days(period)),
        // `90 Min` and `1H 30M` are minutes, but `4M` is more likely megabytes.
        None if text.ends_with('M') && text.matches(char::is_alphabetic).count() == 1 => None,
        None => sum_of_terms(unsigned.trim_end_matches(" ago").to_lowercase().as_str(), convention)?,
    };
    Ok(length.map(|length| if is_negative { -length } else { length }))
}

fn iso_8601(text: &str) -> Option<SignedDuration> {
    text.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok()
}

/// What follows the `P` of `P1.5D` or `P0,5W`, which ISO 8601 allows and jiff does not.
fn fraction_of_days(period: &str) -> Option<SignedDuration> {
    let (amount, unit) = period.strip_suffix('D').zip(Some(DAY)).or(period.strip_suffix('W').zip(Some(WEEK)))?;
    amount_of(&amount.replace(',', "."), unit).ok()?
}

/// Amounts of ever shorter units, as in `1 day, 2 h 30 min`. A clock's figures may follow the days, as Python prints them.
fn sum_of_terms(mut rest: &str, convention: Convention) -> Result<Option<SignedDuration>, Error> {
    let mut terms = Vec::new();
    while let Some(at) = rest.find(char::is_alphabetic) {
        let (amount, tail) = rest.split_at(at);
        let (name, tail) = tail.split_at(tail.find(|c: char| !c.is_alphabetic()).unwrap_or(tail.len()));
        let is_shorter = |unit: SignedDuration| terms.last().is_none_or(|&(_, last)| unit < last);
        let Some(&(unit, _)) = UNITS.iter().find(|(unit, names)| names.contains(&name) && is_shorter(*unit)) else {
            return Ok(None);
        };
        terms.push((amount.trim(), unit));
        rest = tail.strip_prefix(['.', ',']).unwrap_or(tail).trim_start();
        rest = rest.strip_prefix("and ").unwrap_or(rest);
    }
    let mut total = match terms.last() {
        Some(_) if rest.is_empty() => Some(SignedDuration::ZERO),
        Some(&(_, unit)) if unit >= DAY => hours_and_minutes(rest),
        _ => None,
    };
    for (amount, unit) in terms {
        let Some(sum) = total else { break };
        total = amount_of(&convention.respell(amount)?, unit)?.map(|length| sum.saturating_add(length));
    }
    Ok(total)
}

/// `None` if the amount is no number from 0.
fn amount_of(amount: &str, unit: SignedDuration) -> Result<Option<SignedDuration>, Error> {
    let amount = match Decimal::finely(amount) {
        Ok(number) if !amount.starts_with(['+', '-']) => number,
        Err(error) if error.code == Code::Overflow => return Err(error),
        _ => return Ok(None),
    };
    Ok(Some(SignedDuration::try_from_nanos_i128(amount.times(unit.as_nanos())).unwrap_or(SignedDuration::MAX)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::numbers::Mark;

    fn minutes(text: &str) -> Option<f64> {
        duration(text, Convention::default()).unwrap().map(|length| length.as_secs_f64() / 60.0)
    }

    #[test]
    fn durations_are_read_in_every_usual_spelling() {
        for text in [
            "1:30",
            "01:30:00",
            "90 min",
            "90\u{a0}Min.",
            "1.5h",
            "1,5 h",
            "1h 30m",
            "1H30M",
            "1 hour and 30 minutes",
            "5 400 s",
            "PT1H30M",
            "0 days 01:30:00",
            ".0625 d",
        ] {
            assert_eq!(minutes(text), Some(90.0), "{text}");
        }
        assert_eq!(["1.5 days", "P1.5D", "36:00", "1 day, 12:00:00", "1d12h"].map(minutes), [Some(2160.0); 5]);
        assert_eq!(["-2 h", "2 h ago", "-PT2H"].map(minutes), [Some(-120.0); 3]);
        for text in ["4M", "4 MB", "1:75", "1:5", "1:30 PM", "P1M", "-1:30", "long", "", "h", "1h 2h", "1h -5m", "1h30"]
        {
            assert_eq!(minutes(text), None, "{text}");
        }
    }

    #[test]
    fn an_amount_with_three_figures_after_a_comma_needs_the_mark() {
        let read = |mark| duration("1,440 min", Convention::of(mark)).map(|length| length.unwrap().as_millis());
        assert_eq!([Mark::Point, Mark::Comma].map(|mark| read(Some(mark)).unwrap()), [86_400_000, 86_400]);
        assert_eq!(read(None).unwrap_err().code, Code::AmbiguousFormat);
    }
}
