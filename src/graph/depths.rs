//! How many spans are live at each moment, as spans are added.

use std::ops::Range;

/// `LANES` independent counts over the same moments, side by side so that vector code updates them together.
///
/// A segment tree over the *changes* in each count. Adding and asking take O(log n).
pub(crate) struct Depths<const LANES: usize> {
    leaves: usize,
    nodes: Vec<Changes<LANES>>,
}

/// A run of changes: their sum, and the largest sum of a prefix that is not empty.
#[derive(Clone, Copy)]
struct Changes<const LANES: usize> {
    sum: [i32; LANES],
    peak: [i32; LANES],
}

impl<const LANES: usize> Changes<LANES> {
    const ZERO: Self = Self { sum: [0; LANES], peak: [0; LANES] };
    const NONE: Self = Self { sum: [0; LANES], peak: [i32::MIN / 2; LANES] };

    #[inline]
    fn then(&self, next: &Self) -> Self {
        let sum = std::array::from_fn(|lane| self.sum[lane] + next.sum[lane]);
        Self { sum, peak: std::array::from_fn(|lane| self.peak[lane].max(self.sum[lane] + next.peak[lane])) }
    }
}

impl<const LANES: usize> Depths<LANES> {
    pub fn new(moments: usize) -> Self {
        let leaves = (moments + 1).next_power_of_two();
        Self { leaves, nodes: vec![Changes::ZERO; 2 * leaves] }
    }

    /// Adds `amounts` throughout a span.
    #[inline]
    pub fn add(&mut self, span: Range<usize>, amounts: [i32; LANES]) {
        let mut left = self.leaves + span.start;
        let mut right = self.leaves + span.end;
        for (leaf, sign) in [(left, 1), (right, -1)] {
            let sum = std::array::from_fn(|lane| self.nodes[leaf].sum[lane] + sign * amounts[lane]);
            self.nodes[leaf] = Changes { sum, peak: sum };
        }
        while left > 1 {
            left /= 2;
            right /= 2;
            self.nodes[left] = self.nodes[2 * left].then(&self.nodes[2 * left + 1]);
            if right != left {
                self.nodes[right] = self.nodes[2 * right].then(&self.nodes[2 * right + 1]);
            }
        }
    }

    /// The largest counts within a span; negative if it is empty.
    #[inline]
    pub fn deepest_in(&self, span: Range<usize>) -> [i32; LANES] {
        let mut left = self.leaves + span.start;
        let mut right = self.leaves + span.end;
        let mut front = Changes::NONE;
        let mut back = Changes::NONE;
        for node in (0..self.leaves.ilog2()).map(|height| left >> height).filter(|node| node % 2 == 1) {
            front.sum = std::array::from_fn(|lane| front.sum[lane] + self.nodes[node - 1].sum[lane]);
        }
        while left < right {
            if left % 2 == 1 {
                front = front.then(&self.nodes[left]);
            }
            if right % 2 == 1 {
                back = self.nodes[right - 1].then(&back);
            }
            left = left.div_ceil(2);
            right /= 2;
        }
        front.then(&back).peak
    }

    /// The largest counts at any moment.
    pub fn deepest(&self) -> [i32; LANES] {
        self.nodes[1].peak
    }
}
