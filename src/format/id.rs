//! The caller's names for vertices and edges, and the way from a name to a dense index.

use std::fmt;
use std::sync::Arc;

use ahash::{AHashMap, RandomState};
use indexmap::{Equivalent, IndexSet};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use utoipa::openapi::{ObjectBuilder, OneOfBuilder, RefOr, Type};

use super::error::excerpt;

/// A string or an integer, echoed back as it came. `1` and `"1"` are different ids.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Id<Text = Arc<str>> {
    Natural(u64),
    Negative(i64),
    Text(Text),
}

impl<'a> Id<&'a str> {
    /// The id that a word in a text file stands for: an integer if it is written as one would be, so `007` stays text.
    pub fn of_word(word: &'a str) -> Self {
        let digits = word.strip_prefix('-').unwrap_or(word);
        let plain = word == "0" || digits.starts_with(|first| matches!(first, '1'..='9'));
        let integer = || word.parse().map(Self::Natural).or_else(|_| word.parse().map(Self::Negative)).ok();
        plain.then(integer).flatten().unwrap_or(Self::Text(word))
    }

    pub fn to_owned(&self) -> Id {
        match *self {
            Self::Natural(number) => Id::Natural(number),
            Self::Negative(number) => Id::Negative(number),
            Self::Text(text) => Id::Text(text.into()),
        }
    }
}

impl Id {
    pub fn as_borrowed(&self) -> Id<&str> {
        match self {
            Self::Natural(number) => Id::Natural(*number),
            Self::Negative(number) => Id::Negative(*number),
            Self::Text(text) => Id::Text(text),
        }
    }

    /// The id for a message: text is quoted and cut short.
    pub fn quoted(&self) -> String {
        match self {
            Self::Text(text) => format!("{:?}", excerpt(text)),
            number => number.to_string(),
        }
    }
}

impl Equivalent<Id> for Id<&str> {
    fn equivalent(&self, other: &Id) -> bool {
        *self == other.as_borrowed()
    }
}

impl fmt::Display for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Natural(number) => number.fmt(formatter),
            Self::Negative(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Natural(number) => serializer.serialize_u64(*number),
            Self::Negative(number) => serializer.serialize_i64(*number),
            Self::Text(text) => serializer.serialize_str(text),
        }
    }
}

/// Hands the id that it reads to a function, without copying its text.
pub(crate) struct WithId<F>(pub F);

impl<T, F: FnOnce(Id<&str>) -> T> Visitor<'_> for WithId<F> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an id: a string or an integer")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        Ok(self.0(Id::Natural(number)))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        Ok(self.0(u64::try_from(number).map_or(Id::Negative(number), Id::Natural)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        Ok(self.0(Id::Text(text)))
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WithId(|id: Id<&str>| id.to_owned()))
    }
}

impl utoipa::PartialSchema for Id {
    fn schema() -> RefOr<utoipa::openapi::Schema> {
        let [text, integer] = [Type::String, Type::Integer].map(|kind| ObjectBuilder::new().schema_type(kind));
        OneOfBuilder::new().item(text).item(integer).description(Some("A string or an integer.")).into()
    }
}

impl utoipa::ToSchema for Id {
    fn name() -> std::borrow::Cow<'static, str> {
        "Id".into()
    }
}

/// An id in four bytes: a small integer stands for itself, anything else for its place in [`Names`].
pub(crate) type Key = u32;
const FIRST_INTERNED: Key = 1 << 31;

/// The ids that do not fit in a [`Key`], each stored once.
#[derive(Debug, Default)]
pub(crate) struct Names(IndexSet<Id, RandomState>);

impl Names {
    #[inline]
    pub fn intern(&mut self, id: Id<&str>) -> Key {
        self.find(&id).unwrap_or_else(|| FIRST_INTERNED + self.0.insert_full(id.to_owned()).0 as Key)
    }

    #[inline]
    fn find(&self, id: &Id<&str>) -> Option<Key> {
        match *id {
            Id::Natural(small) if small < FIRST_INTERNED.into() => Some(small as Key),
            _ => self.0.get_index_of(id).map(|at| FIRST_INTERNED + at as Key),
        }
    }

    #[inline]
    pub fn id(&self, key: Key) -> Id {
        key.checked_sub(FIRST_INTERNED).map_or(Id::Natural(key.into()), |at| self.0[at as usize].clone())
    }
}

/// The ids of the vertices, or of the edges, in input order.
#[derive(Debug, Clone)]
pub(crate) struct Ids {
    names: Arc<Names>,
    keys: Vec<Key>,
    /// This many keys at the front count up by one, as they mostly do, and need no table.
    consecutive: usize,
    positions: AHashMap<Key, u32>,
}

impl Ids {
    pub(crate) fn new(names: Arc<Names>) -> Self {
        Self { names, keys: Vec::new(), consecutive: 0, positions: AHashMap::new() }
    }

    /// Adds an id that is not here yet, and returns its position.
    pub(crate) fn push(&mut self, key: Key) -> usize {
        let position = self.keys.len();
        if self.consecutive == position && self.keys.last().is_none_or(|&last| last + 1 == key) {
            self.consecutive += 1;
        } else {
            self.positions.insert(key, position as u32);
        }
        self.keys.push(key);
        position
    }

    #[inline]
    pub(crate) fn position_of_key(&self, key: Key) -> Option<usize> {
        let offset = key.wrapping_sub(*self.keys.first()?) as usize;
        if offset < self.consecutive { Some(offset) } else { self.positions.get(&key).map(|&at| at as usize) }
    }

    pub fn position(&self, id: &Id) -> Option<usize> {
        self.position_of_key(self.names.find(&id.as_borrowed())?)
    }

    #[inline]
    pub fn get(&self, position: usize) -> Id {
        self.names.id(self.keys[position])
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The ids at some positions.
    pub fn of(&self, positions: &[u32]) -> Vec<Id> {
        positions.iter().map(|&position| self.get(position as usize)).collect()
    }

    /// The bytes of all ids that are text.
    pub(crate) fn text_bytes(&self) -> usize {
        self.names.0.iter().map(|id| if let Id::Text(text) = id { text.len() } else { 0 }).sum()
    }

    /// Says that `id` is none of these, and spots the same id in the other type.
    pub(crate) fn explain_unknown(&self, id: &Id) -> String {
        let word = id.to_string();
        let twins = [Id::of_word(&word).to_owned(), Id::Text(word.as_str().into())];
        match twins.iter().find(|twin| self.position(twin).is_some()) {
            Some(twin) => {
                format!("no vertex has the id {}; write it as {}, as the vertex does", id.quoted(), twin.quoted())
            }
            None => format!("no vertex has the id {}; add that vertex or correct the id", id.quoted()),
        }
    }
}
