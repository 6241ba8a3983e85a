//! What follows a time to say whose clocks show it: an offset from UTC, the name of a zone, or both.

use std::fmt;

use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::format::Error;

/// The abbreviations that RFC 2822 defines, with their hours from UTC. Any other may stand for several zones.
const ABBREVIATIONS: [(&str, i8); 12] = [
    ("Z", 0),
    ("UT", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("EDT", -4),
    ("EST", -5),
    ("CDT", -5),
    ("CST", -6),
    ("MDT", -6),
    ("MST", -7),
    ("PDT", -7),
    ("PST", -8),
];

#[derive(Default)]
pub(super) struct Zone<'a> {
    pub offset: Option<Offset>,
    /// A name in the IANA database, such as `Europe/Paris`.
    pub name: Option<&'a str>,
    /// Such as `CET`. It counts only where there is no offset.
    abbreviation: Option<&'a str>,
}

impl<'a> Zone<'a> {
    pub fn new(offset: Option<Offset>, name: Option<&'a str>) -> Self {
        Self { offset, name, abbreviation: None }
    }

    /// Takes in a word such as `+0100`, `GMT+1`, `CET` or `[Europe/Paris]`. `None` if it is no such word.
    pub fn add(&mut self, word: &'a str) -> Option<()> {
        let signed = word.strip_prefix("UTC").or(word.strip_prefix("GMT")).unwrap_or(word);
        if let Some(offset) = numeric_offset(signed) {
            // Go writes the offset twice where a zone has no abbreviation.
            return (*self.offset.get_or_insert(offset) == offset).then_some(());
        }
        let bracketed = word.strip_prefix('[').and_then(|word| word.strip_suffix(']'));
        let is_a_name = word.contains('/') && word.starts_with(|c: char| c.is_ascii_uppercase());
        if bracketed.is_some() || is_a_name {
            return self.name.replace(bracketed.unwrap_or(word)).is_none().then_some(());
        }
        let is_an_abbreviation = word.len() <= 5 && word.bytes().all(|byte| byte.is_ascii_uppercase());
        (is_an_abbreviation && self.abbreviation.replace(word).is_none()).then_some(())
    }

    /// The offset from UTC when the zone's clocks show `local`, which is `None` if the date is in doubt.
    pub fn offset_at(&self, local: Option<DateTime>) -> Result<Option<Offset>, Error> {
        let Some(name) = self.name else { return self.stated_offset() };
        let zone = TimeZone::get(name).map_err(|_| {
            Error::invalid(format!("no time zone is called {name:?}; use a name such as Europe/Paris, or an offset"))
        })?;
        let local = local.ok_or_else(|| {
            Error::ambiguous("either the day or the month could come first; write dates with the year first")
        })?;
        match (zone.to_ambiguous_timestamp(local).offset(), self.offset) {
            (AmbiguousOffset::Gap { .. }, _) => {
                Err(Error::invalid(format!("the clocks in {name} skip that time, as they go forward; correct it")))
            }
            (AmbiguousOffset::Fold { before, after }, None) => Err(Error::ambiguous(format!(
                "the clocks in {name} show that time twice; add its offset, {} or {}",
                IsoOffset(before),
                IsoOffset(after)
            ))),
            (AmbiguousOffset::Fold { before, after }, Some(stated)) if stated == before || stated == after => {
                Ok(Some(stated))
            }
            (AmbiguousOffset::Unambiguous { offset }, stated) if stated.is_none_or(|stated| stated == offset) => {
                Ok(Some(offset))
            }
            _ => Err(Error::invalid(format!("the offset is not that of {name} at that time; correct or drop one"))),
        }
    }

    fn stated_offset(&self) -> Result<Option<Offset>, Error> {
        let (None, Some(abbreviation)) = (self.offset, self.abbreviation) else { return Ok(self.offset) };
        match ABBREVIATIONS.iter().find(|(known, _)| *known == abbreviation) {
            Some(&(_, hours)) => Ok(Some(Offset::constant(hours))),
            None => Err(Error::invalid(format!(
                "{abbreviation:?} may stand for several time zones; write an offset such as +01:00, \
                or a name such as Europe/Paris"
            ))),
        }
    }
}

/// Reads `+1`, `+01`, `+0100` or `-01:30`.
fn numeric_offset(text: &str) -> Option<Offset> {
    let figures = text.strip_prefix(['+', '-'])?;
    let compact = || if figures.len() == 4 { figures.split_at_checked(2) } else { Some((figures, "00")) };
    let (hours, minutes) = figures.split_once(':').or_else(compact)?;
    let count = |part: &str| part.parse::<u8>().ok().filter(|_| part.len() <= 2 && !part.starts_with('+'));
    let seconds = 3600 * i32::from(count(hours)?) + 60 * i32::from(count(minutes).filter(|&minutes| minutes < 60)?);
    Offset::from_seconds(if text.starts_with('-') { -seconds } else { seconds }).ok()
}

pub(super) struct IsoOffset(pub Offset);

impl fmt::Display for IsoOffset {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let minutes = self.0.seconds().abs() / 60;
        match self.0.signum() {
            0 => formatter.write_str("Z"),
            sign => write!(formatter, "{}{:02}:{:02}", if sign < 0 { '-' } else { '+' }, minutes / 60, minutes % 60),
        }
    }
}
