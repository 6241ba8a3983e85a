//! Looks over the valleys of a skyline for a failure, a forced step, or else the best moment to branch on.
//!
//! That is the one with the fewest choices and the least slack for the failures that it has caused, in the manner of
//! dom/wdeg (Boussemart, Hemery, Lecoutre and Sais 2004).

use std::ops::Range;

use super::partial::{ENDLESS, Partial, Valley};
use crate::engines::params;
use crate::problems::amounts::round_up;

params! {
    struct Params in "interval_coloring.valleys" {
        /// The share of the height that is added to a moment's slack. Less favours full moments more.
        extra_slack: f64 = 0.01,
    }
}

pub(super) enum Decision {
    Complete,
    /// No layout agrees with the state of the moments in `cause`. If one ran out of room, it is `moment`.
    Failed {
        cause: Range<usize>,
        moment: Option<usize>,
    },
    /// Nothing can start in this valley below this level.
    Fill(Valley, i64),
    /// Some buffer may rest in this valley at this moment.
    Branch(Valley, usize),
}

/// What the buffers within a valley can do.
struct Candidates {
    /// The least size of those that may rest on the floor.
    smallest: i64,
    /// The least size of those that would fit on the floor, excluded or not.
    smallest_filler: i64,
    /// The next level at which a buffer can start with nothing new under it.
    next_level: i64,
}

pub(super) struct Branching {
    /// For each moment, 1 and more for each failure there.
    failures: Vec<f64>,
    /// How the number of buffers that may rest on the floor changes at each moment.
    changes: Vec<i32>,
}

impl Branching {
    pub fn new(moments: usize) -> Self {
        Self { failures: vec![1.0; moments], changes: vec![0; moments + 1] }
    }

    pub fn note_failure(&mut self, moment: usize) {
        self.failures[moment] += 1.0;
    }

    pub fn decay(&mut self, moments: Range<usize>, kept: f64) {
        for failures in &mut self.failures[moments] {
            *failures = 1.0 + (*failures - 1.0) * kept;
        }
    }

    pub fn decide(&mut self, partial: &Partial, part: Range<usize>, height: i64) -> Decision {
        if let Some(cause) = partial.buried_pin(part.clone()) {
            return Decision::Failed { cause, moment: None };
        }
        // Sizes are rounded up to the step, so the top buffer may seem to reach up to the next one.
        let roof = round_up(height, partial.timeline.step);
        let extra_slack = Params::get().extra_slack * height as f64;
        let mut decision = Decision::Complete;
        let mut least_score = f64::INFINITY;
        for valley in partial.valleys(part, height) {
            let failed = |moment| Decision::Failed { cause: valley.with_walls(), moment };
            let Some(Candidates { smallest, smallest_filler, next_level }) = self.candidates(partial, &valley) else {
                return failed(None);
            };
            if smallest == ENDLESS && valley.floor + smallest_filler <= next_level {
                return failed(None); // that buffer could move down into the room that is about to be given up
            }
            let if_left_empty = next_level.min(valley.floor + smallest);
            let mut choices = 0;
            for moment in valley.moments.clone() {
                choices += self.changes[moment];
                let room = roof - partial.loads[moment];
                if room < if choices == 0 { if_left_empty } else { valley.floor } {
                    return failed(Some(moment));
                }
                let score = f64::from(choices) * ((room - valley.floor) as f64 + extra_slack);
                if choices > 0 && score < least_score * self.failures[moment] {
                    decision = Decision::Branch(valley.clone(), moment);
                    least_score = score / self.failures[moment];
                }
            }
            if smallest == ENDLESS {
                return Decision::Fill(valley, next_level);
            }
        }
        decision
    }

    /// Also sets the valley's `changes`. `None` if a buffer is pinned on the floor and may not rest there.
    fn candidates(&mut self, partial: &Partial, valley: &Valley) -> Option<Candidates> {
        let next_level = valley.walls[0].min(valley.walls[1]);
        let mut candidates = Candidates { smallest: ENDLESS, smallest_filler: ENDLESS, next_level };
        self.changes[valley.moments.start..=valley.moments.end].fill(0);
        for at in partial.timeline.beginning_in(valley.moments.clone()) {
            let buffer = &partial.timeline.buffers[at];
            if !partial.waits(at) || buffer.to > valley.moments.end {
                continue;
            }
            let start = partial.lowest_start(buffer, valley.floor);
            if start > valley.floor {
                candidates.next_level = candidates.next_level.min(start);
            } else if partial.may_rest(at, valley) {
                candidates.smallest = candidates.smallest.min(buffer.size);
                self.changes[buffer.from] += 1;
                self.changes[buffer.to] -= 1;
            } else if partial.instance.pin(buffer.vertex).is_none() {
                candidates.smallest_filler = candidates.smallest_filler.min(buffer.size);
            } else {
                return None;
            }
        }
        Some(candidates)
    }
}
