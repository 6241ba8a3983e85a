//! Resources with their amounts, as a cell or an attribute has them: `cpu=4; db`, or `{'cpu': 4, 'db': 1}`.

use std::borrow::Cow;

use itertools::Itertools;

use super::literal;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::{Decimal, Error, Id};

/// Adds `db` or `cpu=4`. Where resources are not counted, the equals sign is part of the name.
pub(super) fn add(
    draft: &mut Draft,
    vertex: usize,
    word: &str,
    number: impl FnOnce(&str) -> Result<Decimal, Error>,
) -> Result<(), Error> {
    match word.rsplit_once('=').filter(|_| draft.schema.counts_resources()) {
        None => draft.add_resource(vertex, Id::of_word(word)),
        Some(("", _)) => Err(Error::invalid(format!("{:?} names no resource; write it as cpu=4", excerpt(word)))),
        Some((name, amount)) => {
            let amount = number(amount.trim()).map_err(|error| error.within(&format!("in {:?}", excerpt(word))))?;
            draft.add_amount_of_resource(vertex, name.trim(), amount)
        }
    }
}

/// Adds the entries of a dictionary, and tells whether the text is one.
pub(super) fn add_dictionary(draft: &mut Draft, vertex: usize, text: &str) -> Result<bool, Error> {
    let members = literal::members(text).filter(|_| draft.schema.counts_resources());
    let Some(entries) = members.and_then(|all| all.into_iter().map(literal::entry).collect::<Option<Vec<_>>>()) else {
        return Ok(false);
    };
    for (name, amount) in entries {
        draft.add_amount_of_resource(vertex, &name, literal::value(amount).parse()?)?;
    }
    Ok(true)
}

/// Whether an equals sign has a space beside it, which parts no names.
pub(super) fn is_loose(cell: &str) -> bool {
    cell.contains(" =") || cell.contains("= ")
}

pub(super) fn tightened(cell: &str) -> Cow<'_, str> {
    if is_loose(cell) { cell.split('=').map(str::trim).join("=").into() } else { cell.into() }
}

/// `cpu=0,5` is half a core, or no core and a resource called 5.
pub(super) fn refuse_decimal_comma(cell: &str) -> Result<(), Error> {
    let has_comma = |amount: &str| {
        let rest = amount.trim_start().trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(',');
        let next = rest.and_then(|rest| rest.split([',', ';', '|', ' ']).next());
        next.is_some_and(|next| !next.is_empty() && next.bytes().all(|byte| byte.is_ascii_digit()))
    };
    if !cell.split('=').skip(1).any(has_comma) {
        return Ok(());
    }
    Err(Error::ambiguous(format!(
        "the comma in {:?} may be part of an amount; say what parts the names with ?list_separator=; \
        and what the comma is with ?decimal=comma",
        excerpt(cell)
    )))
}
