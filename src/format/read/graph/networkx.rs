//! What networkx's `write_edgelist` writes by default: `u v {'weight': 5}`.

use super::each_line;
use crate::format::draft::Draft;
use crate::format::field::canonical;
use crate::format::read::literal;
use crate::format::read::parameters::Reading;
use crate::format::{Error, Items, WEIGHT};

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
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
        for member in data {
            let not_an_entry = || Error::malformed("an edge's data is a dictionary, as {'weight': 5} is");
            let (name, value) = literal::entry(member).ok_or_else(not_an_entry)?;
            if canonical(&name) == WEIGHT.name {
                let value = literal::value(value);
                draft.weigh_edge(edge, &name, |times| times.word(&WEIGHT, &value))?;
            } else {
                draft.ignore(Items::Edges, &name);
            }
        }
        Ok(())
    })
}

/// The two ends, which may be tuples such as `(0, 1)`, and the members of the dictionary.
fn parts(line: &str) -> Option<([&str; 2], Vec<&str>)> {
    let (ends, data) = line.split_at(line.find('{').unwrap_or(line.len()));
    // The caller may have chosen a delimiter, which then stands before the dictionary too.
    let delimiter = ends.chars().next_back().filter(|last| matches!(last, ',' | ';' | '|' | '\t'));
    let ends = literal::split(ends, |c| delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter))?;
    Some((ends.try_into().ok()?, if data.is_empty() { Vec::new() } else { literal::members(data)? }))
}
