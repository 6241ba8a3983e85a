//! One thread's sequence of annealing runs.
//!
//! Nobody knows when a solve will be stopped, so runs start short and grow. Each plan is tried once, and after that
//! mostly the one that has done best. A fresh run is followed by a shorter one that reheats the incumbent, and near
//! the end of the time there are only those.

use itertools::Itertools;

use super::NAME;
use super::annealer::Annealer;
use super::plans::{Neighborhood, Plan, plans};
use crate::engines::annealing::{Annealing, Clock, Cooling};
use crate::engines::params;
use crate::graph::Graph;
use crate::problems::sum_multicoloring::Schedule;
use crate::problems::sum_multicoloring::greedy::{self, PriorityRule};
use crate::problems::sum_multicoloring::view::ScheduleView;
use crate::solve::{Budget, Random, Step};

params! {
    struct Params in "sum_multicoloring.search" {
        /// The length of the first run, in sweeps: one move for each vertex.
        first_sweeps: u64 = 100,
        /// The factor by which runs grow once every plan has been tried.
        growth: u64 = 4,
        /// A run with fewer sweeps than this could not recover from full heat, and is cooler throughout.
        sweeps_for_full_heat: f64 = 300.0,
        /// The most that one run takes of the time left.
        most_of_rest: f64 = 0.8,
        /// The last share of the time, in which no fresh run starts.
        endgame: f64 = 0.2,
        /// The chance that a fresh run takes the plan that has done best.
        best_plan_chance: f64 = 0.85,
        /// A phase starts up to this much hotter or cooler, since the best heat differs from instance to instance.
        heat_spread: f64 = 0.25,
        /// The last share of a phase, in which the temperature falls to 0.
        quench: f64 = 0.05,
    }
}

/// The work of a sweep, roughly: for each vertex, and for each edge.
const SWEEP_PER_VERTEX: u64 = 500;
const SWEEP_PER_EDGE: u64 = 40;
/// What setting up a phase or copying out a schedule takes, generously, for each vertex. Neither can pause.
const HANDOVER_PER_VERTEX: u64 = 300;

pub(super) struct Multistart<'a> {
    view: &'a ScheduleView<'a>,
    graph: Option<&'a Graph>,
    clock: Clock,
    random: Random,
    /// Each plan with the least cost that it has reached.
    plans: Vec<(Plan, Option<i128>)>,
    /// Where fresh runs start, so that no plan is credited with the incumbent. `None` if runs will be too short to
    /// do without it.
    origin: Option<Schedule>,
    /// The work of one sweep.
    sweep: u64,
    /// The length of the next fresh run.
    length: u64,
    run: Run,
    phase: Option<Phase<'a>>,
    /// The work done since a schedule was last offered.
    work_since_offer: u64,
}

/// The phases that a run has left.
#[derive(Default)]
struct Run {
    phases: Plan,
    length: u64,
    /// Its plan, unless it reheats the incumbent.
    fresh: Option<usize>,
}

/// Annealing in one neighbourhood.
struct Phase<'a> {
    annealer: Box<dyn Annealer + 'a>,
    annealing: Annealing,
    /// The cost that it last offered.
    offered: i128,
}

impl<'a> Multistart<'a> {
    /// `None` if no plan suits the instance.
    pub fn new(
        view: &'a ScheduleView,
        graph: Option<&'a Graph>,
        clock: Clock,
        thread: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let instance = view.instance;
        let plans = plans(instance, graph, &view.incumbent.best()?.solution);
        if instance.len() <= 1 || plans.is_empty() {
            return None;
        }
        let edges = graph.map_or(instance.conflicts().size(), Graph::edge_count);
        let sweep = SWEEP_PER_VERTEX * instance.len() as u64 + SWEEP_PER_EDGE * edges as u64;
        let wanted = Params::get().first_sweeps * sweep;
        let affordable = clock.length() / if plans.len() > 1 { 8 * plans.len() as u64 } else { 1 };
        let compares_plans = plans.len() > 1 && clock.length() > wanted;
        Some(Self {
            view,
            graph,
            clock,
            random: budget.random(thread as u64),
            plans: plans.into_iter().map(|plan| (plan, None)).collect(),
            origin: compares_plans.then(|| greedy::build(instance, PriorityRule::PLAIN, budget).schedule),
            sweep,
            length: wanted.min(affordable),
            run: Run::default(),
            phase: None,
            work_since_offer: 0,
        })
    }

