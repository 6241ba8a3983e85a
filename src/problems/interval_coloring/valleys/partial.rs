//! A partial layout under a skyline, and the trail that undoes it.
//!
//! Every waiting buffer will lie above the skyline. Only layouts in which no buffer can move down are sought: if any
//! layout fits, one of those does.

use std::ops::Range;

use crate::problems::interval_coloring::Instance;
use crate::problems::interval_coloring::timeline::{Buffer, Timeline};

const NOWHERE: i64 = -1;
/// The wall on a side that no waiting buffer crosses. Adding a load to it does not wrap.
pub(super) const ENDLESS: i64 = i64::MAX / 2;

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

/// A change to the state. A forced one has as its `cause` the moments whose state forced it.
enum Change {
    Placed { at: usize },
    Excluded { at: usize, before: i64, cause: Range<usize> },
    Filled { moments: Range<usize>, before: i64, cause: Range<usize> },
}

pub(super) struct Partial<'a> {
    pub instance: &'a Instance,
    pub timeline: &'a Timeline,
    /// The skyline.
    pub floors: Vec<i64>,
    /// The total size of the waiting buffers in each moment.
    pub loads: Vec<i64>,
    /// How many waiting buffers cross from the moment before into each moment.
    pub crossing: Vec<u32>,
    starts: Vec<i64>,
    /// For each buffer, the last floor on which it was found not to belong.
    excluded_floors: Vec<i64>,
    trail: Vec<Change>,
}

impl<'a> Partial<'a> {
    pub fn new(instance: &'a Instance, timeline: &'a Timeline) -> Self {
        let mut crossing = vec![0u32; timeline.moments() + 1];
        for buffer in &timeline.buffers {
            crossing[buffer.from + 1] = crossing[buffer.from + 1].wrapping_add(1);
            crossing[buffer.to] = crossing[buffer.to].wrapping_sub(1);
        }
        for moment in 1..crossing.len() {
            crossing[moment] = crossing[moment].wrapping_add(crossing[moment - 1]);
        }
        Self {
            instance,
            timeline,
            floors: vec![0; timeline.moments()],
            loads: timeline.loads.clone(),
            crossing,
            starts: vec![NOWHERE; timeline.buffers.len()],
            excluded_floors: vec![NOWHERE; timeline.buffers.len()],
            trail: Vec::new(),
        }
    }

    /// The valleys of a part that have a waiting buffer, from left to right.
    pub fn valleys(&self, part: Range<usize>, height: i64) -> impl Iterator<Item = Valley> {
        let Self { floors, loads, crossing, .. } = self;
        let mut next = part.start;
        std::iter::from_fn(move || {
            while next < part.end {
                let from = next;
                let floor = floors[from];
                next += 1;
                while crossing[next] > 0 && floors[next] == floor {
                    next += 1;
                }
                let left = if crossing[from] > 0 { floors[from - 1] } else { ENDLESS };
                let right = if crossing[next] > 0 { floors[next] } else { ENDLESS };
                if loads[from] > 0 && left > floor && right > floor {
                    return Some(Valley { moments: from..next, floor, walls: [left, right], headroom: height - floor });
                }
            }
            None
        })
    }

    #[inline]
    pub fn waits(&self, at: usize) -> bool {
        self.starts[at] == NOWHERE
    }

    pub fn start(&self, at: usize) -> i64 {
        self.starts[at]
    }

    /// The lowest start from `floor` up that the rules give a buffer.
    #[inline]
    pub fn lowest_start(&self, buffer: &Buffer, floor: i64) -> i64 {
        self.instance.pin(buffer.vertex).unwrap_or_else(|| self.instance.align_up(buffer.vertex, floor))
    }

    /// Whether a buffer that begins in a valley may go on its floor.
    #[inline]
    pub fn may_rest(&self, at: usize, valley: &Valley) -> bool {
        let buffer = &self.timeline.buffers[at];
        (self.waits(at) && buffer.to <= valley.moments.end && self.excluded_floors[at] != valley.floor)
            && self.lowest_start(buffer, valley.floor) == valley.floor
            && self.instance.weights()[buffer.vertex] <= valley.headroom
    }

