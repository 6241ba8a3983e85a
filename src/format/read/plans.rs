//! A plan that the caller brings: inside a JSON request, or as a file of its own. Such a file is one of our answers, as JSON
//! or as a table, and a person may have edited it in a spreadsheet and saved it in any way that tables are read in.

use std::cmp::Reverse;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::Source;
use super::table::{Row, Sample, Table, Text};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::json::{admit_nesting, parse_part};
use crate::format::spelling::needs_a_guard;
use crate::format::time::Times;
use crate::format::{Code, Decimal, Error, Id, Place, Plan, PlanRow, limits};

/// The columns that are read. Any other may hold remarks.
const COLUMNS: [&str; 11] =
    ["id", "batch", "start", "end", "start_at", "end_at", "segments", "color", "removed", "machine", "slot"];
/// The header is sought in this many rows, as a title may stand above it.
const TITLE_ROWS: usize = 10;

/// Reads the plan that stands at `pointer`; `null` is none.
pub(super) fn of_json(draft: &mut Draft, json: &str, pointer: &str) -> Result<Option<Plan>, Error> {
    // A whole solution has an object for each row, and at most as many for its batches or its clashes.
    let count = |opening| json.bytes().filter(|&byte| byte == opening).count();
    let item_limit = if draft.edges_are_work() { limits::EDGES_AS_WORK } else { limits::VERTICES };
    item_limit.admit(count(b'{') / 2).and(limits::LIST_ENTRIES.admit(count(b'[')))?;
    let Some(written) = parse_part::<Option<Plan<&RawValue>>>(json, pointer)? else { return Ok(None) };
    let mut schedule = Vec::with_capacity(written.schedule.len());
    for (at, row) in written.schedule.into_iter().enumerate() {
        let place = |field| Place::Pointer(format!("{pointer}/schedule/{at}/{field}"));
        schedule.push(timed(row, &mut draft.times).map_err(|(field, error)| error.at(place(field)))?);
    }
    Ok(Some(Plan { schedule, is_tabular: false }))
}

/// The row with its times as numbers, or the field that is none and why.
fn timed(row: PlanRow<&RawValue>, times: &mut Times) -> Result<PlanRow, (&'static str, Error)> {
    let PlanRow { id, batch, start, end, start_at, end_at, segments, color, removed, machine, slot } = row;
    let mut time = |field, json: &RawValue| times.planned(json.get()).map_err(|error| (field, error));
    let start = start.map(|json| time("start", json)).transpose()?;
    let end = end.map(|json| time("end", json)).transpose()?;
    let stretch = |[from, to]: [&RawValue; 2]| Ok([time("segments", from)?, time("segments", to)?]);
    let segments = segments.map(|segments| segments.into_iter().map(stretch).collect()).transpose()?;
    Ok(PlanRow { id, batch, start, end, start_at, end_at, segments, color, removed, machine, slot })
}

/// Reads a file into the plan of this name, `initial` or `solution`.
pub(super) fn read_file(draft: &mut Draft, name: &str, source: &Source) -> Result<(), Error> {
    let plan = match source {
        Source::Json(text) => of_answer(draft, text),
        Source::File(text) => of_table(draft, Text::plain(text)),
        Source::Sheet(sheet) => of_table(draft, sheet.text()),
    };
    match draft.content.plan_named(name).replace(plan.map_err(|error| blame(name, error))?) {
        None => Ok(()),
        Some(_) => Err(Error::invalid(format!("{name:?} is given both in the request and as a file; keep one"))),
    }
}

/// An error in a plan's file, whose place must not be taken for one in the instance.
pub(super) fn blame(name: &str, error: Error) -> Error {
    let which = if name == "initial" { "the initial plan" } else { "the plan to verify" };
    Error::new(error.code, format!("in {which}: {error}"))
}

/// A whole answer, or its `solution`.
fn of_answer(draft: &mut Draft, json: &str) -> Result<Plan, Error> {
    #[derive(Deserialize)]
    struct Answer<'a> {
        #[serde(borrow)]
        solution: Option<&'a RawValue>,
        #[serde(borrow)]
        schedule: Option<&'a RawValue>,
    }
    admit_nesting(json)?;
    let plan = match parse_part(json, "")? {
        Answer { schedule: Some(_), .. } => of_json(draft, json, "")?,
        Answer { solution: Some(solution), .. } => of_json(draft, solution.get(), "/solution")?,
        _ => None,
    };
    plan.ok_or_else(|| Error::invalid("it has no \"solution\" with a \"schedule\"; send an answer that has a plan"))
}

