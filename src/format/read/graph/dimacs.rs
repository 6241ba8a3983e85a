//! The DIMACS graph format and its dialects: `p edge N M`, then `e u v` for each edge and `n v w` for each weight.

use std::str::SplitWhitespace;

use super::{each_line, end_of_line, numbered_vertex, whole};
use crate::format::Error;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::numbers::{Convention, Mark, is_number};
use crate::format::read::parameters::Reading;

const KINDS: [&str; 6] = ["edge", "edges", "col", "band", "clq", "graph"];
/// So many lines that are no comments may come before the `p` line, for the file still to count as a faulty DIMACS one.
const STRAY_LINES: usize = 5;

pub(in crate::format::read) fn recognises(text: &str) -> bool {
    let is_header = |line: &str| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("p")) && is_kind(words.next())
    };
    text.lines().map(str::trim_start).filter(|line| !is_comment(line)).take(STRAY_LINES).any(is_header)
}

pub(super) fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with(['c', 'C', '#', '%'])
}

pub(super) fn is_kind(word: Option<&str>) -> bool {
    word.is_some_and(|word| KINDS.iter().any(|kind| kind.eq_ignore_ascii_case(word)))
}

pub(in crate::format::read) fn read(draft: &mut Draft, text: &str, reading: &Reading) -> Result<(), Error> {
    let mut reader = Reader { draft, mark: reading.mark, vertices: None, promised_edges: 0, is_geometric: false };
    each_line(text, |line, _| reader.line(line))?;
    reader.vertices.ok_or_else(no_header)?;
    reader.draft.expect_edges(reader.promised_edges);
    Ok(())
}

struct Reader<'a> {
    draft: &'a mut Draft,
    mark: Option<Mark>,
    vertices: Option<usize>,
    promised_edges: usize,
    /// Whether a `d` line has given a dimension, after which `v` lines hold coordinates and not weights.
    is_geometric: bool,
}

impl Reader<'_> {
    fn line(&mut self, line: &str) -> Result<(), Error> {
        let mut words = line.split_whitespace();
        match words.next().unwrap_or_default() {
            "e" | "E" => self.edge(&mut words)?,
            "v" | "V" if self.passes_over_coordinates(&words) => return Ok(()),
            "n" | "N" | "v" | "V" => self.weight(&mut words)?,
            "p" | "P" => self.header(&mut words)?,
            "d" | "D" => {
                self.is_geometric = true;
                return Ok(());
            }
            // This describes how the graph was generated.
            "x" => return Ok(()),
            word if is_comment(word) => return Ok(()),
            word => {
                return Err(Error::malformed(format!(
                    "the line starts with {:?}; start a comment with c",
                    excerpt(word)
                )));
            }
        }
        end_of_line(words)
    }

    fn passes_over_coordinates(&mut self, words: &SplitWhitespace) -> bool {
        let numbers = words.clone().take_while(|word| is_number(word)).count();
        if self.is_geometric && numbers == 2 {
            let detail = "after a d line, the v lines were passed over as coordinates; start a weight with n";
            self.draft.content.warnings.ignored(detail);
        }
        self.is_geometric || numbers > 2 && numbers == words.clone().count()
    }

    fn header(&mut self, words: &mut SplitWhitespace) -> Result<(), Error> {
        if self.vertices.is_some() || !is_kind(words.next()) {
            return Err(no_header());
        }
        let vertices = whole(words.next(), "the number of vertices")?;
        if let Some(word) = words.next() {
            self.promised_edges = whole(Some(word), "the number of edges")?;
        }
        self.draft.edge_limit().admit(self.promised_edges / 2)?;
        self.draft.number_vertices(1, vertices)?;
        self.vertices = Some(vertices);
        Ok(())
    }

    fn edge(&mut self, words: &mut SplitWhitespace) -> Result<(), Error> {
        let ends = [self.vertex(words.next())?, self.vertex(words.next())?];
        let edge = self.draft.add_edge(ends)?;
        let Some(weight) = words.next() else { return Ok(()) };
        self.draft.weigh_edge(edge, "weight", |_| Convention::of(self.mark).number(weight))
    }

    fn weight(&mut self, words: &mut SplitWhitespace) -> Result<(), Error> {
        let vertex = self.vertex(words.next())? as usize - 1;
        let weight = words.next().ok_or_else(|| Error::malformed("the weight is missing; write `n VERTEX WEIGHT`"))?;
        self.draft.weigh_vertex(vertex, Convention::of(self.mark).number(weight)?)
    }

    #[inline]
    fn vertex(&self, word: Option<&str>) -> Result<u32, Error> {
        numbered_vertex(word, self.vertices.ok_or_else(no_header)?)
    }
}

fn no_header() -> Error {
    Error::malformed("a DIMACS file needs one line `p edge VERTICES EDGES`, before its edges and weights")
}
