//! For the sums: simulated annealing on an activity list. A move shifts a job or exchanges two, and missed deadlines
//! are paid for.

use super::lists::{exchange, shift};
use crate::engines::annealing::{self, Annealing, Clock, Cooling, Temperature, Trial};
use crate::engines::params;
use crate::scheduling::job_scheduling::model::{Cost, Timings, offer};
use crate::scheduling::job_scheduling::priority;
use crate::scheduling::job_scheduling::profile::Banks;
use crate::scheduling::job_scheduling::serial::Serial;
use crate::solve::{Budget, Random, Step};

params! {
    struct Params in "job_scheduling.annealing" {
        /// The first and the last temperature, as shares of the mean priority × the mean duration.
        hot: f64 = 0.7,
        cold: f64 = 0.02,
        /// With fewer moves than this for each pair of jobs it starts cooler, and it makes no run longer than that many.
        moves_to_settle: f64 = 2.0,
        most_moves: f64 = 300.0,
        /// What a unit of time past a deadline costs, as a multiple of the sum of the priorities.
        overrun_price: f64 = 1.0,
        /// Most moves go at most this far in the list.
        near: usize = 12,
    }
}

pub(in crate::scheduling::job_scheduling) struct Annealer<'a> {
    walk: Walk<'a>,
    random: Random,
    clock: Clock,
    run: Option<Annealing>,
}

impl<'a> Annealer<'a> {
    pub fn new(view: &'a Timings<'a>, banks: &'a Banks, random: Random, clock: Clock) -> Self {
        let overrun_price = Params::get().overrun_price * (1 + view.priorities.iter().sum::<i64>()) as f64;
        let walk = Walk {
            view,
            serial: Serial::new(view, banks),
            order: Vec::new(),
            trial: Vec::new(),
            price: 0.0,
            overrun_price,
        };
        Self { walk, random, clock, run: None }
    }

    pub fn resume(&mut self, turn: &Budget) -> Step {
        loop {
            let now = self.clock.now(turn);
            let work = match &mut self.run {
                Some(run) if !run.is_over(now) => run.advance(now, &mut self.walk, &mut self.random),
                _ => self.begin(turn),
            };
            turn.spend(work)?;
        }
    }

    /// Starts a run from the best schedule. Returns the work done.
    fn begin(&mut self, turn: &Budget) -> usize {
        let params = Params::get();
        let view = self.walk.view;
        self.walk.trial = match view.incumbent.best() {
            Some(best) => view.by_start(best.solution.starts()),
            None => {
                let priorities = priority::for_deadlines(view, &priority::for_objective(view));
                view.precedence.sorted_by_key(|job| (-1e15 * priorities[job]) as i64)
            }
        };
        let (price, work) = self.walk.try_out();
        self.walk.accept(price);
        let jobs = view.len() as f64;
        let one_for_each_pair = jobs * jobs * work as f64;
        let length = self.clock.left(turn).min((params.most_moves * one_for_each_pair) as u64);
        let settling = (length as f64 / (params.moves_to_settle * one_for_each_pair)).min(1.0);
        let unit = (1 + view.priorities.iter().sum::<i64>()) as f64 / jobs
            * (1 + view.durations.iter().sum::<i64>()) as f64
            / jobs;
        let cooling =
            Cooling { hot: (params.hot * settling).max(params.cold) * unit, cold: params.cold * unit, quench: 0.1 };
        self.run = Some(Annealing::new("job_scheduling.annealing", cooling, self.clock.now(turn), length));
        work
    }
}

struct Walk<'a> {
    view: &'a Timings<'a>,
    serial: Serial<'a>,
    order: Vec<u32>,
    /// The list that was tried last.
    trial: Vec<u32>,
    price: f64,
    overrun_price: f64,
}

impl Walk<'_> {
    fn price(&self, Cost { overrun, objective }: Cost) -> f64 {
        objective as f64 + self.overrun_price * overrun as f64
    }

    /// Builds and offers the schedule of the trial list. Returns its price and the work done.
    fn try_out(&mut self) -> (f64, usize) {
        let meter = Budget::unlimited();
        let Ok(cost) = self.serial.forward(&self.trial, &meter) else { return (f64::INFINITY, 1) };
        offer(self.view, "local-search", &self.serial.timing, cost);
        (self.price(cost), 200 + meter.work_done() as usize)
    }

    fn accept(&mut self, price: f64) {
        std::mem::swap(&mut self.order, &mut self.trial);
        self.price = price;
    }
}

impl annealing::Model for Walk<'_> {
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial {
        self.trial.clone_from(&self.order);
        let reach = if random.chance(0.7) { Params::get().near } else { usize::MAX };
        let change = if random.chance(0.5) { shift } else { exchange };
        change(self.view, &mut self.trial, reach, random);
        if self.trial == self.order {
            return Trial { accepted: false, work: 50 + self.order.len() };
        }
        let (price, work) = self.try_out();
        let accepted = price - self.price <= temperature.threshold(random);
        if accepted {
            self.accept(price);
        }
        Trial { accepted, work }
    }

    fn is_consistent(&self) -> bool {
        let banks = Banks::of(self.view);
        let cost = Serial::new(self.view, &banks).forward(&self.order, &Budget::unlimited());
        cost.is_ok_and(|cost| self.price(cost) == self.price)
    }
}
