//! What the heading of a column says about how its times are written.

use jiff::SignedDuration;

use super::dial::hours_and_minutes;
use super::unit::Unit;

/// The default is that of a heading that says nothing, and of a value outside a table.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::format) struct Notation {
    /// That of bare numbers.
    pub(super) unit: Option<Unit>,
    figures: Option<Figures>,
}

/// What the figures on either side of a colon count.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Figures {
    HoursFirst,
    MinutesFirst,
}

impl Notation {
    /// Reads the end of a heading such as `Duration (h)`, `duration_min` or `Length [mm:ss]`.
    pub fn of_heading(heading: &str) -> Self {
        let lower = heading.to_lowercase();
        let patterns = lower.split(|c: char| !c.is_alphanumeric() && c != ':').filter_map(|word| word.split_once(':'));
        let figures = patterns.filter(|(_, rest)| !rest.is_empty()).find_map(|(first, _)| match first {
            "m" | "mm" | "mmm" | "min" | "mins" | "minutes" => Some(Figures::MinutesFirst),
            "h" | "hh" | "hr" | "hrs" | "hours" => Some(Figures::HoursFirst),
            _ => None,
        });
        let last_word = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).skip(1).last();
        let is_plural = heading.ends_with("(s)") && !heading.ends_with(" (s)");
        let unit = match figures {
            Some(Figures::MinutesFirst) => Some(Unit::Minutes),
            _ => last_word.filter(|_| !is_plural).and_then(Unit::named),
        };
        Self { unit, figures }
    }

    /// The length of time in a cell such as `2:30`, if the heading says that it is minutes and seconds.
    pub(super) fn minutes_and_seconds(self, cell: &str) -> Option<SignedDuration> {
        let (minutes, seconds) = cell.split_once(':').filter(|_| self.figures == Some(Figures::MinutesFirst))?;
        let minutes = hours_and_minutes(&format!("{minutes}:00"))? / 60;
        Some(minutes + hours_and_minutes(&format!("0:00:{seconds}"))?)
    }

    /// What to tell about a duration that was read with its hours first, if the heading suggests otherwise.
    pub(super) fn doubt(self, cell: &str) -> Option<String> {
        let hours = || hours_and_minutes(cell).map(|time| time.as_hours());
        let cure = match (self.figures, self.unit) {
            // A spreadsheet makes 2:30:00 of a 2:30 that is typed into it.
            (Some(Figures::MinutesFirst), _) if cell.ends_with(":00") && hours()? > 0 => "write 0: before them",
            (None, Some(Unit::Minutes | Unit::Seconds)) if cell.matches(':').count() == 1 && hours().is_some() => {
                "put (mm:ss) in the heading"
            }
            _ => return None,
        };
        Some(format!("{cell:?} was read as hours and minutes; if it is minutes and seconds, {cure}"))
    }
}
