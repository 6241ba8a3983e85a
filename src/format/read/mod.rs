//! Readers, all of which fill in one [`Draft`]. Reading takes three steps:
//!
//! 1. `recognise` tells the format from the body, unless the caller names it.
//! 2. JSON and the formats in `graph` say what each value is, and are read as they stand. Anything else, a `workbook`
//!    too, is split into the cells of a `table`.
//! 3. `meaning` decides what the rows and the columns of such a table are.
//!
//! A silent misread is the worst thing a reader can do. So what can be read two ways is an error that says how to
//! choose, and what had to be assumed is a warning.

mod form;
mod graph;
mod gzip;
mod holdings;
mod json;
mod literal;
mod meaning;
mod parameters;
mod plans;
mod recognise;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

use std::borrow::Cow;

#[cfg(feature = "service")]
pub(crate) use self::form::preamble_length;
pub(crate) use self::gzip::{decompress, is_gzip};
pub(crate) use self::parameters::PARAMETERS;
use self::parameters::{HiddenRows, Reading};
use self::table::Text;
use self::workbook::Sheet;
use super::draft::Draft;
use super::field::{ORIGIN, TIME_UNIT};
use super::limits::BYTES_TO_READ_A_BYTE;
use super::time::Times;
use super::warning::Warnings;
use super::{Caller, Code, Document, Error, Format, Peers, Room, Schema};

/// A request as it arrives, but decompressed.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Request<'a> {
    pub body: &'a [u8],
    /// The files of a plan to start from and of one to verify, if the body does not hold those.
    pub initial: Option<&'a [u8]>,
    pub solution: Option<&'a [u8]>,
    /// The query's parameters, or the command line's flags.
    pub parameters: &'a [(String, String)],
    /// Whether it carries a `solution` to verify, rather than an `initial` to start from.
    pub to_verify: bool,
    pub caller: Caller,
}

/// Reads a body in the format that it is in, or said to be in, and applies the parameters over it.
pub(crate) fn document(schema: &'static Schema, peers: Peers, request: Request, room: Room) -> Result<Document, Error> {
    let reading = Reading::of(request.parameters)?;
    let mut warnings = Warnings::default();
    let form = form::read(request.body)?.unwrap_or_default();
    let body = form.file.as_deref().map_or(Ok(request.body.into()), |file| unpacked(file, room))?;
    let source = Source::of(&body, &reading, &mut warnings, room)?;
    let mut plan_files = Vec::new();
    for (name, file) in [
        ("initial", form.initial.as_deref().or(request.initial)),
        ("solution", form.solution.as_deref().or(request.solution)),
    ] {
        let Some(file) = file else { continue };
        admit_plan(name, schema, request.to_verify)?;
        plan_files.push((name, unpacked(file, room).map_err(|error| plans::blame(name, error))?));
    }
    // A row that a filter hides is still part of a plan.
    let as_a_plan = Reading { hidden_rows: Some(HiddenRows::Read), ..Reading::of(&[])? };
    let mut plan_sources = Vec::new();
    for (name, file) in &plan_files {
        let source = Source::of(file, &as_a_plan, &mut warnings, room);
        plan_sources.push((*name, source.map_err(|error| plans::blame(name, error))?));
    }
    let fields = form.fields.as_deref().map(|fields| unpacked(fields, room)).transpose()?;
    let fields = fields.as_deref().map(|fields| text::decode(fields, None, &mut warnings)).transpose()?;
    let fill = |draft: &mut Draft| {
        // Some parameters bear on how the body is read, and all of them win over it.
        parameters::apply(draft, request.parameters)?;
        let settings = draft.content.settings.clone();
        let options = draft.content.options.clone();
        match &fields {
            Some(fields) => source.read_beside(fields, draft, &reading, request.to_verify)?,
            None => source.read(draft, &reading, request.to_verify)?,
        }
        for (name, source) in &plan_sources {
            plans::read_file(draft, name, source)?;
        }
        draft.content.settings.overrule(settings);
        draft.content.options.overrule(options);
        Ok(())
    };
    let read = |times| {
        let mut draft = Draft::new(schema, peers, times);
        fill(&mut draft).map_err(|error| draft.content.wording().reword_error(error))?;
        Ok::<_, Error>(draft)
    };
    let mut draft = read(Times::new(reading.mark))?;
    let settings = &draft.content.settings;
    let settled = draft.times.settle(settings.text(&TIME_UNIT), settings.text(&ORIGIN), &mut warnings)?;
    let clock = settled.clock();
    if draft.times.is_provisional() {
        drop(draft);
        draft = read(settled)?;
    }
    draft.content.clock = clock;
    draft.content.warnings.list.append(&mut warnings.list);
    reading.warn_of_unused(&mut draft.content);
    let wording = draft.content.wording();
    draft.resolve().map_err(|error| wording.reword_error(error))
}

