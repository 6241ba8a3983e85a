//! Gives each column of a table its role, from its heading and, where that leaves a choice, from its cells.

use indexmap::IndexMap;
use itertools::Itertools;

use super::spans;
use super::vocabulary::{
    CONFLICTS, ENDS, IGNORE, NAMES, RESOURCES, SOURCES, STARTS, TARGETS, Vocabulary, WEIGHTS, Word, normal_form,
};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::read::parameters::{FirstLine, Reading};
use crate::format::read::table::{Row, Table};
use crate::format::time::{self, Notation};
use crate::format::{Code, Error, Format, Items, Naming, Schema};

/// A heading that is this much like a known one (by Jaro and Winkler's measure) is taken for a slip of the hand.
const NEARLY: f64 = 0.93;
/// What a column holds is judged by this many of its cells.
const CELLS_SAMPLED: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Conflicts,
    Resources,
    /// The two ends of the span, or both in one cell.
    Lower,
    Upper,
    Span,
    /// The day of a span that is given in clock times.
    Date,
    /// The field at this position of the schema, which holds a number, one name or a list of them.
    Number(usize),
    Name(usize),
    Names(usize),
    Source,
    Target,
    EdgeWeight,
    /// The caller asks for it to be ignored.
    Dismissed,
}

impl Role {
    /// Whether its cells are lists, so that several columns and several rows may add to one vertex's.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Conflicts | Self::Resources | Self::Names(_))
    }

    fn field(self, schema: &Schema) -> Option<&'static str> {
        Some(match self {
            Self::Id => "id",
            Self::Conflicts => "conflicts",
            Self::Resources => "resources",
            Self::Lower => "lower",
            Self::Upper => "upper",
            Self::Span => "span",
            Self::Date => "date",
            Self::Number(column) | Self::Name(column) | Self::Names(column) => schema.vertex_fields[column].name,
            Self::Source => "source",
            Self::Target => "target",
            Self::EdgeWeight => "weight",
            Self::Dismissed => return None,
        })
    }
}

pub(super) struct Column {
    pub heading: String,
    pub role: Option<Role>,
    pub notation: Notation,
    /// Whether the parameter `columns` names it.
    pub is_named: bool,
    word: Option<Word>,
}

impl Column {
    /// Whether it is where a data frame writes its row numbers.
    pub fn is_index(&self) -> bool {
        self.role.is_none() && ["", "#", "Unnamed: 0"].contains(&&*self.heading)
    }

    pub fn is_read(&self) -> bool {
        self.role.is_some_and(|role| role != Role::Dismissed)
    }

    /// An error about one of its cells.
    pub fn blame(&self, error: Error) -> Error {
        error.within(&format!("in the column {:?}", excerpt(&self.heading)))
    }
}

pub(super) struct Columns(Vec<Column>);

impl std::ops::Deref for Columns {
    type Target = [Column];

    fn deref(&self) -> &[Column] {
        &self.0
    }
}

impl Columns {
    pub fn assign(
        headings: Vec<String>,
        vocabulary: &Vocabulary,
        table: &mut Table,
        reading: &Reading,
        draft: &mut Draft,
    ) -> Result<Self, Error> {
        let named = vocabulary.named_words(&headings)?;
        let column = |(heading, named): (String, Option<Word>)| Column {
            role: (named == Some(IGNORE)).then_some(Role::Dismissed),
            notation: Notation::of_heading(&heading),
            is_named: named.is_some(),
            word: named.or_else(|| vocabulary.word(&heading)),
            heading,
        };
        let mut columns = Self(headings.into_iter().zip(named).map(column).collect());
        let schema = vocabulary.schema;
        let may_hold_numbers = |word: Word| {
            let is_own = schema.column(word).is_some_and(|at| schema.vertex_fields[at].naming().is_none());
            is_own || [WEIGHTS, STARTS, ENDS, &["lower", "upper", "offset"]].concat().contains(&word)
        };
        table.numeric_columns = Some(columns.iter().positions(|c| c.word.is_some_and(may_hold_numbers)).collect());
        match columns.ends_of_edges(table, reading, draft)? {
            Some(ends) => columns.assign_to_edges(ends, reading, draft)?,
            None => columns.assign_to_vertices(table, draft)?,
        }
        columns.refuse_slips(vocabulary)?;
        Ok(columns)
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.iter().position(|column| column.role == Some(role))
    }

    pub fn has(&self, role: Role) -> bool {
        self.position(role).is_some()
    }

