//! Exact search for a layout of spans under a given height.
//!
//! As in Moffitt's MiniMalloc (2023), layouts are built from the bottom up, nothing floats, and a branch ends when some
//! moment has less room left than load. This search differs in where it branches and in how it backs up. It may work in
//! any valley of the skyline, and takes the most constrained moment. A failure carries the stretch of moments that
//! caused it, and the search jumps back over every choice made elsewhere: conflict-directed backjumping (Prosser 1993).
//! Restarts of growing length vary the order in which buffers are tried.

mod branching;
mod partial;

use std::collections::BinaryHeap;
use std::ops::Range;

use self::branching::{Branching, Decision};
use self::partial::{Partial, Valley};
use super::timeline::Timeline;
use super::{Instance, Layout};
use crate::engines::restarts::luby;
use crate::engines::{counters, params};
use crate::solve::{Budget, Incumbent, Random, Step};

params! {
    struct Params in "interval_coloring.valleys" {
        /// A step takes time linear in its part of the timeline, so parts with more buffers are left to other searches.
        most_buffers: usize = 5000,
        /// The failures in the shortest dive. Fewer leave a bad start sooner; more lose less work.
        failures_per_dive: u64 = 100,
        /// The part of each count of failures that lasts through a restart.
        decay: f64 = 0.9,
        /// The power to which a buffer's failures are raised in its priority.
        failure_power: f64 = 0.3,
        /// Random noise on the logarithm of that priority.
        noise: f64 = 0.5,
    }
}

counters! {
    struct Counters { dives, nodes, failures }
}

pub(super) struct ValleySearch<'a> {
    instance: &'a Instance,
    timeline: &'a Timeline,
    random: Random,
    partial: Partial<'a>,
    branching: Branching,
    parts: Vec<Range<usize>>,
    /// The lowest starts known for each part, whatever the capacity, and the parts by their height there.
    draft: Vec<i64>,
    tallest: BinaryHeap<(i64, usize)>,
    dive: Option<Dive>,
    /// For each buffer, 1 and more for each failure that it waited in.
    failures: Vec<f64>,
    priorities: Vec<f64>,
    counters: Counters,
}

/// The search between two restarts: a try to bring the tallest part under a height.
#[derive(Clone)]
struct Dive {
    part: Range<usize>,
    height: i64,
    failures_left: u64,
    /// What a buffer gains in priority for each wall that it touches or is level with.
    fit_bonus: f64,
}

impl<'a> ValleySearch<'a> {
    /// `draft` meets every rule but perhaps the capacity. All conflicts must come from spans.
    pub fn new(instance: &'a Instance, timeline: &'a Timeline, draft: &[i64], random: Random) -> Self {
        let mut search = Self {
            instance,
            timeline,
            random,
            partial: Partial::new(instance, timeline),
            branching: Branching::new(timeline.moments()),
            parts: timeline.parts(),
            draft: instance.pinned_starts(),
            tallest: BinaryHeap::new(),
            dive: None,
            failures: vec![1.0; timeline.buffers.len()],
            priorities: vec![0.0; timeline.buffers.len()],
            counters: Counters::new("interval_coloring.valleys"),
        };
        for buffer in &timeline.buffers {
            search.draft[buffer.vertex] = draft[buffer.vertex];
        }
        search.adopt(draft);
        search
    }

    pub fn run(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        if let Some(best) = incumbent.best().filter(|best| best.objective < self.draft_height()) {
            self.adopt(best.solution.starts());
        }
        let ending = self.search(incumbent, budget);
        self.publish(incumbent);
        ending
    }

    fn search(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        while let Some(dive) = self.dive.clone().or_else(|| self.begin(incumbent)) {
            let buffers = self.timeline.beginning_in(dive.part.clone());
            budget.spend(64 + 2 * buffers.len() + 4 * dive.part.len())?;
            self.counters.nodes += 1;
            match self.branching.decide(&self.partial, dive.part.clone(), dive.height) {
                Decision::Branch(valley, moment) => self.partial.place(self.choose(&valley, moment, dive.fit_bonus)),
                Decision::Fill(valley, level) => self.partial.fill(&valley, level),
                Decision::Failed { cause, moment } => {
                    self.note_failure(&dive.part, moment);
                    self.dive = None;
                    if !self.partial.backjump(cause) {
                        let culprits = self.timeline.buffers[buffers].iter().map(|buffer| buffer.vertex);
                        self.instance.rule_out(incumbent, dive.height, itertools::sorted(culprits));
                    } else if dive.failures_left > 0 {
                        self.dive = Some(Dive { failures_left: dive.failures_left - 1, ..dive });
                    }
                }
                Decision::Complete => {
                    for at in buffers {
                        self.draft[self.timeline.buffers[at].vertex] = self.partial.start(at);
                    }
                    debug_assert!(
                        self.tallest.peek().is_some_and(|&(_, part)| self.height_of(part, &self.draft) <= dive.height)
                    );
                    if let Some((_, part)) = self.tallest.pop() {
                        self.tallest.push((self.height_of(part, &self.draft), part));
                    }
                    self.dive = None;
                    if self.parts.len() == 1 {
                        self.publish(incumbent);
                    }
                }
            }
        }
        Ok(())
    }

