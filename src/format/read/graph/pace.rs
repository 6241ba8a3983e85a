//! The edge lists of the PACE challenges: `p tw N M`, or another word for `tw`, and then `u v` for each edge.

use super::dimacs::{is_comment, is_kind};
use super::{each_line, end_of_line, numbered_vertex, whole};
use crate::format::Error;
use crate::format::draft::Draft;
use crate::format::read::parameters::Reading;

pub(in crate::format::read) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start).filter(|line| !is_comment(line));
    let words: Vec<&str> = lines.next().unwrap_or_default().split_whitespace().take(5).collect();
    let ["p" | "P", kind, vertices, edges] = words[..] else { return false };
    let has_bare_edges = match lines.next() {
        Some(line) => line.starts_with(|first: char| first.is_ascii_digit()),
        None => !is_kind(Some(kind)),
    };
    // These lines list clauses and sets.
    let lists_edges = !["cnf", "wcnf", "hs"].contains(&kind);
    has_bare_edges && lists_edges && [vertices, edges].iter().all(|count| count.parse::<u64>().is_ok())
}

pub(in crate::format::read) fn read(draft: &mut Draft, text: &str, _: &Reading) -> Result<(), Error> {
    let mut counts: Option<[usize; 2]> = None;
    each_line(text, |line, _| {
        if is_comment(line.trim_start()) {
            return Ok(());
        }
        let mut words = line.split_whitespace();
        let Some([vertices, _]) = counts else {
            let vertices = whole(words.nth(2), "the number of vertices")?;
            let edges = whole(words.next(), "the number of edges")?;
            counts = Some([vertices, edges]);
            draft.edge_limit().admit(edges)?;
            return draft.number_vertices(1, vertices);
        };
        let edge =
            draft.add_edge([numbered_vertex(words.next(), vertices)?, numbered_vertex(words.next(), vertices)?])?;
        if let Some(weight) = words.next() {
            let weight = weight.parse()?;
            draft.weigh_edge(edge, "weight", |_| Ok(weight))?;
        }
        end_of_line(words)
    })?;
    draft.expect_edges(counts.map_or(0, |[_, edges]| edges));
    Ok(())
}
