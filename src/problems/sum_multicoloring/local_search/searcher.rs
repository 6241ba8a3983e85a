//! One thread's sequence of annealing runs.
//!
//! Nobody knows when a solve will be stopped, so runs start short and grow. Each plan is tried once, and after that
//! mostly the one that has done best. A fresh run is followed by a shorter one that reheats the incumbent, and near
//! the end of the time there are only those.

use super::annealer::{Annealer, Weather};
use super::plans::{Method, Plan, plans};
use super::{Clock, NAME};
use crate::graph::Graph;
use crate::problems::sum_multicoloring::Schedule;
use crate::problems::sum_multicoloring::attempt::Attempt;
use crate::problems::sum_multicoloring::greedy::{self, Recipe};
use crate::solve::{Budget, Random, Step};

/// The length of the first run, in sweeps, and the factor by which runs grow once every plan has been tried.
const FIRST_SWEEPS: u64 = 100;
const GROWTH: u64 = 4;
/// What one move for every vertex takes, roughly: for each vertex, and for each edge.
const SWEEP_PER_VERTEX: u64 = 500;
const SWEEP_PER_EDGE: u64 = 40;
/// A run with fewer sweeps than this could not recover from full heat, and is cooler throughout.
const SWEEPS_FOR_FULL_HEAT: f64 = 300.0;
/// The most that one run takes of the time left. Below [`ENDGAME`] of the whole, no fresh run starts.
const MOST_OF_REST: f64 = 0.8;
const ENDGAME: f64 = 0.2;
/// The chance that a fresh run takes the plan that has done best.
const LOYALTY: f64 = 0.85;
/// A stage starts up to this much hotter or cooler, since the best heat differs from instance to instance.
const HEAT_SPREAD: f64 = 0.25;
/// The last part of a stage, in which the temperature falls to 0.
const QUENCH: f64 = 0.05;
/// The work between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 14;
/// What setting up a stage or copying out a schedule takes, generously, for each vertex. Neither can pause.
const HANDOVER_PER_VERTEX: u64 = 300;

pub(super) struct Searcher<'a> {
    attempt: Attempt<'a>,
    graph: Option<&'a Graph>,
    clock: Clock,
    random: Random,
    /// Each plan with the least cost that it has reached.
    plans: Vec<(Plan, Option<i128>)>,
    /// Where fresh runs start, so that no plan is credited with the incumbent. `None` if runs will be too short to
    /// do without it.
    origin: Option<Schedule>,
    sweep: u64,
    /// The length of the next fresh run.
    length: u64,
    run: Run,
    stage: Option<Stage<'a>>,
    /// The work done since a schedule was last offered.
    unpublished: u64,
}

/// The stages that a run has left.
#[derive(Default)]
struct Run {
    stages: Plan,
    length: u64,
    /// Its plan, unless it reheats the incumbent.
    fresh: Option<usize>,
}

struct Stage<'a> {
    annealer: Box<dyn Annealer + 'a>,
    start: u64,
    length: u64,
    hot: f64,
    cold: f64,
    published: i128,
}

impl Stage<'_> {
    fn weather(&self, now: u64) -> Weather {
        let progress = (now.saturating_sub(self.start) as f64 / self.length.max(1) as f64).min(1.0);
        let cooled = self.hot.powf(1.0 - progress) * self.cold.powf(progress);
        Weather { progress, temperature: cooled * ((1.0 - progress) / QUENCH).min(1.0) }
    }
}

impl<'a> Searcher<'a> {
    /// `None` if no plan suits the instance.
    pub fn new(
        attempt: Attempt<'a>,
        graph: Option<&'a Graph>,
        clock: Clock,
        thread: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let instance = attempt.instance;
        let plans: Vec<_> = plans(instance, graph, &attempt.incumbent.best()?.solution);
        let edges = graph.map_or(instance.conflicts().size(), Graph::edge_count);
        let sweep = SWEEP_PER_VERTEX * instance.len() as u64 + SWEEP_PER_EDGE * edges as u64;
        (instance.len() > 1 && !plans.is_empty()).then(|| Self {
            attempt,
            graph,
            clock,
            random: budget.random(thread as u64),
            length: (FIRST_SWEEPS * sweep)
                .min(clock.length() / if plans.len() > 1 { 8 * plans.len() as u64 } else { 1 }),
            origin: (plans.len() > 1 && clock.length() > FIRST_SWEEPS * sweep)
                .then(|| greedy::build(instance, Recipe::PLAIN, budget).schedule),
            plans: plans.into_iter().map(|plan| (plan, None)).collect(),
            sweep,
            run: Run::default(),
            stage: None,
            unpublished: 0,
        })
    }

