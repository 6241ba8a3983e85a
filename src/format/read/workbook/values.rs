//! The value of a cell as it would be typed into a table.

use std::borrow::Cow;

use calamine::{Data, ExcelDateTime};
use jiff::SignedDuration;

/// Spreadsheets count days from 1900 or 1904. A date in that first year is a clock time or a duration.
const FIRST_YEAR: f64 = 366.0;

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

pub(super) fn text(value: &Data) -> Cow<'_, str> {
    match value {
        Data::String(text) => text.into(),
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").into(),
        Data::Float(number) => number_text(*number).into(),
        Data::DateTime(time) => time_text(time).into(),
        // OpenDocument writes clock times as durations too.
        Data::DurationIso(text) => text.parse().map_or(text.into(), |elapsed| elapsed_text(elapsed).into()),
        other => other.to_string().into(),
    }
}

fn number_text(number: f64) -> String {
    // Spreadsheets show 15 digits, which hides what binary fractions add to 0.1 + 0.2.
    let shown = if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    shown.to_string()
}

fn time_text(time: &ExcelDateTime) -> String {
    if time.is_duration() || time.as_f64() < FIRST_YEAR {
        return elapsed_text(SignedDuration::from_millis((time.as_f64() * 86_400_000.0).round() as i64));
    }
    let (year, month, day, hour, minute, second, millis) = time.to_ymd_hms_milli();
    let fraction = if millis == 0 { String::new() } else { format!(".{millis:03}") };
    let text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}");
    text.trim_end_matches("T00:00:00").into()
}

/// `H:MM:SS`, which serves as a clock time and as a duration.
fn elapsed_text(elapsed: SignedDuration) -> String {
    let sign = if elapsed.is_negative() { "-" } else { "" };
    let (seconds, millis) = (elapsed.as_secs().unsigned_abs(), elapsed.subsec_millis().unsigned_abs());
    let fraction = if millis == 0 { String::new() } else { format!(".{millis:03}") };
    format!("{sign}{}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
