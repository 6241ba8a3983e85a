//! Things that a request either names or only counts, such as its machines or its slots.

use std::sync::OnceLock;

use ahash::AHashMap;

use super::error::excerpt;
use super::spelling::{self, ByValue};
use super::{Code, Decimal, Error, Field, Id, Kind, limits};

/// At least one thing, each with a name of its own.
#[derive(Debug, Clone)]
pub(crate) enum Pool {
    /// This many, named 0, 1, and so on.
    Numbered(usize),
    Named {
        names: Vec<Id>,
        positions: AHashMap<Id, usize>,
        by_value: OnceLock<ByValue>,
    },
}

impl Pool {
    pub(super) fn numbered(field: &Field, text: &str) -> Result<Self, Error> {
        let count = Decimal::count(text).filter(|&count| count > 0).ok_or_else(|| {
            let (name, text) = (field.name, excerpt(text));
            Error::invalid(format!("{name} must be a whole number from 1 or a list of names, not {text}"))
        })?;
        Self::admit(field, count as usize).map(|()| Self::Numbered(count as usize))
    }

    fn admit(field: &Field, count: usize) -> Result<(), Error> {
        if field.kind == Kind::Slots { limits::SLOTS } else { limits::POOL }.admit(count)
    }

    pub(super) fn named(field: &Field, names: Vec<Id>) -> Result<Self, Error> {
        if names.is_empty() {
            return Err(Error::invalid(format!("{} is empty; name at least one, or leave it out", field.name)));
        }
        Self::admit(field, names.len())?;
        let mut positions = AHashMap::new();
        for (position, name) in names.iter().enumerate() {
            limits::ID_BYTES.admit(name.as_borrowed().text_len())?;
            if positions.insert(name.as_borrowed().into_name().to_owned(), position).is_some() {
                let detail = format!("{} has the name {} twice; give each its own", field.name, name.quoted());
                return Err(Error::new(Code::RepeatedId, detail));
            }
        }
        Ok(Self::Named { names, positions, by_value: OnceLock::new() })
    }

    /// Reads a parameter: `8`, or `left,right`.
    pub(super) fn of_text(field: &Field, text: &str) -> Result<Self, Error> {
        if text.trim().parse::<f64>().is_ok() {
            return Self::numbered(field, text.trim());
        }
        let names = text.split([',', ';']).map(str::trim).filter(|name| !name.is_empty());
        Self::named(field, names.map(|name| Id::of_word(name).to_owned()).collect())
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbered(count) => *count,
            Self::Named { names, .. } => names.len(),
        }
    }

    pub fn name(&self, position: usize) -> Id {
        match self {
            Self::Numbered(_) => Id::Natural(position as u64),
            Self::Named { names, .. } => names[position].clone(),
        }
    }

    pub fn position(&self, name: &Id) -> Option<usize> {
        let name = name.as_borrowed().into_name();
        match self {
            Self::Numbered(count) => {
                let number = match name {
                    Id::Natural(number) => number,
                    // A column that was saved as floats has `1.0` for 1.
                    Id::Text(text) | Id::Json(text) => Decimal::count(text)?,
                    Id::Negative(_) => return None,
                };
                usize::try_from(number).ok().filter(|at| at < count)
            }
            Self::Named { names, positions, by_value } => {
                let name = name.to_owned();
                let respelled = || by_value.get_or_init(|| ByValue::of(names.iter().cloned())).position(&name);
                positions.get(&name).copied().or_else(respelled)
            }
        }
    }

    /// Two of its names that may be meant as one.
    pub(super) fn look_alikes(&self) -> Option<[Id; 2]> {
        let Self::Named { names, positions, .. } = self else { return None };
        let texts = names
            .iter()
            .filter_map(|name| if let Id::Text(text) = name.as_borrowed().into_name() { Some(text) } else { None });
        spelling::look_alikes(texts, |name| positions.contains_key(&name.to_owned()))
    }

    /// The position of a name, or one that nothing has.
    pub fn position_or_gone(&self, name: Option<&Id>) -> u32 {
        name.and_then(|name| self.position(name)).map_or(u32::MAX, |position| position as u32)
    }

    /// What a chart calls one. A bare number would say nothing there.
    pub fn label(&self, kind: &str, position: usize) -> String {
        match self {
            Self::Numbered(_) => format!("{kind} {position}"),
            Self::Named { names, .. } => names[position].to_string(),
        }
    }

    /// The most bytes that one name takes in an answer, beyond those of an integer.
    pub fn longest_name(&self) -> usize {
        let Self::Named { names, .. } = self else { return 0 };
        names.iter().map(Id::written_len).max().unwrap_or(0)
    }
}