    /// Goes on from where it last stopped. Ends only if there was never time to begin.
    pub fn run(&mut self, turn: &Budget) -> Step {
        let handover = HANDOVER_PER_VERTEX * self.attempt.instance.len() as u64;
        loop {
            let (now, left) = (self.clock.now(turn), self.clock.left(turn));
            let weather = self.stage.as_ref().map(|stage| stage.weather(now));
            if weather.is_none_or(|weather| weather.progress >= 1.0) && left > 2 * handover {
                self.next_stage(turn);
                self.unpublished = 0;
                turn.spend(handover as usize)?;
                continue;
            }
            let (Some(stage), Some(weather)) = (&mut self.stage, weather) else { return Ok(()) };
            let mut work = 0;
            while work < WORK_PER_LOOK {
                work += stage.annealer.step(weather, &mut self.random);
            }
            self.unpublished += work as u64;
            let (cost, rested) = (stage.annealer.best_cost(), self.unpublished > 5 * handover);
            if cost < self.attempt.objective().min(stage.published)
                && (rested || left < 2 * handover)
                && left > handover
            {
                self.attempt.offer(NAME, stage.annealer.best());
                (stage.published, self.unpublished) = (cost, 0);
            }
            turn.spend(work)?;
        }
    }

    /// Offers what the stage that has ended found, and starts the next one of its run, or a new run.
    fn next_stage(&mut self, turn: &Budget) {
        let mut carried = self.stage.take().map(|stage| stage.annealer.best());
        if let Some(best) = &carried {
            self.attempt.offer(NAME, best.clone());
        }
        if self.run.stages.is_empty() {
            if let (Some(plan), Some(best)) = (self.run.fresh, carried.take()) {
                let (cost, least) = (self.attempt.instance.cost(&best), &mut self.plans[plan].1);
                *least = Some(least.map_or(cost, |least| least.min(cost)));
            }
            self.run = self.next_run(self.clock.left(turn));
        }
        let (&[(method, share), ref later @ ..], Some(incumbent)) = (self.run.stages, self.attempt.incumbent.best())
        else {
            return;
        };
        let afresh = carried.is_none() && self.run.fresh.is_some();
        let start = carried.as_ref().or(self.origin.as_ref().filter(|_| afresh)).unwrap_or(&incumbent.solution);
        let length = (self.run.length as f64 * share) as u64;
        let [hot, cold] = self.temperatures(method, afresh, length, &incumbent.solution);
        let hot = hot * (1.0 + HEAT_SPREAD * (2.0 * self.random.unit() - 1.0));
        let annealer = method.begin(self.attempt.instance, self.graph, start);
        self.run.stages = later;
        self.stage = Some(Stage { annealer, start: self.clock.now(turn), length, hot, cold, published: i128::MAX });
    }

    fn next_run(&mut self, left: u64) -> Run {
        let most = (left as f64 * MOST_OF_REST) as u64;
        let untried = self.plans.iter().position(|(_, least)| least.is_none());
        let endgame = (left as f64) < ENDGAME * self.clock.length() as f64;
        if endgame || untried.is_none() && self.run.fresh.is_some() {
            return Run { stages: self.plans[0].0, length: (self.length / GROWTH).min(most), fresh: None };
        }
        let best = (0..self.plans.len()).min_by_key(|&plan| self.plans[plan].1).filter(|_| self.random.chance(LOYALTY));
        if untried.is_none() {
            // One long run does better than two, so the last run that fits takes the time of the one after it.
            let grown = self.length.saturating_mul(GROWTH);
            self.length = if grown > most / GROWTH { most } else { grown };
        }
        let plan = untried.or(best).unwrap_or_else(|| self.random.below(self.plans.len()));
        Run { stages: self.plans[plan].0, length: self.length.min(most), fresh: Some(plan) }
    }

    /// A move changes the cost by more than one job's weight and by less than one job's wait, so the scale is the
    /// geometric mean of the two. It ends on the scale of a typical job, which may be far lighter than the mean.
    fn temperatures(&self, method: Method, afresh: bool, length: u64, best: &Schedule) -> [f64; 2] {
        let jobs = self.attempt.instance.jobs();
        let mean = |of: &dyn Fn(usize) -> f64| (0..jobs.len()).map(of).sum::<f64>() / jobs.len() as f64;
        let own = mean(&|v| jobs[v].cost(jobs[v].weight) as f64).max(1.0);
        let typical = mean(&|v| (jobs[v].cost(jobs[v].weight) as f64).max(1.0).ln()).exp();
        let wait = mean(&|v| jobs[v].cost(best.end(v) - jobs[v].release) as f64);
        // In rounds, the moves that matter take a job one round, however long it waits.
        let wait = if self.attempt.instance.round().is_some() { own / 2.0 } else { wait };
        let scale = (own * wait).sqrt() * (length as f64 / self.sweep as f64 / SWEEPS_FOR_FULL_HEAT).sqrt().min(1.0);
        let [hot, warm, cold] = method.heat();
        let first = if afresh { hot } else { warm };
        [first * scale, cold * scale * typical / own]
    }
}
