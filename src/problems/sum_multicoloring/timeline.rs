//! The times at which something is busy, and the earliest times at which several things are all free.

use std::ops::Range;

use super::Segments;
use super::schedule::unbroken;

/// A search passes up to this many stretches one by one, and more by bisection.
const SHORT_SKIP: usize = 8;

/// Stretches in rising order, none of which touch.
#[derive(Debug, Clone, Default)]
pub(super) struct Timeline(Vec<Range<i64>>);

impl Timeline {
    pub fn busy(&self) -> &[Range<i64>] {
        &self.0
    }

    /// The time from which it is free for good.
    pub fn end(&self) -> i64 {
        self.0.last().map_or(0, |last| last.end)
    }

    /// Becomes the union of `stretches`. Returns the work done.
    pub fn assign<'a>(&mut self, stretches: impl Iterator<Item = &'a Range<i64>>) -> usize {
        self.0.clear();
        self.0.extend(stretches.filter(|stretch| !stretch.is_empty()).cloned());
        let work = 12 * self.0.len();
        self.0.sort_unstable_by_key(|stretch| stretch.start);
        self.0.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        work
    }

    /// Adds a stretch. Returns the work done.
    pub fn add(&mut self, stretch: Range<i64>) -> usize {
        let from = self.0.partition_point(|busy| busy.end < stretch.start);
        let to = from + self.0[from..].iter().take_while(|busy| busy.start <= stretch.end).count();
        if from == to {
            self.0.insert(from, stretch);
        } else {
            self.0[from] = stretch.start.min(self.0[from].start)..stretch.end.max(self.0[to - 1].end);
            self.0.drain(from + 1..to);
        }
        50 + (self.0.len() - from) / 4
    }

    /// Gives up every gap, and all time before `end`.
    pub fn close_until(&mut self, end: i64) {
        let end = end.max(self.end());
        self.0.clear();
        self.0.push(0..end);
    }
}

/// The earliest `weight` units of time from `from` on that are free on all timelines, in one stretch unless
/// `preemptive`. Also returns the work done.
pub(super) fn earliest(timelines: &mut [&[Range<i64>]], from: i64, weight: i64, preemptive: bool) -> (Segments, usize) {
    if weight == 0 {
        return (unbroken(from, 0), 0);
    }
    let shortest = if preemptive { 1 } else { weight };
    let (mut segments, mut time, mut left, mut work) = (Segments::new(), from, weight, 0);
    while left > 0 {
        let (tried, mut end) = (time, time + left);
        for busy in timelines.iter_mut() {
            if busy.get(SHORT_SKIP).is_some_and(|ahead| ahead.end <= time) {
                *busy = &busy[busy.partition_point(|stretch| stretch.end <= time)..];
            }
            while let Some((next, later)) = busy.split_first() {
                if next.start - time >= shortest {
                    end = end.min(next.start);
                    break;
                }
                (time, *busy) = (time.max(next.end), later);
                work += 2;
            }
        }
        work += 4 * timelines.len();
        if time == tried {
            segments.push(time..end);
            (time, left) = (end, left - (end - time));
        }
    }
    (segments, work)
}
