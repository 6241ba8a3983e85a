//! The DIMACS graph format: `p edge N M`, then `e u v` for each edge and `n v w` for each weight.

use std::str::SplitAsciiWhitespace;

use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::{Code, Error, Items, Place, Schema, limits};

/// Whether the first line that is no comment is a `p` line.
pub(super) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with('c'));
    lines.next().is_some_and(|line| line.split_ascii_whitespace().next() == Some("p"))
}

pub(super) fn read(schema: &'static Schema, text: &str) -> Result<Draft, Error> {
    let mut reader = Reader { draft: Draft::new(schema), vertices: None };
    for (line, number) in text.lines().zip(1..) {
        reader.line(line).map_err(|error| error.at(Place::Line(number)))?;
    }
    reader.vertices.ok_or_else(no_header)?;
    Ok(reader.draft)
}

struct Reader {
    draft: Draft,
    vertices: Option<usize>,
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), Error> {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("e") => self.edge(words),
            Some("n" | "v") => self.weight(words),
            Some("p") => self.header(words),
            Some(other) if !other.starts_with('c') => Err(malformed(format!(
                "a line starts with {:?}; DIMACS lines start with c, p, e, n or v",
                excerpt(other)
            ))),
            _ => Ok(()),
        }
    }

    fn header(&mut self, mut words: SplitAsciiWhitespace) -> Result<(), Error> {
        if self.vertices.is_some() || !matches!(words.next(), Some("edge" | "edges" | "col" | "band")) {
            return Err(no_header());
        }
        let vertices = whole(words.next(), "the number of vertices")?;
        limits::VERTICES.admit(vertices)?;
        self.draft.edge_limit().admit(whole(words.next(), "the number of edges")?)?;
        self.draft.vertices = Some((1..=vertices as u32).collect());
        self.vertices = Some(vertices);
        Ok(())
    }

    fn edge(&mut self, mut words: SplitAsciiWhitespace) -> Result<(), Error> {
        let ends = [self.vertex(words.next())?, self.vertex(words.next())?];
        let edge = self.draft.add_edge(ends)?;
        match words.next() {
            Some(weight) if self.draft.schema.items == Items::Edges => {
                self.draft.set_edge_weight(edge, weight.parse()?)?
            }
            Some(_) => self.draft.ignore(Items::Edges, "weight"),
            None => {}
        }
        Ok(())
    }

    fn weight(&mut self, mut words: SplitAsciiWhitespace) -> Result<(), Error> {
        let vertex = self.vertex(words.next())? as usize - 1;
        let weight = words.next().ok_or_else(|| malformed("the weight is missing; write `n VERTEX WEIGHT`".into()))?;
        match self.draft.schema.column("weight") {
            Some(column) => self.draft.set_number(vertex, column, weight.parse()?)?,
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

fn whole(word: Option<&str>, what: &str) -> Result<usize, Error> {
    let word = word.ok_or_else(|| malformed(format!("the line ends where {what} should be")))?;
    word.parse().map_err(|_| malformed(format!("{what} must be a whole number, not {:?}", excerpt(word))))
}

fn no_header() -> Error {
    malformed("a DIMACS file needs one line `p edge VERTICES EDGES`, before its edges and weights".into())
}

fn malformed(detail: String) -> Error {
    Error::new(Code::Malformed, detail)
}
