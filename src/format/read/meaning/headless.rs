//! A table with no known heading. It is mostly a list of edges, but a count, a header in the caller's own words, a
//! matrix and a METIS file all look much like one.

use ahash::AHashSet;

use super::{edges, matrix};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::id::Key;
use crate::format::numbers::is_number;
use crate::format::read::graph::metis;
use crate::format::read::parameters::{FirstLine, Reading};
use crate::format::read::table::{Row, Table};
use crate::format::{Error, Format, Place};

/// From this many rows on, a first line that fits them all is no coincidence.
const MANY_ROWS: usize = 8;

const CURE_FOR_A_HEADER: &str =
    "say what its columns mean with ?columns=HEADING:FIELD, or set ?header=names or ?header=none";

pub(super) fn read(draft: &mut Draft, mut table: Table, text: &str, reading: &Reading) -> Result<(), Error> {
    if table.len() == 0 {
        return Err(Error::malformed("the body has nothing but comments; send your jobs or your graph"));
    }
    let is_open = matches!(reading.format, None | Some(Format::Xlsx));
    if reading.format == Some(Format::Csv) {
        return Err(no_header(draft));
    }
    let at_top = Place::Line(table.row(0).line);
    if is_open && reading.first_line.is_none() && metis::recognises(text) {
        let could_be_edges = table.rows().all(|row| (2..=3).contains(&row.width()));
        let doubt = "the file is valid both as METIS and as a list of edges";
        let cure = "choose with ?format=metis, ?header=count or ?header=none";
        if !could_be_edges {
            draft.content.input.format = Format::Metis;
            return metis::read(draft, text, reading);
        }
        if table.len() > MANY_ROWS {
            return Err(Error::ambiguous(format!("{doubt}; {cure}")).at(at_top));
        }
        draft.content.warnings.ambiguous(format!("{doubt}, and was read as the list; {cure}"));
    }
    let count = match reading.first_line {
        Some(FirstLine::Count) => Some(Count::of(table.row(0)).ok_or_else(|| not_a_count().at(at_top.clone()))?),
        Some(_) => None,
        None => Count::evident(&table, draft),
    };
    if count.is_some() {
        table.drop_first();
    }
    if is_open && count.is_none() && matrix::recognises(&table, draft)? {
        return matrix::read(draft, table, reading.first_line);
    }
    draft.content.input.format = Format::EdgeList;
    if is_open && count.is_none() {
        refuse_other_shapes(&table, draft, reading.first_line).map_err(|error| error.at(at_top.clone()))?;
    }
    edges::read_bare(draft, &table)?;
    match count {
        Some(count) => count.apply(draft).map_err(|error| error.at(at_top)),
        None if reading.first_line.is_none() => question_first_edge(draft, &table, is_open).map_err(|e| e.at(at_top)),
        None => Ok(()),
    }
}

fn no_header(draft: &Draft) -> Error {
    let example = if draft.edges_are_work() { "source,target,weight" } else { "id,weight,conflicts" };
    Error::malformed(format!(
        "no line names the columns; start the table with a header such as `{example}`, say what your own headings mean \
        with ?columns=HEADING:FIELD, or for lines of ids set ?format=adjacency-list or ?format=cliques. \
        If the line is a count, set ?header=count"
    ))
}

fn not_a_count() -> Error {
    Error::invalid("the first line is no count of the vertices and the edges; write it as `N M`")
}

/// Refuses a table that may well be something other than edges.
fn refuse_other_shapes(table: &Table, draft: &Draft, first_line: Option<FirstLine>) -> Result<(), Error> {
    let first = table.row(0);
    if !(2..=3).contains(&first.width()) {
        return Err(no_header(draft));
    }
    let numeric = |row: Row| [0, 1].map(|at| is_number(row.cell(at)));
    let mut rest = table.rows().skip(1);
    if first_line.is_none() && table.len() > 1 && numeric(first) == [false; 2] {
        let heads_weights = first.width() == 3 && !is_number(first.cell(2)) && is_number(table.row(1).cell(2));
        if heads_weights || rest.all(|row| is_number(row.cell(1))) {
            let doubt = "this line could be an edge, a title, or a header with unknown names";
            return Err(Error::ambiguous(format!("{doubt}; {CURE_FOR_A_HEADER}, or insist with ?format=edge-list")));
        }
    }
    if !draft.edges_are_work() && table.rows().all(|row| numeric(row) == [false, true]) {
        let doubt = "these rows could be edges, or vertices with their weights";
        return Err(Error::ambiguous(format!("{doubt}; choose with ?format=edge-list or ?columns=1:id,2:weight")));
    }
    Ok(())
}

