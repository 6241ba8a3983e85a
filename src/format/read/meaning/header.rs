//! Finds the header among the first lines of a table.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::vocabulary::{NAMES, SOURCES, TARGETS, Vocabulary, WEIGHTS, Word};
use crate::format::error::excerpt;
use crate::format::numbers::is_number;
use crate::format::read::parameters::FirstLine;
use crate::format::read::table::{BLANKS, Line, Sample, Table};
use crate::format::warning::Warnings;
use crate::format::{Error, Items, Place};

pub(super) struct Header {
    /// Several only where a cell of it is merged over them.
    pub lines: RangeInclusive<usize>,
    pub separator: u8,
    /// The headings of a header that is written as a comment.
    commented: Option<Vec<String>>,
}

/// One line under one separator, seen with the lines round it.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    lines: &'a [Line],
    at: usize,
    separator: u8,
}

impl Header {
    /// The line with the most known headings, unless it is more likely a row of data.
    pub fn find(
        sample: &Sample,
        vocabulary: &Vocabulary,
        first_line: Option<FirstLine>,
        warnings: &mut Warnings,
    ) -> Result<Option<Self>, Error> {
        if matches!(first_line, Some(FirstLine::Count | FirstLine::Data)) {
            return Ok(None);
        }
        let splits = sample.separators().iter().map(|&separator| (separator, sample.split(separator))).collect_vec();
        let candidates = splits.iter().flat_map(|(separator, lines)| {
            (0..lines.len()).map(move |at| Candidate { lines, at, separator: *separator })
        });
        let scored = candidates.filter_map(|candidate| Some((candidate.score(vocabulary)?, candidate)));
        let best = scored.min_by_key(|(score, candidate)| (Reverse(*score), candidate.line().number));
        match best.map(|(_, candidate)| candidate) {
            Some(best) if vocabulary.has_named_headings() => return Ok(Some(best.header())),
            Some(best) if first_line == Some(FirstLine::Names) && !best.follows_rows() => {
                return Ok(Some(best.header()));
            }
            Some(best) if first_line.is_none() => {
                return Ok(best.is_believed(vocabulary, warnings).then(|| best.header()));
            }
            None if first_line.is_none() && !vocabulary.has_named_headings() => return Ok(None),
            _ => {}
        }
        let separator = sample.likeliest_separator();
        let lines = sample.split(separator);
        let Some(first) = first_wide_line(&lines, separator) else { return Ok(None) };
        vocabulary.named_words(&first.line().cells).map_err(|error| error.at(Place::Line(first.line().number)))?;
        Ok(Some(first.header()))
    }

    /// Takes the header off a table that was read from its line on, and returns the headings.
    pub fn take_from(self, table: &mut Table, vocabulary: &Vocabulary) -> Vec<String> {
        let rows = table.rows().take_while(|row| self.lines.contains(&row.line)).collect_vec();
        let stacked = |at| heading_of(&rows.iter().map(|row| row.cell(at)).collect_vec(), vocabulary);
        let width = rows.first().map_or(0, |row| row.len);
        let headings = self.commented.unwrap_or_else(|| (0..width).map(stacked).collect());
        table.drop_through(*self.lines.end());
        headings
    }
}

/// One heading for the cells that stand above each other: `Start` over `date`, `Time` over `End`, or `Duration` over `h`.
fn heading_of(cells: &[&str], vocabulary: &Vocabulary) -> String {
    let parts = cells.iter().copied().filter(|cell| !cell.is_empty()).dedup().collect_vec();
    let [top, .., bottom] = parts[..] else { return parts.concat() };
    let joined = parts.join(" ");
    if vocabulary.knows(&joined) {
        joined
    } else if vocabulary.knows(top) && !vocabulary.knows(bottom) {
        format!("{top} ({bottom})")
    } else {
        bottom.into()
    }
}

/// The first line below any title, for a header with no known heading.
fn first_wide_line(lines: &[Line], separator: u8) -> Option<Candidate<'_>> {
    let width = lines.iter().rfind(|line| !line.is_comment)?.cells.len();
    let mut candidates = (0..lines.len()).map(|at| Candidate { lines, at, separator });
    candidates.find(|candidate| {
        let heads_numbers = || {
            let next = lines.get(candidate.at + 1).filter(|next| !next.is_comment && next.cells.len() == width);
            next.is_some_and(|next| next.cells.iter().any(|cell| is_number(cell)))
        };
        let Line { cells, is_comment, .. } = candidate.line();
        if *is_comment { cells.len() == width && heads_numbers() } else { cells.len() >= width }
    })
}

