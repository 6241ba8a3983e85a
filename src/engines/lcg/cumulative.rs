//! A cumulative resource, by time-tabling with explanations (Schutt, Feydy, Stuckey and Wallace 2011).
//!
//! A task whose latest start is before its earliest end surely runs between the two: its *compulsory part*. Where those
//! parts leave no room for another task, that task is pushed past them. This pushes earliest starts only; latest starts
//! are pushed by the same resource in reversed time.

use std::ops::Range;

use super::domains::{Conflict, Domains, Literal, Term};

/// It starts at `term + offset`.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub term: Term,
    offset: i64,
    duration: i64,
    amount: i64,
}

impl Task {
    pub fn new(start: Term, duration: i64, amount: i64) -> Self {
        Self { term: start, offset: 0, duration, amount }
    }

    pub(super) fn reversed(self) -> Self {
        Self { term: -self.term, offset: -self.offset - self.duration, ..self }
    }

    fn compulsory_part(&self, domains: &Domains) -> Range<i64> {
        domains.upper(self.term) + self.offset..domains.lower(self.term) + self.offset + self.duration
    }

    fn ends_from(&self, time: i64) -> Literal {
        self.term.at_least(time - self.duration - self.offset)
    }

    fn starts_by(&self, time: i64) -> Literal {
        self.term.at_most(time - self.offset)
    }
}

pub(super) struct Cumulative {
    /// By falling amount, so that explanations are short.
    tasks: Vec<Task>,
    capacity: i64,
    /// The compulsory parts as they were when this round began, and the stretches in which their sum is above 0.
    parts: Vec<Range<i64>>,
    profile: Vec<(Range<i64>, i64)>,
    events: Vec<(i64, i64)>,
    literals: Vec<Literal>,
}

impl Cumulative {
    pub fn new(mut tasks: Vec<Task>, capacity: i64) -> Self {
        tasks.sort_by_key(|task| -task.amount);
        Self { tasks, capacity, parts: Vec::new(), profile: Vec::new(), events: Vec::new(), literals: Vec::new() }
    }

    /// Returns the work done.
    pub fn propagate(&mut self, domains: &mut Domains) -> Result<usize, Conflict> {
        self.build_profile(domains);
        if let Some((stretch, _)) = self.profile.iter().find(|(_, height)| *height > self.capacity) {
            let middle = stretch.start + (stretch.end - stretch.start) / 2;
            self.explain_more_than(self.capacity, middle..middle + 1);
            return Err(Conflict(!Literal::TRUE, domains.list(&self.literals)));
        }
        let peak = self.profile.iter().map(|&(_, height)| height).max().unwrap_or(0);
        let mut work = 6 * self.tasks.len() + 24 * self.events.len();
        for at in 0..self.tasks.len() {
            if self.tasks[at].amount <= self.capacity - peak {
                break;
            }
            work += self.push(at, domains)?;
        }
        Ok(work)
    }

    fn build_profile(&mut self, domains: &Domains) {
        self.parts.clear();
        self.events.clear();
        self.profile.clear();
        for task in &self.tasks {
            let part = task.compulsory_part(domains);
            if !part.is_empty() {
                self.events.extend([(part.start, task.amount), (part.end, -task.amount)]);
            }
            self.parts.push(part);
        }
        self.events.sort_unstable_by_key(|&(time, _)| time);
        let mut height = 0;
        for pair in self.events.windows(2) {
            height += pair[0].1;
            if pair[0].0 < pair[1].0 && height > 0 {
                self.profile.push((pair[0].0..pair[1].0, height));
            }
        }
    }

    /// Moves a task's earliest start past the stretches that have no room for it. Returns the work done.
    fn push(&mut self, at: usize, domains: &mut Domains) -> Result<usize, Conflict> {
        let task = self.tasks[at];
        let mut start = domains.lower(task.term) + task.offset;
        if start == self.parts[at].start {
            return Ok(2);
        }
        let mut work = 16;
        let mut next = self.profile.partition_point(|(stretch, _)| stretch.end <= start);
        while let Some((stretch, height)) = self.profile.get(next).cloned()
            && stretch.start < start + task.duration
        {
            next += 1;
            work += 4;
            if height + task.amount <= self.capacity || self.parts[at].contains(&stretch.start) {
                continue;
            }
            let first_moment = stretch.end.min(start + task.duration) - 1;
            self.explain_more_than(self.capacity - task.amount, first_moment..stretch.end);
            self.literals.push(task.ends_from(first_moment + 1));
            let reason = domains.list(&self.literals);
            domains.set(!task.starts_by(stretch.end - 1), reason)?;
            start = stretch.end;
            work += 2 * self.tasks.len();
        }
        Ok(work)
    }

    /// Lists the bounds by which more than `room` is in use throughout some moments of one stretch.
    fn explain_more_than(&mut self, mut room: i64, moments: Range<i64>) {
        self.literals.clear();
        for (task, _) in self.tasks.iter().zip(&self.parts).filter(|(_, part)| part.contains(&moments.start)) {
            self.literals.extend([task.starts_by(moments.start), task.ends_from(moments.end)]);
            room -= task.amount;
            if room < 0 {
                return;
            }
        }
    }
}
