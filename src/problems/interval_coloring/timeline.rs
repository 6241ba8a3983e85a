//! The spans that take up room, sorted for the searches that stack them from the bottom up.

use std::ops::Range;

use super::Instance;
use crate::problems::amounts::{gcd, round_up};

/// One vertex as a rectangle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Buffer {
    /// Its first moment.
    pub from: usize,
    /// The moment after its last.
    pub to: usize,
    /// Its weight, rounded up to the timeline's step.
    pub size: i64,
    pub vertex: usize,
}

impl Buffer {
    #[inline]
    pub fn meets(&self, moments: &Range<usize>) -> bool {
        self.from < moments.end && moments.start < self.to
    }
}

pub(super) struct Timeline {
    /// Earliest first.
    pub buffers: Vec<Buffer>,
    /// The total size of the buffers live in each moment.
    pub loads: Vec<i64>,
    /// Divides every alignment, and so every start.
    pub step: i64,
    /// For each moment, and the one after the last, how many buffers begin before it.
    earlier: Vec<usize>,
}

impl Timeline {
    pub fn new(instance: &Instance) -> Self {
        let spans = instance.conflicts().spans();
        let weights = instance.weights();
        let vertices = spans.by_start().iter().map(|&vertex| vertex as usize).filter(|&vertex| weights[vertex] > 0);
        let step = vertices.clone().map(|vertex| instance.alignment(vertex)).fold(0, gcd).max(1);
        let size = |vertex: usize| round_up(weights[vertex], step);
        let buffer =
            |vertex| Buffer { from: spans.of(vertex).start, to: spans.of(vertex).end, size: size(vertex), vertex };
        let buffers: Vec<Buffer> = vertices.map(buffer).collect();
        let mut earlier = Vec::with_capacity(spans.moments() + 1);
        for (at, buffer) in buffers.iter().enumerate() {
            earlier.resize(buffer.from + 1, at);
        }
        earlier.resize(spans.moments() + 1, buffers.len());
        Self { buffers, loads: spans.loads(size), step, earlier }
    }

    pub fn moments(&self) -> usize {
        self.loads.len()
    }

    /// The positions of the buffers that begin in these moments.
    #[inline]
    pub fn beginning_in(&self, moments: Range<usize>) -> Range<usize> {
        self.earlier[moments.start]..self.earlier[moments.end]
    }

    /// The stretches of moments that no buffer joins, which can be laid out apart.
    pub fn parts(&self) -> Vec<Range<usize>> {
        let mut parts: Vec<Range<usize>> = Vec::new();
        for buffer in &self.buffers {
            match parts.last_mut() {
                Some(part) if buffer.meets(part) => part.end = part.end.max(buffer.to),
                _ => parts.push(buffer.from..buffer.to),
            }
        }
        parts
    }
}
