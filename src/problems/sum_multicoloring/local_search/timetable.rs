//! Batches in running order, empty ones too, with their starts.

use crate::problems::sum_multicoloring::rules::Job;

#[derive(Default)]
pub(super) struct Timetable {
    pub order: Vec<u32>,
    /// The batches from this position on are empty, or hold only jobs that count for nothing.
    pub in_use: usize,
    /// For each batch.
    pub times: Vec<Timing>,
    /// The sum of priority × start.
    pub cost: i128,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    pub position: usize,
    pub start: i64,
    /// The total priority of the later batches.
    pub behind: i64,
}

impl Timetable {
    /// Restores the order by ratio, which a move leaves nearly right. Empty batches go last.
    pub fn sort(&mut self, wholes: &[Job]) {
        let precedes = |a: Job, b: Job| a.priority > 0 && (b.priority == 0 || b.cost(a.weight) < a.cost(b.weight));
        for next in 1..self.order.len() {
            let (batch, mut at) = (self.order[next], next);
            while at > 0 && precedes(wholes[batch as usize], wholes[self.order[at - 1] as usize]) {
                (self.order[at], at) = (self.order[at - 1], at - 1);
            }
            self.order[at] = batch;
        }
    }

    pub fn time(&mut self, wholes: &[Job], mut behind: i64) {
        self.times.resize(wholes.len(), Timing::default());
        let (mut clock, mut cost) = (0, 0);
        for (position, &batch) in self.order.iter().enumerate() {
            let whole = wholes[batch as usize];
            let start = whole.release.max(clock);
            (clock, behind, cost) = (start + whole.weight, behind - whole.priority, cost + whole.cost(start));
            self.times[batch as usize] = Timing { position, start, behind };
        }
        self.cost = cost;
        self.in_use =
            self.order.iter().rposition(|&batch| wholes[batch as usize] != Job::default()).map_or(0, |last| last + 1);
    }
}
