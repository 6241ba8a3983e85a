//! A partial layout under a skyline, and the trail that undoes it.
//!
//! Every waiting buffer will lie above the skyline. Only layouts in which no buffer can move down are sought: if any
//! layout fits, one of those does.

use std::ops::Range;

use super::survey::Valley;
use crate::problems::interval_coloring::Instance;
use crate::problems::interval_coloring::timeline::{Buffer, Timeline};

const NOWHERE: i64 = -1;

/// A change to the state. A forced one has as its `cause` the moments whose state forced it.
enum Change {
    Placed { at: usize },
    Banned { at: usize, before: i64, cause: Range<usize> },
    Filled { moments: Range<usize>, before: i64, cause: Range<usize> },
}

pub(super) struct Stacking<'a> {
    pub instance: &'a Instance,
    pub timeline: &'a Timeline,
    /// The skyline.
    pub floors: Vec<i64>,
    /// The total size of the waiting buffers in each moment.
    pub loads: Vec<i64>,
    /// How many waiting buffers join each moment to the one before.
    pub joins: Vec<u32>,
    starts: Vec<i64>,
    /// For each buffer, the last floor on which it was found not to belong.
    bans: Vec<i64>,
    trail: Vec<Change>,
}

impl<'a> Stacking<'a> {
    pub fn new(instance: &'a Instance, timeline: &'a Timeline) -> Self {
        let mut joins = vec![0u32; timeline.moments() + 1];
        for buffer in &timeline.buffers {
            joins[buffer.from + 1] = joins[buffer.from + 1].wrapping_add(1);
            joins[buffer.to] = joins[buffer.to].wrapping_sub(1);
        }
        (1..joins.len()).for_each(|moment| joins[moment] = joins[moment].wrapping_add(joins[moment - 1]));
        let (floors, loads) = (vec![0; timeline.moments()], timeline.loads.clone());
        let nowhere = vec![NOWHERE; timeline.buffers.len()];
        Self { instance, timeline, floors, loads, joins, starts: nowhere.clone(), bans: nowhere, trail: Vec::new() }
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
        (self.waits(at) && buffer.to <= valley.moments.end && self.bans[at] != valley.floor)
            && self.lowest_start(buffer, valley.floor) == valley.floor
            && self.instance.weights()[buffer.vertex] <= valley.headroom
    }

    /// The moments of the buffer just placed, if it covers the pin of one that waits.
    pub fn buried_pin(&self, part: Range<usize>) -> Option<Range<usize>> {
        let &Change::Placed { at } = self.trail.last().filter(|_| self.instance.has_pins())? else { return None };
        let Buffer { from, to, .. } = self.timeline.buffers[at];
        let mut waiting = self.timeline.beginning_in(part.start..to).filter(|&other| self.waits(other));
        let is_buried = |other: &Buffer| self.instance.pin(other.vertex).is_some_and(|pin| pin < self.floors[from]);
        waiting
            .any(|other| self.timeline.buffers[other].to > from && is_buried(&self.timeline.buffers[other]))
            .then_some(from..to)
    }

    /// Puts a buffer on the skyline, which is flat under it.
    pub fn place(&mut self, at: usize) {
        let Buffer { from, to, size, .. } = self.timeline.buffers[at];
        self.starts[at] = self.floors[from];
        self.floors[from..to].fill(self.starts[at] + size);
        self.loads[from..to].iter_mut().for_each(|load| *load -= size);
        self.joins[from + 1..to].iter_mut().for_each(|joins| *joins -= 1);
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

    /// Takes back the last placement that has a part in a failure, and bans it. Returns whether there was one.
    pub fn back_jump(&mut self, mut failure: Range<usize>) -> bool {
        let hull = |a: &Range<usize>, b: &Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        while let Some(change) = self.undo() {
            match change {
                Change::Placed { at } if self.timeline.buffers[at].meets(&failure) => {
                    let Buffer { from, to, .. } = self.timeline.buffers[at];
                    self.ban(at, hull(&failure, &(from..to)));
                    return true;
                }
                Change::Banned { at, cause, .. } if self.timeline.buffers[at].meets(&failure) => {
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

    /// Bans a buffer from the floor under it, and with it those that are just like it.
    fn ban(&mut self, at: usize, cause: Range<usize>) {
        let (instance, buffers) = (self.instance, &self.timeline.buffers);
        let traits = |Buffer { to, vertex, .. }| {
            (to, instance.weights()[vertex], instance.alignment(vertex), instance.pin(vertex))
        };
        let from = buffers[at].from;
        for twin in self.timeline.beginning_in(from..from + 1) {
            if self.waits(twin) && traits(buffers[twin]) == traits(buffers[at]) {
                let before = std::mem::replace(&mut self.bans[twin], self.floors[from]);
                self.trail.push(Change::Banned { at: twin, before, cause: cause.clone() });
            }
        }
    }

    fn undo(&mut self) -> Option<Change> {
        let change = self.trail.pop()?;
        match change {
            Change::Placed { at } => {
                let Buffer { from, to, size, .. } = self.timeline.buffers[at];
                self.floors[from..to].fill(std::mem::replace(&mut self.starts[at], NOWHERE));
                self.loads[from..to].iter_mut().for_each(|load| *load += size);
                self.joins[from + 1..to].iter_mut().for_each(|joins| *joins += 1);
            }
            Change::Banned { at, before, .. } => self.bans[at] = before,
            Change::Filled { ref moments, before, .. } => self.floors[moments.clone()].fill(before),
        }
        Some(change)
    }
}