/// The separator that parts the header into most cells, and that header's line. Ids may hold any other separator.
fn separator_and_header(sample: &Sample) -> Option<(u8, usize)> {
    let header = |&separator: &u8| {
        let lines = sample.split(separator).into_iter().filter(|line| !line.is_comment);
        let line = lines.take(TITLE_ROWS).find(|line| line.cells.iter().any(|cell| cell.eq_ignore_ascii_case("id")))?;
        let known = line.cells.iter().filter(|cell| COLUMNS.iter().any(|name| is_called(cell, name))).count();
        Some((known, separator, line.number))
    };
    let best = sample.separators().iter().filter_map(header).min_by_key(|&(known, ..)| Reverse(known));
    best.map(|(_, separator, line)| (separator, line))
}

fn is_called(heading: &str, name: &str) -> bool {
    heading.replace(' ', "_").eq_ignore_ascii_case(name)
}

fn of_table(draft: &mut Draft, text: Text) -> Result<Plan, Error> {
    let no_ids =
        || Error::malformed("no column is called \"id\"; keep the headings that the answer had").at(Place::Line(1));
    let (separator, line) = separator_and_header(&Sample::of(text)).ok_or_else(no_ids)?;
    let mut table = Table::read(text, separator, Some(line), None)?;
    let column = |row: Row, name: &str| row.cells().position(|cell| is_called(cell, name));
    let header = table.rows().next().ok_or_else(no_ids)?;
    let is_repeated = |name: &&str| header.cells().filter(|cell| cell.eq_ignore_ascii_case(name)).count() > 1;
    if let Some(name) = COLUMNS.into_iter().find(is_repeated) {
        return Err(Error::invalid(format!("two columns are called {name:?}; keep one")).at(Place::Line(header.line)));
    }
    let columns: Vec<_> = COLUMNS.into_iter().filter_map(|name| Some((name, column(header, name)?))).collect();
    table.drop_first();
    table.markup.refuse_flaws(|flawed, at| flawed > line && columns.iter().any(|&(_, read)| read == at))?;
    table.numeric_columns =
        Some(columns.iter().filter(|(name, _)| ["start", "end"].contains(name)).map(|&(_, at)| at).collect());
    if draft.edges_are_work() { limits::EDGES_AS_WORK } else { limits::VERTICES }.admit(table.len())?;
    let mut schedule = Vec::with_capacity(table.len());
    table.each_row(|cells| {
        let mut row = PlanRow::default();
        for &(name, at) in &columns {
            let read = read_cell(&mut row, name, cells.cell(at), &table, &mut draft.times);
            read.map_err(|error| error.within(&format!("in the column {name:?}")))?;
        }
        schedule.push(row);
        Ok(())
    })?;
    Ok(Plan { schedule, is_tabular: true })
}

fn read_cell(row: &mut PlanRow, column: &str, cell: &str, table: &Table, times: &mut Times) -> Result<(), Error> {
    let expected = |what: &str| Error::invalid(format!("expected {what}, not {:?}", excerpt(cell)));
    let name = || {
        let unguarded = cell.strip_prefix('\'').filter(|rest| needs_a_guard(rest)).unwrap_or(cell);
        limits::ID_BYTES.admit(unguarded.len()).map(|()| Some(Id::of_word(unguarded).to_owned()))
    };
    let label = || {
        let whole = table.number(cell).ok().and_then(Decimal::as_whole).and_then(|whole| u32::try_from(whole).ok());
        whole.map(Some).ok_or_else(|| expected("a whole number from 0"))
    };
    let mut time = || match table.convention_for(cell).respell(cell).and_then(|plain| Decimal::finely(&plain)) {
        Err(error) if error.code == Code::InvalidValue => {
            times.planned(&serde_json::Value::from(cell).to_string()).map(Some)
        }
        number => number.map(Some),
    };
    match column {
        "id" if cell.is_empty() => return Err(Error::invalid("the row has no id; give it one or remove it")),
        "machine" if cell.is_empty() => row.machine = Some(None),
        _ if cell.is_empty() => {}
        "id" => row.id = name()?,
        "machine" => row.machine = Some(name()?),
        "slot" => row.slot = name()?,
        "batch" => row.batch = label()?,
        "color" => row.color = label()?,
        "start" => row.start = time()?,
        "end" => row.end = time()?,
        "start_at" => row.start_at = Some(cell.into()),
        "end_at" => row.end_at = Some(cell.into()),
        "segments" => {
            row.segments = Some(serde_json::from_str(cell).map_err(|_| expected("a list such as [[0, 2], [5, 6]]"))?)
        }
        _ => row.removed = Some(truth(cell).ok_or_else(|| expected("true or false"))?),
    }
    Ok(())
}

/// Spreadsheets write these in their own language.
fn truth(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" | "1" | "yes" | "wahr" | "vrai" | "verdadero" | "verdadeiro" | "vero" | "waar" => Some(true),
        "false" | "0" | "no" | "falsch" | "faux" | "falso" | "onwaar" => Some(false),
        _ => None,
    }
}
