//! JSON requests, streamed straight into a [`Draft`] with no tree in between.
//!
//! The first pass tracks no position, which keeps it fast. Only when it fails does a second pass find the pointer.

mod items;
mod request;
mod shape;

use serde::de::{self, DeserializeOwned, DeserializeSeed};
use serde_json::error::Category;
use serde_path_to_error::{Path, Segment, Track};

use self::request::Body;
use self::shape::Expect;
use crate::format::draft::Draft;
use crate::format::error::{excerpt, pointer_step};
use crate::format::{Code, Error, Place, Schema};

/// The draft being filled, and the cause of the failure if it is one of ours: serde carries only text.
struct Reader {
    draft: Draft,
    failure: Option<Error>,
}

impl Reader {
    /// Runs one step on the draft, turning its error into one that stops serde.
    #[inline]
    fn apply<T, E: de::Error>(&mut self, step: impl FnOnce(&mut Draft) -> Result<T, Error>) -> Result<T, E> {
        step(&mut self.draft).map_err(|error| {
            self.failure = Some(error);
            E::custom("refused")
        })
    }
}

/// Whether the text starts as an object or a script's comment does, or as a list rather than a title in brackets.
pub(super) fn recognises(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), _) | (Some('/'), Some('/' | '*')) | (Some('['), None | Some('[' | ']' | '{' | '"' | '0'..='9'))
    )
}

pub(super) fn read(schema: &'static Schema, text: &str, to_verify: bool) -> Result<Draft, Error> {
    let start = || {
        let mut draft = Draft::new(schema);
        draft.content.origin.aliases = Some(Vec::new());
        (Reader { draft, failure: None }, serde_json::Deserializer::from_str(text))
    };
    let (mut reader, mut parser) = start();
    let Err(error) =
        Expect(Body { reader: &mut reader, to_verify }).deserialize(&mut parser).and_then(|()| parser.end())
    else {
        return Ok(reader.draft);
    };
    let Some(error) = reader.failure.take().or_else(|| is_about_data(&error).then(|| wrong_type(&error))) else {
        let detail = format!("the body is not valid JSON: {error}; mend it there");
        return Err(Error::new(Code::Malformed, detail).at(Place::Line(error.line())));
    };
    drop(reader);
    let ((mut reader, mut parser), mut track) = (start(), Track::new());
    let tracked = serde_path_to_error::Deserializer::new(&mut parser, &mut track);
    _ = Expect(Body { reader: &mut reader, to_verify }).deserialize(tracked);
    Err(error.at(Place::Pointer(pointer(&track.path()))))
}

/// Parses a piece of valid JSON that stands at `base`.
pub(in crate::format) fn parse_part<T: DeserializeOwned>(json: &str, base: &str) -> Result<T, Error> {
    serde_json::from_str(json).or_else(|_| {
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json))
            .map_err(|error| wrong_type(error.inner()).at(Place::Pointer(format!("{base}{}", pointer(error.path())))))
    })
}

/// serde_json counts a number that no float can hold as bad syntax, but it parses well enough.
fn is_about_data(error: &serde_json::Error) -> bool {
    error.classify() == Category::Data || error.to_string().starts_with("number out of range")
}

fn wrong_type(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    Error::invalid(match message.rsplit_once(", expected ") {
        Some((found, wanted)) => {
            format!("expected {wanted}, not {}", excerpt(found.split_once(": ").map_or(found, |(_, found)| found)))
        }
        None => message.into(),
    })
}

fn pointer(path: &Path) -> String {
    let step = |segment: &Segment| match segment {
        Segment::Seq { index } => format!("/{index}"),
        Segment::Map { key } => pointer_step(key),
        Segment::Enum { .. } | Segment::Unknown => String::new(),
    };
    path.iter().map(step).collect()
}
