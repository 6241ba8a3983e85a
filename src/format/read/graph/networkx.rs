//! The two formats in which networkx writes the data of an edge as a dictionary: its edge list, with lines such as
//! `u v {'weight': 5}`, and its multiline adjacency list, where a line `u 2` has a line `v {'weight': 5}` for each edge.

use ahash::AHashSet;

use super::each_line;
use crate::format::draft::Draft;
use crate::format::field::canonical;
use crate::format::id::Key;
use crate::format::read::literal;
use crate::format::read::parameters::Reading;
use crate::format::{Error, Id, Items, WEIGHT};

const DELIMITERS: [char; 5] = [' ', ',', ';', '|', '\t'];

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

/// Whether the text starts with the comments of an adjacency list: the command, the time and the graph's name.
pub(in crate::format::read) fn has_stamp(text: &str) -> bool {
    let mut lines = text.lines();
    lines.next().is_some_and(|line| line.starts_with('#'))
        && lines.next().is_some_and(|line| line.starts_with("# GMT "))
}

pub(in crate::format::read) fn recognises(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !is_comment(line));
    first.is_some_and(|line| line.ends_with("{}") || line.ends_with('}') && line.contains("{'"))
}

pub(in crate::format::read) fn read(draft: &mut Draft, text: &str, _: &Reading) -> Result<(), Error> {
    each_line(text, |line, number| {
        let line = line.trim();
        if is_comment(line) {
            return Ok(());
        }
        let (ends, data) = parts(line).ok_or_else(|| {
            Error::malformed(
                "expected two ids and a dictionary, as in `a b {'weight': 5}`; if ids hold spaces, write GraphML instead",
            )
        })?;
        let edge = draft.add_edge_of_words(ends, number)?;
        describe_edge(draft, edge, data)
    })
}

fn describe_edge(draft: &mut Draft, edge: usize, data: Vec<&str>) -> Result<(), Error> {
    for member in data {
        let not_an_entry = || Error::malformed("an edge's data is a dictionary, as {'weight': 5} is");
        let (name, value) = literal::entry(member).ok_or_else(not_an_entry)?;
        if canonical(&name) == WEIGHT.name {
            draft.weigh_edge(edge, &name, |times| times.word(&WEIGHT, &literal::value(value)))?;
        } else {
            draft.ignore(Items::Edges, &name);
        }
    }
    Ok(())
}

/// The two ends, which may be tuples such as `(0, 1)`, and the members of the dictionary.
fn parts(line: &str) -> Option<([&str; 2], Vec<&str>)> {
    let (ends, data) = line.split_at(line.find('{').unwrap_or(line.len()));
    // The caller may have chosen a delimiter, which then stands before the dictionary too.
    let delimiter = ends.chars().next_back().filter(|last| matches!(last, ',' | ';' | '|' | '\t'));
    let ends = literal::split(ends, |c| delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter))?;
    Some((ends.try_into().ok()?, if data.is_empty() { Vec::new() } else { literal::members(data)? }))
}

/// Whether the first vertex that counts any edges has a neighbour with a dictionary below it.
pub(in crate::format::read) fn recognises_multiline(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !is_comment(line));
    let mut has_vertices = false;
    while let Some(line) = lines.next() {
        match vertex_and_degree(line) {
            Some((_, 0)) => has_vertices = true,
            Some(_) => return lines.next().and_then(neighbour_and_data).is_some(),
            None => return false,
        }
    }
    has_vertices && has_stamp(text)
}

pub(in crate::format::read) fn read_multiline(draft: &mut Draft, text: &str, _: &Reading) -> Result<(), Error> {
    let mut listed = AHashSet::new();
    let (mut vertex, mut edges_to_come) = (0, 0);
    each_line(text, |line, number| {
        let line = line.trim();
        if line.is_empty() || is_comment(line) && edges_to_come == 0 {
            return Ok(());
        }
        if edges_to_come == 0 {
            let expected = || Error::malformed("expected a vertex and the number of its neighbours, as in `a 2`");
            let (id, degree) = vertex_and_degree(line).ok_or_else(expected)?;
            (vertex, edges_to_come) = (draft.key(Id::of_word(id))?, degree);
            return list_vertex(draft, &mut listed, vertex);
        }
        let expected =
            || Error::malformed("expected a neighbour and a dictionary, as in `b {}`; correct the count above");
        let (id, data) = neighbour_and_data(line).ok_or_else(expected)?;
        let neighbour = draft.key(Id::of_word(id))?;
        edges_to_come -= 1;
        draft.content.places.edge_lines.push(number as u32);
        let edge = draft.add_edge([vertex, neighbour])?;
        describe_edge(draft, edge, data)
    })?;
    if edges_to_come > 0 {
        return Err(Error::malformed("the file ends before the neighbours of its last vertex do; send all of it"));
    }
    (0..draft.content.edges.len()).try_for_each(|edge| list_vertex(draft, &mut listed, draft.content.edges[edge][1]))
}

fn list_vertex(draft: &mut Draft, listed: &mut AHashSet<Key>, key: Key) -> Result<(), Error> {
    if listed.insert(key) {
        let vertex = draft.add_vertex()?;
        draft.set_id(vertex, key);
    }
    Ok(())
}

fn vertex_and_degree(line: &str) -> Option<(&str, usize)> {
    let (id, degree) = line.rsplit_once(DELIMITERS)?;
    Some((id.trim(), degree.parse().ok()?))
}

fn neighbour_and_data(line: &str) -> Option<(&str, Vec<&str>)> {
    let (id, data) = line.split_at(line.find('{')?);
    Some((id.strip_suffix(DELIMITERS)?.trim(), literal::members(data)?))
}
