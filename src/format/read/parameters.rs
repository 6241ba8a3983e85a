//! The query parameters: those that say how to read the body, and those that set a field.

use crate::format::content::Content;
use crate::format::draft::Draft;
use crate::format::numbers::Mark;
use crate::format::settings::Settings;
use crate::format::time::Times;
use crate::format::{Error, Field, Format, Kind, OPTIONS};

const FORMAT: Field = Field {
    name: "format",
    kind: Kind::Choice(Format::NAMES),
    about: "The body's format; recognised from its content by default.",
};
const ENCODING: Field = Field {
    name: "encoding",
    kind: Kind::Text,
    about: "The body's character encoding, such as `windows-1250`; recognised from its content by default.",
};
const DECIMAL: Field = Field {
    name: "decimal",
    kind: Kind::Choice(&["point", "comma"]),
    about: "The decimal mark of a table, or of a duration such as `1,440 min`; needed only if no number shows it.",
};
const COLUMNS: Field = Field {
    name: "columns",
    kind: Kind::Text,
    about: "What a table's headings mean, such as `Exam:id,Student:resources,Notes:ignore`.",
};
const HEADER: Field = Field {
    name: "header",
    kind: Kind::Choice(&["names", "count", "none"]),
    about: "What a table's first line is: the `names` of its columns, a `count` of vertices and edges, or `none`.",
};
const LIST_SEPARATOR: Field = Field {
    name: "list_separator",
    kind: Kind::Text,
    about: "What parts the names in a cell, such as `;` or `space`.",
};
const SHEET: Field = Field {
    name: "sheet",
    kind: Kind::Text,
    about: "The sheet of a workbook, by its name or its number from 1; the first by default.",
};
const HIDDEN_ROWS: Field = Field {
    name: "hidden_rows",
    kind: Kind::Choice(&["read", "skip"]),
    about: "What to do with the rows of a workbook that a filter or a person has hidden; `read` with a warning by default.",
};
/// The parameters that say how to read the body.
pub(crate) const PARAMETERS: &[Field] =
    &[FORMAT, COLUMNS, HEADER, LIST_SEPARATOR, SHEET, HIDDEN_ROWS, ENCODING, DECIMAL];

/// What the caller says that the first line of a table is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstLine {
    Names,
    Count,
    Data,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum HiddenRows {
    Read,
    Skip,
}

/// What the caller says about the body. Whatever is left out is told from the body itself.
pub(super) struct Reading {
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub mark: Option<Mark>,
    pub columns: Option<String>,
    pub first_line: Option<FirstLine>,
    pub list_separator: Option<String>,
    pub sheet: Option<String>,
    pub hidden_rows: Option<HiddenRows>,
}

impl Reading {
    pub fn of(parameters: &[(String, String)]) -> Result<Self, Error> {
        let mut given = Settings::default();
        for (name, value) in parameters {
            if let Some(field) = PARAMETERS.iter().find(|field| field.name == name) {
                given.set_text(field, value, &mut Times::default())?;
            }
        }
        let text = |field| given.text(field).map(str::to_owned);
        let list_separator = match given.text(&LIST_SEPARATOR) {
            Some("") => return Err(Error::invalid("list_separator is empty; in a URL, write a semicolon as %3B")),
            Some("space") => Some(" ".into()),
            _ => text(&LIST_SEPARATOR),
        };
        Ok(Self {
            format: given.text(&FORMAT).and_then(Format::named),
            encoding: text(&ENCODING),
            mark: given.text(&DECIMAL).map(|mark| if mark == "comma" { Mark::Comma } else { Mark::Point }),
            columns: text(&COLUMNS).filter(|columns| !columns.trim().is_empty()),
            first_line: given.text(&HEADER).map(|first_line| match first_line {
                "names" => FirstLine::Names,
                "count" => FirstLine::Count,
                _ => FirstLine::Data,
            }),
            list_separator,
            sheet: text(&SHEET),
            hidden_rows: given
                .text(&HIDDEN_ROWS)
                .map(|fate| if fate == "skip" { HiddenRows::Skip } else { HiddenRows::Read }),
        })
    }

    /// Warns of the parameters that the body's format has no use for.
    pub fn warn_of_unused(&self, content: &mut Content) {
        let format = content.input.format;
        let describes_itself =
            matches!(format, Format::Json | Format::Dimacs | Format::MatrixMarket | Format::Metis | Format::Graphml);
        let has_lists = content.has_columns() || format == Format::Graphml;
        for (field, is_unused) in [
            (COLUMNS, self.columns.is_some() && !content.has_columns()),
            (HEADER, self.first_line.is_some() && describes_itself),
            (LIST_SEPARATOR, self.list_separator.is_some() && !has_lists),
            (SHEET, self.sheet.is_some() && format != Format::Xlsx),
            (HIDDEN_ROWS, self.hidden_rows.is_some() && format != Format::Xlsx),
        ] {
            if is_unused {
                content.warnings.ignored(format!("?{}= was ignored, as the body is {}", field.name, format.name()));
            }
        }
    }
}

/// Sets the options and the scalar fields that the parameters name.
pub(super) fn apply(draft: &mut Draft, parameters: &[(String, String)]) -> Result<(), Error> {
    let scalars = draft.schema.top_fields().filter(|field| field.kind.is_scalar());
    for (name, value) in parameters {
        let is_named = |field: &&Field| field.name == name;
        if let Some(option) = OPTIONS.iter().find(is_named) {
            draft.content.options.set_text(option, value, &mut draft.times)?;
        } else if let Some(field) = scalars.clone().find(is_named) {
            draft.content.settings.set_text(field, value, &mut draft.times)?;
        } else if name != "output" && !PARAMETERS.iter().any(|field| is_named(&field)) {
            let known = OPTIONS.iter().chain(scalars).chain(PARAMETERS).map(|field| field.name).chain(["output"]);
            return Err(draft.unknown_top_field("parameter", name, known));
        }
    }
    Ok(())
}
