//! Matrix Market coordinate files. Entry (i, j) is an edge between vertices i and j, numbered from 1.
//!
//! Where edges are the work, a `general` matrix is traffic instead: its rows send and its columns receive.

use super::whole;
use crate::format::draft::Draft;
use crate::format::field::FULL_DUPLEX;
use crate::format::read::parameters::Reading;
use crate::format::{Code, Error, Id, Place, limits};

/// It has two `%` before it, or in many files one.
const BANNER: &str = "matrixmarket";

pub(in crate::format::read) fn recognises(text: &str) -> bool {
    let unmarked = text.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches('%'));
    unmarked.and_then(|rest| rest.get(..BANNER.len())).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

pub(in crate::format::read) fn read(draft: &mut Draft, text: &str, _: &Reading) -> Result<(), Error> {
    let mut lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let (banner, first_line) = lines.next().unwrap_or(("", 1));
    let mut reader = Reader::new(draft, banner).map_err(|error| error.at(Place::Line(first_line)))?;
    for (line, number) in lines.filter(|(line, _)| !line.starts_with('%')) {
        reader.line(line).map_err(|error| error.at(Place::Line(number)))?;
    }
    match reader.size {
        Some([.., promised]) if promised == reader.entries => Ok(()),
        Some([.., promised]) => Err(Error::malformed(format!(
            "the file promises {promised} entries but has {}; send all of it",
            reader.entries
        ))),
        None => Err(Error::malformed("the line `ROWS COLUMNS ENTRIES` is missing; send the whole file")),
    }
}

/// What an entry stands for.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Edge,
    /// An edge each way, as the file has only one triangle of its matrix.
    BothWays,
    /// Traffic from its row to its column, which are different ports.
    Traffic,
}

struct Reader<'a> {
    draft: &'a mut Draft,
    entry: Entry,
    has_values: bool,
    has_zeros: bool,
    /// Rows, columns and entries.
    size: Option<[usize; 3]>,
    entries: usize,
}

impl<'a> Reader<'a> {
    fn new(draft: &'a mut Draft, banner: &str) -> Result<Self, Error> {
        let banner = banner.trim_start_matches('%').to_lowercase();
        let [
            BANNER,
            "matrix",
            "coordinate",
            values @ ("real" | "double" | "integer" | "pattern" | "complex"),
            symmetry,
        ] = banner.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err(Error::malformed(
                "the first line must be like `%%MatrixMarket matrix coordinate real general`; save it as a sparse matrix",
            ));
        };
        if draft.edges_are_work() && values == "complex" {
            return Err(Error::invalid("complex entries cannot be durations; send a real matrix"));
        }
        let is_general = symmetry == "general";
        let full_duplex = draft.content.settings.flag(&FULL_DUPLEX);
        let entry = match is_general {
            true if draft.edges_are_work() && full_duplex != Some(false) => Entry::Traffic,
            false if full_duplex == Some(true) || draft.is_directed() => Entry::BothWays,
            _ => Entry::Edge,
        };
        if is_general {
            draft.content.sign_of_direction = Some("the matrix is not declared symmetric");
        } else if draft.edges_are_work() && full_duplex.is_none() {
            draft.content.warnings.ambiguous(
                "the matrix is symmetric, and each entry was read as one transfer that holds both its ends; \
                confirm that with ?full_duplex=false, or set ?full_duplex=true for traffic in both directions",
            );
        }
        Ok(Self { draft, entry, has_values: values != "pattern", has_zeros: false, size: None, entries: 0 })
    }

    fn line(&mut self, line: &str) -> Result<(), Error> {
        let mut words = line.split_whitespace();
        let row = whole(words.next(), "the row")?;
        let column = whole(words.next(), "the column")?;
        let Some([rows, columns, _]) = self.size else {
            return self.set_size([row, column, whole(words.next(), "the number of entries")?]);
        };
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            let detail = format!("there is no entry ({row}, {column}) in a {rows} by {columns} matrix");
            return Err(Error::new(Code::UnknownId, detail));
        }
        self.entries += 1;
        let value = words.next().filter(|_| self.has_values);
        if self.has_values && value.is_none() {
            return Err(Error::malformed("the line ends where the entry's value should be"));
        }
        // A complex entry has a second part.
        let is_zero = value.is_some_and(is_zero) && words.next().is_none_or(is_zero);
        if is_zero && self.entry != Entry::Edge && self.draft.edges_are_work() {
            return Ok(());
        }
        if is_zero && row != column && !self.draft.edges_are_work() && !std::mem::replace(&mut self.has_zeros, true) {
            self.draft.content.warnings.ambiguous(format!(
                "the entry ({row}, {column}) is a stored zero, and like every entry was read as an edge; \
                if zeros mean none, remove them, as scipy's eliminate_zeros() does"
            ));
        }
        let ends = match self.entry {
            Entry::Traffic => [
                self.draft.key(Id::Text(&format!("row {row}")))?,
                self.draft.key(Id::Text(&format!("column {column}")))?,
            ],
            Entry::Edge | Entry::BothWays => [row as u32, column as u32],
        };
        self.add(ends, value)?;
        if self.entry == Entry::BothWays && row != column {
            self.add([ends[1], ends[0]], value)?;
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, ends: [u32; 2], value: Option<&str>) -> Result<(), Error> {
        let edge = self.draft.add_edge(ends)?;
        value.map_or(Ok(()), |value| self.draft.weigh_edge(edge, "value", |_| value.parse()))
    }

    fn set_size(&mut self, [rows, columns, entries]: [usize; 3]) -> Result<(), Error> {
        limits::VERTICES.admit(rows.max(columns))?;
        self.draft.edge_limit().admit(entries)?;
        self.size = Some([rows, columns, entries]);
        if self.entry == Entry::Traffic {
            return Ok(());
        }
        if rows != columns {
            return Err(Error::invalid(format!("a graph's matrix is square, and this one is {rows} by {columns}")));
        }
        self.draft.number_vertices(1, rows)
    }
}

fn is_zero(value: &str) -> bool {
    value.parse::<f64>() == Ok(0.0)
}
