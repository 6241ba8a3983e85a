//! The time that one job holds, in two forms: bits for short schedules, and segments for any.

use std::ops::Range;

use crate::graph::{Stretches, bits};
use crate::problems::sum_multicoloring::Segments;
use crate::problems::sum_multicoloring::instance::LIMIT;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::schedule::{extend, extent, unbroken};
use crate::problems::sum_multicoloring::timeline::earliest;

pub(super) trait Slots: Clone + PartialEq + Send {
    fn of(segments: &[Range<i64>]) -> Self;

    /// For a job whose weight is not 0.
    fn segments(&self) -> Segments;

    /// The earliest time for `job`, whose weight is not 0, that none of `taken` holds; with its extent, and the work
    /// done. `None` if this form cannot hold it.
    fn earliest<'a>(
        taken: impl ExactSizeIterator<Item = &'a Self>,
        job: Job,
        preemptive: bool,
        scratch: &mut Stretches,
    ) -> Option<(Self, Range<i64>, usize)>
    where
        Self: 'a;
}

impl Slots for Segments {
    fn of(segments: &[Range<i64>]) -> Self {
        segments.iter().cloned().collect()
    }

    fn segments(&self) -> Segments {
        self.clone()
    }

    fn earliest<'a>(
        taken: impl ExactSizeIterator<Item = &'a Self>,
        job: Job,
        preemptive: bool,
        scratch: &mut Stretches,
    ) -> Option<(Self, Range<i64>, usize)> {
        /// More interruptions than this gain little, and would let the memory grow with the degree.
        const MOST_SEGMENTS: usize = 32;
        let merging = scratch.assign(taken.flatten().cloned());
        let (segments, work) = earliest(&mut [scratch.busy()], job.release, job.weight, preemptive);
        let extent = extent(&segments);
        (extent.end < LIMIT && segments.len() <= MOST_SEGMENTS).then_some((segments, extent, merging + work))
    }
}

/// One bit for each unit of time. The union of a job's neighbours is then a vector instruction or two for each.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cells<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Cells<WORDS> {
    pub const UNITS: i64 = 64 * WORDS as i64;

    /// The bits below `time`.
    #[inline]
    fn before(time: i64) -> [u64; WORDS] {
        std::array::from_fn(|word| ((1u128 << (time - 64 * word as i64).clamp(0, 64)) - 1) as u64)
    }

    #[inline]
    fn within(stretch: Range<i64>) -> Self {
        let from = Self::before(stretch.start);
        let to = Self::before(stretch.end);
        Self(std::array::from_fn(|word| from[word] ^ to[word]))
    }

    /// The first run of `weight` free bits: each round keeps the bits that begin a run up to twice as long.
    #[inline]
    fn first_run(mut free: [u64; WORDS], weight: i64) -> Option<(Self, Range<i64>)> {
        let mut length = 1;
        while length < weight {
            let shift = length.min(weight - length).min(63);
            let carry = |word: usize| free.get(word + 1).map_or(0, |next| next << (64 - shift));
            free = std::array::from_fn(|word| free[word] & (free[word] >> shift | carry(word)));
            length += shift;
        }
        let start = bits::first(&free)? as i64;
        Some((Self::within(start..start + weight), start..start + weight))
    }

    #[inline]
    fn first_bits(free: [u64; WORDS], weight: i64) -> Option<(Self, Range<i64>)> {
        let mut left = weight as u32;
        for (word, &bits) in free.iter().enumerate() {
            if left > bits.count_ones() {
                left -= bits.count_ones();
                continue;
            }
            let from_last = (1..left).fold(bits, |bits, _| bits & (bits - 1));
            let end = 64 * word as i64 + i64::from(from_last.trailing_zeros()) + 1;
            let before = Self::before(end);
            return Some((Self(std::array::from_fn(|at| free[at] & before[at])), bits::first(&free)? as i64..end));
        }
        None
    }
}

impl<const WORDS: usize> Slots for Cells<WORDS> {
    fn of(segments: &[Range<i64>]) -> Self {
        let add = |Self(all): Self, Self(one)| Self(std::array::from_fn(|word| all[word] | one[word]));
        segments.iter().cloned().map(Self::within).fold(Self([0; WORDS]), add)
    }

    fn segments(&self) -> Segments {
        let mut units = bits::ones(&self.0).map(|unit| unit as i64);
        let mut segments = unbroken(units.next().unwrap_or(0), 1);
        for unit in units {
            extend(&mut segments, unit..unit + 1);
        }
        segments
    }

    #[inline]
    fn earliest<'a>(
        taken: impl ExactSizeIterator<Item = &'a Self>,
        job: Job,
        preemptive: bool,
        _: &mut Stretches,
    ) -> Option<(Self, Range<i64>, usize)> {
        let work = 20 + taken.len();
        let mut busy = Self::before(job.release);
        for Self(other) in taken {
            busy = std::array::from_fn(|word| busy[word] | other[word]);
        }
        let free = busy.map(|word| !word);
        let found = if preemptive { Self::first_bits(free, job.weight) } else { Self::first_run(free, job.weight) };
        found.map(|(cells, extent)| (cells, extent, work))
    }
}
