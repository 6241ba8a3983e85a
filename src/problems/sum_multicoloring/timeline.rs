//! The earliest times at which several things are all free.

use std::ops::Range;

use super::Segments;
use super::schedule::unbroken;

/// A search passes up to this many stretches one by one, and more by bisection.
const SHORT_SKIP: usize = 8;

/// The earliest `weight` units of time from `from` on that are free on all timelines, in one stretch unless
/// `preemptive`. Also returns the work done.
pub(super) fn earliest(timelines: &mut [&[Range<i64>]], from: i64, weight: i64, preemptive: bool) -> (Segments, usize) {
    if weight == 0 {
        return (unbroken(from, 0), 0);
    }
    let shortest = if preemptive { 1 } else { weight };
    let mut segments = Segments::new();
    let mut time = from;
    let mut left = weight;
    let mut work = 0;
    while left > 0 {
        let tried = time;
        let mut end = time + left;
        for busy in timelines.iter_mut() {
            if busy.get(SHORT_SKIP).is_some_and(|ahead| ahead.end <= time) {
                *busy = &busy[busy.partition_point(|stretch| stretch.end <= time)..];
            }
            while let Some((next, later)) = busy.split_first() {
                if next.start - time >= shortest {
                    end = end.min(next.start);
                    break;
                }
                time = time.max(next.end);
                *busy = later;
                work += 2;
            }
        }
        work += 4 * timelines.len();
        if time == tried {
            segments.push(time..end);
            left -= end - time;
            time = end;
        }
    }
    (segments, work)
}
