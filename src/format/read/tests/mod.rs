//! Files as people save them, and bytes that nobody should. Each is read as a request to a real endpoint's schema.

mod graphs;
mod names;
mod sheets;
mod spellings;
mod tables;
mod times;
mod workbooks;

use itertools::Itertools;

use super::document;
use crate::format::problems::{
    BatchScheduling, EdgeColoring, FeedbackVertexSet, IntervalColoring, MaxColoring, SumMulticoloring,
};
use crate::format::{Code, Document, Error, Peers, Place, Request, Schema, WEIGHT, Wire};

static JOBS: Schema = MaxColoring::SCHEMA;
static RELEASED_JOBS: Schema = SumMulticoloring::SCHEMA;
static BUFFERS: Schema = IntervalColoring::SCHEMA;
static OVENS: Schema = BatchScheduling::SCHEMA;
static TRAFFIC: Schema = EdgeColoring::SCHEMA;
static CYCLES: Schema = FeedbackVertexSet::SCHEMA;

fn read(schema: &'static Schema, body: impl AsRef<[u8]>, query: &str) -> Result<Document, Error> {
    let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
    let parameters = pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect_vec();
    let request = Request { body: body.as_ref(), parameters: &parameters, ..Request::default() };
    document(schema, Peers::default(), request, &mut |_| Ok(()))
}

/// All that was read, in short. Each vertex is `id=weight`, with `name:value` for its other fields, `@from..to` for its
/// span and `#n` for each of its resources. Then each edge is `u-v=weight`.
#[track_caller]
fn outline(schema: &'static Schema, body: impl AsRef<[u8]>, query: &str) -> String {
    let Document { content, vertices, .. } = read(schema, body, query).unwrap_or_else(|error| panic!("{error}"));
    let mut parts = Vec::new();
    for vertex in 0..vertices.len() {
        let mut part = vertices.get(vertex).to_string();
        for (field, column) in schema.vertex_fields.iter().zip(&content.columns) {
            match column.get(vertex) {
                Some(Some(value)) if field.name == WEIGHT.name => part += &format!("={value}"),
                Some(Some(value)) => part += &format!("/{}:{value}", field.name),
                _ => {}
            }
        }
        if let Some(Some([from, to])) = content.spans.get(vertex) {
            part += &format!("@{from}..{to}");
        }
        for (resource, _) in content.resource_uses.iter().filter(|&&(_, user)| user as usize == vertex) {
            part += &format!("#{resource}");
        }
        parts.push(part);
    }
    for (edge, ends) in content.edges.iter().enumerate() {
        let weight = content.edge_weights.get(edge).copied().flatten().map(|weight| format!("={weight}"));
        parts.push(format!("{}{}", vertices.of(ends).iter().join("-"), weight.unwrap_or_default()));
    }
    parts.join(" ")
}

#[track_caller]
fn jobs(body: impl AsRef<[u8]>, query: &str) -> String {
    outline(&JOBS, body, query)
}

/// The code of the error, and its line or 0.
#[track_caller]
fn refusal(schema: &'static Schema, body: impl AsRef<[u8]>) -> (Code, usize) {
    let error = read(schema, body, "").unwrap_err();
    (error.code, if let Place::Line(line) = error.place { line } else { 0 })
}

/// The error, or else the warnings, each after its code.
fn remarks(schema: &'static Schema, body: impl AsRef<[u8]>, query: &str) -> String {
    match read(schema, body, query) {
        Ok(document) => document.content.warnings.list.iter().map(|w| format!("{}: {}", w.code, w.detail)).join("\n"),
        Err(error) => format!("{}: {}", error.code.row().1, error.detail),
    }
}

/// Asserts that reading the body draws a remark with this code, which holds these words.
#[track_caller]
fn assert_told(schema: &'static Schema, body: impl AsRef<[u8]>, query: &str, code: &str, words: &str) {
    let remarks = remarks(schema, &body, query);
    let is_told = remarks.lines().any(|remark| remark.starts_with(code) && remark.contains(words));
    assert!(is_told, "{:?} drew no {code} with {words:?}, but: {remarks}", String::from_utf8_lossy(body.as_ref()));
}
