//! The caller's names for vertices and edges, and the way from a name to a dense index.

use std::fmt;
use std::sync::Arc;

use ahash::{AHashMap, RandomState};
use indexmap::{Equivalent, IndexSet};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;
use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::{ArrayBuilder, ObjectBuilder, OneOfBuilder, RefOr, Type};

use super::error::excerpt;
use super::json::admit_nesting;
use super::{Error, limits};

/// What an id may be, for messages.
pub(super) const EXPECTED: &str = "an id: a string, a number or a list of those";

/// A name, echoed back as it came. `1` and `"1"` are different ids.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Id<Text = Arc<str>> {
    Natural(u64),
    Negative(i64),
    Text(Text),
    /// A list or a decimal, as compact JSON. networkx writes tuples and floats so.
    Json(Text),
}

impl<'a> Id<&'a str> {
    /// The id that a word in a text file stands for: an integer if it is written as one would be, so `007` stays text.
    pub fn of_word(word: &'a str) -> Self {
        let digits = word.strip_prefix('-').unwrap_or(word);
        let plain = word == "0" || digits.starts_with(|first| matches!(first, '1'..='9'));
        let integer = || word.parse().map(Self::Natural).or_else(|_| word.parse().map(Self::Negative)).ok();
        plain.then(integer).flatten().unwrap_or(Self::Text(word))
    }

    /// The id as the name of a resource, a family or a machine, where `"1"` is `1`: an object's keys are always text.
    pub fn into_name(self) -> Self {
        if let Self::Text(word) = self { Self::of_word(word) } else { self }
    }

    pub fn to_owned(&self) -> Id {
        match *self {
            Self::Natural(number) => Id::Natural(number),
            Self::Negative(number) => Id::Negative(number),
            Self::Text(text) => Id::Text(text.into()),
            Self::Json(json) => Id::Json(json.into()),
        }
    }

    /// The bytes that it takes beyond those of an integer.
    #[inline]
    pub fn text_len(&self) -> usize {
        if let Self::Text(text) | Self::Json(text) = self { text.len() } else { 0 }
    }
}

impl Id {
    /// The id that a valid piece of JSON stands for.
    pub(crate) fn of_json(json: &str) -> Result<Self, Error> {
        let parsed = match json.as_bytes().first() {
            Some(b'"') => serde_json::from_str(json).ok().map(|text: String| Self::Text(text.into())),
            Some(b'-' | b'0'..=b'9') => {
                let integer = json.parse().map(Self::Natural).or_else(|_| json.parse().map(Self::Negative));
                Some(integer.unwrap_or_else(|_| Self::Json(json.into())))
            }
            Some(b'[') => {
                limits::ID_BYTES.admit(json.bytes().filter(|byte| !byte.is_ascii_whitespace()).count())?;
                admit_nesting(json)?;
                compact(json).map(|json| Self::Json(json.into()))
            }
            _ => None,
        };
        parsed.ok_or_else(|| Error::invalid(format!("expected {EXPECTED}, not {}", excerpt(json))))
    }

    pub fn as_borrowed(&self) -> Id<&str> {
        match self {
            Self::Natural(number) => Id::Natural(*number),
            Self::Negative(number) => Id::Negative(*number),
            Self::Text(text) => Id::Text(text),
            Self::Json(json) => Id::Json(json),
        }
    }

    /// The most bytes that it takes in an answer, beyond those of an integer. Escaping makes some characters longer.
    pub fn written_len(&self) -> usize {
        let (Self::Text(text) | Self::Json(text)) = self else { return 0 };
        text.len() + 5 * text.bytes().filter(|byte| byte.is_ascii_control() || b"\"\\".contains(byte)).count()
    }

    /// The id for a message: text is quoted and cut short.
    pub fn quoted(&self) -> String {
        match self {
            Self::Text(text) => format!("{:?}", excerpt(text)),
            other => excerpt(&other.to_string()),
        }
    }
}

