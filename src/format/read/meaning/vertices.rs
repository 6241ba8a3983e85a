//! A table with a row for each vertex, or with a row for each of a vertex's resources.

use ahash::{AHashMap, AHashSet};
use itertools::Itertools;

use super::columns::{Column, Columns, Role};
use super::lists::Splitter;
use super::spans;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::field::SPAN;
use crate::format::id::Key;
use crate::format::read::holdings;
use crate::format::read::table::{Row, Table, refuse_total};
use crate::format::{Code, Error, Id, Naming, Place, Pool, limits};

pub(super) fn read(draft: &mut Draft, table: &Table, columns: &Columns, separator: Option<&str>) -> Result<(), Error> {
    let id_column = columns.position(Role::Id);
    if let Some((at, last)) = id_column.zip(table.rows().next_back()) {
        refuse_total("row", last.cell(at), last.line)?;
    }
    if let Some(at) = id_column {
        refuse_flawed_matrix(table, columns, at)?;
    }
    let has_lists = columns.iter().any(|column| column.role.is_some_and(Role::is_list));
    if has_lists { limits::RESOURCE_USES } else { limits::VERTICES }.admit(table.len())?;
    let keys = keys(draft, table, id_column)?;
    let first_rows = if has_lists { first_rows(&keys) } else { None };

    let pool_names = pool_names(draft);
    let mut splitters = Vec::new();
    for (at, column) in columns.iter().enumerate() {
        let has_ids = match column.role {
            Some(Role::Conflicts) => true,
            Some(Role::Resources) => false,
            Some(Role::Names(field)) => draft.schema.vertex_fields[field].naming() == Some(Naming::Vertices),
            _ => continue,
        };
        let has_members = matches!(column.role, Some(Role::Names(field)) if names_members(draft, field));
        let splitter = if has_members && pool_names.iter().any(|name| name.contains(' ')) {
            Splitter::of_ids(pool_names.iter().map(String::as_str), separator)
        } else if has_ids {
            Splitter::of_ids(id_column.into_iter().flat_map(|at| table.filled_cells(at)), separator)
        } else {
            let has_amounts = column.role == Some(Role::Resources) && draft.schema.counts_resources();
            let cells = table.filled_cells(at).filter(move |cell| !has_amounts || !holdings::is_loose(cell));
            Splitter::of_names(cells, separator, first_rows.is_some(), &mut draft.content.warnings)
        };
        splitters.push((at, splitter));
    }

    draft.vertices = Some(Vec::new());
    let mut reader = Reader { draft, table, columns, splitters };
    let mut vertex_of_row = Vec::with_capacity(keys.len());
    table.each_row(|row| {
        columns.admit(row)?;
        let at = vertex_of_row.len();
        let vertex = match first_rows.as_ref().map(|rows| rows[at] as usize).filter(|&first| first < at) {
            Some(first) => reader.same_vertex(table.row(first), row).map(|()| vertex_of_row[first])?,
            None => reader.new_vertex(row, keys[at])? as u32,
        };
        vertex_of_row.push(vertex);
        reader.lists(row, vertex as usize, keys[at])
    })
}

fn names_members(draft: &Draft, field: usize) -> bool {
    matches!(draft.schema.vertex_fields[field].naming(), Some(Naming::Members | Naming::Slots))
}

/// The names of the machines or of the slots, if a parameter gives them. A list is not split inside one.
fn pool_names(draft: &Draft) -> Vec<String> {
    match draft.schema.fields.iter().find_map(|field| draft.content.settings.pool(field)) {
        Some(Pool::Named { names, .. }) => names.iter().map(Id::to_string).collect(),
        _ => Vec::new(),
    }
}

