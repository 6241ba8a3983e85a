//! The words that a heading may be, and those that the caller gives to headings of their own.

use itertools::Itertools;

use crate::format::error::excerpt;
use crate::format::{Code, Error, Items, Schema};

/// A known heading, as the manual spells it.
pub(super) type Word = &'static str;

pub(super) const IGNORE: Word = "ignore";
pub(super) const WEIGHTS: &[Word] = &["weight", "duration", "size"];
pub(super) const CONFLICTS: &[Word] = &["conflicts", "conflict"];
pub(super) const RESOURCES: &[Word] = &["resources", "resource"];
/// These are the id, unless there is a column for that.
pub(super) const NAMES: &[Word] = &["name", "job", "task", "vertex", "node"];
/// These mean something only in pairs, since they are everyday words. The first of each list is the field's own name.
pub(super) const SOURCES: &[Word] = &["source", "src", "from", "sender", "origin"];
pub(super) const TARGETS: &[Word] = &["target", "destination", "dest", "dst", "to", "receiver"];
pub(super) const STARTS: &[Word] = &["start", "begin", "start_time", "begin_time", "start_at", "start_date"];
pub(super) const ENDS: &[Word] = &["end", "finish", "end_time", "finish_time", "end_at", "end_date"];
/// These mean something only beside another known heading.
const COMPANIONS: &[Word] = &["span", "offset", "date"];

pub(super) struct Vocabulary {
    pub schema: &'static Schema,
    /// The words that make a line a header. A heading that narrowly misses one is taken for a slip of the hand.
    pub field_names: Vec<Word>,
    /// Every word, after its normal form.
    words: Vec<(String, Word)>,
    /// The parameter `columns`: headings, or positions from 1, with their words.
    named: Vec<(String, Word)>,
}

impl Vocabulary {
    pub fn new(schema: &'static Schema, columns: Option<&str>) -> Result<Self, Error> {
        let mut field_names = [&["id", "source", "target"], WEIGHTS].concat();
        let mut others = [SOURCES, TARGETS].concat();
        if schema.items == Items::Vertices {
            field_names.extend([CONFLICTS, RESOURCES].concat());
            if schema.has_spans() {
                field_names.extend(["lower", "upper"]);
            }
            field_names.extend(schema.vertex_fields.iter().map(|field| field.name));
            others.extend([NAMES, STARTS, ENDS, COMPANIONS].concat());
        }
        let words = field_names.iter().chain(&others).map(|&word| (normal_form(word), word)).collect();
        let mut vocabulary = Self { schema, field_names, words, named: Vec::new() };
        if let Some(columns) = columns {
            vocabulary.named = vocabulary.parse_columns(columns)?;
        }
        Ok(vocabulary)
    }

    /// Reads `Exam:id,Student:resources`. A heading may hold commas and colons itself.
    fn parse_columns(&self, columns: &str) -> Result<Vec<(String, Word)>, Error> {
        let mut named = Vec::new();
        let mut pending = String::new();
        for piece in columns.split_inclusive(',') {
            pending += piece;
            let Some((_, field)) = piece.trim_end_matches(',').rsplit_once(':') else { continue };
            let word = if field.trim() == IGNORE { Some(IGNORE) } else { self.word(field) };
            let Some(word) = word else {
                let spans: &[Word] = if self.schema.has_spans() { &["start", "end", "span"] } else { &[] };
                let choices = self.field_names.iter().chain(spans).chain(&[IGNORE]).copied().unique();
                return Err(Error::unknown(Code::UnknownField, "field in ?columns=", field.trim(), choices));
            };
            let heading = pending.rsplit_once(':').map_or("", |(heading, _)| heading);
            named.push((heading.trim().to_owned(), word));
            pending.clear();
        }
        if !pending.trim().is_empty() {
            let piece = excerpt(&pending);
            return Err(Error::invalid(format!("{piece:?} has no field; write ?columns=HEADING:FIELD,HEADING:FIELD")));
        }
        Ok(named)
    }

    /// The word that a heading is by itself.
    pub fn word(&self, heading: &str) -> Option<Word> {
        if !heading.bytes().any(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        let heading = normal_form(heading);
        self.words.iter().find(|(normal, _)| *normal == heading).map(|&(_, word)| word)
    }

    /// Whether a heading is a word, or one that the caller names.
    pub fn knows(&self, heading: &str) -> bool {
        let normal = normal_form(heading);
        self.word(heading).is_some()
            || !normal.is_empty() && self.named.iter().any(|(name, _)| normal_form(name) == normal)
    }

    pub fn has_named_columns(&self) -> bool {
        !self.named.is_empty()
    }

    /// Whether the caller names a column by its heading, so that the table must have a header.
    pub fn has_named_headings(&self) -> bool {
        self.named.iter().any(|(heading, _)| heading.parse::<usize>().is_err())
    }

    /// For each heading the word that the caller gives it; or an error for a name that is not among them.
    pub fn named_words(&self, headings: &[String]) -> Result<Vec<Option<Word>>, Error> {
        let mut words = vec![None; headings.len()];
        for (name, word) in &self.named {
            let normal = normal_form(name);
            let mut columns = headings.iter().positions(|heading| heading == name).collect_vec();
            if columns.is_empty() && !normal.is_empty() {
                columns.extend(headings.iter().positions(|heading| normal_form(heading) == normal));
            }
            if columns.is_empty() {
                columns
                    .extend(name.parse().ok().and_then(|at: usize| at.checked_sub(1)).filter(|&at| at < words.len()));
            }
            if columns.is_empty() {
                let headings = headings.iter().take(30).map(|heading| excerpt(heading)).collect_vec();
                return Err(Error::unknown(
                    Code::UnknownField,
                    "heading in ?columns=",
                    name,
                    headings.iter().map(|h| &**h),
                ));
            }
            for column in columns {
                if words[column].replace(*word).is_some() {
                    return Err(Error::invalid(format!("?columns= names {:?} twice; keep one", excerpt(name))));
                }
            }
        }
        Ok(words)
    }

    /// Of the words of one line, those that count towards its being a header.
    pub fn telling(&self, words: &[Word]) -> Vec<Word> {
        let has = |kind: &[Word]| words.iter().any(|word| kind.contains(word));
        let is_paired = |word: &Word| {
            [[SOURCES, TARGETS], [STARTS, ENDS]]
                .iter()
                .any(|&[one, other]| has(one) && has(other) && (one.contains(word) || other.contains(word)))
        };
        let is_telling = |word: &&Word| self.field_names.contains(word) || NAMES.contains(word) || is_paired(word);
        let mut telling = words.iter().filter(is_telling).copied().collect_vec();
        if !telling.is_empty() {
            telling.extend(words.iter().filter(|word| COMPANIONS.contains(word)));
        }
        telling
    }
}

/// Letters and digits in lower case, without a unit in brackets: `Min. Weight (h)` is `minweight`.
pub(super) fn normal_form(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
