//! The least cost of a subtree as a function of its root's start.
//!
//! Such a curve is linear in pieces. It never falls within a piece, only by a jump from one piece to the next, so its
//! least value on any range is at the start of the range or of a piece.

use std::ops::{Add, Sub};

use crate::problems::sum_multicoloring::rules::Job;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Line {
    intercept: i128,
    slope: i64,
}

impl Line {
    fn flat(value: i128) -> Self {
        Self { intercept: value, slope: 0 }
    }

    fn at(self, time: i64) -> i128 {
        self.intercept + i128::from(self.slope) * i128::from(time)
    }
}

impl Add for Line {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { intercept: self.intercept + other.intercept, slope: self.slope + other.slope }
    }
}

impl Sub for Line {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { intercept: self.intercept - other.intercept, slope: self.slope - other.slope }
    }
}

/// A line that holds from a time on, or is added from then on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub from: i64,
    line: Line,
}

impl Piece {
    /// Its least value, and where that is.
    fn low(&self) -> (i128, i64) {
        (self.line.at(self.from), self.from)
    }
}

/// Where a child starts, given where its parent does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Reply {
    At(i64),
    WhenParentEnds,
}

#[derive(Default)]
pub(super) struct Curve {
    pieces: Vec<Piece>,
    /// The piece with the least value of all.
    best: usize,
    /// For each piece, the least low of those after it.
    later_lows: Vec<Option<(i128, i64)>>,
}

impl Curve {
    /// Becomes the curve of `job`, whose children add `changes` to its own cost.
    pub fn assign(&mut self, job: Job, changes: &mut [Piece]) {
        changes.sort_unstable_by_key(|change| change.from);
        self.pieces.clear();
        let mut current = Piece { from: job.release, line: Line { intercept: 0, slope: job.priority } };
        for together in changes.chunk_by(|a, b| a.from == b.from) {
            let line = together.iter().fold(current.line, |line, change| line + change.line);
            if together[0].from > current.from && line != current.line {
                self.pieces.push(current);
                current.from = together[0].from;
            }
            current.line = line;
        }
        self.pieces.push(current);
        self.best = (0..self.pieces.len()).min_by_key(|&at| self.pieces[at].low()).unwrap_or(0);
        self.later_lows.clear();
        self.later_lows.resize(self.pieces.len(), None);
        for at in (self.best + 1..self.pieces.len()).rev() {
            self.later_lows[at - 1] = lesser(self.later_lows[at], Some(self.pieces[at].low()));
        }
    }

    pub fn best_start(&self) -> i64 {
        self.pieces[self.best].from
    }

    /// Goes through the starts of `parent` that keep `child`, whose curve this is, from its best start. Reports how
    /// the extra cost of the child's subtree changes along them, and the child's best reply from there on.
    pub fn displace(&self, child: Job, parent: Job, mut report: impl FnMut(Piece, Reply)) {
        let (least, best_start) = self.pieces[self.best].low();
        let mut time = (best_start - parent.weight + 1).max(parent.release);
        let end = best_start + child.weight;
        if child.weight == 0 || parent.weight == 0 || time >= end {
            return;
        }
        let mut last = (Line::flat(least), Reply::At(best_start));
        let mut turn = |from: i64, line: Line, reply: Reply| {
            if (line, reply) != last {
                report(Piece { from, line: line - last.0 }, reply);
                last = (line, reply);
            }
        };
        // The child can be done before the parent starts in the first `early` pieces. The parent ends in `late`.
        let mut early = 0;
        let mut early_low = None;
        let mut late = self.best;
        while time < end {
            while self.pieces[early].from + child.weight <= time {
                early_low = lesser(early_low, Some(self.pieces[early].low()));
                early += 1;
            }
            let entered = |late: usize| self.pieces.get(late + 1).map_or(end, |next| next.from - parent.weight);
            while entered(late) <= time {
                late += 1;
            }
            let next = entered(late).min(self.pieces[early].from + child.weight);

            let line = self.pieces[late].line;
            let following = Line { intercept: line.at(parent.weight), slope: line.slope };
            let fixed = lesser(early_low, self.later_lows[late]);
            let saving = fixed.map_or(1, |(cost, _)| cost - following.at(time));
            if saving > 0 {
                turn(time, following, Reply::WhenParentEnds);
            }
            if let Some((cost, start)) = fixed.filter(|&(cost, _)| cost <= following.at(next - 1)) {
                let wait = if saving > 0 { (saving - 1) / i128::from(line.slope) + 1 } else { 0 };
                turn(time + wait as i64, Line::flat(cost), Reply::At(start));
            }
            time = next;
        }
        turn(end, Line::flat(least), Reply::At(best_start));
    }
}

fn lesser<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
    a.into_iter().chain(b).min()
}
