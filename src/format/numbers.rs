//! Numbers as people write them: with a decimal point or comma, and perhaps with their thousands set apart.

use itertools::Itertools;

use super::error::excerpt;
use super::{Code, Decimal, Error};

/// The decimal mark. Whichever it is, the other may stand between thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What settles a number such as `1,250`, which could be read with either mark.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Convention {
    /// The one that the caller names, or that other numbers show.
    pub mark: Option<Mark>,
    /// Whether `1.250` is in doubt too, failing that.
    pub doubts_points: bool,
}

impl Convention {
    pub fn of(mark: Option<Mark>) -> Self {
        Self { mark, doubts_points: false }
    }

    pub fn number(self, text: &str) -> Result<Decimal, Error> {
        self.respell(text)?.parse()
    }

    /// The number with a decimal point and nothing between its thousands. Any other text stays as it is.
    pub fn respell(self, text: &str) -> Result<String, Error> {
        let mark = self.mark.or((!self.doubts_points && text.contains('.')).then_some(Mark::Point));
        match ([Mark::Point, Mark::Comma].map(|mark| plain(text, mark)), mark) {
            ([Some(point), Some(comma)], None) if point != comma => Err(Error::ambiguous(format!(
                "{:?} could be {point} or {comma}; set ?decimal=point or ?decimal=comma",
                excerpt(text)
            ))),
            ([_, Some(plain)], Some(Mark::Comma)) | ([Some(plain), _] | [_, Some(plain)], _) => Ok(plain),
            ([None, None], _) => Ok(text.into()),
        }
    }
}

pub(super) fn is_number(text: &str) -> bool {
    let is_valid =
        |plain: String| plain.parse().map_or_else(|error: Error| error.code == Code::Overflow, |_: Decimal| true);
    text.parse::<i64>().is_ok()
        || [Mark::Point, Mark::Comma].into_iter().filter_map(|mark| plain(text, mark)).any(is_valid)
}

/// Whether a number that parses as it stands, such as `1.250`, would be another one under a decimal comma.
pub(super) fn needs_mark(text: &str) -> bool {
    text.len() > 4 && text.as_bytes()[text.len() - 4] == b'.' && plain(text, Mark::Comma).is_some()
}

/// The mark of all those cells that can be read one way only, if they agree.
pub(super) fn shown_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Mark> {
    let shown = |cell: &str| {
        [Mark::Point, Mark::Comma].into_iter().filter(|&mark| plain(cell, mark).is_some()).exactly_one().ok()
    };
    cells.filter(|cell| cell.contains(['.', ',']) && is_number(cell)).filter_map(shown).all_equal_value().ok()
}

/// The text with a decimal point and nothing between its thousands, if it is well formed under this mark.
fn plain(text: &str, mark: Mark) -> Option<String> {
    let (mark, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (sign, text) = text.strip_prefix(['-', '−']).map_or(("", text), |rest| ("-", rest));
    let (whole, fraction) = text.split_once(mark).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let is_leading = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    let is_grouped = groups.len() == 1
        || is_leading(groups[0])
            && groups[1..].iter().all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    let fraction = fraction.map(|fraction| format!(".{fraction}")).unwrap_or_default();
    (is_grouped && !fraction.get(1..).is_some_and(|digits| digits.contains([mark, other])))
        .then(|| format!("{sign}{}{fraction}", groups.concat()))
}