/// Two words on the first line that never come again may be a header.
fn question_first_edge(draft: &mut Draft, table: &Table, may_refuse: bool) -> Result<(), Error> {
    let words = [0, 1].map(|at| table.row(0).cell(at));
    let Some((first, rest @ [_, ..])) = draft.content.edges.split_first() else { return Ok(()) };
    if words.into_iter().any(is_number) || rest.iter().flatten().any(|end| first.contains(end)) {
        return Ok(());
    }
    let [one, other] = words.map(excerpt);
    // Where each column has names of its own that repeat, as students and courses do, the rows are memberships.
    let [left, right] = [0, 1].map(|side| rest.iter().map(|ends| ends[side]).collect::<AHashSet<Key>>());
    let is_a_relation = left.is_disjoint(&right) && left.len().max(right.len()) < rest.len();
    if is_a_relation && may_refuse && !draft.edges_are_work() {
        let doubt = format!("{one:?} and {other:?} look like the headings of two kinds of thing, not like an edge");
        return Err(Error::ambiguous(format!("{doubt}; {CURE_FOR_A_HEADER}")));
    }
    let doubt = format!("{one:?} and {other:?} were read as an edge, but never come again and may be a header");
    draft.content.warnings.ambiguous(format!("{doubt}; {CURE_FOR_A_HEADER}"));
    Ok(())
}

/// A first line that counts the vertices, and perhaps the edges.
struct Count {
    vertices: usize,
    edges: Option<usize>,
}

impl Count {
    /// Reads `n`, `n m`, or a square matrix's `n n m`.
    fn of(row: Row) -> Option<Self> {
        // It may have spaces where the rows below have tabs or commas.
        let words = row.cells().flat_map(str::split_whitespace).take(4);
        let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        match numbers[..] {
            [vertices] => Some(Self { vertices, edges: None }),
            [vertices, columns, edges] if vertices == columns => Some(Self { vertices, edges: Some(edges) }),
            [vertices, edges] | [vertices, edges, _] => Some(Self { vertices, edges: Some(edges) }),
            _ => None,
        }
    }

    /// The count on the first line, if it fits the rows too well to be an edge. Warns if it could be either.
    fn evident(table: &Table, draft: &mut Draft) -> Option<Self> {
        let (top, rows) = (table.row(0), table.len() - 1);
        let count =
            Self::of(top).filter(|count| rows > 0 && count.edges.is_some_and(|m| m == rows || 2 * m == rows))?;
        let ids = table.rows().skip(1).flat_map(|row| [row.cell(0), row.cell(1)]);
        let is_numbered = |first: usize| {
            ids.clone().all(|id| id.parse().is_ok_and(|id: usize| id >= first && id - first < count.vertices))
        };
        let fits = if is_numbered(0) || is_numbered(1) {
            true
        } else {
            let distinct = ids.collect::<AHashSet<_>>().len();
            if distinct > count.vertices {
                return None;
            }
            distinct == count.vertices
        };
        if table.rows().any(|row| row.width() > 3) {
            return None;
        }
        let differs_in_width = table.rows().skip(1).all(|row| row.width() != top.width());
        if fits && (rows >= MANY_ROWS || differs_in_width) {
            return Some(count);
        }
        let doubt =
            format!("line {} was read as an edge, but could count the vertices and the edges below it", top.line);
        draft.content.warnings.ambiguous(format!("{doubt}; choose with ?header=count or ?header=none"));
        None
    }

    /// Lists the vertices, those with no edge too, if the edges number them from 0 or from 1.
    fn apply(self, draft: &mut Draft) -> Result<(), Error> {
        if let Some(promised) = self.edges {
            draft.expect_edges(promised);
        }
        let ends = draft.content.edges.iter().flatten();
        let first = u32::from(!ends.clone().any(|&end| end == 0));
        if ends.clone().all(|&end| ((end - first) as usize) < self.vertices) {
            return draft.number_vertices(first, self.vertices);
        }
        let (named, counted) = (ends.collect::<AHashSet<_>>().len(), self.vertices);
        if named > counted {
            return Err(Error::invalid(format!("this line counts {counted} vertices, but the edges name {named}")));
        }
        if named < counted {
            let detail =
                format!("the first line counts {counted} vertices, but only the {named} that edges name were read");
            draft.content.warnings.add("edge_count", detail);
        }
        Ok(())
    }
}
