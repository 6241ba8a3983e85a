//! Lines that each list any number of ids: a vertex and its neighbours, or ids that all conflict.

use ahash::AHashMap;

use super::remarks::question_comments;
use crate::format::draft::Draft;
use crate::format::field::FULL_DUPLEX;
use crate::format::id::Key;
use crate::format::read::graph::metis::is_symmetric;
use crate::format::read::parameters::{FirstLine, Reading};
use crate::format::read::table::{Row, Table};
use crate::format::{Error, Format, Id};

/// `is_by_networkx` tells that each vertex has a line of its own.
pub(super) fn read(
    draft: &mut Draft,
    mut table: Table,
    format: Format,
    is_by_networkx: bool,
    reading: &Reading,
) -> Result<(), Error> {
    if format == Format::Cliques && draft.edges_are_work() {
        return Err(Error::invalid("edge-coloring schedules edges, and cliques list none; send a list of edges"));
    }
    if matches!(reading.first_line, Some(FirstLine::Names | FirstLine::Count)) {
        table.drop_first();
    }
    draft.content.input.format = format;
    draft.vertices = Some(Vec::new());
    let mut reader = Reader { draft, positions: AHashMap::new() };
    if format == Format::Cliques {
        table.each_row(|row| reader.clique(row))?;
    } else {
        // The vertices come in the order of their own lines, not in that of their first mention.
        table.each_row(|row| reader.vertex(head_and_neighbours(row).0).map(drop))?;
        let heads = reader.positions.len();
        table.each_row(|row| reader.neighbourhood(row))?;
        if is_by_networkx && let Some(&stray) = draft.vertices.iter().flatten().nth(heads) {
            question_stray(draft, stray, reading.format.is_some())?;
        }
        if draft.edges_are_work() {
            drop_mirrored(draft);
        }
    }
    question_comments(draft, &table);
    Ok(())
}

/// A word that starts no line in a file by networkx is part of a name.
fn question_stray(draft: &mut Draft, word: Key, is_format_named: bool) -> Result<(), Error> {
    let doubt = format!(
        "{} has no line of its own, so names may hold spaces; write the file with a tab as its delimiter, or as GraphML",
        draft.names.id(word).quoted()
    );
    if !is_format_named {
        return Err(Error::ambiguous(format!("{doubt}, or insist with ?format=adjacency-list")));
    }
    draft.content.warnings.ambiguous(doubt);
    Ok(())
}

/// The vertex may have a colon after it, as in `a: b c`.
fn head_and_neighbours(row: Row<'_>) -> (&str, impl Iterator<Item = &str>) {
    let first = row.cell(0);
    let (head, next) = first.split_once(": ").unwrap_or((first.strip_suffix(':').unwrap_or(first), ""));
    (head, [next.trim()].into_iter().chain(row.cells().skip(1)).filter(|id| !["", ":", "->"].contains(id)))
}

/// Where every edge is listed from both its ends, it is still one transfer.
fn drop_mirrored(draft: &mut Draft) {
    let content = &mut draft.content;
    if is_symmetric(&content.edges) && content.settings.flag(&FULL_DUPLEX) != Some(true) {
        content.edges.retain(|[u, v]| u <= v);
    }
}

struct Reader<'a> {
    draft: &'a mut Draft,
    positions: AHashMap<Key, u32>,
}

impl Reader<'_> {
    /// The key and the position of a vertex, which is added if it is new.
    fn vertex(&mut self, id: &str) -> Result<(Key, usize), Error> {
        if id.is_empty() {
            return Err(Error::malformed("the line starts with an empty cell; put its vertex first"));
        }
        let key = self.draft.key(Id::of_word(id))?;
        if let Some(&position) = self.positions.get(&key) {
            return Ok((key, position as usize));
        }
        let position = self.draft.add_vertex()?;
        self.draft.set_id(position, key);
        self.positions.insert(key, position as u32);
        Ok((key, position))
    }

    fn clique(&mut self, row: Row) -> Result<(), Error> {
        for id in row.cells().filter(|id| !id.is_empty()) {
            let (_, vertex) = self.vertex(id)?;
            self.draft.add_resource(vertex, Id::Natural(row.line as u64))?;
        }
        Ok(())
    }

    fn neighbourhood(&mut self, row: Row) -> Result<(), Error> {
        let (head, neighbours) = head_and_neighbours(row);
        let (head, _) = self.vertex(head)?;
        for id in neighbours {
            let (neighbour, _) = self.vertex(id)?;
            self.draft.add_edge([head, neighbour])?;
        }
        Ok(())
    }
}
