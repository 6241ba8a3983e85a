//! Stacks spans on a skyline, as in the best-fit heuristic for strip packing (Burke, Kendall and Whitwell 2004).
//!
//! One pass takes a valley of the skyline and puts in it the most urgent buffer that lies wholly within; a valley that
//! holds none is filled up to its lower wall, and that room is lost. Room must not be lost where the load is near its
//! peak, so a buffer's urgency is the *scarcity* of room summed over its moments. Each pass draws how much scarcity
//! and size count, and buffers that came out on top go earlier in the next, which is squeaky wheel optimisation (Joslin
//! and Clements 1999). A pass takes about O(n log n).

mod waiting;

use std::ops::Range;

use self::waiting::Waiting;
use super::first_fit::settle;
use super::rules::{ALIGNMENT, CAPACITY};
use super::timeline::Timeline;
use super::{Instance, Layout};
use crate::engines::{counters, params};
use crate::solve::{Budget, Incumbent, Random, Step};

params! {
    struct Params in "interval_coloring.skyline" {
        /// The share of the peak load that is added to each moment's slack. Less sets the peak further apart.
        extra_slack: f64 = 0.01,
        /// The range of the power to which scarcity is raised.
        scarcity_power: Range<f64> = 1.0..3.5,
        /// Random noise on the logarithm of a priority. More varies the passes, and blurs what scarcity says.
        noise: f64 = 0.1,
        /// What a buffer gains on that logarithm for coming out on top.
        boost: f64 = 0.3,
        /// The part of its gains that it keeps from one pass to the next.
        decay: f64 = 0.9,
    }
}

counters! {
    struct Counters { passes }
}

pub(super) struct Skyline<'a> {
    instance: &'a Instance,
    timeline: &'a Timeline,
    random: Random,
    boosts: Vec<f64>,
    lowest: i64,
    counters: Counters,
}

/// A flat stretch of the skyline.
#[derive(Debug, Clone, Copy)]
struct Segment {
    from: usize,
    to: usize,
    level: i64,
}

impl<'a> Skyline<'a> {
    pub fn new(instance: &'a Instance, timeline: &'a Timeline, random: Random) -> Self {
        let counters = Counters::new("interval_coloring.skyline");
        Self { instance, timeline, random, boosts: vec![0.0; timeline.buffers.len()], lowest: i64::MAX, counters }
    }

    /// Builds and offers one layout.
    pub fn pass(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        let params = Params::get();
        let order = self.by_urgency(budget)?;
        let mut starts = self.stack(&order, budget)?;
        let rules = self.instance.rules_in_force();
        if rules.first_unsupported(&[CAPACITY, ALIGNMENT]).is_some() || !self.instance.has_only_spans() {
            starts = settle(self.instance, &starts, budget)?;
        }
        self.lowest = self.lowest.min(self.instance.offer(incumbent, "skyline", &starts));
        self.counters.passes += 1;
        let too_high = incumbent.bound().midpoint(self.lowest);
        for (boost, buffer) in self.boosts.iter_mut().zip(&self.timeline.buffers) {
            *boost =
                *boost * params.decay + if starts[buffer.vertex] + buffer.size > too_high { params.boost } else { 0.0 };
        }
        Ok(())
    }

    /// The positions of the buffers, the most urgent first.
    fn by_urgency(&mut self, budget: &Budget) -> Step<Vec<u32>> {
        let Timeline { buffers, loads, .. } = self.timeline;
        let Params { extra_slack, scarcity_power, noise, .. } = Params::get();
        let power = scarcity_power.start + (scarcity_power.end - scarcity_power.start) * self.random.unit();
        let size_power = self.random.unit();
        let peak = loads.iter().copied().fold(1, i64::max) as f64;
        let mut scarcity_before = vec![0.0];
        for (moment, &load) in loads.iter().enumerate() {
            budget.spend(24)?;
            scarcity_before.push(scarcity_before[moment] + (1.0 + extra_slack - load as f64 / peak).powf(-power));
        }
        let mut keyed = Vec::with_capacity(buffers.len());
        for ((buffer, boost), at) in buffers.iter().zip(&self.boosts).zip(0..) {
            budget.spend(64)?;
            let scarcity = scarcity_before[buffer.to] - scarcity_before[buffer.from];
            let urgency = scarcity.ln() + size_power * (buffer.size as f64).ln() + boost + noise * self.random.unit();
            keyed.push(((-1e6 * urgency) as i32, at));
        }
        keyed.sort_unstable();
        Ok(keyed.into_iter().map(|(_, at)| at).collect())
    }

    /// Starts that keep overlapping spans apart and are aligned, with no regard to pins and other conflicts.
    fn stack(&self, order: &[u32], budget: &Budget) -> Step<Vec<i64>> {
        let mut waiting = Waiting::new(self.timeline, order);
        let mut starts = vec![0; self.instance.len()];
        // The skyline is two stacks that meet at the segment in hand, which walks downhill until it is a valley.
        let mut left: Vec<Segment> = Vec::new();
        let mut right = vec![Segment { from: 0, to: self.timeline.moments(), level: 0 }];
        while let Some(mut segment) = right.pop() {
            while let Some(beside) = left.pop_if(|beside| beside.level == segment.level) {
                segment.from = beside.from;
            }
            while let Some(beside) = right.pop_if(|beside| beside.level == segment.level) {
                segment.to = beside.to;
            }
            if let Some(lower) = left.pop_if(|beside| beside.level < segment.level) {
                right.extend([segment, lower]);
            } else if right.last().is_some_and(|beside| beside.level < segment.level) {
                left.push(segment);
            } else if let Some(buffer) = waiting.take_first_within(segment.from..segment.to, budget)? {
                starts[buffer.vertex] = self.instance.align_up(buffer.vertex, segment.level);
                let roof = Segment { from: buffer.from, to: buffer.to, level: starts[buffer.vertex] + buffer.size };
                let pieces = [Segment { from: buffer.to, ..segment }, roof, Segment { to: buffer.from, ..segment }];
                right.extend(pieces.into_iter().filter(|piece| piece.from < piece.to));
            } else if let Some(level) = left.last().into_iter().chain(right.last()).map(|wall| wall.level).min() {
                right.push(Segment { level, ..segment });
            }
        }
        Ok(starts)
    }
}
