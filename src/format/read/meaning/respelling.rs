//! A spreadsheet makes a number of the room `1.10` or the id `007`, and a date of `4 Mar 2027`, where one is alone in its
//! cell. In a list it stays text. This gives such cells the spelling that the text has, so that both name one thing.

use ahash::{AHashMap, AHashSet};

use super::columns::{Column, Columns, Role};
use super::lists;
use crate::format::Naming;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::read::table::Table;
use crate::format::spelling::values_of;

/// No number or date is spelled with more bytes than this, so no cell grows by much.
const LONGEST: usize = 40;

pub(super) fn restore_names(draft: &mut Draft, table: &mut Table, columns: &Columns) {
    if table.markup.values.is_empty() {
        return;
    }
    let naming = |column: &Column| match column.role? {
        Role::Id | Role::Conflicts => Some(Naming::Vertices),
        Role::Resources => Some(Naming::Resources),
        Role::Names(field) => draft.schema.vertex_fields[field].naming(),
        _ => None,
    };
    for kind in [Naming::Vertices, Naming::Resources] {
        let group: Vec<usize> = (0..columns.len()).filter(|&at| naming(&columns[at]) == Some(kind)).collect();
        let spellings = spellings(table, &group, columns.position(Role::Id));
        let Some((value, name)) = spellings.iter().min() else { continue };
        let [value, name] = [value, name].map(|text| excerpt(text));
        let detail = format!("the cell with the value {value} was read as the name {name:?}, which another cell has");
        draft.content.warnings.ambiguous(format!("{detail}; format the column as text, and type its names again"));
        table.respell(|at, cell| spellings.get(cell).filter(|_| group.contains(&at)).map(String::as_str));
    }
}

/// For each value in some columns, the one other way in which their lists or their ids spell it.
fn spellings(table: &Table, group: &[usize], id_column: Option<usize>) -> AHashMap<String, String> {
    let cells = || group.iter().flat_map(|&at| table.filled_cells(at).map(move |cell| (Some(at) == id_column, cell)));
    let is_value = |cell: &str| table.markup.values.contains(cell);
    let values: AHashSet<&str> = cells().map(|(_, cell)| cell).filter(|cell| is_value(cell)).collect();
    if values.is_empty() {
        return AHashMap::new();
    }
    let mut names = AHashSet::new();
    for (is_id, cell) in cells().filter(|(_, cell)| !is_value(cell)) {
        if is_id {
            names.insert(cell);
        } else {
            names.extend(lists::possible_names(cell).filter(|name| name.len() < cell.len()));
        }
    }
    // Beside an id that is text, one that is a value is another id.
    let ids: AHashSet<&str> = cells().filter(|&(is_id, _)| is_id).map(|(_, cell)| cell).collect();
    let mut names_by_value: AHashMap<String, Vec<&str>> = AHashMap::new();
    for name in names.into_iter().filter(|name| name.len() <= LONGEST) {
        values_of(name).into_iter().for_each(|value| names_by_value.entry(value).or_default().push(name));
    }
    let spelling = |cell: &str| match names_by_value.get(values_of(cell).first()?)?[..] {
        [name] if name != cell && !(ids.contains(name) && ids.contains(cell)) => Some((cell.into(), name.into())),
        _ => None,
    };
    values.into_iter().filter_map(spelling).collect()
}
