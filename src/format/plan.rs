//! A schedule that the caller brings: to start from, or to verify.

use serde::Deserialize;
use utoipa::ToSchema;

use super::answer::Violation;
use super::{Decimal, Id, Ids, Scale};
use crate::solve::Finding;

/// A `solution` as it was returned. Only its `schedule` is read.
#[derive(Debug, Deserialize, ToSchema)]
pub(crate) struct Plan {
    pub schedule: Vec<PlanRow>,
}

/// A row of any problem's schedule. Each problem reads the fields that its own rows have.
#[derive(Debug, Default, Deserialize, ToSchema)]
pub(crate) struct PlanRow {
    /// Defaults to the id of the item at the row's position.
    pub id: Option<Id>,
    pub batch: Option<u32>,
    pub start: Option<Decimal>,
    pub end: Option<Decimal>,
    #[schema(value_type = Option<Vec<Vec<Decimal>>>)]
    pub segments: Option<Vec<[Decimal; 2]>>,
    pub color: Option<u32>,
    pub removed: Option<bool>,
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
}

impl Plan {
    pub(crate) fn times(&self) -> impl Iterator<Item = Decimal> {
        self.schedule.iter().flat_map(|row| row.start.iter().chain(row.segments.iter().flatten().flatten()).copied())
    }

    pub(crate) fn matched<P>(&self, items: &Ids, read: impl Fn(usize, &PlanRow) -> Result<P, Finding>) -> Matched<P> {
        let mut placements: Vec<Option<P>> = (0..items.len()).map(|_| None).collect();
        let (mut seen, mut flaws, mut strangers, mut repeated) = (vec![false; items.len()], vec![], vec![], vec![]);
        for (position, row) in self.schedule.iter().enumerate() {
            let item = row.id.as_ref().map_or((position < items.len()).then_some(position), |id| items.position(id));
            match item {
                None => strangers.push(row.id.clone().unwrap_or(Id::Natural(position as u64))),
                Some(item) if std::mem::replace(&mut seen[item], true) => repeated.push(items.get(item)),
                Some(item) => match read(item, row) {
                    Ok(placement) => placements[item] = Some(placement),
                    Err(finding) => flaws.push(Violation::of(&finding, items)),
                },
            }
        }
        let missing = (0..items.len()).filter(|&item| !seen[item]).map(|item| items.get(item)).collect();
        let groups = [
            ("missing", "these have no row in the schedule", missing),
            ("unknown_id", "these rows name nothing in the instance", strangers),
            ("repeated_id", "these have more than one row", repeated),
        ];
        let groups = groups.into_iter().filter(|(.., ids)| !ids.is_empty());
        flaws.splice(0..0, groups.map(|(code, detail, ids)| Violation { code, detail: detail.into(), ids }));
        Matched { placements, flaws }
    }
}
