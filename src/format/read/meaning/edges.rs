//! A table with a row for each edge: `u v` or `u v w`, or under a header the columns `source`, `target` and others.

use super::columns::{Columns, Role};
use super::remarks::question_comments;
use crate::format::draft::Draft;
use crate::format::numbers::is_number;
use crate::format::read::table::Table;
use crate::format::time::Notation;
use crate::format::{Error, Id, WEIGHT};

pub(super) fn read_columns(draft: &mut Draft, table: &Table, columns: &Columns) -> Result<(), Error> {
    let ends = [Role::Source, Role::Target].map(|role| columns.position(role).unwrap_or_default());
    let [id, weight] = [Role::Id, Role::EdgeWeight].map(|role| columns.position(role));
    table.each_row(|row| {
        columns.admit(row)?;
        if let Some(&end) = ends.iter().find(|&&end| row.cell(end).is_empty()) {
            return Err(columns[end].blame(Error::malformed("an edge needs both its ends; fill this one in")));
        }
        let edge = draft.add_edge_of_words(ends.map(|end| row.cell(end)), row.line)?;
        if let Some(id) = id.map(|at| row.cell(at)).filter(|id| !id.is_empty()) {
            let key = draft.key(Id::of_word(id))?;
            draft.set_edge_id(edge, key)?;
        }
        match weight.map(|at| (&columns[at], row.cell(at))) {
            Some((column, "")) => draft.note_empty_cell(&column.heading, row.line),
            Some((column, cell)) => draft
                .weigh_edge(edge, "weight", |times| table.value(&WEIGHT, cell, column.notation, times))
                .map_err(|error| column.blame(error))?,
            None => {}
        }
        Ok(())
    })
}

pub(super) fn read_bare(draft: &mut Draft, table: &Table) -> Result<(), Error> {
    let mut ignores_weights = false;
    table.each_row(|row| {
        let ends = [row.cell(0), row.cell(1)];
        if ends.contains(&"") || row.len > 3 && row.width() > 3 {
            let others = "for longer lines set ?format=adjacency-list or ?format=cliques";
            return Err(Error::malformed(format!(
                "an edge is two ids and at most a weight; start a comment with #, or {others}"
            )));
        }
        let edge = draft.add_edge_of_words(ends, row.line)?;
        let not_a_weight = "an edge's third value is its weight, a number; \
            start a comment with #, or if the line is a header, set ?header=names or ?columns=";
        match row.cell(2) {
            "" => {}
            weight if draft.weighs_edges() => draft.weigh_edge(edge, "weight", |times| {
                let value = table.value(&WEIGHT, weight, Notation::default(), times);
                value.map_err(|error| if is_number(weight) { error } else { Error::malformed(not_a_weight) })
            })?,
            weight if is_number(weight) => ignores_weights = true,
            _ => return Err(Error::malformed(not_a_weight)),
        }
        Ok(())
    })?;
    if ignores_weights {
        draft.content.warnings.ignored(
            "the third value on a line was ignored, as only edge-coloring and timetabling honour the weight of an edge; \
            if it is a third id, set ?format=adjacency-list or ?format=cliques",
        );
    }
    question_comments(draft, table);
    Ok(())
}