/// A list in its one shortest spelling, so that equal lists are equal ids. Objects have no place in it.
fn compact(json: &str) -> Option<String> {
    match json.as_bytes().first()? {
        b'[' => {
            let members: Vec<&RawValue> = serde_json::from_str(json).ok()?;
            let members: Vec<String> = members.iter().map(|member| compact(member.get())).collect::<Option<_>>()?;
            Some(format!("[{}]", members.join(",")))
        }
        b'"' => serde_json::to_string(&serde_json::from_str::<String>(json).ok()?).ok(),
        b'{' => None,
        _ => Some(json.into()),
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
            Self::Text(text) | Self::Json(text) => text.fmt(formatter),
        }
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Natural(number) => serializer.serialize_u64(*number),
            Self::Negative(number) => serializer.serialize_i64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Json(json) => {
                serde_json::from_str::<&RawValue>(json).map_err(ser::Error::custom)?.serialize(serializer)
            }
        }
    }
}

/// Reads the id's own text, which a float would blur. So it works on borrowed JSON only.
impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::of_json(<&RawValue>::deserialize(deserializer)?.get()).map_err(de::Error::custom)
    }
}

impl utoipa::PartialSchema for Id {
    fn schema() -> RefOr<utoipa::openapi::Schema> {
        let [text, number] = [Type::String, Type::Number].map(|kind| ObjectBuilder::new().schema_type(kind));
        let list = ArrayBuilder::new().items(ObjectBuilder::new().schema_type(SchemaType::AnyValue));
        let about = "A string or an integer; or a decimal or a list, as networkx writes floats and tuples.";
        OneOfBuilder::new().item(text).item(number).item(list).description(Some(about)).into()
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
#[derive(Debug, Clone, Default)]
pub(crate) struct Names(IndexSet<Id, RandomState>);

impl Names {
    #[inline]
    pub fn intern(&mut self, id: Id<&str>) -> Key {
        self.find(&id).unwrap_or_else(|| FIRST_INTERNED + self.0.insert_full(id.to_owned()).0 as Key)
    }

    #[inline]
    pub fn find(&self, id: &Id<&str>) -> Option<Key> {
        match *id {
            Id::Natural(small) if small < FIRST_INTERNED.into() => Some(small as Key),
            _ => self.0.get_index_of(id).map(|at| FIRST_INTERNED + at as Key),
        }
    }

    #[inline]
    pub fn id(&self, key: Key) -> Id {
        key.checked_sub(FIRST_INTERNED).map_or(Id::Natural(key.into()), |at| self.0[at as usize].clone())
    }

    /// The ids that are strings.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|id| if let Id::Text(text) = id { Some(&**text) } else { None })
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

    pub(super) fn contains(&self, id: &Id<&str>) -> bool {
        self.names.find(id).is_some_and(|key| self.position_of_key(key).is_some())
    }

    /// Those of the ids that are strings.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        let keys = (FIRST_INTERNED..).zip(&self.names.0).filter(|&(key, _)| self.position_of_key(key).is_some());
        keys.filter_map(|(_, id)| if let Id::Text(text) = id { Some(&**text) } else { None })
    }

    #[inline]
    pub fn get(&self, position: usize) -> Id {
        self.names.id(self.keys[position])
    }

    /// The id behind any key of the request, be it one of these or not.
    pub(super) fn of_key(&self, key: Key) -> Id {
        self.names.id(key)
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The ids at some positions.
    pub fn of(&self, positions: &[u32]) -> Vec<Id> {
        positions.iter().map(|&position| self.get(position as usize)).collect()
    }

    /// The bytes that the id at a position takes in an answer, beyond those of an integer.
    pub fn written_len(&self, position: usize) -> usize {
        self.keys[position].checked_sub(FIRST_INTERNED).map_or(0, |at| self.names.0[at as usize].written_len())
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
