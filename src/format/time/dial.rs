//! Times as a clock shows them, on a dial of 12 hours or of 24.

use jiff::SignedDuration;
use jiff::civil::Time;

const HALF_DAY: SignedDuration = SignedDuration::from_hours(12);

/// What the text of a clock time tells about its half of the day.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Dial {
    /// It has AM or PM.
    Twelve,
    /// It has an hour above 12, or a zero in front.
    TwentyFour,
    /// Such as `1:30`, which is read as in the morning.
    Either,
}

pub(in crate::format) fn is_clock_time(text: &str) -> bool {
    clock_time(text).is_some()
}

/// The time since midnight. On the 24-hour clock the hours may run on, as in `25:30` for a night shift.
pub(super) fn clock_time(text: &str) -> Option<(SignedDuration, Dial)> {
    let figures = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let suffix = text[figures.len()..].trim();
    if suffix.trim_matches('.').is_empty() {
        let shown = hours_and_minutes(figures)?;
        let is_open = shown.as_hours() <= 12 && !figures.starts_with('0');
        return Some((shown, if is_open { Dial::Either } else { Dial::TwentyFour }));
    }
    let start_of_half = start_of_half(suffix)?;
    let shown = hours_and_minutes(figures).or_else(|| hours_and_minutes(&format!("{figures}:00")))?;
    match shown.as_hours() {
        1..=11 => Some((start_of_half + shown, Dial::Twelve)),
        12 => Some((start_of_half + shown - HALF_DAY, Dial::Twelve)),
        _ => None,
    }
}

/// Reads `AM` or `p.m.`.
pub(super) fn start_of_half(word: &str) -> Option<SignedDuration> {
    match word.replace('.', "").to_lowercase().as_str() {
        "am" => Some(SignedDuration::ZERO),
        "pm" => Some(HALF_DAY),
        _ => None,
    }
}

/// `H:MM`, or `H:MM:SS` with perhaps a fraction of a second.
pub(super) fn hours_and_minutes(text: &str) -> Option<SignedDuration> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_times_are_read_on_either_dial() {
        for text in ["13:30", "1:30 PM", "1:30pm", "01:30:00\u{202f}p.m."] {
            assert_eq!(clock_time(text).unwrap().0, SignedDuration::from_mins(13 * 60 + 30), "{text}");
        }
        assert_eq!(["12 am", "12:00 PM"].map(|text| clock_time(text).unwrap().0.as_hours()), [0, 12]);
        assert_eq!(["13 pm", "9", "1:75"].map(clock_time), [None; 3]);
    }
}
