//! A table with one row for each vertex, whose columns are named as the fields are.

use ahash::{AHashMap, AHashSet};
use unicode_normalization::UnicodeNormalization;

use super::table::{Header, Role, Row, Table, refuse_total};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::{Error, Id, Items, Schema};

const LIST_SEPARATORS: [char; 4] = [';', '|', ',', '\n'];

pub(super) fn read(schema: &'static Schema, table: &Table, header: &Header) -> Result<Draft, Error> {
    let mut draft = Draft::new(schema);
    draft.vertices = Some(Vec::new());
    for (heading, role) in &header.columns {
        if matches!(role, None | Some(Role::Source | Role::Target | Role::EdgeWeight)) {
            draft.ignore(Items::Vertices, heading);
        }
    }
    let ids =
        || header.column(Role::Id).into_iter().flat_map(|at| table.rows().map(move |row| (row.cell(at), row.line)));
    ids().next_back().map_or(Ok(()), |(id, line)| refuse_total("row", id, line))?;
    let compound_ids = ids().map(|(id, _)| id).filter(|id| id.contains(' ') || id.contains(LIST_SEPARATORS)).collect();
    let mut reader = Reader { draft, table, header, compound_ids };
    table.each_row(|row| reader.vertex(row))?;
    let resources =
        header.column(Role::Resources).into_iter().flat_map(|at| table.rows().flat_map(move |row| words(row.cell(at))));
    if let Some([a, b]) = look_alikes(resources) {
        let detail = format!(
            "the resources {:?} and {:?} count as different; spell them alike if they are one",
            excerpt(a),
            excerpt(b)
        );
        reader.draft.content.warnings.add("similar_names", detail);
    }
    Ok(reader.draft)
}

/// Two names that differ only in capitals, a full stop at the end, or how their letters are encoded.
fn look_alikes<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<[&'a str; 2]> {
    let mut spellings = AHashMap::new();
    names.find_map(|name| {
        let plain: String = name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect();
        Some([*spellings.entry(plain).or_insert(name), name]).filter(|[first, _]| *first != name)
    })
}

struct Reader<'a> {
    draft: Draft,
    table: &'a Table,
    header: &'a Header,
    /// The ids that splitting a list would tear apart.
    compound_ids: AHashSet<&'a str>,
}

impl Reader<'_> {
    fn vertex(&mut self, row: Row) -> Result<(), Error> {
        let vertex = self.draft.add_vertex()?;
        self.draft.content.origin.vertex_lines.push(row.line as u32);
        let cell = |role| self.header.column(role).map(|at| row.cell(at));
        let key = match cell(Role::Id) {
            Some("") => return Err(Error::invalid("the row has no id; give it one or remove it")),
            Some(id) => self.draft.key(Id::of_word(id))?,
            None => vertex as u32,
        };
        self.draft.set_id(vertex, key);
        for (at, (heading, role)) in self.header.columns.iter().enumerate() {
            let Some(Role::Number(column)) = *role else { continue };
            if row.cell(at).is_empty() {
                self.draft.note_empty_cell(heading, row.line);
            } else {
                self.draft.set_number(
                    vertex,
                    column,
                    self.table.number(row.cell(at)).map_err(|error| in_column(heading, &error))?,
                )?;
            }
        }
        match [Role::Lower, Role::Upper].map(|role| cell(role).unwrap_or_default()) {
            ["", ""] => {}
            ["", _] | [_, ""] => {
                return Err(Error::invalid("a span needs both `lower` and `upper`; fill in the other"));
            }
            [lower, upper] => self.draft.set_span(vertex, [self.table.number(lower)?, self.table.number(upper)?])?,
        }
        for name in words(cell(Role::Resources).unwrap_or_default()) {
            self.draft.add_resource(vertex, Id::of_word(name))?;
        }
        for other in ids_in(cell(Role::Conflicts).unwrap_or_default(), &self.compound_ids) {
            let other = self.draft.key(Id::of_word(other))?;
            self.draft.add_edge([key, other])?;
            self.draft.content.origin.edge_lines.push(row.line as u32);
        }
        Ok(())
    }
}

fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split(LIST_SEPARATORS).flat_map(str::split_whitespace)
}

/// Splits a list no further than into whole ids.
fn ids_in<'a>(list: &'a str, compound_ids: &AHashSet<&str>) -> Vec<&'a str> {
    let whole_or = |text: &'a str, parts: Vec<&'a str>| if compound_ids.contains(text) { vec![text] } else { parts };
    let pieces = list.split(LIST_SEPARATORS).map(str::trim);
    whole_or(list, pieces.flat_map(|piece| whole_or(piece, words(piece).collect())).collect())
}

fn in_column(heading: &str, error: &Error) -> Error {
    Error::new(error.code, format!("in the column {:?}: {}", excerpt(heading), error.detail))
}
