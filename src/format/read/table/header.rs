//! Finds the header among the first lines of a table, and what each of its columns means.

use super::{SEPARATORS, split};
use crate::format::error::excerpt;
use crate::format::read::malformed;
use crate::format::{Code, Error, Items, Place, Schema};

/// A heading that is this much like a known one (by Jaro and Winkler's measure) is taken for a slip of the hand.
const NEARLY: f64 = 0.93;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::format::read) enum Role {
    Id,
    /// The id, unless there is a column for that.
    Name,
    Conflicts,
    Resources,
    Lower,
    Upper,
    /// The field at this position of the schema.
    Number(usize),
    Source,
    Target,
    EdgeWeight,
}

#[derive(Debug)]
pub(in crate::format::read) struct Header {
    pub line: usize,
    /// Each column's heading and meaning.
    pub columns: Vec<(String, Option<Role>)>,
}

/// The headings that mean something to this problem, in normal form.
fn vocabulary(schema: &Schema) -> Vec<(&'static str, Role)> {
    let mut words = vec![("id", Role::Id), ("source", Role::Source), ("target", Role::Target)];
    let weight = schema.column("weight").map_or(Role::EdgeWeight, Role::Number);
    words.extend(["weight", "duration", "size"].map(|name| (name, weight)));
    if schema.items == Items::Edges {
        words.extend([("from", Role::Source), ("to", Role::Target)]);
        return words;
    }
    words.extend(["name", "job", "task", "vertex", "node"].map(|name| (name, Role::Name)));
    words.extend([
        ("conflicts", Role::Conflicts),
        ("conflict", Role::Conflicts),
        ("lower", Role::Lower),
        ("upper", Role::Upper),
    ]);
    words.extend([("resources", Role::Resources), ("resource", Role::Resources)]);
    words.extend(schema.vertex_fields.iter().zip(0..).map(|(field, column)| (field.name, Role::Number(column))));
    words
}

/// Letters and digits in lower case, without a unit in brackets: `Min. Weight (h)` is `minweight`.
fn normal_form(heading: &str) -> String {
    heading
        .chars()
        .take_while(|c| !"([".contains(*c))
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Header {
    /// The line with the most known headings, and its separator.
    pub(super) fn find(schema: &Schema, sample: &[(&str, usize)]) -> Result<Option<(Self, u8)>, Error> {
        let words: Vec<(String, Role)> =
            vocabulary(schema).into_iter().map(|(name, role)| (normal_form(name), role)).collect();
        let role = |heading: &str| {
            let heading = normal_form(heading);
            words.iter().find(|(name, _)| *name == heading).map(|&(_, role)| role)
        };
        let mut best: Option<(usize, Self, u8)> = None;
        for (&(text, line), separator) in sample.iter().flat_map(|line| SEPARATORS.map(|separator| (line, separator))) {
            let mut header = Self { line, columns: Vec::new() };
            _ = split(text.get(..1 << 16).unwrap_or(text), separator, |_, cells| {
                header.columns = cells.iter().map(|&cell| (cell.to_owned(), role(cell))).collect();
                Ok(())
            });
            let known = header.columns.iter().filter(|(_, role)| role.is_some()).count();
            // A sentence has a known word in it too easily, and so has a list of edges between named jobs.
            let is_convincing = match schema.items {
                _ if separator == b' ' && known < header.columns.len() => false,
                _ if header.lists_edges() => true,
                Items::Edges => false,
                Items::Vertices => known > usize::from(line != sample[0].1 && header.has(Role::Name)),
            };
            let score = 2 * known + usize::from(header.columns.len() > 1);
            if is_convincing && best.as_ref().is_none_or(|(highest, ..)| score > *highest) {
                best = Some((score, header, separator));
            }
        }
        let Some((_, header, separator)) = best else { return Ok(None) };
        let line = Place::Line(header.line);
        Ok(Some((header.settled(schema).map_err(|error| error.at(line))?, separator)))
    }

    /// Refuses headings that repeat a meaning or narrowly miss one, and decides which column has the ids.
    fn settled(mut self, schema: &Schema) -> Result<Self, Error> {
        let mut has_id = self.has(Role::Id);
        for (_, role) in self.columns.iter_mut().filter(|(_, role)| *role == Some(Role::Name)) {
            *role = (!std::mem::replace(&mut has_id, true)).then_some(Role::Id);
        }
        for (at, (heading, role)) in self.columns.iter().enumerate() {
            let (heading, normal) = (excerpt(heading), normal_form(heading));
            if let Some(first) = role.and_then(|role| self.column(role)).filter(|&first| first < at) {
                let first = excerpt(&self.columns[first].0);
                return Err(Error::invalid(format!("the columns {first:?} and {heading:?} mean the same; rename one")));
            }
            let is_missed = |&(name, role): &(&str, Role)| {
                let name = normal_form(name);
                let is_near =
                    strsim::jaro_winkler(&normal, &name) > NEARLY || name.len() > 4 && normal.starts_with(&name);
                is_near && role != Role::Name && !self.has(role)
            };
            if let Some((name, _)) = vocabulary(schema).into_iter().find(is_missed).filter(|_| role.is_none()) {
                let detail = format!(
                    "is the column {heading:?} meant to be {name:?}? Rename it to that, or to something unlike it"
                );
                return Err(Error::new(Code::UnknownField, detail));
            }
        }
        Ok(self)
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().position(|(_, other)| *other == Some(role))
    }

    fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    pub fn lists_edges(&self) -> bool {
        self.has(Role::Source) && self.has(Role::Target)
    }

    /// A first column without a heading counts, as data frames write their row numbers there.
    pub(super) fn has_column(&self, at: usize) -> bool {
        at == 0 || self.columns.get(at).is_some_and(|(heading, _)| !heading.is_empty())
    }

    pub(super) fn holds_numbers(&self, at: usize) -> bool {
        matches!(self.columns.get(at), Some((_, Some(Role::Number(_) | Role::Lower | Role::Upper | Role::EdgeWeight))))
    }
}

pub(in crate::format::read) fn no_header(schema: &Schema) -> Error {
    let example = if schema.items == Items::Edges { "source,target,weight" } else { "id,weight,conflicts" };
    malformed(format!("no line names the columns; start the table with a header such as `{example}`"))
}
