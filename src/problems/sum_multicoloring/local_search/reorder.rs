//! Anneals the order in which greedy books the jobs.
//!
//! Every step builds a whole schedule, so this is the slowest neighbourhood. It is the one that knows every rule,
//! though: the machines, and resources and spans with too many pairs to spell out.

use itertools::Itertools;

use super::annealer::{Annealer, Weather};
use crate::problems::sum_multicoloring::{Instance, Model, Schedule, greedy};
use crate::solve::{Budget, Random};

/// After this much work greedy hurries, which keeps a step short.
const MOST_WORK: u64 = 1 << 22;

/// The order in which greedy comes closest to a schedule. Without preemption or batches it does at least as well.
pub(super) fn order_of(instance: &Instance, schedule: &Schedule) -> Vec<u32> {
    let time = if instance.model() == Model::Preemptive { Schedule::end } else { Schedule::start };
    (0..instance.len() as u32).sorted_by_cached_key(|&vertex| time(schedule, vertex as usize)).collect()
}

pub(super) struct Reorder<'a> {
    instance: &'a Instance,
    order: Vec<u32>,
    cost: i128,
    best: Schedule,
    best_cost: i128,
}

impl<'a> Reorder<'a> {
    pub fn new(instance: &'a Instance, start: &Schedule) -> Self {
        let cost = instance.cost(start);
        Self { instance, order: order_of(instance, start), cost, best: start.clone(), best_cost: cost }
    }
}

impl Annealer for Reorder<'_> {
    fn step(&mut self, weather: Weather, random: &mut Random) -> usize {
        // Short and long distances are equally likely, on a logarithmic scale.
        let distance = ((self.order.len() as f64).powf(random.unit()) as usize).min(self.order.len() - 1);
        let (mut order, first) = (self.order.clone(), random.below(self.order.len() - distance));
        match (random.below(3), &mut order[first..=first + distance]) {
            (0, between) => between.rotate_left(1),
            (1, between) => between.rotate_right(1),
            (_, between) => between.swap(0, distance),
        }
        let meter = Budget::unlimited();
        let schedule = greedy::in_order(self.instance, &order, &meter.slice(MOST_WORK)).schedule;
        let cost = self.instance.cost(&schedule);
        if cost - self.cost <= weather.tolerance(random) as i128 {
            // Booking in order of time gives the next move the most local effect.
            let faithful = self.instance.model() == Model::NonPreemptive;
            (self.order, self.cost) = (if faithful { order_of(self.instance, &schedule) } else { order }, cost);
            if cost < self.best_cost {
                (self.best, self.best_cost) = (schedule, cost);
            }
        }
        meter.work_done() as usize + 200
    }

    fn best_cost(&self) -> i128 {
        self.best_cost
    }

    fn best(&self) -> Schedule {
        self.best.clone()
    }
}