    /// The moments of the buffer just placed, if it covers the pin of one that waits.
    pub fn buried_pin(&self, part: Range<usize>) -> Option<Range<usize>> {
        let &Change::Placed { at } = self.trail.last().filter(|_| self.instance.has_pins())? else { return None };
        let Buffer { from, to, .. } = self.timeline.buffers[at];
        let is_buried = |other: usize| {
            let buffer = &self.timeline.buffers[other];
            self.waits(other)
                && buffer.to > from
                && self.instance.pin(buffer.vertex).is_some_and(|pin| pin < self.floors[from])
        };
        self.timeline.beginning_in(part.start..to).any(is_buried).then_some(from..to)
    }

    /// Puts a buffer on the skyline, which is flat under it.
    pub fn place(&mut self, at: usize) {
        let Buffer { from, to, size, .. } = self.timeline.buffers[at];
        self.starts[at] = self.floors[from];
        self.floors[from..to].fill(self.starts[at] + size);
        self.count_as_waiting(at, -1);
        self.trail.push(Change::Placed { at });
    }

    /// Gives up the room in a valley below `level`.
    pub fn fill(&mut self, valley: &Valley, level: i64) {
        self.floors[valley.moments.clone()].fill(level);
        self.trail.push(Change::Filled {
            moments: valley.moments.clone(),
            before: valley.floor,
            cause: valley.with_walls(),
        });
    }

    /// Takes back the last placement that has a part in a failure, and excludes it. Returns whether there was one.
    pub fn backjump(&mut self, mut failure: Range<usize>) -> bool {
        let hull = |a: &Range<usize>, b: &Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        while let Some(change) = self.undo() {
            match change {
                Change::Placed { at } if self.timeline.buffers[at].meets(&failure) => {
                    let Buffer { from, to, .. } = self.timeline.buffers[at];
                    self.exclude(at, hull(&failure, &(from..to)));
                    return true;
                }
                Change::Excluded { at, cause, .. } if self.timeline.buffers[at].meets(&failure) => {
                    failure = hull(&failure, &cause);
                }
                Change::Filled { moments, cause, .. } if moments.start < failure.end && failure.start < moments.end => {
                    failure = hull(&failure, &cause);
                }
                _ => {}
            }
        }
        false
    }

    pub fn clear(&mut self) {
        while self.undo().is_some() {}
    }

    /// Excludes a buffer from the floor under it, and with it those that are just like it.
    fn exclude(&mut self, at: usize, cause: Range<usize>) {
        let instance = self.instance;
        let buffers = &self.timeline.buffers;
        let traits = |Buffer { to, vertex, .. }| {
            (to, instance.weights()[vertex], instance.alignment(vertex), instance.pin(vertex))
        };
        let from = buffers[at].from;
        for twin in self.timeline.beginning_in(from..from + 1) {
            if self.waits(twin) && traits(buffers[twin]) == traits(buffers[at]) {
                let before = std::mem::replace(&mut self.excluded_floors[twin], self.floors[from]);
                self.trail.push(Change::Excluded { at: twin, before, cause: cause.clone() });
            }
        }
    }

    /// Adds a buffer to the tables of those that wait, or with `sign` -1 takes it out.
    #[inline]
    fn count_as_waiting(&mut self, at: usize, sign: i32) {
        let Buffer { from, to, size, .. } = self.timeline.buffers[at];
        for load in &mut self.loads[from..to] {
            *load += i64::from(sign) * size;
        }
        for crossing in &mut self.crossing[from + 1..to] {
            *crossing = crossing.wrapping_add_signed(sign);
        }
    }

    fn undo(&mut self) -> Option<Change> {
        let change = self.trail.pop()?;
        match change {
            Change::Placed { at } => {
                let Buffer { from, to, .. } = self.timeline.buffers[at];
                self.floors[from..to].fill(std::mem::replace(&mut self.starts[at], NOWHERE));
                self.count_as_waiting(at, 1);
            }
            Change::Excluded { at, before, .. } => self.excluded_floors[at] = before,
            Change::Filled { ref moments, before, .. } => self.floors[moments.clone()].fill(before),
        }
        Some(change)
    }
}