    /// The free columns that have one of the words; of those only the named ones, if there are any.
    fn with_word(&self, words: &[Word]) -> Vec<usize> {
        let has_word = |column: &Column| column.role.is_none() && column.word.is_some_and(|word| words.contains(&word));
        let any_is_named = self.iter().any(|column| has_word(column) && column.is_named);
        self.iter().positions(|column| has_word(column) && column.is_named == any_is_named).collect()
    }

    /// The free column that has one of the words. Two are refused.
    fn only(&self, words: &[Word]) -> Result<Option<usize>, Error> {
        match self.with_word(words)[..] {
            [one, other, ..] => {
                let [one, other] = [one, other].map(|at| excerpt(&self[at].heading));
                Err(Error::invalid(format!(
                    "the columns {one:?} and {other:?} mean the same; rename one, or drop it with ?columns=HEADING:ignore"
                )))
            }
            ref found => Ok(found.first().copied()),
        }
    }

    /// The same, but a column with the first of the words goes before those with the others.
    fn preferred(&self, words: &[Word]) -> Result<Option<usize>, Error> {
        let candidates = self.with_word(words);
        let has_first = candidates.iter().any(|&at| self[at].word == Some(words[0]));
        self.only(if has_first { &words[..1] } else { words })
    }

    fn pair(&self, [one, other]: [&[Word]; 2]) -> Result<Option<[usize; 2]>, Error> {
        if self.with_word(one).is_empty() || self.with_word(other).is_empty() {
            return Ok(None);
        }
        Ok(self.preferred(one)?.zip(self.preferred(other)?).map(Into::into))
    }

    fn give(&mut self, role: Role, column: Option<usize>) {
        if let Some(column) = column {
            self.0[column].role = Some(role);
        }
    }

    /// The columns of the two ends, if each row is an edge.
    fn ends_of_edges(&self, table: &Table, reading: &Reading, draft: &mut Draft) -> Result<Option<[usize; 2]>, Error> {
        let has = |words: &[Word]| !self.with_word(words).is_empty();
        let is_named = |words: &[Word]| self.with_word(words).iter().any(|&at| self[at].is_named);
        let must_be_edges = draft.edges_are_work()
            || reading.format == Some(Format::EdgeList)
            || is_named(SOURCES)
            || is_named(TARGETS);
        let has_id = has(&["id"]) || has(NAMES);
        let mut own_fields =
            draft.schema.vertex_fields.iter().filter(|field| !["weight", "start"].contains(&field.name));
        let has_own_field = own_fields.any(|field| has(&[field.name]));
        let describes_vertices =
            has_own_field || has(CONFLICTS) || has(RESOURCES) || has(&["lower", "span"]) || has(STARTS) && has(ENDS);
        let Some(ends) = self.pair([SOURCES, TARGETS])? else {
            // The words for a span are the ends of an edge where they head names, and so are unknown words on request.
            let are_ends = match self.pair([STARTS, ENDS])? {
                Some(pair) if !has_id && self.len() <= 3 && !holds_quantities(table, pair[0]) => Some(pair),
                _ if reading.first_line == Some(FirstLine::Names) && reading.columns.is_none() => {
                    let is_unknown = self.len() >= 2 && self[..2].iter().all(|column| column.word.is_none());
                    (is_unknown && !has_id && !describes_vertices).then_some([0, 1])
                }
                _ => None,
            };
            if are_ends.is_none() && must_be_edges {
                let cure = "call them `source` and `target`, or set ?columns=HEADING:source,HEADING:target";
                return Err(Error::malformed(format!("no two columns are the ends of the edges; {cure}")));
            }
            return Ok(are_ends);
        };
        if must_be_edges {
            return Ok(Some(ends));
        }
        if is_named(&["id"]) || is_named(RESOURCES) || is_named(CONFLICTS) || holds_moments(table, ends[0]) {
            return Ok(None);
        }
        if ends.map(|at| self[at].word) == [Some("source"), Some("target")] || !has_id && !describes_vertices {
            return Ok(Some(ends));
        }
        if describes_vertices {
            return Ok(None);
        }
        let [one, other] = ends.map(|at| excerpt(&self[at].heading));
        let doubt = format!(
            "the columns {one:?} and {other:?} could be an edge or a span; \
            set ?columns=HEADING:source,HEADING:target, or the same with start and end, or with ignore"
        );
        if !self.iter().any(|column| column.word.is_some_and(|word| draft.schema.column(word).is_some())) {
            return Err(Error::ambiguous(doubt));
        }
        draft.content.warnings.ambiguous(doubt);
        Ok(None)
    }