    /// Goes on from where it last stopped. Ends only if there was never time to begin.
    pub fn resume(&mut self, turn: &Budget) -> Step {
        let handover = HANDOVER_PER_VERTEX * self.view.instance.len() as u64;
        loop {
            let now = self.clock.now(turn);
            let left = self.clock.left(turn);
            if self.phase.as_ref().is_none_or(|phase| phase.annealing.is_over(now)) && left > 2 * handover {
                self.next_phase(turn);
                self.work_since_offer = 0;
                turn.spend(handover as usize)?;
                continue;
            }
            let Some(phase) = &mut self.phase else { return Ok(()) };
            let work = phase.annealing.advance(now, &mut *phase.annealer, &mut self.random);
            self.work_since_offer += work as u64;
            // Offers take a small share of the time, and the last one must fit before the end.
            let is_due = (self.work_since_offer > 5 * handover || left < 2 * handover) && left > handover;
            let cost = phase.annealer.best_cost();
            if is_due && cost < phase.offered.min(self.view.objective().into()) {
                self.view.offer(NAME, &phase.annealer.best());
                phase.offered = cost;
                self.work_since_offer = 0;
            }
            turn.spend(work)?;
        }
    }

    /// Offers what the phase that has ended found, and starts the next one of its run, or a new run.
    fn next_phase(&mut self, turn: &Budget) {
        let instance = self.view.instance;
        let mut carried = None;
        if let Some(Phase { annealer, .. }) = self.phase.take() {
            let best = annealer.best();
            debug_assert!(instance.machines().is_some() || instance.cost(&best) <= annealer.best_cost());
            self.view.offer(NAME, &best);
            carried = Some(best);
        }
        if self.run.phases.is_empty() {
            if let (Some(plan), Some(best)) = (self.run.fresh, carried.take()) {
                let least = self.plans[plan].1.get_or_insert(i128::MAX);
                *least = instance.cost(&best).min(*least);
            }
            self.run = self.next_run(self.clock.left(turn));
        }
        let Some((&(neighborhood, share), later)) = self.run.phases.split_first() else { return };
        let Some(incumbent) = self.view.incumbent.best() else { return };
        self.run.phases = later;
        let afresh = carried.is_none() && self.run.fresh.is_some();
        let length = (self.run.length as f64 * share) as u64;
        let cooling = self.cooling(neighborhood, afresh, length, &incumbent.solution);
        let start = carried.as_ref().or(self.origin.as_ref().filter(|_| afresh)).unwrap_or(&incumbent.solution);
        let annealer = neighborhood.annealer(instance, self.graph, start);
        let annealing = Annealing::new(neighborhood.name(), cooling, self.clock.now(turn), length);
        self.phase = Some(Phase { annealer, annealing, offered: i128::MAX });
    }

    fn next_run(&mut self, left: u64) -> Run {
        let Params { growth, most_of_rest, endgame, best_plan_chance, .. } = *Params::get();
        let most = (left as f64 * most_of_rest) as u64;
        let untried = self.plans.iter().position(|(_, least)| least.is_none());
        if (left as f64) < endgame * self.clock.length() as f64 || untried.is_none() && self.run.fresh.is_some() {
            return Run { phases: self.plans[0].0, length: (self.length / growth).min(most), fresh: None };
        }
        let takes_best = self.random.chance(best_plan_chance);
        let plan = untried.unwrap_or_else(|| {
            // One long run does better than two, so the last run that fits takes the time of the one after it.
            let grown = self.length.saturating_mul(growth);
            self.length = if grown > most / growth { most } else { grown };
            let best = self.plans.iter().map(|(_, least)| least).position_min().unwrap_or(0);
            if takes_best { best } else { self.random.below(self.plans.len()) }
        });
        Run { phases: self.plans[plan].0, length: self.length.min(most), fresh: Some(plan) }
    }

    /// A move changes the cost by more than one job's weight and by less than one job's wait, so the scale is the
    /// geometric mean of the two. It ends on the scale of a typical job, which may be far lighter than the mean.
    fn cooling(&mut self, neighborhood: Neighborhood, afresh: bool, length: u64, best: &Schedule) -> Cooling {
        let Params { sweeps_for_full_heat, heat_spread, quench, .. } = *Params::get();
        let jobs = self.view.instance.jobs();
        let mean = |of: &dyn Fn(usize) -> f64| (0..jobs.len()).map(of).sum::<f64>() / jobs.len() as f64;
        let own = mean(&|v| jobs[v].cost(jobs[v].weight) as f64).max(1.0);
        let typical = mean(&|v| (jobs[v].cost(jobs[v].weight) as f64).max(1.0).ln()).exp();
        let wait = mean(&|v| jobs[v].cost(best.end(v) - jobs[v].release) as f64);
        // In rounds, the moves that matter take a job one round, however long it waits.
        let wait = if self.view.instance.round().is_some() { own / 2.0 } else { wait };
        let scale = (own * wait).sqrt() * (length as f64 / self.sweep as f64 / sweeps_for_full_heat).sqrt().min(1.0);
        let heat = neighborhood.heat();
        let first = if afresh { heat.fresh } else { heat.reheat };
        let spread = 1.0 + heat_spread * (2.0 * self.random.unit() - 1.0);
        Cooling { hot: first * scale * spread, cold: heat.last * scale * typical / own, quench }
    }
}
