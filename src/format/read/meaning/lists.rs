//! Lists in cells. Spaces may part names or be part of them, and only the whole column can tell which.

use ahash::AHashSet;

use crate::format::Error;
use crate::format::error::excerpt;
use crate::format::numbers::is_number;
use crate::format::read::literal;
use crate::format::warning::Warnings;

/// The last is how a line end in a workbook's cell arrives.
const SEPARATORS: [char; 5] = [';', '|', ',', '\n', '\u{2028}'];

/// Splits the cells of one column into names.
#[derive(Default)]
pub(super) struct Splitter<'a> {
    /// The caller's own separator, which is then the only one.
    separator: Option<&'a str>,
    spaces: Spaces<'a>,
}

/// Where spaces part names.
#[derive(Default)]
enum Spaces<'a> {
    /// In a cell with no other separator.
    #[default]
    WhereAlone,
    Nowhere,
    /// Everywhere but in these ids, which other separators do not part either.
    Outside(AHashSet<&'a str>),
}

fn has_space(name: &str) -> bool {
    name.contains(char::is_whitespace)
}

fn pieces(cell: &str) -> impl Iterator<Item = &str> + Clone {
    cell.split(SEPARATORS).map(str::trim).filter(|piece| !piece.is_empty())
}

/// Whatever a cell may be split into, without any amounts.
pub(super) fn possible_names(cell: &str) -> impl Iterator<Item = &str> {
    let names = pieces(cell).flat_map(|piece| piece.split_whitespace().chain([piece]));
    names.filter_map(|name| name.split('=').next()).map(|name| name.trim_matches([' ', '[', ']', '\'', '"']))
}

/// A cell such as `Lee, Ann`, unless another cell shows that one of its halves is a name by itself.
fn surname_first<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let halves = |cell: &'a str| {
        let is_proper =
            |half: &str| half.contains(char::is_uppercase) && !half.contains(|c: char| c.is_numeric() || c == ',');
        cell.split_once(", ").filter(|&(surname, given)| is_proper(surname) && is_proper(given))
    };
    let surnames: AHashSet<&str> = cells.clone().filter_map(halves).map(|(surname, _)| surname).collect();
    if surnames.is_empty() {
        return None;
    }
    let others: AHashSet<&str> = cells.clone().filter(|cell| halves(cell).is_none()).flat_map(pieces).collect();
    let is_a_person =
        |(surname, given)| !others.contains(surname) && !others.contains(given) && !surnames.contains(given);
    cells.find(|cell| halves(cell).is_some_and(is_a_person))
}

impl<'a> Splitter<'a> {
    fn by(separator: Option<&'a str>) -> Self {
        Self { separator, ..Self::default() }
    }

    /// For lists of the table's own ids, which are split no further than into whole ids.
    pub fn of_ids(ids: impl Iterator<Item = &'a str>, separator: Option<&'a str>) -> Self {
        let is_compound = |id: &&str| has_space(id) || id.contains(SEPARATORS) || id.ends_with([']', '}', ')']);
        Self { separator, spaces: Spaces::Outside(ids.filter(is_compound).collect()) }
    }

    /// For lists of other names. `has_memberships` tells that ids repeat, with a row for each of their names.
    pub fn of_names(
        cells: impl Iterator<Item = &'a str> + Clone,
        separator: Option<&'a str>,
        has_memberships: bool,
        warnings: &mut Warnings,
    ) -> Self {
        if separator.is_some() {
            return Self::by(separator);
        }
        let cells = cells.filter(|cell| literal::members(cell).is_none());
        let is_list = |cell: &&str| cell.contains(SEPARATORS);
        let mut warn = |doubt: String| {
            warnings.ambiguous(format!(
                "{doubt}; say what parts the names with ?list_separator=; or ?list_separator=space"
            ));
        };
        if let Some(cell) =
            cells.clone().find(|cell| cell.contains(',') && (has_memberships || cell.contains([';', '|'])))
        {
            warn(format!("{:?} was split at its commas too, which may be part of a name", excerpt(cell)));
        } else if let Some(cell) = surname_first(cells.clone()) {
            warn(format!("{:?} was split at its comma, but may be one name", excerpt(cell)));
        }
        let names = cells.clone().flat_map(pieces);
        if !names.clone().any(has_space) {
            return Self::default();
        }
        let words: AHashSet<&str> = names.clone().filter(|name| !has_space(name)).collect();
        let listed: AHashSet<&str> = cells.clone().filter(is_list).flat_map(pieces).filter(|n| has_space(n)).collect();
        let mut spaced = names.filter(|name| has_space(name));
        if listed.is_empty() && !has_memberships {
            if let Some(name) = spaced.find(|name| name.split_whitespace().any(|word| !words.contains(word))) {
                warn(format!("{:?} was split at its spaces, but may be one name", excerpt(name)));
            }
            return Self::default();
        }
        let is_doubtful = |name: &&str| {
            name.split_whitespace().any(|word| words.contains(word)) || !has_memberships && !listed.contains(name)
        };
        if let Some(name) = spaced.find(is_doubtful) {
            warn(format!("{:?} was read as one name, but may be several", excerpt(name)));
        }
        Self { separator, spaces: Spaces::Nowhere }
    }

    pub fn has_own_separator(&self) -> bool {
        self.separator.is_some()
    }

    /// Calls `visit` with each name in a cell.
    pub fn split(&self, cell: &str, mut visit: impl FnMut(&str) -> Result<(), Error>) -> Result<(), Error> {
        // A name may have an amount or a cost after it.
        let is_whole = |text: &str| {
            let name = text.rsplit_once('=').filter(|(_, amount)| is_number(amount)).map_or(text, |(name, _)| name);
            matches!(&self.spaces, Spaces::Outside(ids) if ids.contains(text) || ids.contains(name))
        };
        if is_whole(cell) {
            return visit(cell);
        }
        if let Some(members) = literal::members(cell) {
            for member in members {
                if let Some((name, _)) = literal::entry(member) {
                    return Err(Error::invalid(format!(
                        "{:?} has an amount, but only names are read here",
                        excerpt(&name)
                    )));
                }
                visit(&literal::value(member))?;
            }
            return Ok(());
        }
        if let Some(separator) = self.separator {
            return cell.split(separator).map(str::trim).filter(|name| !name.is_empty()).try_for_each(visit);
        }
        for piece in pieces(cell) {
            let keeps_spaces = match self.spaces {
                Spaces::WhereAlone => piece.len() < cell.len(),
                Spaces::Nowhere => true,
                Spaces::Outside(_) => is_whole(piece),
            };
            if keeps_spaces {
                visit(piece)?;
            } else {
                piece.split_whitespace().try_for_each(&mut visit)?;
            }
        }
        Ok(())
    }
}