    fn assign_to_edges(
        &mut self,
        [source, target]: [usize; 2],
        reading: &Reading,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        if !self[source].is_named && matches!(self[source].word, Some("from" | "src")) {
            draft.content.sign_of_direction = Some("the headings suggest a direction");
        }
        self.give(Role::Source, Some(source));
        self.give(Role::Target, Some(target));
        if draft.edges_are_work() {
            let is_bare = reading.columns.is_none() && self[source].word.is_none() && self.len() == 3;
            self.give(Role::Id, self.only(&["id"])?);
            let third = (is_bare && self[2].role.is_none()).then_some(2);
            self.give(Role::EdgeWeight, self.only(WEIGHTS)?.or(third));
        } else if draft.weighs_edges() {
            self.give(Role::EdgeWeight, self.only(WEIGHTS)?);
        }
        Ok(())
    }

    fn assign_to_vertices(&mut self, table: &Table, draft: &mut Draft) -> Result<(), Error> {
        let name = self.with_word(NAMES).first().copied();
        let named_name = name.filter(|&at| self[at].is_named);
        self.give(Role::Id, named_name.or(self.only(&["id"])?).or(name));
        for column in &mut self.0 {
            match column.word {
                Some(word) if CONFLICTS.contains(&word) => column.role = Some(Role::Conflicts),
                Some(word) if RESOURCES.contains(&word) => column.role = Some(Role::Resources),
                _ => {}
            }
        }
        // Among jobs that go into ovens, a size beside a duration is what a job takes up.
        let has_demands = draft.schema.counts_resources() && draft.schema.column("demand").is_some();
        let has_other_weight =
            !self.with_word(&["weight", "duration"]).is_empty() || draft.schema.column("weight").is_none();
        if has_demands && has_other_weight && self.with_word(&["demand"]).is_empty() {
            for size in self.with_word(&["size"]) {
                self.0[size].word = Some("demand");
            }
        }
        let pins = draft.schema.column("start");
        for (at, field) in draft.schema.vertex_fields.iter().enumerate().filter(|&(at, _)| Some(at) != pins) {
            let words = if field.name == "weight" { WEIGHTS } else { &[field.name] };
            match field.naming() {
                None => self.give(Role::Number(at), self.only(words)?),
                Some(Naming::Group) => self.give(Role::Name(at), self.only(words)?),
                Some(_) => self.with_word(words).into_iter().for_each(|list| self.give(Role::Names(at), Some(list))),
            }
        }
        if draft.schema.has_spans() {
            self.assign_span(table, draft)?;
        }
        if let Some(pins) = pins {
            self.give(Role::Number(pins), self.preferred(&["start", "offset"])?);
        }
        Ok(())
    }

    fn assign_span(&mut self, table: &Table, draft: &mut Draft) -> Result<(), Error> {
        let (lower, upper) = (self.only(&["lower"])?, self.only(&["upper"])?);
        if lower.or(upper).is_some() {
            self.give(Role::Lower, lower);
            self.give(Role::Upper, upper);
        } else if let Some(span) = self.only(&["span"])?.filter(|&at| holds_quantities(table, at)) {
            self.give(Role::Span, Some(span));
        } else if let Some([start, end]) = self.start_and_end(table, draft)? {
            self.give(Role::Lower, Some(start));
            self.give(Role::Upper, Some(end));
        }
        let first_start = self.position(Role::Lower).and_then(|at| table.filled_cells(at).next());
        if first_start.is_some_and(time::is_clock_time) {
            self.give(Role::Date, self.only(&["date"])?);
        }
        Ok(())
    }

    /// The pair of columns that is the span by other names, unless it is a pin and its end.
    fn start_and_end(&self, table: &Table, draft: &mut Draft) -> Result<Option<[usize; 2]>, Error> {
        let Some([start, end]) = self.pair([STARTS, ENDS])? else {
            return Ok(self.pair([SOURCES, TARGETS])?.filter(|&[from, _]| holds_moments(table, from)));
        };
        if !self[start].is_named && !holds_quantities(table, start) {
            return Ok(None);
        }
        let may_pin = draft.schema.column("start").is_some()
            && self[start].word == Some("start")
            && self.with_word(&["offset"]).is_empty();
        let size = draft.schema.column("weight").and_then(|weight| self.position(Role::Number(weight)));
        let is_pin = size.filter(|_| may_pin).is_some_and(|size| {
            spans::ends_follow_from_sizes(table, [start, end, size].map(|at| (at, self[at].notation)), &mut draft.times)
        });
        Ok((!is_pin).then_some([start, end]))
    }

