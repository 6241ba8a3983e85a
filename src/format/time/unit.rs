//! The units in which bare numbers count time.

use jiff::SignedDuration;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Unit {
    Milliseconds,
    Seconds,
    #[default]
    Minutes,
    Hours,
    Days,
}

impl Unit {
    /// The unit with this name or abbreviation, as in the heading `Duration (h)`.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.trim().trim_end_matches('.').to_lowercase().as_str() {
            "ms" | "milliseconds" => Self::Milliseconds,
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Seconds,
            "min" | "mins" | "minute" | "minutes" => Self::Minutes,
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::Hours,
            "d" | "day" | "days" => Self::Days,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Milliseconds => "milliseconds",
            Self::Seconds => "seconds",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::Days => "days",
        }
    }

    pub fn length(self) -> SignedDuration {
        match self {
            Self::Milliseconds => SignedDuration::from_millis(1),
            Self::Seconds => SignedDuration::from_secs(1),
            Self::Minutes => SignedDuration::from_mins(1),
            Self::Hours => SignedDuration::from_hours(1),
            Self::Days => SignedDuration::from_hours(24),
        }
    }
}
