//! The values of a table of fields: the options, or a problem's own fields.

use super::error::excerpt;
use super::read::parse_part;
use super::{Code, Decimal, Error, Field, Id, Kind, Place, limits};

#[derive(Debug)]
enum Value {
    Count(u64),
    Number(Decimal),
    Text(String),
    Table(Vec<Vec<Decimal>>),
    IdLists(Vec<Vec<Id>>),
}

/// Values that are each of their field's kind and within its range.
#[derive(Debug, Default)]
pub(crate) struct Settings(Vec<(&'static str, Value, Place)>);

impl Settings {
    /// Sets a field from its JSON text at `pointer`. `null` leaves it unset.
    pub(super) fn set_json(&mut self, field: &'static Field, json: &str, pointer: &str) -> Result<(), Error> {
        if json == "null" {
            return Ok(());
        }
        let place = Place::Pointer(pointer.into());
        limits::LIST_ENTRIES
            .admit(json.bytes().filter(|&byte| byte == b',').count())
            .map_err(|e| e.at(place.clone()))?;
        let value = match field.kind {
            Kind::Text | Kind::Choice(_) => scalar(field, &parse_part::<String>(json, pointer)?),
            Kind::Amounts => amounts(field, parse_part(json, pointer)?, pointer).map(|row| Value::Table(vec![row])),
            Kind::Matrix => matrix(field, parse_part(json, pointer)?, pointer).map(Value::Table),
            Kind::IdLists => parse_part(json, pointer).map(Value::IdLists),
            _ => scalar(field, json),
        };
        self.set(field, value.map_err(|error| error.at(place.clone()))?, place);
        Ok(())
    }

    /// Sets a scalar field from a query parameter or a flag.
    pub(super) fn set_text(&mut self, field: &'static Field, text: &str) -> Result<(), Error> {
        self.set(field, scalar(field, text)?, Place::Nowhere);
        Ok(())
    }

    /// Sets a matrix that a file reader has checked.
    pub(super) fn set_matrix(&mut self, field: &'static Field, rows: Vec<Vec<Decimal>>) {
        self.set(field, Value::Table(rows), Place::Nowhere);
    }

    fn set(&mut self, field: &'static Field, value: Value, place: Place) {
        self.0.retain(|(name, ..)| *name != field.name);
        self.0.push((field.name, value, place));
    }

    fn get(&self, field: &Field) -> Option<&Value> {
        self.0.iter().find(|(name, ..)| *name == field.name).map(|(_, value, _)| value)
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

    pub fn text(&self, field: &Field) -> Option<&str> {
        if let Value::Text(text) = self.get(field)? { Some(text) } else { None }
    }

    pub fn amounts(&self, field: &Field) -> Option<&[Decimal]> {
        self.matrix(field)?.first().map(Vec::as_slice)
    }

    pub fn matrix(&self, field: &Field) -> Option<&[Vec<Decimal>]> {
        if let Value::Table(rows) = self.get(field)? { Some(rows) } else { None }
    }

    pub(super) fn id_lists(&self, field: &Field) -> Option<&[Vec<Id>]> {
        if let Value::IdLists(lists) = self.get(field)? { Some(lists) } else { None }
    }

    pub(super) fn any_rounded(&self) -> bool {
        self.0.iter().any(|(_, value, _)| match value {
            Value::Number(number) => number.was_rounded(),
            Value::Table(rows) => rows.iter().flatten().any(|number| number.was_rounded()),
            _ => false,
        })
    }
}

fn scalar(field: &Field, text: &str) -> Result<Value, Error> {
    let name = field.name;
    match field.kind {
        Kind::Count(least, most) => {
            let exact = text.parse::<Decimal>().ok().filter(|number| !number.was_rounded());
            let count = text.parse().ok().or_else(|| exact?.as_whole()?.try_into().ok());
            count.filter(|count| (least..=most).contains(count)).map(Value::Count).ok_or_else(|| {
                let range = if most < i64::MAX as u64 { format!("{least} to {most}") } else { least.to_string() };
                Error::invalid(format!("{name} must be a whole number from {range}, not {}", excerpt(text)))
            })
        }
        Kind::Choice(choices) if !choices.contains(&text) => {
            Err(Error::unknown(Code::InvalidValue, name, text, choices.iter().copied()))
        }
        Kind::Text | Kind::Choice(_) => Ok(Value::Text(text.into())),
        _ => {
            let number = text.parse().map_err(|error: Error| Error::new(error.code, format!("{name}: {error}")))?;
            field.admit(number).map(Value::Number)
        }
    }
}

fn amounts(field: &Field, row: Vec<Decimal>, pointer: &str) -> Result<Vec<Decimal>, Error> {
    for (at, &number) in row.iter().enumerate() {
        field.admit(number).map_err(|error| error.at(Place::Pointer(format!("{pointer}/{at}"))))?;
    }
    Ok(row)
}

fn matrix(field: &Field, rows: Vec<Vec<Decimal>>, pointer: &str) -> Result<Vec<Vec<Decimal>>, Error> {
    let width = rows.first().map_or(0, Vec::len);
    let checked = rows.into_iter().enumerate().map(|(at, row)| {
        if row.len() == width {
            return amounts(field, row, &format!("{pointer}/{at}"));
        }
        let detail = format!("row {at} has {} entries where row 0 has {width}; fill the gaps with 0", row.len());
        Err(Error::invalid(detail).at(Place::Pointer(format!("{pointer}/{at}/{}", row.len().min(width)))))
    });
    checked.collect()
}
