//! Anneals an *activity list*: the order in which greedy books the jobs.
//!
//! Every step builds a whole schedule, so this is the slowest neighbourhood. It is the one that knows every rule,
//! though: the machines, and resources and spans with too many pairs to spell out.

use itertools::Itertools;

use super::annealer::Annealer;
use crate::engines::annealing::{self, Temperature, Trial};
use crate::problems::sum_multicoloring::{Instance, Model, Schedule, greedy};
use crate::solve::{Budget, Random};

/// After this much work greedy hurries, which keeps a step short.
const MOST_WORK: u64 = 1 << 22;

/// The order in which greedy comes closest to a schedule. Without preemption or batches it does at least as well.
pub(super) fn order_of(instance: &Instance, schedule: &Schedule) -> Vec<u32> {
    let time = if instance.model() == Model::Preemptive { Schedule::end } else { Schedule::start };
    (0..instance.len() as u32).sorted_by_cached_key(|&vertex| time(schedule, vertex as usize)).collect()
}

pub(super) struct ActivityList<'a> {
    instance: &'a Instance,
    order: Vec<u32>,
    cost: i128,
    best: Schedule,
    best_cost: i128,
}

impl<'a> ActivityList<'a> {
    pub fn new(instance: &'a Instance, start: &Schedule) -> Self {
        let cost = instance.cost(start);
        Self { instance, order: order_of(instance, start), cost, best: start.clone(), best_cost: cost }
    }
}

impl annealing::Model for ActivityList<'_> {
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial {
        // Short and long distances are equally likely, on a logarithmic scale.
        let distance = ((self.order.len() as f64).powf(random.unit()) as usize).min(self.order.len() - 1);
        let first = random.below(self.order.len() - distance);
        let mut order = self.order.clone();
        let between = &mut order[first..=first + distance];
        match random.below(3) {
            0 => between.rotate_left(1),
            1 => between.rotate_right(1),
            _ => between.swap(0, distance),
        }
        let meter = Budget::unlimited();
        let schedule = greedy::in_order(self.instance, &order, &meter.slice(MOST_WORK)).schedule;
        let cost = self.instance.cost(&schedule);
        let accepted = cost - self.cost <= temperature.threshold(random) as i128;
        if accepted {
            // Booking in order of time gives the next move the most local effect.
            let can_sort = self.instance.model() == Model::NonPreemptive;
            self.order = if can_sort { order_of(self.instance, &schedule) } else { order };
            self.cost = cost;
            if cost < self.best_cost {
                self.best = schedule;
                self.best_cost = cost;
            }
        }
        Trial { accepted, work: meter.work_done() as usize + 200 }
    }

    fn is_consistent(&self) -> bool {
        self.best_cost == self.instance.cost(&self.best)
    }
}

impl Annealer for ActivityList<'_> {
    fn best_cost(&self) -> i128 {
        self.best_cost
    }

    fn best(&self) -> Schedule {
        self.best.clone()
    }
}
