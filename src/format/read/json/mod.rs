//! JSON requests, streamed straight into a [`Draft`] with no tree in between.
//!
//! The first pass tracks no position, which keeps it fast. Only when it fails does a second pass find the pointer.

mod items;
mod request;
mod shape;

use serde::de::{self, DeserializeSeed};
use serde_json::error::Category;
use serde_path_to_error::Track;

use self::request::Body;
use self::shape::Expect;
use crate::format::draft::Draft;
use crate::format::json::{pointer, wrong_type};
use crate::format::{Error, Place};

/// The draft being filled, and the cause of the failure if it is one of ours: serde carries only text.
struct Reader {
    draft: Draft,
    failure: Option<Error>,
    /// Whether some id is a list or a decimal. Those are read from their own text, which is slower.
    has_rare_ids: bool,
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

    /// Stops serde at the first rare id, for the body to be read again in the way that keeps such ids as they came.
    fn start_again<E: de::Error>(&mut self) -> E {
        self.has_rare_ids = true;
        E::custom("a rare id")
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

pub(super) fn read(draft: &mut Draft, text: &str, to_verify: bool) -> Result<(), Error> {
    let before = draft.clone();
    let start = |has_rare_ids| {
        (Reader { draft: before.clone(), failure: None, has_rare_ids }, serde_json::Deserializer::from_str(text))
    };
    let mut has_rare_ids = false;
    let (error, failure) = loop {
        let (mut reader, mut parser) = start(has_rare_ids);
        match Expect(Body { reader: &mut reader, to_verify }).deserialize(&mut parser).and_then(|()| parser.end()) {
            Ok(()) => {
                *draft = reader.draft;
                return Ok(());
            }
            Err(_) if reader.has_rare_ids && !has_rare_ids => has_rare_ids = true,
            Err(error) => {
                draft.content.places.aliases = reader.draft.content.places.aliases;
                break (error, reader.failure);
            }
        }
    };
    let Some(error) = failure.or_else(|| is_about_data(&error).then(|| wrong_type(&error))) else {
        let detail = format!("the body is not valid JSON: {error}; mend it there");
        return Err(Error::malformed(detail).at(Place::Line(error.line())));
    };
    let (mut reader, mut parser) = start(has_rare_ids);
    let mut track = Track::new();
    let tracked = serde_path_to_error::Deserializer::new(&mut parser, &mut track);
    _ = Expect(Body { reader: &mut reader, to_verify }).deserialize(tracked);
    Err(error.at(Place::Pointer(pointer(&track.path()))))
}

/// serde_json counts a number that no float can hold as bad syntax, but it parses well enough.
fn is_about_data(error: &serde_json::Error) -> bool {
    error.classify() == Category::Data || error.to_string().starts_with("number out of range")
}
