//! The DIMACS graph format and its dialects: `p edge N M`, then `e u v` for each edge and `n v w` for each weight.

use std::str::SplitWhitespace;

use super::table::{Mark, number};
use super::{malformed, whole};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::{Code, Error, Items, Place, Schema, limits};

const KINDS: [&str; 6] = ["edge", "edges", "col", "band", "clq", "graph"];
/// So many lines that are no comments may come before the `p` line, for the file still to count as a faulty DIMACS one.
const STRAY_LINES: usize = 5;

pub(super) fn recognises(text: &str) -> bool {
    let is_header = |line: &str| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("p")) && is_kind(words.next())
    };
    text.lines().map(str::trim_start).filter(|line| !is_comment(line)).take(STRAY_LINES).any(is_header)
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with(['c', 'C', '#', '%'])
}

fn is_kind(word: Option<&str>) -> bool {
    word.is_some_and(|word| KINDS.iter().any(|kind| kind.eq_ignore_ascii_case(word)))
}

pub(super) fn read(schema: &'static Schema, text: &str, mark: Option<Mark>) -> Result<Draft, Error> {
    let mut reader = Reader { draft: Draft::new(schema), mark, vertices: None, promised_edges: None };
    for (line, number) in text.lines().zip(1..) {
        reader.line(line).map_err(|error| error.at(Place::Line(number)))?;
    }
    reader.vertices.ok_or_else(no_header)?;
    // Some files count each edge twice in their header, and some list each twice.
    let found = reader.draft.content.edges.len();
    if let Some(promised) = reader.promised_edges.filter(|&promised| found < promised && 2 * found != promised) {
        let detail = format!("the p line promises {promised} edges, but the file has {found}; was it cut short?");
        reader.draft.content.warnings.add("edge_count", detail);
    }
    Ok(reader.draft)
}

struct Reader {
    draft: Draft,
    mark: Option<Mark>,
    vertices: Option<usize>,
    promised_edges: Option<usize>,
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), Error> {
        let mut words = line.split_whitespace();
        match words.next().unwrap_or_default() {
            "e" | "E" => self.edge(&mut words)?,
            "n" | "N" | "v" | "V" => self.weight(&mut words)?,
            "p" | "P" => self.header(&mut words)?,
            // These describe how the graph was generated.
            "d" | "x" => return Ok(()),
            word if is_comment(word) => return Ok(()),
            word => return Err(malformed(format!("the line starts with {:?}; start a comment with c", excerpt(word)))),
        }
        let extra = words.next().filter(|word| !word.starts_with(['#', '%']));
        extra.map_or(Ok(()), |word| {
            Err(malformed(format!("{:?} is left over at the end of the line; remove it", excerpt(word))))
        })
    }

    fn header(&mut self, words: &mut SplitWhitespace) -> Result<(), Error> {
        if self.vertices.is_some() || !is_kind(words.next()) {
            return Err(no_header());
        }
        let vertices = whole(words.next(), "the number of vertices")?;
        self.promised_edges = words.next().map(|word| whole(Some(word), "the number of edges")).transpose()?;
        limits::VERTICES.admit(vertices)?;
        self.draft.edge_limit().admit(self.promised_edges.unwrap_or(0) / 2)?;
        self.draft.vertices = Some((1..=vertices as u32).collect());
        self.vertices = Some(vertices);
        Ok(())
    }

    fn edge(&mut self, words: &mut SplitWhitespace) -> Result<(), Error> {
        let ends = [self.vertex(words.next())?, self.vertex(words.next())?];
        let edge = self.draft.add_edge(ends)?;
        words.next().map_or(Ok(()), |weight| {
            self.draft.weigh_edge(edge, "weight", || number(weight, self.mark, Some(Mark::Point)))
        })
    }

    fn weight(&mut self, words: &mut SplitWhitespace) -> Result<(), Error> {
        let vertex = self.vertex(words.next())? as usize - 1;
        let weight = words.next().ok_or_else(|| malformed("the weight is missing; write `n VERTEX WEIGHT`"))?;
        match self.draft.schema.column("weight") {
            Some(column) => self.draft.set_number(vertex, column, number(weight, self.mark, Some(Mark::Point))?)?,
            None => self.draft.ignore(Items::Vertices, "weight"),
        }
        Ok(())
    }

    fn vertex(&self, word: Option<&str>) -> Result<u32, Error> {
        let (count, vertex) = (self.vertices.ok_or_else(no_header)?, whole(word, "a vertex")?);
        if (1..=count).contains(&vertex) {
            return Ok(vertex as u32);
        }
        Err(Error::new(Code::UnknownId, format!("there is no vertex {vertex}; the p line numbers them 1 to {count}")))
    }
}

fn no_header() -> Error {
    malformed("a DIMACS file needs one line `p edge VERTICES EDGES`, before its edges and weights")
}
