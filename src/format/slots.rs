//! The given slots of a timetable, as a request lists them.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::field::AMOUNT;
use super::json::parse_part;
use super::{Decimal, Error, Field, Id, Place, Pool, limits};

/// Their names, and what the request says of each.
#[derive(Debug, Clone)]
pub(crate) struct Slots {
    pub pool: Pool,
    pub capacities: Vec<Option<Decimal>>,
    /// Rising.
    pub positions: Vec<i64>,
}

/// A slot that is written as an object. Its name and its position default to its place in the list.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Described {
    id: Option<Id>,
    capacity: Option<Decimal>,
    position: Option<Decimal>,
}

impl Slots {
    /// At the positions 0, 1 and so on, with no capacities.
    pub(super) fn plain(pool: Pool) -> Self {
        Self { capacities: vec![None; pool.len()], positions: (0..pool.len() as i64).collect(), pool }
    }

    /// Reads a list of names or of objects that stands at `pointer`.
    pub(super) fn of_list(field: &Field, json: &str, pointer: &str) -> Result<Self, Error> {
        let entries: Vec<&RawValue> = parse_part(json, pointer)?;
        limits::SLOTS.admit(entries.len())?;
        let mut names = Vec::new();
        let mut capacities = Vec::new();
        let mut positions = Vec::new();
        for (entry, at) in entries.into_iter().map(RawValue::get).zip(0..) {
            let pointer = format!("{pointer}/{at}");
            let Described { id, capacity, position } = match entry.starts_with('{') {
                true => parse_part(entry, &pointer)?,
                false => Described { id: Some(parse_part(entry, &pointer)?), capacity: None, position: None },
            };
            let place = |name: &str| Place::Pointer(format!("{pointer}/{name}"));
            let amount = Field { name: "capacity", ..AMOUNT };
            names.push(id.unwrap_or(Id::Natural(at as u64)));
            capacities.push(
                capacity
                    .map(|capacity| amount.admit(capacity.to_six_places()))
                    .transpose()
                    .map_err(|e| e.at(place("capacity")))?,
            );
            let position = position.unwrap_or(Decimal::whole(at));
            let is_next = |&whole: &i64| !position.was_rounded() && positions.last().is_none_or(|&last| last < whole);
            positions.push(position.as_whole().filter(is_next).ok_or_else(|| {
                let detail =
                    format!("positions are whole numbers that rise from slot to slot, and this one is {position}");
                Error::invalid(format!("{detail}; without one, a slot has its place in the list")).at(place("position"))
            })?);
        }
        Ok(Self { pool: Pool::named(field, names)?, capacities, positions })
    }
}
