//! Exact search for a layout of spans under a given height.
//!
//! As in Moffitt's MiniMalloc (2023), layouts are built from the bottom up, nothing floats, and a branch ends when some
//! moment has less room left than load. This search differs in where it branches and in how it backs up. It may work in
//! any valley of the skyline, and takes the moment with the fewest choices, the least spare room and the most failures
//! so far. A failure carries the stretch of moments that caused it, and the search jumps back over every choice made
//! elsewhere. Restarts of growing length vary the order in which buffers are tried.

mod stacking;
mod survey;

use std::collections::BinaryHeap;
use std::ops::Range;

use self::stacking::Stacking;
use self::survey::{Survey, Valley, Verdict};
use super::timeline::Timeline;
use super::{Instance, Layout};
use crate::engines::restarts::luby;
use crate::solve::{Budget, Incumbent, Random, Step};

/// A step takes time linear in its part of the timeline, so parts with more buffers than this are left to others.
const MOST_BUFFERS: usize = 5000;
/// The failures in the shortest run. Fewer leave a bad start sooner; more lose less work.
const FAILURES_PER_RUN: u64 = 100;
/// The part of the blame for failures that lasts through a restart.
const MEMORY: f64 = 0.9;
/// What blame and noise count for in the logarithm of a buffer's priority.
const BLAME_POWER: f64 = 0.3;
const NOISE: f64 = 0.5;

pub(super) struct ValleySearch<'a> {
    instance: &'a Instance,
    timeline: &'a Timeline,
    random: Random,
    stacking: Stacking<'a>,
    survey: Survey,
    parts: Vec<Range<usize>>,
    /// The lowest starts known for each part, whatever the capacity, and the parts by their height there.
    draft: Vec<i64>,
    tallest: BinaryHeap<(i64, usize)>,
    attempt: Option<Attempt>,
    attempts: u64,
    /// For each buffer, 1 and more for each failure that it waited in.
    blame: Vec<f64>,
    priorities: Vec<f64>,
}

/// One run: a try to bring the tallest part under a height.
#[derive(Clone)]
struct Attempt {
    part: Range<usize>,
    height: i64,
    failures_left: u64,
    /// What a buffer gains in priority for each wall that it touches or is level with.
    snugness: f64,
}

impl<'a> ValleySearch<'a> {
    /// `draft` meets every rule but perhaps the capacity. All conflicts must come from spans.
    pub fn new(instance: &'a Instance, timeline: &'a Timeline, draft: &[i64], random: Random) -> Self {
        let mut search = Self {
            instance,
            timeline,
            random,
            stacking: Stacking::new(instance, timeline),
            survey: Survey::new(timeline.moments()),
            parts: timeline.parts(),
            draft: instance.pinned_starts(),
            tallest: BinaryHeap::new(),
            attempt: None,
            attempts: 0,
            blame: vec![1.0; timeline.buffers.len()],
            priorities: vec![0.0; timeline.buffers.len()],
        };
        timeline.buffers.iter().for_each(|buffer| search.draft[buffer.vertex] = draft[buffer.vertex]);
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
        while let Some(attempt) = self.attempt.clone().or_else(|| self.begin(incumbent)) {
            let buffers = self.timeline.beginning_in(attempt.part.clone());
            budget.spend(64 + 2 * buffers.len() + 4 * attempt.part.len())?;
            match self.survey.take(&self.stacking, attempt.part.clone(), attempt.height) {
                Verdict::Branch(valley, moment) => self.stacking.place(self.choose(&valley, moment, attempt.snugness)),
                Verdict::Fill(valley, level) => self.stacking.fill(&valley, level),
                Verdict::Failed { cause, moment } => {
                    self.blame_moment(&attempt.part, moment);
                    if !self.stacking.back_jump(cause) {
                        let culprits = self.timeline.buffers[buffers].iter().map(|buffer| buffer.vertex);
                        self.instance.rule_out(incumbent, attempt.height, itertools::sorted(culprits));
                        self.attempt = None;
                    } else {
                        self.attempt =
                            attempt.failures_left.checked_sub(1).map(|left| Attempt { failures_left: left, ..attempt });
                    }
                }
                Verdict::Complete => {
                    buffers.for_each(|at| self.draft[self.timeline.buffers[at].vertex] = self.stacking.start(at));
                    if let Some((_, part)) = self.tallest.pop() {
                        self.tallest.push((self.height_of(part, &self.draft), part));
                    }
                    self.attempt = None;
                    if self.parts.len() == 1 {
                        self.publish(incumbent);
                    }
                }
            }
        }
        Ok(())
    }

