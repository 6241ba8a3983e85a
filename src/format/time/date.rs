//! Dates in three parts, whose year has four digits, with or without the day of the week.

use itertools::Itertools;
use jiff::civil::Date;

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

impl Day {
    /// Whether its day and its month could be swapped.
    pub fn is_swappable(self) -> bool {
        matches!(self, Self::Numeric { day_first: Some(one), month_first: Some(other) } if one != other)
    }

    /// The date, if the text alone tells it.
    pub fn date(self) -> Option<Date> {
        match self {
            Self::Known(date) => Some(date),
            Self::Numeric { day_first, month_first } if !self.is_swappable() => day_first.or(month_first),
            _ => None,
        }
    }

    /// The same without the readings that fall on another day of the week; `None` if all do.
    fn on(self, weekday: usize) -> Option<Self> {
        let fits = |date: &Date| date.weekday().to_monday_zero_offset() as usize == weekday;
        let Self::Numeric { day_first, month_first } = self else { return self.date().filter(fits).map(Self::Known) };
        let [day_first, month_first] = [day_first, month_first].map(|date| date.filter(fits));
        day_first.or(month_first).map(|_| Self::Numeric { day_first, month_first })
    }
}

/// A day, and whether the day of the week that is written beside it is another.
pub(super) fn date(text: &str) -> Option<(Day, bool)> {
    let lower = text.to_lowercase();
    let words = lower.split(|c: char| c.is_whitespace() || "-/.,".contains(c)).filter(|word| !word.is_empty());
    let weekday = words.clone().find_map(|word| position_by_start(&WEEKDAYS, word));
    let parts = words.filter(|word| position_by_start(&WEEKDAYS, word).is_none() && *word != "of");
    let day = in_order(parts.collect_array()?, has_full_stops(text))?;
    Some(match weekday.map(|weekday| day.on(weekday)) {
        Some(Some(fitting)) => (fitting, false),
        contradiction => (day, contradiction.is_some()),
    })
}

/// Whether figures are parted by full stops. The one that ends `Thu.` says nothing.
fn has_full_stops(text: &str) -> bool {
    let figures = text.trim_matches(|c: char| !c.is_ascii_digit());
    figures.contains('.')
}

fn in_order([first, second, third]: [&str; 3], has_full_stops: bool) -> Option<Day> {
    let is_name = |part: &str| position_by_start(&MONTHS, part).is_some();
    if first.len() == 4 && first.bytes().all(|byte| byte.is_ascii_digit()) {
        calendar_date(first, second, third).map(Day::Known)
    } else if is_name(first) {
        calendar_date(third, first, second).map(Day::Known)
    } else if is_name(second) || has_full_stops {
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
    let day = ["st", "nd", "rd", "th"].iter().find_map(|ordinal| day.strip_suffix(ordinal)).unwrap_or(day);
    Date::new(year.parse().ok().filter(|_| year.len() == 4)?, month, day.parse().ok()?).ok()
}

/// The name that `word` spells out or abbreviates to three letters or more.
fn position_by_start(names: &[&str], word: &str) -> Option<usize> {
    names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
}