impl<'a> Candidate<'a> {
    fn line(&self) -> &'a Line {
        &self.lines[self.at]
    }

    fn above(&self) -> impl Iterator<Item = &'a Line> + Clone + use<'a> {
        self.lines[..self.at].iter().filter(|line| !line.is_comment)
    }

    fn below(&self) -> impl Iterator<Item = &'a Line> + Clone + use<'a> {
        self.lines[self.at + 1..].iter().filter(|line| !line.is_comment)
    }

    fn header(&self) -> Header {
        let Line { block, cells, is_comment, .. } = self.line();
        Header { lines: block.clone(), separator: self.separator, commented: is_comment.then(|| cells.clone()) }
    }

    fn known_words(&self, vocabulary: &Vocabulary) -> Vec<Word> {
        // Under a wrong separator, the line `i,d` would be one cell that spells `id`.
        let is_unsplit = matches!(&self.line().cells[..], [only] if only.contains([',', ';', '\t', '|']));
        let words = self.line().cells.iter().filter(|_| !is_unsplit).filter_map(|cell| vocabulary.word(cell));
        vocabulary.telling(&words.collect_vec())
    }

    /// How much like a header the line is; `None` if it cannot be one.
    fn score(&self, vocabulary: &Vocabulary) -> Option<usize> {
        let Line { cells, is_comment, .. } = self.line();
        let words = self.known_words(vocabulary);
        let score = 2 * words.len() + usize::from(cells.len() > 1);
        let fits_the_rows = || self.below().map(|line| line.cells.len()).max().is_none_or(|most| most == cells.len());
        if vocabulary.has_named_headings() {
            let is_sentence = (self.separator == BLANKS || *is_comment) && !fits_the_rows();
            return (vocabulary.named_words(cells).is_ok() && !is_sentence).then_some(score);
        }
        let has = |kind: &[Word]| words.iter().any(|word| kind.contains(word));
        // The last column may be empty in every row, so a comment is held against the rows in two ways.
        let heads_the_rows = || {
            self.below().next().is_some_and(|row| row.cells.len() > 1 && row.cells.len() <= cells.len())
                && (fits_the_rows() || self.separator != BLANKS && words.len() == cells.len())
        };
        let is_convincing = if *is_comment && (different_fields(&words) < 2 || !heads_the_rows()) {
            false
        } else if self.separator == BLANKS && words.len() < cells.len() {
            // A sentence has a known word in it too easily, but hardly the two ends of an edge above rows as wide.
            has(SOURCES) && has(TARGETS) && !is_comment && self.above().count() == 0 && fits_the_rows()
        } else if has(SOURCES) && has(TARGETS) {
            true
        } else {
            // So has a list of edges between named jobs.
            let is_first = self.above().next().is_none();
            vocabulary.schema.items == Items::Vertices && words.len() > usize::from(!is_first && has(NAMES))
        };
        is_convincing.then_some(score)
    }

    /// Whether the line could be an edge, like all the lines above it.
    fn follows_rows(&self) -> bool {
        let width = self.line().cells.len();
        let is_alike = |line: &Line| line.cells.len() == width;
        (2..=3).contains(&width) && self.above().next().is_some() && self.above().all(is_alike)
    }

    /// Weighs the line as a header against the line as an edge between vertices that are called `id` or `source`.
    fn is_believed(&self, vocabulary: &Vocabulary, warnings: &mut Warnings) -> bool {
        let Line { number, block, cells, is_comment } = self.line();
        let known = self.known_words(vocabulary).len();
        let is_below = |cell: &&String| !cell.is_empty() && self.below().any(|line| line.cells.contains(cell));
        let could_be_an_edge = !is_comment && block.start() == block.end() && (2..=3).contains(&cells.len());
        let (is_believed, doubt) = if could_be_an_edge && self.follows_rows() {
            let others = self.above().chain([self.line()]).flat_map(|line| &line.cells);
            let recurs = !others.clone().all_unique() || others.clone().any(|cell| is_below(&cell));
            let has_one_title = known == cells.len() && self.above().count() == 1;
            (has_one_title || !recurs, "the lines above it look like edges".into())
        } else if let Some(heading) = cells.iter().take(2).find(is_below).filter(|_| could_be_an_edge) {
            if cells.len() == 3 && self.below().all(|line| line.cells.iter().skip(1).all(|cell| is_number(cell))) {
                // This is a matrix, whose labels always come twice.
                return true;
            }
            (known > 1, format!("{:?} comes again below it", excerpt(heading)))
        } else {
            return true;
        };
        warnings.ambiguous(match is_believed {
            true => format!("line {number} was read as the header, though {doubt}; if it is an edge, set ?header=none"),
            false => format!("line {number} was read as an edge, since {doubt}; if it is a header, set ?header=names"),
        });
        is_believed
    }
}

fn different_fields(words: &[Word]) -> usize {
    let field = |&word: &Word| match word {
        _ if NAMES.contains(&word) => "id",
        _ if WEIGHTS.contains(&word) => "weight",
        _ => word,
    };
    words.iter().map(field).unique().count()
}