/// Columns that are named after the rows hold conflicts, even where the table is no clean square.
fn refuse_flawed_matrix(table: &Table, columns: &Columns, id_column: usize) -> Result<(), Error> {
    let unread = columns.iter().filter(|column| column.role.is_none());
    let headings: AHashSet<String> = unread.map(|column| column.heading.to_lowercase()).collect();
    let ids = table.filled_cells(id_column).take(2 * columns.len());
    let labels = ids.filter(|id| headings.contains(&id.to_lowercase())).unique().count();
    if labels < 2 || 2 * labels < headings.len() {
        return Ok(());
    }
    Err(Error::ambiguous(
        "the columns are named after the rows, as in a matrix of conflicts, but the table is no square of the same \
        labels; make it one, or drop those columns with ?columns=HEADING:ignore",
    ))
}

/// The id of each row; its position if the table has no column of ids.
fn keys(draft: &mut Draft, table: &Table, id_column: Option<usize>) -> Result<Vec<Key>, Error> {
    let Some(column) = id_column else { return Ok((0..table.len() as Key).collect()) };
    let key = |row: Row| {
        let key = match row.cell(column) {
            "" => Err(Error::invalid("the row has no id; give it one or remove it")),
            id => draft.key(Id::of_word(id)),
        };
        key.map_err(|error| error.at(Place::Line(row.line)))
    };
    table.rows().map(key).collect()
}

/// For each row the first with its id; `None` if no id repeats.
fn first_rows(keys: &[Key]) -> Option<Vec<u32>> {
    // Keys are handed out in rising order, so this is the usual case.
    if keys.is_sorted_by(|a, b| a < b) {
        return None;
    }
    let mut first_with = AHashMap::new();
    let rows: Vec<u32> = keys.iter().zip(0..).map(|(key, row)| *first_with.entry(key).or_insert(row)).collect();
    (first_with.len() < keys.len()).then_some(rows)
}

struct Reader<'a> {
    draft: &'a mut Draft,
    table: &'a Table,
    columns: &'a Columns,
    /// The columns of lists.
    splitters: Vec<(usize, Splitter<'a>)>,
}