    /// Refuses a heading that narrowly misses the name of a field that no column has.
    fn refuse_slips(&self, vocabulary: &Vocabulary) -> Result<(), Error> {
        let is_taken = |name: Word| {
            let kind =
                [WEIGHTS, CONFLICTS, RESOURCES, SOURCES, TARGETS, STARTS].into_iter().find(|k| k.contains(&name));
            self.iter().filter_map(|column| column.word).any(|word| kind.unwrap_or(&[name]).contains(&word))
        };
        let missing = vocabulary.field_names.iter().filter(|name| !is_taken(name));
        let missing = missing.map(|name| (name, normal_form(name))).collect_vec();
        for column in self.iter().filter(|column| column.word.is_none() && column.role.is_none()) {
            let heading = normal_form(&column.heading);
            let is_near = |name: &str| {
                strsim::jaro_winkler(&heading, name) > NEARLY || name.len() > 4 && heading.starts_with(name)
            };
            if let Some((name, _)) = missing.iter().find(|(_, normal)| is_near(normal)) {
                let heading = excerpt(&column.heading);
                let cure = format!("Rename it, or set ?columns=HEADING:{name} or ?columns=HEADING:ignore");
                return Err(Error::new(
                    Code::UnknownField,
                    format!("is the column {heading:?} meant to be {name:?}? {cure}"),
                ));
            }
        }
        Ok(())
    }

    /// Says in the answer what each column was read as, and warns of those that were not.
    pub fn report(&self, table: &Table, draft: &mut Draft) {
        let mut fields: IndexMap<&str, Option<&'static str>> = IndexMap::new();
        for column in self.iter().filter(|column| !column.heading.is_empty() || column.role.is_some()) {
            let field = fields.entry(&column.heading).or_default();
            *field = field.or(column.role.and_then(|role| role.field(draft.schema)));
        }
        draft.content.input.columns = fields.into_iter().map(|(heading, field)| (heading.into(), field)).collect();
        self.note_wording(draft);
        let items = if self.has(Role::Source) { Items::Edges } else { Items::Vertices };
        for (at, column) in self.iter().enumerate().filter(|(_, column)| column.role.is_none()) {
            if !column.heading.is_empty() || at == 0 && table.filled_cells(0).next().is_some() {
                draft.ignore(items, &column.heading);
            }
        }
    }

    /// Lets messages speak of jobs and their durations where the table does.
    fn note_wording(&self, draft: &mut Draft) {
        let words = self.iter().filter(|column| column.is_read()).filter_map(|column| column.word).collect_vec();
        for word in words.iter().filter(|word| WEIGHTS.contains(word)) {
            draft.note_spelling(word);
        }
        if !self.has(Role::Source) && words.iter().any(|word| ["job", "task", "duration"].contains(word)) {
            draft.note_spelling("jobs");
        }
    }

    /// Refuses a row with a cell that has no heading. A first column needs none, as data frames number their rows there.
    #[inline]
    pub fn admit(&self, row: Row) -> Result<(), Error> {
        let has_heading =
            |at| self.get(at).is_some_and(|column: &Column| !column.heading.is_empty() || column.is_named);
        let Some(stray) = (1..row.len).find(|&at| !has_heading(at) && !row.cell(at).is_empty()) else { return Ok(()) };
        let cure = "name that column, or put quotes round a cell that holds the separator or a decimal comma";
        Err(Error::malformed(format!("cell {} has no heading; {cure}", stray + 1)))
    }
}

/// Whether a column has numbers or times rather than names. One with no cell at all may.
fn holds_quantities(table: &Table, column: usize) -> bool {
    let mut cells = table.filled_cells(column).take(CELLS_SAMPLED).peekable();
    let is_quantity =
        |cell: &str| !cell.starts_with(char::is_alphabetic) || time::is_moment(cell) || cell.starts_with("PT");
    cells.peek().is_none() || cells.any(is_quantity)
}

fn holds_moments(table: &Table, column: usize) -> bool {
    let mut cells = table.filled_cells(column).take(CELLS_SAMPLED).peekable();
    cells.peek().is_some() && cells.all(time::is_moment)
}
