//! A schedule that the caller brings: to start from, or to verify.

use std::cell::OnceCell;

use itertools::Itertools;
use serde::{Deserialize, Deserializer};

use super::answer::Violation;
use super::spelling::ByValue;
use super::warning::Warnings;
use super::{Clock, Decimal, Id, Ids, Scale};
use crate::solve::Finding;

/// A `solution` as it was returned. Only its `schedule` is read. Its times are of type `T`.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Plan<T = Decimal> {
    pub schedule: Vec<PlanRow<T>>,
    /// Whether it comes from a table, whose cells do not tell text from numbers.
    #[serde(skip)]
    pub is_tabular: bool,
}

/// A row of any problem's schedule. Each problem reads the fields that its own rows have.
#[derive(Debug, Clone, Default, Deserialize)]
pub(crate) struct PlanRow<T = Decimal> {
    /// Defaults to the id of the item at the row's position.
    pub id: Option<Id>,
    pub batch: Option<u32>,
    pub start: Option<T>,
    pub end: Option<T>,
    /// The same two as dates and times.
    pub start_at: Option<String>,
    pub end_at: Option<String>,
    pub segments: Option<Vec<[T; 2]>>,
    pub color: Option<u32>,
    pub removed: Option<bool>,
    /// `Some(None)` says that it is on no machine, and `None` says nothing.
    #[serde(default, deserialize_with = "given")]
    pub machine: Option<Option<Id>>,
    pub slot: Option<Id>,
}

fn given<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Option<Id>>, D::Error> {
    Option::deserialize(deserializer).map(Some)
}

impl PlanRow {
    /// A field that this problem's rows must have.
    pub fn needs<T>(name: &str, value: Option<T>, item: usize) -> Result<T, Finding> {
        value.ok_or_else(|| Finding::new("incomplete_row", format!("the row has no {name}"), [item]))
    }

    /// A time that this problem's rows must have, in units of `scale`.
    pub fn time(name: &str, value: Option<Decimal>, scale: Scale, item: usize) -> Result<i64, Finding> {
        let value = Self::needs(name, value, item)?;
        scale.units_as_written(value).filter(|units| (0..i64::MAX / 2).contains(units)).ok_or_else(|| {
            let detail = format!("the {name} {value} is negative, too large, or finer than the request's numbers");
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
    /// Holds the rows' numbers against their dates. If all are off by the same, the request's origin has moved since the
    /// plan was made, and the dates are right. If only some are, somebody has edited one of the two.
    pub(super) fn align(&mut self, clock: &Clock, warnings: &mut Warnings) {
        let dated = |text: &Option<String>| clock.time_of(text.as_deref()?);
        let offset = |row: &PlanRow| Some(clock.stamp(dated(&row.start_at)?)?.millis_since(clock.stamp(row.start?)?));
        let offsets = self.schedule.iter().map(offset).collect_vec();
        let Some(first) = offsets.iter().position(|offset| offset.is_some_and(|offset| offset != 0)) else { return };
        if offsets.len() > 1 && offsets.iter().all_equal() && self.schedule.iter().all(|row| row.segments.is_none()) {
            for row in &mut self.schedule {
                row.start = dated(&row.start_at);
                row.end = dated(&row.end_at);
            }
            warnings
                .add("plan_times", "the plan counts from another origin than the request, so its start_at was read");
        } else {
            let detail = format!("start and start_at disagree in row {} of the plan; start was read", first + 1);
            warnings.add("plan_times", format!("{detail}, so correct that if you meant the other"));
        }
    }

    /// The times that place the items.
    pub(super) fn times_mut(&mut self) -> impl Iterator<Item = &mut Decimal> {
        self.schedule.iter_mut().flat_map(|row| row.start.iter_mut().chain(row.segments.iter_mut().flatten().flatten()))
    }

    pub(crate) fn matched<P>(&self, items: &Ids, read: impl Fn(usize, &PlanRow) -> Result<P, Finding>) -> Matched<P> {
        let mut placements: Vec<Option<P>> = (0..items.len()).map(|_| None).collect();
        let mut has_row = vec![false; items.len()];
        let mut flaws = Vec::new();
        let mut strangers = Vec::new();
        let mut repeated = Vec::new();
        let mut times = Vec::new();
        let by_value = OnceCell::new();
        let find = |id: &Id| match items.position(id) {
            None if self.is_tabular => {
                by_value.get_or_init(|| ByValue::of((0..items.len()).map(|at| items.get(at)))).position(id)
            }
            exact => exact,
        };
        for (position, row) in self.schedule.iter().enumerate() {
            let item = row.id.as_ref().map_or((position < items.len()).then_some(position), find);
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
            ("unknown_id", "these rows name nothing in the request", strangers),
            ("repeated_id", "these have more than one row", repeated),
        ];
        let groups = groups.into_iter().filter(|(.., ids)| !ids.is_empty());
        flaws.splice(0..0, groups.map(|(code, detail, ids)| Violation::naming(code, detail, ids)));
        Matched { placements, flaws, times }
    }
}
