//! The values of a table of fields: the options, or the fields at the top of a request.

use ahash::AHashSet;
use serde_json::value::RawValue;

use super::error::excerpt;
use super::field::AMOUNT;
use super::json::{Members, parse_part};
use super::slots::Slots;
use super::time::Times;
use super::{Code, Decimal, Error, Field, Id, Kind, Place, Pool, limits};

#[derive(Debug, Clone)]
enum Value {
    Count(u64),
    Number(Decimal),
    Flag(bool),
    Text(String),
    Table(Vec<Vec<Decimal>>),
    IdLists(Vec<Vec<Id>>),
    Pool(Pool),
    Slots(Slots),
    Limits(Vec<(Id, Decimal)>),
}

/// Values that are each of their field's kind and within its range.
#[derive(Debug, Clone, Default)]
pub(crate) struct Settings(Vec<(&'static str, Value, Place)>);

impl Settings {
    /// Sets a field from its JSON text at `pointer`. `null` leaves it unset.
    pub(super) fn set_json(
        &mut self,
        field: &Field,
        json: &str,
        pointer: &str,
        times: &mut Times,
    ) -> Result<(), Error> {
        if json == "null" {
            return Ok(());
        }
        let place = Place::Pointer(pointer.into());
        let value = of_json(field, json, pointer, times).map_err(|error| error.at(place.clone()))?;
        self.set(field.name, value, place);
        Ok(())
    }

    /// Sets a scalar field from a query parameter or a flag.
    pub(super) fn set_text(&mut self, field: &Field, text: &str, times: &mut Times) -> Result<(), Error> {
        self.set(field.name, scalar(field, text, times)?, Place::Nowhere);
        Ok(())
    }

    /// Sets a matrix that a file reader has checked.
    pub(super) fn set_matrix(&mut self, field: &Field, rows: Vec<Vec<Decimal>>) {
        self.set(field.name, Value::Table(rows), Place::Nowhere);
    }

    /// Sets a flag as a file declares it.
    pub(super) fn set_flag(&mut self, field: &Field, flag: bool) {
        self.set(field.name, Value::Flag(flag), Place::Nowhere);
    }

    /// Takes over all that `others` has set.
    pub(super) fn overrule(&mut self, others: Self) {
        for (name, value, place) in others.0 {
            self.set(name, value, place);
        }
    }

    fn set(&mut self, name: &'static str, value: Value, place: Place) {
        self.0.retain(|(other, ..)| *other != name);
        self.0.push((name, value, place));
    }

    fn get(&self, field: &Field) -> Option<&Value> {
        self.0.iter().find(|(name, ..)| *name == field.name).map(|(_, value, _)| value)
    }

    pub fn has(&self, field: &Field) -> bool {
        self.get(field).is_some()
    }

    pub fn place(&self, field: &Field) -> Place {
        self.0.iter().find(|(name, ..)| *name == field.name).map(|(.., place)| place.clone()).unwrap_or_default()
    }

    pub fn count(&self, field: &Field) -> Option<u64> {
        if let Value::Count(count) = self.get(field)? { Some(*count) } else { None }
    }

    pub fn number(&self, field: &Field) -> Option<Decimal> {
        if let Value::Number(number) = self.get(field)? { Some(*number) } else { None }
    }

    pub fn flag(&self, field: &Field) -> Option<bool> {
        if let Value::Flag(flag) = self.get(field)? { Some(*flag) } else { None }
    }

    pub fn text(&self, field: &Field) -> Option<&str> {
        if let Value::Text(text) = self.get(field)? { Some(text) } else { None }
    }

    /// A list of durations or of amounts.
    pub fn durations(&self, field: &Field) -> Option<&[Decimal]> {
        self.matrix(field)?.first().map(Vec::as_slice)
    }

    pub fn matrix(&self, field: &Field) -> Option<&[Vec<Decimal>]> {
        if let Value::Table(rows) = self.get(field)? { Some(rows) } else { None }
    }

    pub(super) fn id_lists(&self, field: &Field) -> Option<&[Vec<Id>]> {
        if let Value::IdLists(lists) = self.get(field)? { Some(lists) } else { None }
    }

    pub fn pool(&self, field: &Field) -> Option<&Pool> {
        if let Value::Pool(pool) | Value::Slots(Slots { pool, .. }) = self.get(field)? { Some(pool) } else { None }
    }

    pub(super) fn slots(&self, field: &Field) -> Option<&Slots> {
        if let Value::Slots(slots) = self.get(field)? { Some(slots) } else { None }
    }

    pub fn limits(&self, field: &Field) -> Option<&[(Id, Decimal)]> {
        if let Value::Limits(limits) = self.get(field)? { Some(limits) } else { None }
    }

    pub(super) fn any_rounded(&self) -> bool {
        self.0.iter().any(|(_, value, _)| match value {
            Value::Number(number) => number.was_rounded(),
            Value::Table(rows) => rows.iter().flatten().any(|number| number.was_rounded()),
            Value::Limits(limits) => limits.iter().any(|(_, limit)| limit.was_rounded()),
            Value::Slots(slots) => slots.capacities.iter().flatten().any(|capacity| capacity.was_rounded()),
            _ => false,
        })
    }
}

fn of_json(field: &Field, json: &str, pointer: &str, times: &mut Times) -> Result<Value, Error> {
    limits::LIST_ENTRIES.admit(json.bytes().filter(|&byte| byte == b',').count())?;
    Ok(match field.kind {
        Kind::Text | Kind::Choice(_) => scalar(field, &parse_part::<String>(json, pointer)?, times)?,
        Kind::Duration | Kind::Time => Value::Number(field.admit(times.json(field, json)?)?),
        Kind::Durations | Kind::Amounts => Value::Table(vec![durations(field, json, pointer, times)?]),
        Kind::Matrix => Value::Table(matrix(field, json, pointer, times)?),
        Kind::IdLists => Value::IdLists(parse_part(json, pointer)?),
        Kind::Pool if json.starts_with('[') => Value::Pool(Pool::named(field, parse_part(json, pointer)?)?),
        Kind::Pool => Value::Pool(Pool::numbered(field, json)?),
        Kind::Slots if json.starts_with('[') => Value::Slots(Slots::of_list(field, json, pointer)?),
        Kind::Slots => Value::Slots(Slots::plain(Pool::numbered(field, json)?)),
        Kind::Limits => {
            let Members(members) = parse_part(json, pointer)?;
            limits_of_names(members.iter().map(|(name, limit)| (&*name.0, limit.get())))?
        }
        _ => scalar(field, json, times)?,
    })
}

fn scalar(field: &Field, text: &str, times: &mut Times) -> Result<Value, Error> {
    let name = field.name;
    match field.kind {
        Kind::Count(least, most) => {
            Decimal::count(text).filter(|count| (least..=most).contains(count)).map(Value::Count).ok_or_else(|| {
                let range = if most < i64::MAX as u64 { format!("{least} to {most}") } else { least.to_string() };
                Error::invalid(format!("{name} must be a whole number from {range}, not {}", excerpt(text)))
            })
        }
        Kind::Flag => match text.to_lowercase().as_str() {
            "true" | "1" | "" => Ok(Value::Flag(true)),
            "false" | "0" => Ok(Value::Flag(false)),
            _ => Err(Error::invalid(format!("{name} must be true or false, not {}", excerpt(text)))),
        },
        Kind::Choice(choices) if !choices.contains(&text) => {
            Err(Error::unknown(Code::InvalidValue, name, text, choices.iter().copied()))
        }
        Kind::Text | Kind::Choice(_) => Ok(Value::Text(text.into())),
        Kind::Pool => Pool::of_text(field, text).map(Value::Pool),
        Kind::Slots => Pool::of_text(field, text).map(Slots::plain).map(Value::Slots),
        Kind::Amounts => {
            let entries = text.trim_matches(['[', ']', ' ']).split([',', ';']).map(str::trim);
            let amounts = entries.map(|entry| field.admit(entry.parse().map_err(|error: Error| error.within(name))?));
            Ok(Value::Table(vec![amounts.collect::<Result<_, _>>()?]))
        }
        Kind::Limits => {
            let entries = text.split([',', ';']).map(str::trim).filter(|entry| !entry.is_empty());
            let entries = entries.map(|entry| entry.rsplit_once('=').ok_or(entry)).collect::<Result<Vec<_>, _>>();
            let entries = entries.map_err(|entry| {
                Error::invalid(format!("{name} has no limit for {:?}; write it as cpu=16,db=2", excerpt(entry)))
            })?;
            limits_of_names(entries.into_iter().map(|(name, limit)| (name.trim(), limit.trim())))
        }
        _ => {
            let number = times.word(field, text).map_err(|error| error.within(name))?;
            field.admit(number).map(Value::Number)
        }
    }
}

fn limits_of_names<'a>(entries: impl Iterator<Item = (&'a str, &'a str)>) -> Result<Value, Error> {
    let mut seen = AHashSet::new();
    let entry = |(name, limit): (&'a str, &str)| {
        let limit = match seen.insert(name) {
            true => limit.parse().and_then(|limit| AMOUNT.admit(limit)),
            false => Err(Error::invalid("it is given twice; keep one")),
        };
        let limit = limit.map_err(|error| error.within(&format!("in the limit of {:?}", excerpt(name))))?;
        Ok((Id::of_word(name).to_owned(), limit))
    };
    entries.map(entry).collect::<Result<_, _>>().map(Value::Limits)
}

fn durations(field: &Field, json: &str, pointer: &str, times: &mut Times) -> Result<Vec<Decimal>, Error> {
    let entries: Vec<&RawValue> = parse_part(json, pointer)?;
    let mut row = Vec::with_capacity(entries.len());
    for (at, entry) in entries.into_iter().enumerate() {
        let number = times.json(field, entry.get()).and_then(|number| field.admit(number));
        row.push(number.map_err(|error| error.at(Place::Pointer(format!("{pointer}/{at}"))))?);
    }
    Ok(row)
}

fn matrix(field: &Field, json: &str, pointer: &str, times: &mut Times) -> Result<Vec<Vec<Decimal>>, Error> {
    let mut rows: Vec<Vec<Decimal>> = Vec::new();
    for (at, json) in parse_part::<Vec<&RawValue>>(json, pointer)?.into_iter().enumerate() {
        let row = durations(field, json.get(), &format!("{pointer}/{at}"), times)?;
        if let Some(width) = rows.first().map(Vec::len).filter(|&width| width != row.len()) {
            let detail = format!("row {at} has {} entries where row 0 has {width}; fill the gaps with 0", row.len());
            return Err(Error::invalid(detail).at(Place::Pointer(format!("{pointer}/{at}/{}", row.len().min(width)))));
        }
        rows.push(row);
    }
    Ok(rows)
}
