//! A schedule that the caller brings: to start from, or to verify.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::answer::Violation;
use super::json::parse_part;
use super::time::Times;
use super::{Decimal, Error, Id, Ids, Place, Scale};
use crate::solve::Finding;

/// A `solution` as it was returned. Only its `schedule` is read. Its times are of type `T`.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Plan<T = Decimal> {
    pub schedule: Vec<PlanRow<T>>,
}

/// A row of any problem's schedule. Each problem reads the fields that its own rows have.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct PlanRow<T = Decimal> {
    /// Defaults to the id of the item at the row's position.
    pub id: Option<Id>,
    pub batch: Option<u32>,
    pub start: Option<T>,
    pub end: Option<T>,
    pub segments: Option<Vec<[T; 2]>>,
    pub color: Option<u32>,
    pub removed: Option<bool>,
    pub machine: Option<Id>,
}

impl PlanRow<&RawValue> {
    /// The row with its times as numbers, or the field that is none and why.
    fn timed(self, times: &mut Times) -> Result<PlanRow, (&'static str, Error)> {
        let Self { id, batch, start, end, segments, color, removed, machine } = self;
        let mut time = |field, json: &RawValue| times.planned(json.get()).map_err(|error| (field, error));
        let start = start.map(|json| time("start", json)).transpose()?;
        let end = end.map(|json| time("end", json)).transpose()?;
        let stretch = |[from, to]: [&RawValue; 2]| Ok([time("segments", from)?, time("segments", to)?]);
        let segments = segments.map(|segments| segments.into_iter().map(stretch).collect()).transpose()?;
        Ok(PlanRow { id, batch, start, end, segments, color, removed, machine })
    }
}

impl PlanRow {
    /// A field that this problem's rows must have.
    pub fn needs<T>(name: &str, value: Option<T>, item: usize) -> Result<T, Finding> {
        value.ok_or_else(|| Finding::new("incomplete_row", format!("the row has no {name}"), [item]))
    }

    /// A time that this problem's rows must have, in units of `scale`.
    pub fn time(name: &str, value: Option<Decimal>, scale: Scale, item: usize) -> Result<i64, Finding> {
        let value = Self::needs(name, value, item)?;
        scale.units(value).filter(|units| (0..i64::MAX / 2).contains(units)).ok_or_else(|| {
            let detail = format!("the {name} {value} is negative, too large, or finer than the instance's numbers");
            Finding::new("invalid_time", detail, [item])
        })
    }
}

/// A plan laid against an instance.
pub(crate) struct Matched<P> {
    /// For each item, what its row says.
    pub placements: Vec<Option<P>>,
    /// Rows that are missing, repeated, unreadable or about no item.
    pub flaws: Vec<Violation>,
    /// The rows that say when their item runs.
    pub times: Vec<StatedTimes>,
}

/// When a row of a plan says that its item runs.
pub(crate) struct StatedTimes {
    pub item: usize,
    pub start: Option<Decimal>,
    pub end: Option<Decimal>,
}

impl Plan {
    /// Reads the plan that stands at `pointer`; `null` is none.
    pub(super) fn of_json(json: &str, pointer: &str, times: &mut Times) -> Result<Option<Self>, Error> {
        let Some(written) = parse_part::<Option<Plan<&RawValue>>>(json, pointer)? else { return Ok(None) };
        let mut schedule = Vec::with_capacity(written.schedule.len());
        for (at, row) in written.schedule.into_iter().enumerate() {
            let place = |field| Place::Pointer(format!("{pointer}/schedule/{at}/{field}"));
            schedule.push(row.timed(times).map_err(|(field, error)| error.at(place(field)))?);
        }
        Ok(Some(Self { schedule }))
    }

    pub(crate) fn times(&self) -> impl Iterator<Item = Decimal> {
        self.schedule.iter().flat_map(|row| row.start.iter().chain(row.segments.iter().flatten().flatten()).copied())
    }

    pub(crate) fn matched<P>(&self, items: &Ids, read: impl Fn(usize, &PlanRow) -> Result<P, Finding>) -> Matched<P> {
        let mut placements: Vec<Option<P>> = (0..items.len()).map(|_| None).collect();
        let mut has_row = vec![false; items.len()];
        let mut flaws = Vec::new();
        let mut strangers = Vec::new();
        let mut repeated = Vec::new();
        let mut times = Vec::new();
        for (position, row) in self.schedule.iter().enumerate() {
            let item = row.id.as_ref().map_or((position < items.len()).then_some(position), |id| items.position(id));
            let Some(item) = item else {
                strangers.push(row.id.clone().unwrap_or(Id::Natural(position as u64)));
                continue;
            };
            if std::mem::replace(&mut has_row[item], true) {
                repeated.push(items.get(item));
                continue;
            }
            match read(item, row) {
                Ok(placement) => placements[item] = Some(placement),
                Err(finding) => flaws.push(Violation::of(&finding, items)),
            }
            if row.start.or(row.end).is_some() {
                times.push(StatedTimes { item, start: row.start, end: row.end });
            }
        }
        let missing = (0..items.len()).filter(|&item| !has_row[item]).map(|item| items.get(item)).collect();
        let groups = [
            ("missing", "these have no row in the schedule", missing),
            ("unknown_id", "these rows name nothing in the instance", strangers),
            ("repeated_id", "these have more than one row", repeated),
        ];
        let groups = groups.into_iter().filter(|(.., ids)| !ids.is_empty());
        flaws.splice(0..0, groups.map(|(code, detail, ids)| Violation { code, detail: detail.into(), ids }));
        Matched { placements, flaws, times }
    }
}
