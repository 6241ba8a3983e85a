//! Names that are probably not what they seem: two spellings of one name, and placeholders for no name.

use std::borrow::Cow;

use ahash::AHashMap;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::{Decimal, Id, time};

/// What spreadsheets, data frames and people write in a cell that has no value, in lower case.
const PLACEHOLDERS: &[&str] =
    &["", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "none", "null", "nil", "tbd", "tba"];

/// What a spreadsheet saves for a formula that fails.
const ERRORS: &[&str] = &["#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

pub(super) fn is_placeholder(name: &str) -> bool {
    PLACEHOLDERS.iter().chain(ERRORS).any(|placeholder| placeholder.eq_ignore_ascii_case(name.trim()))
}

/// Two of the names that differ only in capitals, blanks, a full stop at the end, the encoding of their letters, or the way in
/// which one number is written. `contains` says whether an id is among the names.
pub(super) fn look_alikes<'a>(
    names: impl Iterator<Item = &'a str>,
    contains: impl Fn(&Id<&str>) -> bool,
) -> Option<[Id; 2]> {
    // Of two look-alikes at least one is not in plain form, so only such names need remembering.
    let mut spellings = AHashMap::new();
    for name in names {
        let plain = plain_form(name);
        let twin = Id::of_word(&plain);
        if twin == Id::Text(name) {
            continue;
        }
        if contains(&twin) {
            return Some([twin.to_owned(), Id::Text(name.into())]);
        }
        if let Some(other) = spellings.insert(plain, name) {
            return Some([other, name].map(|name| Id::Text(name.into())));
        }
    }
    None
}

fn plain_form(name: &str) -> Cow<'_, str> {
    let name = name.trim().trim_end_matches('.');
    // Data frames write 7 as 7.0 in a column that has gaps, and spreadsheets drop the zeros of 007.
    if let Ok(number) = name.strip_suffix(".0").unwrap_or(name).parse::<u64>() {
        return number.to_string().into();
    }
    if !name.is_ascii() || name.contains('\t') || name.contains("  ") {
        name.nfkc().flat_map(char::to_lowercase).collect::<String>().split_whitespace().join(" ").into()
    } else if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        name.to_ascii_lowercase().into()
    } else {
        name.into()
    }
}

/// The number, the date or the time that a spreadsheet may make of a name, each in one spelling. Mostly there is none, and
/// `3/4/2027` has two.
pub(super) fn values_of(name: &str) -> Vec<String> {
    match name.trim().parse::<Decimal>() {
        Ok(number) if number.was_rounded() => Vec::new(),
        Ok(number) => vec![number.to_string()],
        Err(_) => time::readings(name.trim()),
    }
}

/// Finds a name among others by its value, once a spreadsheet has respelled it.
#[derive(Debug, Clone)]
pub(crate) struct ByValue(AHashMap<String, Option<usize>>);

impl ByValue {
    pub fn of(names: impl Iterator<Item = Id>) -> Self {
        let mut positions = AHashMap::new();
        for (position, name) in names.enumerate() {
            for key in Self::keys(&name) {
                positions.entry(key).and_modify(|only| *only = None).or_insert(Some(position));
            }
        }
        Self(positions)
    }

    /// `None` where several names would do.
    pub fn position(&self, name: &Id) -> Option<usize> {
        *Self::keys(name).iter().filter_map(|key| self.0.get(key)).all_equal_value().ok()?
    }

    /// A name that has no value only loses its type and the spaces round it.
    fn keys(name: &Id) -> Vec<String> {
        let text = name.to_string();
        let mut keys = values_of(&text);
        keys.extend(keys.is_empty().then(|| text.trim().into()));
        keys
    }
}

/// Whether a cell with this text is written after an apostrophe, which reading a plan takes off again. That is so if a
/// spreadsheet would run it, or if it would pass for such a guarded text.
pub(super) fn needs_a_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let first = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control()).chars().next();
    first.is_some_and(|first| "=+-@＝＋－＠".contains(first)) || text.starts_with(['\t', '\r', '\n'])
}