fn unpacked<'a>(file: &'a [u8], room: Room) -> Result<Cow<'a, [u8]>, Error> {
    if !is_gzip(file) {
        return Ok(file.into());
    }
    let plain = decompress(file, &mut *room)?;
    room(BYTES_TO_READ_A_BYTE * plain.len())?;
    Ok(plain.into())
}

/// A plan to verify goes only with verifying, and one to start from goes with that only where moves cost.
fn admit_plan(name: &str, schema: &Schema, to_verify: bool) -> Result<(), Error> {
    let detail = match (name, to_verify) {
        ("solution", false) => "a \"solution\" is for verifying; to start from a plan, call it \"initial\"",
        ("initial", true) if !schema.prices_moves() => {
            "in this problem an \"initial\" plan has no bearing on verifying; leave it out"
        }
        _ => return Ok(()),
    };
    Err(Error::new(Code::UnknownField, detail))
}

/// A body, decoded.
enum Source<'a> {
    Json(Cow<'a, str>),
    /// With plain line ends.
    File(Cow<'a, str>),
    Sheet(Sheet),
}

impl<'a> Source<'a> {
    fn of(body: &'a [u8], reading: &Reading, warnings: &mut Warnings, room: Room) -> Result<Self, Error> {
        if reading.format == Some(Format::Xlsx) || workbook::recognises(body) {
            return workbook::sheet(body, reading, warnings, room).map(Self::Sheet);
        }
        recognise::refuse_unread_bytes(body)?;
        let text = text::decode(body, reading.encoding.as_deref(), warnings)?;
        if text.trim_start().is_empty() {
            return Err(Error::malformed("the body is empty; send your jobs or your graph, as JSON or as a file"));
        }
        let is_json = match reading.format {
            Some(format) => format == Format::Json,
            None => {
                recognise::refuse_unread_text(&text)?;
                json::recognises(&text)
            }
        };
        Ok(if is_json { Self::Json(text) } else { Self::File(text::with_plain_line_ends(text)) })
    }

    /// Reads a table of vertices, and the rest of the request from JSON.
    fn read_beside(&self, fields: &str, draft: &mut Draft, reading: &Reading, to_verify: bool) -> Result<(), Error> {
        json::read(draft, fields, to_verify).map_err(|error| error.within("in the part \"fields\""))?;
        let has_own_vertices = draft.vertices.is_some();
        draft.content.places.edge_lines.resize(draft.content.edges.len(), 0);
        self.read(draft, reading, to_verify)?;
        if has_own_vertices || !draft.content.has_columns() || draft.vertices.is_none() {
            return Err(Error::invalid(
                "the part \"fields\" goes only with a table of jobs, and lists none of its own",
            ));
        }
        Ok(())
    }

    fn read(&self, draft: &mut Draft, reading: &Reading, to_verify: bool) -> Result<(), Error> {
        match self {
            Self::Json(text) => json::read(draft, text, to_verify),
            Self::File(text) => match recognise::graph_file(text, reading) {
                Some((format, read)) => {
                    draft.content.input.format = format;
                    read(draft, text, reading)
                }
                None => meaning::read(draft, Text::plain(text), reading),
            },
            Self::Sheet(sheet) => {
                meaning::read(draft, sheet.text(), reading).map_err(|error| sheet.explain(error))?;
                draft.content.input.format = Format::Xlsx;
                draft.content.input.sheet = Some(sheet.name.clone());
                Ok(())
            }
        }
    }
}
