//! What the problems that run batches one after another have in common.

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use crate::format::error::excerpt;
use crate::format::{Clock, Decimal, Document, Field, Id, Ids, Kind, Period, Scale, StatedTimes};
use crate::graph::Lists;
use crate::solve::Finding;

/// At most this many of a plan's wrong times are listed.
const MOST_LISTED: usize = 1000;

pub(super) const MAX_BATCH_SIZE: Field =
    Field { name: "max_batch_size", kind: Kind::NATURAL, about: "At most this many members in a batch." };
pub(super) const MAX_BATCHES: Field =
    Field { name: "max_batches", kind: Kind::Count(0, i64::MAX as u64), about: "At most this many batches." };

pub(super) const CAPACITY: Field =
    Field { name: "capacity", kind: Kind::Amount, about: "The demands in a batch add up to at most this." };
pub(super) const DEMAND: Field =
    Field { name: "demand", kind: Kind::Amount, about: "What it takes of the `capacity`; 0 by default." };
pub(super) const TOGETHER: Field =
    Field { name: "together", kind: Kind::IdLists, about: "Lists of ids that must share a batch." };

/// Warns of a capacity with no demand, and of demands with no capacity.
pub(super) fn warn_of_lone_capacity(document: &mut Document, has_capacity: bool) {
    let has_demands = document.values(&DEMAND).any(|demand| demand.is_some());
    if has_capacity && !has_demands {
        let detail =
            format!("capacity has no effect, as no vertex has a demand; give them {}", document.a_field("demand"));
        document.content.warnings.ignored(detail);
    } else if !has_capacity && has_demands {
        let column = document.content.input.columns.iter().find(|(_, field)| *field == Some(DEMAND.name));
        let name = column.map_or(DEMAND.name.into(), |(heading, _)| excerpt(heading));
        document
            .content
            .warnings
            .ignored(format!("{name:?} was ignored, as the request has no capacity; set ?capacity="));
    }
}

/// Work that starts together.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Batch {
    pub start: Decimal,
    /// The weight of its heaviest member.
    pub duration: Decimal,
    pub members: Vec<Id>,
}

/// Batches that run back to back from time 0.
pub(super) struct Timeline<'a> {
    batch_of: &'a [u32],
    weights: &'a [i64],
    scale: Scale,
    members: Lists,
    /// When each batch starts, and then when the last ends.
    starts: Vec<i64>,
}

impl<'a> Timeline<'a> {
    /// `batch_of` numbers the batches from 0 in running order.
    pub fn new(batch_of: &'a [u32], weights: &'a [i64], scale: Scale) -> Self {
        let members = Lists::by_label(batch_of.iter().max().map_or(0, |&last| last as usize + 1), batch_of);
        let mut starts = vec![0];
        for batch in members.iter() {
            let duration = batch.iter().map(|&item| weights[item as usize]).max().unwrap_or(0);
            starts.push(starts[starts.len() - 1] + duration);
        }
        Self { batch_of, weights, scale, members, starts }
    }

    pub fn batches(&self, ids: &Ids) -> Vec<Batch> {
        let batch = |(members, times): (&[u32], &[i64])| Batch {
            start: self.scale.number(times[0]),
            duration: self.scale.number(times[1] - times[0]),
            members: ids.of(members),
        };
        self.members.iter().zip(self.starts.windows(2)).map(batch).collect()
    }

    /// The batch of one item, and when the item runs.
    pub fn row(&self, item: usize, clock: &Clock) -> (u32, Period) {
        let batch = self.batch_of[item];
        let start = self.starts[batch as usize];
        (batch, clock.period(self.scale.number(start), self.scale.number(start + self.weights[item])))
    }

    /// Holds the times in a plan's rows against its batches, which may run in any order but must run back to back.
    pub fn contradictions(&self, stated: &[StatedTimes]) -> Vec<Finding> {
        let wrong_start = |detail: String, items: &[usize]| Finding::new("wrong_start", detail, items.iter().copied());
        let mut findings = Vec::new();
        // For each batch, the start that its first row gives it, and that row's item.
        let mut claims: Vec<Option<(Decimal, usize)>> = vec![None; self.members.len()];
        for &StatedTimes { item, start, end } in stated {
            let Some(start) = start.map(|start| self.scale.intended(start)) else { continue };
            let batch = self.batch_of[item] as usize;
            let (claimed, first) = *claims[batch].get_or_insert((start, item));
            if start != claimed {
                findings.push(wrong_start(
                    format!("these share a batch, but start at {claimed} and {start}"),
                    &[first, item],
                ));
            }
            let lengths = [self.weights[item], self.duration(batch)].map(|length| self.scale.number(length));
            if let Some(end) = end.filter(|end| !lengths.iter().any(|&length| end.is_sum_of(start, length))) {
                let detail = format!("the row runs from {start} to {end}, but its weight is {}", lengths[0]);
                findings.push(Finding::new("wrong_length", detail, [item]));
            }
        }
        let claimed = claims
            .iter()
            .enumerate()
            .filter_map(|(batch, claim)| claim.map(|(start, item)| (start, self.duration(batch), item)));
        let total = self.starts[self.members.len()];
        let mut running: Option<(i64, usize)> = None;
        for (start, duration, item) in claimed.sorted_unstable() {
            let Some(units) = self.scale.units(start).filter(|units| (0..=total - duration).contains(units)) else {
                let total = self.scale.number(total);
                findings.push(wrong_start(
                    format!("batches run back to back from 0 to {total}, so this one cannot start at {start}"),
                    &[item],
                ));
                continue;
            };
            if let Some((end, other)) = running.filter(|&(end, _)| units < end) {
                let end = self.scale.number(end);
                findings.push(wrong_start(
                    format!("one batch runs until {end}, but another starts at {start}"),
                    &[other, item],
                ));
            }
            running = running.max(Some((units + duration, item)));
        }
        findings.truncate(MOST_LISTED);
        findings
    }

    fn duration(&self, batch: usize) -> i64 {
        self.starts[batch + 1] - self.starts[batch]
    }
}