impl Reader<'_> {
    fn new_vertex(&mut self, row: Row, key: Key) -> Result<usize, Error> {
        let vertex = self.draft.add_vertex()?;
        self.draft.set_id(vertex, key);
        self.draft.content.places.vertex_lines.push(row.line as u32);
        for (at, column) in self.columns.iter().enumerate() {
            if let Some(Role::Name(field)) = column.role.filter(|_| !row.cell(at).is_empty()) {
                self.draft.add_name(vertex, field, Id::of_word(row.cell(at))).map_err(|error| column.blame(error))?;
            }
            let Some(Role::Number(field)) = column.role else { continue };
            if row.cell(at).is_empty() {
                self.draft.note_empty_cell(&column.heading, row.line);
                continue;
            }
            let kind = &self.draft.schema.vertex_fields[field];
            let value = self.table.value(kind, row.cell(at), column.notation, &mut self.draft.times);
            value.and_then(|value| self.draft.set_number(vertex, field, value)).map_err(|error| column.blame(error))?;
        }
        self.span(row, vertex)?;
        Ok(vertex)
    }

    fn span(&mut self, row: Row, vertex: usize) -> Result<(), Error> {
        let filled = |role| {
            let at = self.columns.position(role).filter(|&at| !row.cell(at).is_empty())?;
            Some((&self.columns[at], row.cell(at)))
        };
        let (columns, cells) = match [Role::Lower, Role::Upper, Role::Span].map(filled) {
            [Some(lower), Some(upper), _] => {
                ([lower.0, upper.0], self.draft.times.with_shared_half_day([lower.1, upper.1]))
            }
            [Some((column, _)), None, _] | [None, Some((column, _)), _] => {
                return Err(column.blame(Error::invalid("a span needs both its ends; fill in the other")));
            }
            [None, None, Some((column, cell))] => {
                ([column; 2], spans::ends_in(cell).map_err(|error| column.blame(error))?)
            }
            [None, None, None] => return Ok(()),
        };
        let date = filled(Role::Date);
        let [from, to] = [0, 1].map(|end| {
            let (column, cell) = (columns[end], &*cells[end]);
            let dated = date.map(|(_, date)| format!("{} {cell}", date.trim_end_matches("T00:00:00")));
            let cell = dated.as_deref().unwrap_or(cell);
            self.table.value(&SPAN, cell, column.notation, &mut self.draft.times).map_err(|error| column.blame(error))
        });
        self.draft.set_span(vertex, [from?, to?])
    }

    /// Refuses a further row of a vertex that differs from its first in anything but lists.
    fn same_vertex(&self, first: Row, row: Row) -> Result<(), Error> {
        // A caller who names the column of ids has said what a vertex is, whatever else the table holds.
        let id = self.columns.position(Role::Id).unwrap_or(0);
        let may_differ = |column: &Column| match column.role {
            Some(role) => role.is_list() || role == Role::Dismissed,
            None => column.is_index() || self.columns[id].is_named,
        };
        for (at, column) in self.columns.iter().enumerate().filter(|(_, column)| !may_differ(column)) {
            let [one, other] = [first, row].map(|row| row.cell(at));
            if one == other || self.table.number(one).is_ok_and(|one| self.table.number(other).is_ok_and(|n| n == one))
            {
                continue;
            }
            let [id, heading] = [row.cell(id), &column.heading].map(excerpt);
            let cure =
                if column.role.is_none() { "drop that column with ?columns=HEADING:ignore" } else { "make them agree" };
            let detail = format!(
                "the id {id:?} is also on line {}, with another {heading:?}; give each its own id, or {cure}",
                first.line
            );
            return Err(Error::new(Code::RepeatedId, detail));
        }
        Ok(())
    }

    fn lists(&mut self, row: Row, vertex: usize, key: Key) -> Result<(), Error> {
        let Self { draft, table, columns, splitters } = self;
        for (at, splitter) in splitters {
            let (column, cell) = (&columns[*at], row.cell(*at));
            let added = match column.role {
                Some(Role::Resources) => add_resources(draft, vertex, cell, splitter, table),
                Some(Role::Names(field)) if draft.schema.vertex_fields[field].naming() == Some(Naming::Slots) => {
                    add_slots(draft, [vertex, field], cell, splitter, table)
                }
                Some(Role::Names(field)) => {
                    splitter.split(cell, |name| draft.add_name(vertex, field, Id::of_word(name)))
                }
                _ => splitter.split(cell, |name| {
                    let other = draft.key(Id::of_word(name))?;
                    draft.content.places.edge_lines.push(row.line as u32);
                    draft.add_edge([key, other]).map(drop)
                }),
            };
            added.map_err(|error| column.blame(error))?;
        }
        Ok(())
    }
}

/// Adds the slots in a cell such as `mon; tue=3`, where 3 is a cost.
fn add_slots(
    draft: &mut Draft,
    [vertex, field]: [usize; 2],
    cell: &str,
    splitter: &Splitter,
    table: &Table,
) -> Result<(), Error> {
    if !splitter.has_own_separator() {
        holdings::refuse_decimal_comma(cell)?;
    }
    splitter.split(&holdings::tightened(cell), |word| match word.rsplit_once('=') {
        Some((name, cost)) => draft.add_slot(vertex, field, Id::of_word(name), Some(table.number(cost)?)),
        None => draft.add_slot(vertex, field, Id::of_word(word), None),
    })
}

fn add_resources(
    draft: &mut Draft,
    vertex: usize,
    cell: &str,
    splitter: &Splitter,
    table: &Table,
) -> Result<(), Error> {
    if !draft.schema.counts_resources() {
        return splitter.split(cell, |name| draft.add_resource(vertex, Id::of_word(name)));
    }
    if holdings::add_dictionary(draft, vertex, cell)? {
        return Ok(());
    }
    if !splitter.has_own_separator() {
        holdings::refuse_decimal_comma(cell)?;
    }
    splitter.split(&holdings::tightened(cell), |word| holdings::add(draft, vertex, word, |amount| table.number(amount)))
}