    /// Starts on the tallest part, unless that is too large or low enough.
    fn begin(&mut self, incumbent: &Incumbent<Layout>) -> Option<Attempt> {
        let &(height, part) = self.tallest.peek()?;
        let (part, bound) = (self.parts[part].clone(), incumbent.bound());
        let buffers = self.timeline.beginning_in(part.clone());
        let ceiling = self.instance.ceiling(incumbent);
        let is_enough = self.instance.capacity().is_some() && incumbent.best().is_none();
        if buffers.len() > MOST_BUFFERS || bound > ceiling || height <= if is_enough { ceiling } else { bound } {
            return None;
        }
        // The bound is often within reach and prunes best; just under the best layout is where a proof ends.
        let ceiling = ceiling.min(height - 1);
        let between = bound + ((ceiling - bound) as f64 * self.random.unit()) as i64;
        let height = if is_enough { ceiling } else { self.random.pick(&[bound, between.min(ceiling), ceiling]) };

        self.stacking.clear();
        self.survey.fade(part.clone(), MEMORY);
        let size_power = self.random.unit() * self.random.unit();
        for at in buffers {
            let buffer = self.timeline.buffers[at];
            self.blame[at] = 1.0 + (self.blame[at] - 1.0) * MEMORY;
            let shape = ((buffer.to - buffer.from) as f64).ln() + size_power * (buffer.size as f64).ln();
            self.priorities[at] = shape + BLAME_POWER * self.blame[at].ln() + NOISE * self.random.unit();
        }
        self.attempts += 1;
        let (failures_left, snugness) = (FAILURES_PER_RUN * luby(self.attempts), self.random.unit());
        self.attempt = Some(Attempt { part, height, failures_left, snugness });
        self.attempt.clone()
    }

    /// The buffer to try on the floor of a valley, among those that live in `moment`.
    fn choose(&self, valley: &Valley, moment: usize, snugness: f64) -> usize {
        let merit = |at: usize| {
            let buffer = self.timeline.buffers[at];
            let touches = [buffer.from == valley.moments.start, buffer.to == valley.moments.end];
            let fit =
                |side: usize| u8::from(touches[side]) << u8::from(valley.walls[side] == valley.floor + buffer.size);
            self.priorities[at] + snugness * f64::from(fit(0) + fit(1))
        };
        let live = self.timeline.beginning_in(valley.moments.start..moment + 1);
        let candidates = live.filter(|&at| self.timeline.buffers[at].to > moment && self.stacking.may_rest(at, valley));
        candidates.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).expect("the survey counted a candidate")
    }

    fn blame_moment(&mut self, part: &Range<usize>, moment: Option<usize>) {
        let Some(moment) = moment else { return };
        self.survey.blame(moment);
        for at in self.timeline.beginning_in(part.start..moment + 1) {
            self.blame[at] += f64::from(self.timeline.buffers[at].to > moment && self.stacking.waits(at));
        }
    }

    /// Takes over the parts that are lower in `starts`.
    fn adopt(&mut self, starts: &[i64]) {
        let under_way = self.tallest.peek().map(|&(_, part)| part);
        self.tallest.clear();
        for part in 0..self.parts.len() {
            let (ours, theirs) = (self.height_of(part, &self.draft), self.height_of(part, starts));
            if theirs < ours {
                let buffers = &self.timeline.buffers[self.timeline.beginning_in(self.parts[part].clone())];
                buffers.iter().for_each(|buffer| self.draft[buffer.vertex] = starts[buffer.vertex]);
            }
            self.tallest.push((ours.min(theirs), part));
        }
        let tallest = self.tallest.peek();
        self.attempt.take_if(|attempt| {
            tallest.is_none_or(|&(height, part)| Some(part) != under_way || height <= attempt.height)
        });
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
