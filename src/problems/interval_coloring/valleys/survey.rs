//! Looks over the valleys of a skyline for a failure, a forced step, or else the best moment to branch on.

use std::ops::Range;

use super::stacking::Stacking;
use crate::problems::amounts::round_up;

/// The wall on a side that no waiting buffer crosses. Adding a load to it does not wrap.
const ENDLESS: i64 = i64::MAX / 2;
/// The share of the height that is added to a moment's spare room. Less favours full moments more.
const CUSHION: f64 = 0.01;

/// A flat stretch of the skyline that is lower than both its sides.
#[derive(Debug, Clone)]
pub(super) struct Valley {
    pub moments: Range<usize>,
    pub floor: i64,
    pub walls: [i64; 2],
    /// From the floor to the height that is sought.
    pub headroom: i64,
}

impl Valley {
    /// The moments whose state makes this a valley.
    pub fn with_walls(&self) -> Range<usize> {
        let [left, right] = self.walls.map(|wall| usize::from(wall != ENDLESS));
        self.moments.start - left..self.moments.end + right
    }
}

pub(super) enum Verdict {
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
struct Prospects {
    /// The least size of those that may rest on the floor.
    smallest: i64,
    /// The least size of those that would fit on the floor, banned or not.
    smallest_filler: i64,
    /// The next level at which a buffer can start with nothing new under it.
    next_level: i64,
}

pub(super) struct Survey {
    /// For each moment, 1 and more for each failure there.
    blame: Vec<f64>,
    /// How the number of buffers that may rest on the floor changes at each moment.
    changes: Vec<i32>,
}

impl Survey {
    pub fn new(moments: usize) -> Self {
        Self { blame: vec![1.0; moments], changes: vec![0; moments + 1] }
    }

    pub fn blame(&mut self, moment: usize) {
        self.blame[moment] += 1.0;
    }

    pub fn fade(&mut self, moments: Range<usize>, kept: f64) {
        self.blame[moments].iter_mut().for_each(|blame| *blame = 1.0 + (*blame - 1.0) * kept);
    }

    pub fn take(&mut self, stacking: &Stacking, part: Range<usize>, height: i64) -> Verdict {
        if let Some(cause) = stacking.buried_pin(part.clone()) {
            return Verdict::Failed { cause, moment: None };
        }
        // Sizes are rounded up to the step, so the top buffer may seem to reach up to the next one.
        let (roof, cushion) = (round_up(height, stacking.timeline.step), CUSHION * height as f64);
        let (mut verdict, mut least_freedom) = (Verdict::Complete, f64::INFINITY);
        for valley in valleys(stacking, part, height) {
            let failed = |moment| Verdict::Failed { cause: valley.with_walls(), moment };
            let Some(Prospects { smallest, smallest_filler, next_level }) = self.prospects(stacking, &valley) else {
                return failed(None);
            };
            if smallest == ENDLESS && valley.floor + smallest_filler <= next_level {
                return failed(None); // that buffer could move down into the room that is about to be given up
            }
            let (if_left_empty, mut choices) = (next_level.min(valley.floor + smallest), 0);
            for moment in valley.moments.clone() {
                choices += self.changes[moment];
                let room = roof - stacking.loads[moment];
                if room < if choices == 0 { if_left_empty } else { valley.floor } {
                    return failed(Some(moment));
                }
                let freedom = f64::from(choices) * ((room - valley.floor) as f64 + cushion);
                if choices > 0 && freedom < least_freedom * self.blame[moment] {
                    (verdict, least_freedom) = (Verdict::Branch(valley.clone(), moment), freedom / self.blame[moment]);
                }
            }
            if smallest == ENDLESS {
                return Verdict::Fill(valley, next_level);
            }
        }
        verdict
    }

    /// Also sets the valley's `changes`. `None` if a buffer is pinned on the floor and may not rest there.
    fn prospects(&mut self, stacking: &Stacking, valley: &Valley) -> Option<Prospects> {
        let next_level = valley.walls[0].min(valley.walls[1]);
        let mut prospects = Prospects { smallest: ENDLESS, smallest_filler: ENDLESS, next_level };
        self.changes[valley.moments.start..=valley.moments.end].fill(0);
        for at in stacking.timeline.beginning_in(valley.moments.clone()) {
            let buffer = &stacking.timeline.buffers[at];
            if !stacking.waits(at) || buffer.to > valley.moments.end {
                continue;
            }
            let start = stacking.lowest_start(buffer, valley.floor);
            if start > valley.floor {
                prospects.next_level = prospects.next_level.min(start);
            } else if stacking.may_rest(at, valley) {
                prospects.smallest = prospects.smallest.min(buffer.size);
                self.changes[buffer.from] += 1;
                self.changes[buffer.to] -= 1;
            } else if stacking.instance.pin(buffer.vertex).is_none() {
                prospects.smallest_filler = prospects.smallest_filler.min(buffer.size);
            } else {
                return None;
            }
        }
        Some(prospects)
    }
}

fn valleys(stacking: &Stacking, part: Range<usize>, height: i64) -> impl Iterator<Item = Valley> {
    let (Stacking { floors, loads, joins, .. }, mut next) = (stacking, part.start);
    std::iter::from_fn(move || {
        while next < part.end {
            let (from, floor) = (next, floors[next]);
            next += 1;
            while joins[next] > 0 && floors[next] == floor {
                next += 1;
            }
            let left = if joins[from] > 0 { floors[from - 1] } else { ENDLESS };
            let right = if joins[next] > 0 { floors[next] } else { ENDLESS };
            if loads[from] > 0 && left > floor && right > floor {
                return Some(Valley { moments: from..next, floor, walls: [left, right], headroom: height - floor });
            }
        }
        None
    })
}
