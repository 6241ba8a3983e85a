//! Batches in running order, empty ones too, with their starts.

use crate::problems::sum_multicoloring::rules::Job;

#[derive(Default)]
pub(super) struct Sequence {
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

impl Sequence {
    /// Restores the order by ratio, which a move leaves nearly right. Empty batches go last.
    pub fn sort(&mut self, composites: &[Job]) {
        let precedes = |a: Job, b: Job| a.priority > 0 && (b.priority == 0 || b.cost(a.weight) < a.cost(b.weight));
        for next in 1..self.order.len() {
            let batch = self.order[next];
            let mut at = next;
            while at > 0 && precedes(composites[batch as usize], composites[self.order[at - 1] as usize]) {
                self.order[at] = self.order[at - 1];
                at -= 1;
            }
            self.order[at] = batch;
        }
    }

    /// Sets the rest from the order. `behind` is the total priority.
    pub fn time(&mut self, composites: &[Job], mut behind: i64) {
        self.times.resize(composites.len(), Timing::default());
        let mut clock = 0;
        let mut cost = 0;
        for (position, &batch) in self.order.iter().enumerate() {
            let composite = composites[batch as usize];
            let start = composite.release.max(clock);
            clock = start + composite.weight;
            behind -= composite.priority;
            cost += composite.cost(start);
            self.times[batch as usize] = Timing { position, start, behind };
        }
        self.cost = cost;
        self.in_use = self
            .order
            .iter()
            .rposition(|&batch| composites[batch as usize] != Job::default())
            .map_or(0, |last| last + 1);
    }
}