    /// Starts on the tallest part, unless that is too large or low enough.
    fn begin(&mut self, incumbent: &Incumbent<Layout>) -> Option<Dive> {
        let &(height, part) = self.tallest.peek()?;
        let params = Params::get();
        let part = self.parts[part].clone();
        let bound = incumbent.bound();
        let buffers = self.timeline.beginning_in(part.clone());
        let ceiling = self.instance.ceiling(incumbent);
        let is_enough = self.instance.capacity().is_some() && incumbent.best().is_none();
        if buffers.len() > params.most_buffers || bound > ceiling || height <= if is_enough { ceiling } else { bound } {
            return None;
        }
        // The bound is often within reach and prunes best; just under the best layout is where a proof ends.
        let ceiling = ceiling.min(height - 1);
        let between = bound + ((ceiling - bound) as f64 * self.random.unit()) as i64;
        let height = if is_enough { ceiling } else { self.random.pick(&[bound, between.min(ceiling), ceiling]) };

        self.partial.clear();
        self.branching.decay(part.clone(), params.decay);
        let size_power = self.random.unit() * self.random.unit();
        for at in buffers {
            let buffer = self.timeline.buffers[at];
            self.failures[at] = 1.0 + (self.failures[at] - 1.0) * params.decay;
            let shape = ((buffer.to - buffer.from) as f64).ln() + size_power * (buffer.size as f64).ln();
            self.priorities[at] =
                shape + params.failure_power * self.failures[at].ln() + params.noise * self.random.unit();
        }
        self.counters.dives += 1;
        let failures_left = params.failures_per_dive * luby(self.counters.dives);
        self.dive = Some(Dive { part, height, failures_left, fit_bonus: self.random.unit() });
        self.dive.clone()
    }

    /// The buffer to try on the floor of a valley, among those that live in `moment`.
    fn choose(&self, valley: &Valley, moment: usize, fit_bonus: f64) -> usize {
        let merit = |at: usize| {
            let buffer = self.timeline.buffers[at];
            let touches = [buffer.from == valley.moments.start, buffer.to == valley.moments.end];
            let fit =
                |side: usize| u8::from(touches[side]) << u8::from(valley.walls[side] == valley.floor + buffer.size);
            self.priorities[at] + fit_bonus * f64::from(fit(0) + fit(1))
        };
        let live = self.timeline.beginning_in(valley.moments.start..moment + 1);
        let candidates = live.filter(|&at| self.timeline.buffers[at].to > moment && self.partial.may_rest(at, valley));
        candidates.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).expect("branching counted a candidate")
    }

    fn note_failure(&mut self, part: &Range<usize>, moment: Option<usize>) {
        self.counters.failures += 1;
        let Some(moment) = moment else { return };
        self.branching.note_failure(moment);
        for at in self.timeline.beginning_in(part.start..moment + 1) {
            self.failures[at] += f64::from(self.timeline.buffers[at].to > moment && self.partial.waits(at));
        }
    }

    /// Takes over the parts that are lower in `starts`.
    fn adopt(&mut self, starts: &[i64]) {
        let under_way = self.tallest.peek().map(|&(_, part)| part);
        self.tallest.clear();
        for part in 0..self.parts.len() {
            let ours = self.height_of(part, &self.draft);
            let theirs = self.height_of(part, starts);
            if theirs < ours {
                for buffer in &self.timeline.buffers[self.timeline.beginning_in(self.parts[part].clone())] {
                    self.draft[buffer.vertex] = starts[buffer.vertex];
                }
            }
            self.tallest.push((ours.min(theirs), part));
        }
        // A dive goes on only if its part is still the tallest, and still above its height.
        if let (Some(dive), Some(&(height, part))) = (&self.dive, self.tallest.peek())
            && (Some(part) != under_way || height <= dive.height)
        {
            self.dive = None;
        }
    }

    fn publish(&self, incumbent: &Incumbent<Layout>) {
        if self.draft_height() < incumbent.objective() {
            self.instance.offer(incumbent, "valley-search", &self.draft);
        }
    }

    fn draft_height(&self) -> i64 {
        self.tallest.peek().map_or(0, |&(height, _)| height)
    }

    fn height_of(&self, part: usize, starts: &[i64]) -> i64 {
        let buffers = &self.timeline.buffers[self.timeline.beginning_in(self.parts[part].clone())];
        buffers.iter().map(|buffer| starts[buffer.vertex] + self.instance.weights()[buffer.vertex]).max().unwrap_or(0)
    }
}
