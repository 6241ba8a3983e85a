//! From text to records of cells.

use crate::format::{Error, Place, limits};

/// The separator that stands for any run of blanks.
pub(in crate::format::read) const BLANKS: u8 = b' ';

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
    let most = limits::COLUMNS.most + 1;
    let mut cells = Vec::new();
    for (line, number) in text.lines().zip(first_line..) {
        cells.clear();
        match separator {
            BLANKS if has_quotes => cells.extend(quoted_words(line).map(trim).take(most)),
            BLANKS => cells.extend(line.split_whitespace().map(trim).take(most)),
            _ => cells.extend(line.split(char::from(separator)).map(trim).take(most)),
        }
        limits::COLUMNS.admit(cells.len())?;
        visit(number, &cells)?;
    }
    Ok(())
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
        visit(first_line, &record.iter().map(trim).collect::<Vec<_>>())?;
    }
    Ok(())
}

#[inline]
fn trim(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    // Quotes are still there if a space came before them.
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}
