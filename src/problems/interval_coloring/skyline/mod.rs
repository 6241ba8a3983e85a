//! Stacks spans on a skyline, again and again with other priorities.
//!
//! One pass takes a valley of the skyline and puts in it the most urgent buffer that lies wholly within; a valley that
//! holds none is filled up to its lower wall, and that room is lost. Room must not be lost where the load is near its
//! peak, so a buffer's urgency is the *scarcity* of room summed over its moments. Each pass draws how much scarcity
//! and size count, and buffers that came out on top go earlier in the next. A pass takes about O(n log n).

mod waiting;

use std::ops::Range;

use self::waiting::Waiting;
use super::first_fit::settle;
use super::timeline::Timeline;
use super::{Instance, Layout};
use crate::solve::{Budget, Incumbent, Random, Step};

/// The share of the peak load that is added to each moment's spare room. Less sets the peak further apart.
const CUSHION: f64 = 0.01;
/// The range of the power to which scarcity is raised.
const SHARPNESS: Range<f64> = 1.0..3.5;
/// Random noise on the logarithm of a priority. More varies the passes, and blurs what scarcity says.
const NOISE: f64 = 0.1;
/// What a buffer gains on that logarithm for coming out on top, and the part of its gains that it keeps each pass.
const BOOST: f64 = 0.3;
const MEMORY: f64 = 0.9;

pub(super) struct Skyline<'a> {
    instance: &'a Instance,
    timeline: &'a Timeline,
    random: Random,
    boosts: Vec<f64>,
    lowest: i64,
}

/// A flat stretch of the skyline.
#[derive(Debug, Clone, Copy)]
struct Ledge {
    from: usize,
    to: usize,
    level: i64,
}

impl<'a> Skyline<'a> {
    pub fn new(instance: &'a Instance, timeline: &'a Timeline, random: Random) -> Self {
        Self { instance, timeline, random, boosts: vec![0.0; timeline.buffers.len()], lowest: i64::MAX }
    }

    /// Builds and offers one layout.
    pub fn pass(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        let order = self.by_urgency(budget)?;
        let mut starts = self.stack(&order, budget)?;
        if self.instance.has_pins() || !self.instance.has_only_spans() {
            starts = settle(self.instance, &starts, budget)?;
        }
        self.lowest = self.lowest.min(self.instance.offer(incumbent, "skyline", &starts));
        let too_high = incumbent.bound().midpoint(self.lowest);
        for (boost, buffer) in self.boosts.iter_mut().zip(&self.timeline.buffers) {
            *boost = *boost * MEMORY + if starts[buffer.vertex] + buffer.size > too_high { BOOST } else { 0.0 };
        }
        Ok(())
    }

    /// The positions of the buffers, the most urgent first.
    fn by_urgency(&mut self, budget: &Budget) -> Step<Vec<u32>> {
        let Timeline { buffers, loads, .. } = self.timeline;
        let sharpness = SHARPNESS.start + (SHARPNESS.end - SHARPNESS.start) * self.random.unit();
        let size_power = self.random.unit();
        let peak = loads.iter().copied().fold(1, i64::max) as f64;
        let mut scarcity_before = vec![0.0];
        for (moment, &load) in loads.iter().enumerate() {
            budget.spend(24)?;
            scarcity_before.push(scarcity_before[moment] + (1.0 + CUSHION - load as f64 / peak).powf(-sharpness));
        }
        let mut keyed = Vec::with_capacity(buffers.len());
        for ((buffer, boost), at) in buffers.iter().zip(&self.boosts).zip(0..) {
            budget.spend(64)?;
            let scarcity = scarcity_before[buffer.to] - scarcity_before[buffer.from];
            let urgency = scarcity.ln() + size_power * (buffer.size as f64).ln() + boost + NOISE * self.random.unit();
            keyed.push(((-1e6 * urgency) as i32, at));
        }
        keyed.sort_unstable();
        Ok(keyed.into_iter().map(|(_, at)| at).collect())
    }

    /// Starts that keep overlapping spans apart and are aligned, with no regard to pins and other conflicts.
    fn stack(&self, order: &[u32], budget: &Budget) -> Step<Vec<i64>> {
        let mut waiting = Waiting::new(self.timeline, order);
        let mut starts = vec![0; self.instance.len()];
        // The skyline is two stacks that meet at the ledge in hand, which walks downhill until it is a valley.
        let (mut left, mut right) =
            (Vec::<Ledge>::new(), vec![Ledge { from: 0, to: self.timeline.moments(), level: 0 }]);
        while let Some(mut ledge) = right.pop() {
            while let Some(beside) = left.pop_if(|beside| beside.level == ledge.level) {
                ledge.from = beside.from;
            }
            while let Some(beside) = right.pop_if(|beside| beside.level == ledge.level) {
                ledge.to = beside.to;
            }
            if let Some(lower) = left.pop_if(|beside| beside.level < ledge.level) {
                right.extend([ledge, lower]);
            } else if right.last().is_some_and(|beside| beside.level < ledge.level) {
                left.push(ledge);
            } else if let Some(buffer) = waiting.take_first_within(ledge.from..ledge.to, budget)? {
                starts[buffer.vertex] = self.instance.align_up(buffer.vertex, ledge.level);
                let roof = Ledge { from: buffer.from, to: buffer.to, level: starts[buffer.vertex] + buffer.size };
                let pieces = [Ledge { from: buffer.to, ..ledge }, roof, Ledge { to: buffer.from, ..ledge }];
                right.extend(pieces.into_iter().filter(|piece| piece.from < piece.to));
            } else if let Some(level) = left.last().into_iter().chain(right.last()).map(|wall| wall.level).min() {
                right.push(Ledge { level, ..ledge });
            }
        }
        Ok(starts)
    }
}
