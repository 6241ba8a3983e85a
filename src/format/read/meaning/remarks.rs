//! The lines of a table that are written for people: comments, banners, and notes at its foot.

use itertools::Itertools;

use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::read::table::{Row, Table};

/// So many comments at the top may say what kind of graph follows.
const OPENING_COMMENTS: usize = 10;
/// What notes may stand under, in lower case.
const CAPTIONS: [&str; 6] = ["note", "notes", "remarks", "comments", "legend", "key"];

/// Notes a comment by which SNAP or KONECT says that the edges have a direction.
pub(super) fn note_direction(draft: &mut Draft, text: &str) {
    let comments = text.lines().take(OPENING_COMMENTS).map_while(|line| line.strip_prefix(['#', '%']));
    let says_so = |comment: &str| {
        let first_word = comment.split_whitespace().next().unwrap_or_default();
        first_word.eq_ignore_ascii_case("directed") || first_word == "asym"
    };
    if comments.into_iter().any(says_so) {
        draft.content.sign_of_direction = Some("a comment calls the graph directed");
    }
}

/// Warns where lines that start with an id such as `#red` may have been dropped as comments.
pub(super) fn question_comments(draft: &mut Draft, table: &Table) {
    let has_columns = draft.content.has_columns();
    let is_marked = |name: &str| name.starts_with(['#', '%']);
    let cure = match has_columns {
        true => "if an id starts with # or %, fill in another cell of its row, under a header and with commas between",
        false => "if ids start with # or %, put commas between the cells and a header above them",
    };
    if let Some(line) = table.comment_like_a_row.filter(|_| has_columns || draft.names.texts().next().is_some()) {
        draft.content.warnings.ambiguous(format!("line {line} was read as a comment; {cure}"));
    } else if table.has_comments && draft.names.texts().any(is_marked) {
        draft.content.warnings.ambiguous(format!("lines that start with # or % were read as comments; {cure}"));
    }
}

/// Warns of the banners below a line. Those above it are titles.
pub(super) fn tell_of_banners(draft: &mut Draft, table: &Table, top: usize) {
    let lines = table.markup.banners.iter().filter(|&&line| line > top);
    if let Some(first) = lines.clone().min() {
        let detail = format!("{} row(s) have only a cell that is merged across the table", lines.count());
        draft.content.warnings.add("rows_left_out", format!("{detail} and were left out, the first on line {first}"));
    }
}

/// Drops the notes below an empty line at the foot of a table, and returns the line on which they start. Each has one
/// cell or starts with a label, where every row above has several cells.
pub(super) fn drop_notes(draft: &mut Draft, table: &mut Table) -> Option<usize> {
    let filled = |row: Row| row.cells().filter(|cell| !cell.is_empty()).count();
    let is_note = |row: &Row| filled(*row) == 1 || first_cell(*row).ends_with(':');
    let last_of_data = table.rows().rposition(|row| !is_note(&row))?;
    let is_below_a_gap = |&at: &usize| {
        let above = table.row(at - 1);
        table.row(at).line > above.line + 1 + above.cells().map(|cell| cell.matches('\n').count()).sum::<usize>()
    };
    let first = (last_of_data + 1..table.len()).find(is_below_a_gap)?;
    let is_prose = |cell: &str| cell.contains([' ', ':']) || CAPTIONS.contains(&&*cell.to_lowercase());
    let has_prose = table.rows().skip(first).map(first_cell).any(is_prose);
    if !has_prose || table.rows().take(first).any(|row| filled(row) == 1) {
        return None;
    }
    let (line, start) = (table.row(first).line, excerpt(first_cell(table.row(first))));
    let detail = format!("{start:?} on line {line} and any rows below it were left out as notes");
    draft
        .content
        .warnings
        .add("rows_left_out", format!("{detail}; if they are data, remove the empty line above them"));
    table.truncate(first);
    Some(line)
}

/// Warns of the fewer rows that stand below the one gap in a sheet's table, as a side table would.
pub(super) fn question_foot(draft: &mut Draft, table: &Table) {
    let Some((first, last)) = table.rows().next().zip(table.rows().next_back()) else { return };
    let gaps = table.markup.below_gaps.iter().filter(|&&line| first.line < line && line <= last.line);
    if let Ok(&line) = gaps.exactly_one()
        && 2 * table.rows().filter(|row| row.line >= line).count() < table.len()
    {
        let doubt = format!("the rows from line {line} on stand below a gap, and were read as part of the table");
        draft.content.warnings.ambiguous(format!("{doubt}; remove them if they are notes, or else the empty row"));
    }
}

fn first_cell(row: Row<'_>) -> &str {
    row.cells().find(|cell| !cell.is_empty()).unwrap_or_default()
}
