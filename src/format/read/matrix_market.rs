//! Matrix Market coordinate files. Entry (i, j) is an edge between vertices i and j, numbered from 1.
//!
//! Where edges are the work, a `general` matrix is traffic instead: its rows send and its columns receive.

use super::{malformed, whole};
use crate::format::draft::Draft;
use crate::format::{Code, Decimal, Error, Id, Items, Place, Schema, limits};

const BANNER: &str = "%%matrixmarket";

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

pub(super) fn read(schema: &'static Schema, text: &str) -> Result<Draft, Error> {
    let mut lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let (banner, first_line) = lines.next().map_or((String::new(), 1), |(line, number)| (line.to_lowercase(), number));
    let [BANNER, "matrix", "coordinate", values @ ("real" | "double" | "integer" | "pattern" | "complex"), symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        let detail =
            "the first line must be like `%%MatrixMarket matrix coordinate real general`; save it as a sparse matrix";
        return Err(malformed(detail).at(Place::Line(first_line)));
    };
    let is_traffic = schema.items == Items::Edges && symmetry == "general";
    let mut reader =
        Reader { draft: Draft::new(schema), is_traffic, has_values: values != "pattern", size: None, entries: 0 };
    if schema.items == Items::Edges && values == "complex" {
        return Err(
            Error::invalid("complex entries cannot be durations; send a real matrix").at(Place::Line(first_line))
        );
    }
    for (line, number) in lines.filter(|(line, _)| !line.starts_with('%')) {
        reader.line(line).map_err(|error| error.at(Place::Line(number)))?;
    }
    match reader.size {
        Some([.., promised]) if promised == reader.entries => Ok(reader.draft),
        Some([.., promised]) => {
            Err(malformed(format!("the file promises {promised} entries but has {}; send all of it", reader.entries)))
        }
        None => Err(malformed("the line `ROWS COLUMNS ENTRIES` is missing; send the whole file")),
    }
}

struct Reader {
    draft: Draft,
    is_traffic: bool,
    has_values: bool,
    /// Rows, columns and entries.
    size: Option<[usize; 3]>,
    entries: usize,
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), Error> {
        let mut words = line.split_whitespace();
        let (row, column) = (whole(words.next(), "the row")?, whole(words.next(), "the column")?);
        let Some([rows, columns, _]) = self.size else {
            return self.set_size([row, column, whole(words.next(), "the number of entries")?]);
        };
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            return Err(Error::new(
                Code::UnknownId,
                format!("there is no entry ({row}, {column}) in a {rows} by {columns} matrix"),
            ));
        }
        self.entries += 1;
        let value = words.next().filter(|_| self.has_values);
        if self.has_values && value.is_none() {
            return Err(malformed("the line ends where the entry's value should be"));
        }
        let ends = match self.is_traffic {
            true if value.is_some_and(|value| value.parse().is_ok_and(|value: Decimal| value == Decimal::ZERO)) => {
                return Ok(());
            }
            true => [
                self.draft.key(Id::Text(&format!("row {row}")))?,
                self.draft.key(Id::Text(&format!("column {column}")))?,
            ],
            false => [row as u32, column as u32],
        };
        let edge = self.draft.add_edge(ends)?;
        value.map_or(Ok(()), |value| self.draft.weigh_edge(edge, "value", || value.parse()))
    }

    fn set_size(&mut self, [rows, columns, entries]: [usize; 3]) -> Result<(), Error> {
        limits::VERTICES.admit(rows.max(columns))?;
        self.draft.edge_limit().admit(entries)?;
        if rows != columns && !self.is_traffic {
            return Err(Error::invalid(format!("a graph's matrix is square, and this one is {rows} by {columns}")));
        }
        self.draft.vertices = (!self.is_traffic).then(|| (1..=rows as u32).collect());
        self.size = Some([rows, columns, entries]);
        Ok(())
    }
}
