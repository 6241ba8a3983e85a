//! A union of ranges: the times at which something is busy, or the memory that is taken.

use std::ops::Range;

/// Stretches in rising order, none of which touch.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stretches(Vec<Range<i64>>);

impl Stretches {
    #[inline]
    pub fn busy(&self) -> &[Range<i64>] {
        &self.0
    }

    /// The time from which it is free for good.
    pub fn end(&self) -> i64 {
        self.0.last().map_or(0, |last| last.end)
    }

    /// Becomes the union of `stretches`. Returns the work done.
    pub fn assign(&mut self, stretches: impl Iterator<Item = Range<i64>>) -> usize {
        self.0.clear();
        self.0.extend(stretches.filter(|stretch| !stretch.is_empty()));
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
        40 + if to == from + 1 { 0 } else { (self.0.len() - from) / 3 }
    }

    /// Gives up every gap, and all time before `end`.
    pub fn close_until(&mut self, end: i64) {
        let end = end.max(self.end());
        self.0.clear();
        self.0.push(0..end);
    }
}
