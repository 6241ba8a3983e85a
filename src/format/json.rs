//! Pieces of JSON text, and errors that point into them.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use serde_path_to_error::{Path, Segment};

use super::error::{excerpt, pointer_step};
use super::{Error, Place, limits};

/// Parses a piece of valid JSON that stands at `base`.
pub(super) fn parse_part<'a, T: Deserialize<'a>>(json: &'a str, base: &str) -> Result<T, Error> {
    // Tracking the path is slow, so it is done only to place an error.
    serde_json::from_str(json).or_else(|_| {
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json))
            .map_err(|error| wrong_type(error.inner()).at(Place::Pointer(format!("{base}{}", pointer(error.path())))))
    })
}

/// The name of a field, copied only if it has escapes.
#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Name<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// The members of an object in their order, with those that repeat a name.
pub(super) struct Members<'a>(pub Vec<(Name<'a>, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object such as {\"cpu\": 16}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// serde's complaint about a value, in our words.
pub(super) fn wrong_type(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    Error::invalid(match message.rsplit_once(", expected ") {
        Some((found, wanted)) => {
            format!("expected {wanted}, not {}", excerpt(found.split_once(": ").map_or(found, |(_, found)| found)))
        }
        None => message.into(),
    })
}

pub(super) fn pointer(path: &Path) -> String {
    let step = |segment: &Segment| match segment {
        Segment::Seq { index } => format!("/{index}"),
        Segment::Map { key } => pointer_step(key),
        Segment::Enum { .. } | Segment::Unknown => String::new(),
    };
    path.iter().map(step).collect()
}

#[inline]
pub(super) fn admit_nesting(json: &str) -> Result<(), Error> {
    if json.len() <= limits::NESTING.most {
        return Ok(());
    }
    let mut depth = 0usize;
    let mut in_string = false;
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !in_string => {
                depth += 1;
                limits::NESTING.admit(depth)?;
            }
            // A plan's file comes here before it is known to be JSON.
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
