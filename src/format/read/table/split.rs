//! From text to records of cells.

use crate::format::read::literal;
use crate::format::{Error, Place, limits};

/// The separator that stands for any run of blanks.
pub(in crate::format::read) const BLANKS: u8 = b' ';

/// Such a line is split before its cells are counted.
const LONGEST_LINE_OF_TUPLES: usize = 1 << 20;

/// Calls `visit` with the line and the trimmed cells of each record.
pub(super) fn split(
    text: &str,
    separator: u8,
    first_line: usize,
    mut visit: impl FnMut(usize, &[&str]) -> Result<(), Error>,
) -> Result<(), Error> {
    // Setting up a CSV reader takes longer than reading a small table does, and only quotes need one.
    let has_quotes = text.contains('"');
    if has_quotes && separator != BLANKS {
        return split_quoted(text, separator, first_line, visit);
    }
    let may_have_tuples = matches!(separator, BLANKS | b',') && text.contains('(');
    let most = limits::COLUMNS.most + 1;
    let mut cells = Vec::new();
    for (line, number) in text.lines().zip(first_line..) {
        cells.clear();
        match separator {
            _ if may_have_tuples && let Some(whole) = cells_with_tuples(line, separator) => cells = whole,
            BLANKS if has_quotes => cells.extend(quoted_words(line).map(trim).map(unquote).take(most)),
            BLANKS => cells.extend(line.split_whitespace().map(trim).take(most)),
            _ => cells.extend(line.split(char::from(separator)).map(trim).take(most)),
        }
        limits::COLUMNS.admit(cells.len())?;
        visit(number, &cells)?;
    }
    Ok(())
}

/// Whether a cell may be a tuple as Python prints it, such as `(0, 1)`.
pub(super) fn has_tuple(line: &str) -> bool {
    let starts_a_cell = |before: &str| before.is_empty() || before.ends_with([' ', '\t', ',']);
    let is_listing =
        |rest: &str| rest.split_once(')').is_some_and(|(inside, _)| inside.contains(", ") || inside.ends_with(','));
    line.len() <= LONGEST_LINE_OF_TUPLES
        && line.split_once('(').is_some_and(|(before, rest)| starts_a_cell(before) && is_listing(rest))
}

fn cells_with_tuples(line: &str, separator: u8) -> Option<Vec<&str>> {
    match separator {
        _ if !has_tuple(line) => None,
        BLANKS => Some(literal::split(line, char::is_whitespace)?.into_iter().map(unquote).collect()),
        _ => literal::pieces(line, |c| c == char::from(separator)),
    }
}

/// The words of a line, of which one in double quotes may hold blanks.
fn quoted_words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let quoted = line.strip_prefix('"').and_then(|rest| rest.find('"')).map_or(0, |length| length + 2);
        let end = line[quoted..].find(char::is_whitespace).map_or(line.len(), |at| quoted + at);
        let (word, rest) = line.split_at(end);
        line = rest;
        (!word.is_empty()).then_some(word)
    })
}

fn split_quoted(
    text: &str,
    separator: u8,
    mut line: usize,
    mut visit: impl FnMut(usize, &[&str]) -> Result<(), Error>,
) -> Result<(), Error> {
    for line in text.lines() {
        limits::COLUMNS.admit(line.split(char::from(separator)).count())?;
    }
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut read_to = 0;
    while reader.read_record(&mut record).map_err(|error| Error::malformed(error.to_string()))? {
        // The reader's own line numbers leave out blank lines.
        let raw = &text.as_bytes()[read_to..reader.position().byte() as usize];
        let count = |wanted| raw.iter().filter(|&&byte| byte == wanted).count();
        let first_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        line += count(b'\n');
        read_to += raw.len();
        if record.as_slice().contains('\n') && count(b'"') % 2 == 1 {
            let error = Error::malformed("a quote is opened here and never closed; close it or remove it");
            return Err(error.at(Place::Line(first_line)));
        }
        // Quotes are still there if a space came before them. Any others are part of the text.
        let cell = |raw| if str::starts_with(raw, is_padding) { unquote(trim(raw)) } else { trim(raw) };
        visit(first_line, &record.iter().map(cell).collect::<Vec<_>>())?;
    }
    Ok(())
}

#[inline]
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

#[inline]
fn trim(cell: &str) -> &str {
    cell.trim_matches(is_padding)
}

fn unquote(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}
