//! What the problems that run batches one after another have in common.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::{Decimal, Field, Id, Ids, Kind, Scale};
use crate::graph::Lists;

pub(super) const MAX_BATCH_SIZE: Field =
    Field { name: "max_batch_size", kind: Kind::NATURAL, about: "At most this many members in a batch." };
pub(super) const MAX_BATCHES: Field =
    Field { name: "max_batches", kind: Kind::Count(0, i64::MAX as u64), about: "At most this many batches." };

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

    /// The batch, the start and the end of one item.
    pub fn row(&self, item: usize) -> (u32, Decimal, Decimal) {
        let (batch, start) = (self.batch_of[item], self.starts[self.batch_of[item] as usize]);
        (batch, self.scale.number(start), self.scale.number(start + self.weights[item]))
    }
}
