//! A solution: when each job runs.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

/// The stretches in which one job runs, in rising order. Never empty: a job of weight 0 has one of length 0.
pub(crate) type Segments = SmallVec<[Range<i64>; 1]>;

/// What a plan says of one job.
#[derive(Debug, Clone)]
pub struct Placement {
    /// Empty if the row of a co-schedule names only its batch.
    pub(crate) segments: Segments,
    /// Read only in co-scheduling.
    pub(crate) batch: u32,
}

impl Placement {
    /// It runs in these stretches, given in rising order. Without preemption there is one.
    pub fn during(segments: impl IntoIterator<Item = Range<i64>>) -> Self {
        Self { segments: segments.into_iter().collect(), batch: 0 }
    }

    /// For co-scheduling: it is in this batch. Batches run in the order of their numbers, each as early as it can.
    pub fn in_batch(batch: u32) -> Self {
        Self { segments: Segments::new(), batch }
    }
}

/// When each job runs. Its methods panic if asked about a vertex that does not exist.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schedule {
    pub(super) segments: Vec<Segments>,
    /// Numbered from 0 in running order, with none skipped. Empty unless the model is co-scheduling.
    pub(super) batch_of: Vec<u32>,
}

impl Schedule {
    pub(super) fn unbatched(segments: Vec<Segments>) -> Self {
        Self { segments, batch_of: Vec::new() }
    }

    /// The stretches in which a job runs, in rising order: one, unless it is preempted.
    pub fn segments(&self, vertex: usize) -> &[Range<i64>] {
        &self.segments[vertex]
    }

    /// When a job first runs.
    pub fn start(&self, vertex: usize) -> i64 {
        extent(&self.segments[vertex]).start
    }

    /// When a job is done.
    pub fn end(&self, vertex: usize) -> i64 {
        extent(&self.segments[vertex]).end
    }

    /// When the last job is done.
    pub fn makespan(&self) -> i64 {
        self.segments.iter().map(|segments| extent(segments).end).max().unwrap_or(0)
    }

    /// The batch of each job, numbered from 0 in running order. Empty unless the model is co-scheduling.
    pub fn batches(&self) -> &[u32] {
        &self.batch_of
    }
}

/// A run with no interruption.
#[inline]
pub(super) fn unbroken(start: i64, weight: i64) -> Segments {
    smallvec![start..start + weight]
}

/// From the first start to the last end.
#[inline]
pub(super) fn extent(segments: &[Range<i64>]) -> Range<i64> {
    segments.first().map_or(0, |first| first.start)..segments.last().map_or(0, |last| last.end)
}

/// Adds a later stretch, joined to the last one if they touch.
#[inline]
pub(super) fn extend(segments: &mut Segments, stretch: Range<i64>) {
    match segments.last_mut() {
        Some(last) if last.end == stretch.start => last.end = stretch.end,
        _ => segments.push(stretch),
    }
}
