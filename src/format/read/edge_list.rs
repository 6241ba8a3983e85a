//! One edge on each line: `u v` or `u v w`, or a table with the columns `source`, `target` and perhaps `weight`.

use super::malformed;
use super::table::{Role, Row, Table, is_number, no_header};
use crate::format::draft::Draft;
use crate::format::{Code, Error, Id, Items, Place, Schema};

pub(super) fn read(schema: &'static Schema, table: &Table) -> Result<Draft, Error> {
    let mut draft = Draft::new(schema);
    let ([mut source, mut target], [mut weight, mut id]) = ([0, 1], [Some(2), None]);
    if let Some(header) = &table.header {
        let ends = header.column(Role::Source).zip(header.column(Role::Target));
        (source, target) =
            ends.ok_or_else(|| malformed("name two columns `source` and `target`").at(Place::Line(header.line)))?;
        [weight, id] =
            [Role::EdgeWeight, Role::Id].map(|role| header.column(role).filter(|_| schema.items == Items::Edges));
        let unused = header
            .columns
            .iter()
            .zip(0..)
            .filter(|&(_, at)| ![Some(source), Some(target), weight, id].contains(&Some(at)));
        unused.for_each(|((heading, _), _)| draft.ignore(Items::Edges, heading));
    }
    table.each_row(|row| {
        let cell = |at: Option<usize>| at.map(|at| row.cell(at)).filter(|cell| !cell.is_empty());
        let (Some(u), Some(v), true) =
            (cell(Some(source)), cell(Some(target)), table.header.is_some() || row.width() <= 3)
        else {
            return Err(malformed("an edge is two ids and at most a weight; start a comment with #"));
        };
        let ends = [draft.key(Id::of_word(u))?, draft.key(Id::of_word(v))?];
        let edge = draft.add_edge(ends)?;
        draft.content.origin.edge_lines.push(row.line as u32);
        if let Some(id) = cell(id) {
            draft.key(Id::of_word(id)).and_then(|key| draft.set_edge_id(edge, key))?;
        }
        match cell(weight) {
            Some(weight) if table.header.is_none() && !is_number(weight) => {
                return Err(malformed("an edge's third value is its weight, a number; start a comment with #"));
            }
            Some(weight) => draft.weigh_edge(edge, "weight", || table.number(weight))?,
            None if weight.is_some() && table.header.is_some() => draft.note_empty_cell("weight", row.line),
            None => {}
        }
        Ok(())
    })?;
    Ok(draft)
}

/// Refuses a table without a header that may well be something other than edges.
pub(super) fn is_beyond_doubt(schema: &Schema, table: &Table) -> Result<(), Error> {
    let Some(first) = table.rows().next() else {
        return Err(malformed("the body has nothing but comments; send an instance"));
    };
    if !(2..=3).contains(&first.width()) {
        return Err(no_header(schema).at(Place::Line(first.line)));
    }
    let numeric = |row: &Row| [0, 1].map(|at| is_number(row.cell(at)));
    let doubt = |what: &str| {
        let detail =
            format!("{what}; give the columns their field names as a header, or insist with ?format=edge-list");
        Err(Error::new(Code::AmbiguousFormat, detail).at(Place::Line(first.line)))
    };
    let (rest, has_more) = (|| table.rows().skip(1).map(|row| numeric(&row)), table.rows().len() > 1);
    if has_more && numeric(&first) == [false; 2] && rest().all(|[_, second]| second) {
        return doubt("this line could be an edge, a title, or a header with unknown names");
    }
    if schema.items == Items::Vertices && rest().chain([numeric(&first)]).all(|kinds| kinds == [false, true]) {
        return doubt("these rows could be edges, or vertices with their weights");
    }
    Ok(())
}
