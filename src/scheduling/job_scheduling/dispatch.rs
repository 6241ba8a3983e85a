//! List scheduling by the clock: the parallel schedule generation scheme (Kolisch 1996), in near-linear time.
//!
//! Whenever a job ends or becomes ready, jobs that fit are started, the most deserving first. Jobs with equal claims form
//! a *class*, of which only the first need be looked at. Pins count as releases only.
//!
//! A short makespan needs every busy resource kept full at once. So a job also deserves more if its demands point the way
//! of what is idle (Grandl et al. 2014), and if jobs of its shape lag behind their share of the remaining work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ahash::AHashMap;

use super::model::{Model, Timing};
use crate::engines::params;
use crate::solve::{Budget, Step};

params! {
    pub(super) struct Params in "job_scheduling.dispatch" {
        /// What counts beside a job's priority, which is scaled to at most 1: the fit of its demands to what is idle,
        alignment: f64 = 8.0,
        /// how far its shape lags behind,
        lag: f64 = 4.0,
        /// and how near its chain of successors or its locks' work comes to deciding the makespan.
        urgency: f64 = 16.0,
        /// The classes looked at for one decision, times the jobs. At least 32 are looked at.
        effort: usize = 8_000_000,
        /// Those looked at in haste.
        hasty_window: usize = 6,
    }
}

/// How many classes are looked at for one decision.
#[derive(Clone, Copy)]
pub(super) enum Care {
    Hasty,
    Full,
}

impl Care {
    fn window(self, jobs: usize) -> usize {
        match self {
            Self::Hasty => Params::get().hasty_window,
            Self::Full => (Params::get().effort / jobs.max(1)).max(32),
        }
    }
}

/// Starts every job by its priority, the highest first. With `balance` the priorities must be lengths of time.
pub(super) fn dispatch(
    model: &Model,
    priorities: &[f64],
    balance: Option<&Params>,
    care: Care,
    budget: &Budget,
) -> Step<Timing> {
    let mut dispatcher = Dispatcher::new(model, priorities, balance, care);
    budget.spend(200 * model.len())?;
    let mut now = 0;
    loop {
        dispatcher.advance_to(now);
        while let Some(class) = dispatcher.choose() {
            dispatcher.start_first_of(class, now);
        }
        budget.spend(std::mem::take(&mut dispatcher.work))?;
        let events = [&dispatcher.running, &dispatcher.pending].map(|heap| heap.peek().map(|&Reverse((time, _))| time));
        match events.into_iter().flatten().min() {
            Some(time) => now = time,
            None => return Ok(dispatcher.timing),
        }
    }
}

/// Jobs with the same claims and the same machines.
struct Class<'a> {
    claims: &'a [(u32, i64)],
    machines: &'a [u32],
    /// Where in `machines` the search for a free one begins: past the one that was last taken.
    next_machine: usize,
    shape: usize,
    /// Its jobs that are ready, by their ranks in priority.
    ready: BinaryHeap<Reverse<u32>>,
}

/// Jobs with the same amounts of the counted resources other than locks.
#[derive(Default)]
struct Shape {
    /// Each of those resources, with the share of it that one job takes, scaled to a vector of length 1.
    direction: Vec<(usize, f64)>,
    running: usize,
    work_left: f64,
}

/// The state of one resource.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// The amount in use; or the number of users, and their mode.
    level: i64,
    mode: i64,
    /// The time that it needs for the jobs that have not started.
    load: f64,
}

struct Dispatcher<'a> {
    model: &'a Model,
    priorities: &'a [f64],
    balance: Option<&'a Params>,
    by_rank: Vec<u32>,
    ranks: Vec<u32>,
    class_of: Vec<u32>,
    classes: Vec<Class<'a>>,
    shapes: Vec<Shape>,
    /// The classes that have a ready job, and where the next look at them begins.
    active: Vec<u32>,
    cursor: usize,
    window: usize,
    fitting: Vec<usize>,
    usages: Vec<Usage>,
    is_machine_busy: Vec<bool>,
    /// For each job, its predecessors that have not started, and the time before which it cannot.
    waiting_for: Vec<usize>,
    ready_at: Vec<i64>,
    /// The jobs that are yet to become ready, and those yet to end, by those times.
    pending: BinaryHeap<Reverse<(i64, u32)>>,
    running: BinaryHeap<Reverse<(i64, u32)>>,
    timing: Timing,
    work: usize,
}

impl<'a> Dispatcher<'a> {
    fn new(model: &'a Model, priorities: &'a [f64], balance: Option<&'a Params>, care: Care) -> Self {
        let mut by_rank: Vec<u32> = (0..model.len() as u32).collect();
        by_rank.sort_by(|&a, &b| priorities[b as usize].total_cmp(&priorities[a as usize]));
        let mut ranks = vec![0; model.len()];
        for (&job, rank) in by_rank.iter().zip(0..) {
            ranks[job as usize] = rank;
        }
        let waiting_for: Vec<usize> = model.precedence.predecessors.iter().map(<[u32]>::len).collect();
        let free = (0..model.len()).filter(|&job| waiting_for[job] == 0);
        let machines = model.eligibility.as_ref().map_or(0, |eligibility| eligibility.sets[0].len());
        let mut dispatcher = Self {
            model,
            priorities,
            balance,
            by_rank,
            ranks,
            class_of: Vec::with_capacity(model.len()),
            classes: Vec::new(),
            shapes: Vec::new(),
            active: Vec::new(),
            cursor: 0,
            window: care.window(model.len()),
            fitting: Vec::new(),
            usages: vec![Usage::default(); model.resources.len()],
            is_machine_busy: vec![false; machines],
            pending: free.map(|job| Reverse((model.heads[job], job as u32))).collect(),
            waiting_for,
            ready_at: model.heads.clone(),
            running: BinaryHeap::new(),
            timing: Timing {
                starts: vec![0; model.len()],
                machines: vec![0; if machines > 0 { model.len() } else { 0 }],
            },
            work: 0,
        };
        dispatcher.classify();
        dispatcher
    }

    fn classify(&mut self) {
        let model = self.model;
        let mut class_numbers = AHashMap::new();
        let mut shape_numbers = AHashMap::new();
        for job in 0..model.len() {
            let claims = &model.claims[job][..];
            let set = model.eligibility.as_ref().filter(|_| model.durations[job] > 0).map(|sets| sets.set_of[job]);
            let class = *class_numbers.entry((claims, set)).or_insert_with(|| {
                let is_counted = |&&(resource, _): &&(u32, i64)| model.resources[resource as usize].capacity > Some(1);
                let counted: Vec<(u32, i64)> = claims.iter().filter(is_counted).copied().collect();
                let shape = *shape_numbers.entry(counted).or_insert_with_key(|counted| {
                    self.shapes.push(Shape { direction: direction(model, counted), ..Shape::default() });
                    self.shapes.len() - 1
                });
                let machines = set.and(model.eligibility.as_ref()).map_or(&[][..], |sets| sets.of(job));
                self.classes.push(Class { claims, machines, next_machine: 0, shape, ready: BinaryHeap::new() });
                self.classes.len() as u32 - 1
            });
            self.class_of.push(class);
            self.add_load(job, 1.0);
        }
    }

    fn add_load(&mut self, job: usize, sign: f64) {
        let class = &self.classes[self.class_of[job] as usize];
        let duration = sign * self.model.durations[job] as f64;
        self.shapes[class.shape].work_left += duration;
        for &(resource, amount) in class.claims {
            if let Some(capacity) = self.model.resources[resource as usize].capacity {
                self.usages[resource as usize].load += duration * amount as f64 / capacity as f64;
            }
        }
    }

    fn advance_to(&mut self, now: i64) {
        while let Some(&Reverse((end, job))) = self.running.peek()
            && end <= now
        {
            self.running.pop();
            let class = &self.classes[self.class_of[job as usize] as usize];
            self.shapes[class.shape].running -= 1;
            for &(resource, amount) in class.claims {
                self.usages[resource as usize].level -=
                    self.model.resources[resource as usize].capacity.map_or(1, |_| amount);
            }
            if !class.machines.is_empty() {
                self.is_machine_busy[self.timing.machines[job as usize] as usize] = false;
            }
        }
        while let Some(&Reverse((ready, job))) = self.pending.peek()
            && ready <= now
        {
            self.pending.pop();
            let class = self.class_of[job as usize];
            if self.classes[class as usize].ready.is_empty() {
                self.active.push(class);
            }
            self.classes[class as usize].ready.push(Reverse(self.ranks[job as usize]));
        }
    }

    fn fits(&self, class: &Class) -> bool {
        let has_room = |&(resource, amount): &(u32, i64)| {
            let Usage { level, mode, .. } = self.usages[resource as usize];
            self.model.resources[resource as usize]
                .capacity
                .map_or(level == 0 || mode == amount, |most| level + amount <= most)
        };
        class.claims.iter().all(has_room) && (class.machines.is_empty() || self.free_machine(class).is_some())
    }

    /// A position in the class's machines.
    fn free_machine(&self, class: &Class) -> Option<usize> {
        let mut positions = (class.next_machine..class.machines.len()).chain(0..class.next_machine);
        positions.find(|&at| !self.is_machine_busy[class.machines[at] as usize])
    }

    fn class_at(&self, at: usize) -> &Class<'a> {
        &self.classes[self.active[at] as usize]
    }

    fn priority_at(&self, at: usize) -> f64 {
        self.class_at(at)
            .ready
            .peek()
            .map_or(0.0, |&Reverse(rank)| self.priorities[self.by_rank[rank as usize] as usize])
    }

    /// The position in `active` of the most deserving class that fits, among those that are looked at.
    fn choose(&mut self) -> Option<usize> {
        let count = self.active.len();
        let looked_at = self.window.min(count);
        let mut fitting = std::mem::take(&mut self.fitting);
        fitting.clear();
        self.cursor = (self.cursor + looked_at).checked_rem(count)?;
        fitting.extend(
            (self.cursor..count).chain(0..self.cursor).take(looked_at).filter(|&at| self.fits(self.class_at(at))),
        );
        self.work += 100 + 8 * looked_at + 40 * fitting.len();
        let best = match self.balance {
            Some(params) if fitting.len() > 1 => self.best_balanced(&fitting, params),
            _ => fitting.iter().copied().min_by_key(|&at| self.class_at(at).ready.peek().map(|&Reverse(rank)| rank)),
        };
        self.fitting = fitting;
        best
    }

    fn best_balanced(&self, fitting: &[usize], params: &Params) -> Option<usize> {
        let loads = |at: usize| {
            self.class_at(at)
                .claims
                .iter()
                .map(|&(resource, _)| (resource as usize, self.usages[resource as usize].load))
        };
        let mut highest = f64::MIN_POSITIVE;
        let mut time_left = f64::MIN_POSITIVE;
        for &at in fitting {
            highest = highest.max(self.priority_at(at));
            time_left = loads(at).fold(time_left.max(highest), |most, (_, load)| most.max(load));
        }
        // A resource should be as full as its load is long.
        let idle = |resource: usize| {
            let Usage { level, load, .. } = self.usages[resource];
            (load / time_left - level as f64 / self.model.resources[resource].capacity.unwrap_or(1) as f64).max(0.0)
        };
        let score = |at: usize| {
            let shape = &self.shapes[self.class_at(at).shape];
            let along: f64 = shape.direction.iter().map(|&(resource, share)| share * idle(resource)).sum();
            let all: f64 = shape.direction.iter().map(|&(resource, _)| idle(resource).powi(2)).sum();
            let lag = (shape.work_left / time_left - shape.running as f64).clamp(-2.0, 2.0) / 2.0;
            let locks = loads(at).filter(|&(resource, _)| self.model.resources[resource].is_lock());
            let urgency = locks.fold(self.priority_at(at), |most, (_, load)| most.max(load)) / time_left;
            self.priority_at(at) / highest
                + params.alignment * along / all.sqrt().max(f64::MIN_POSITIVE)
                + params.lag * lag
                + params.urgency * urgency.powi(4)
        };
        fitting.iter().map(|&at| (at, score(at))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
    }

    /// Starts the first job of a class that fits, or puts it back if a conflict of its own is still running.
    fn start_first_of(&mut self, at: usize, now: i64) {
        let model = self.model;
        let class = self.active[at] as usize;
        let Some(Reverse(rank)) = self.classes[class].ready.pop() else { return };
        if self.classes[class].ready.is_empty() {
            self.active.swap_remove(at);
        }
        let job = self.by_rank[rank as usize] as usize;
        self.work += 200;
        if self.ready_at[job] > now {
            return self.pending.push(Reverse((self.ready_at[job], job as u32)));
        }
        let free_machine = self.free_machine(&self.classes[class]);
        let class = &mut self.classes[class];
        for &(resource, amount) in class.claims {
            let usage = &mut self.usages[resource as usize];
            usage.level += model.resources[resource as usize].capacity.map_or(1, |_| amount);
            usage.mode = amount;
        }
        if let Some(position) = free_machine {
            let machine = class.machines[position];
            class.next_machine = position + 1;
            self.is_machine_busy[machine as usize] = true;
            self.timing.machines[job] = machine;
        } else if let Some(eligibility) = &model.eligibility {
            self.timing.machines[job] = eligibility.of(job)[0];
        }
        self.shapes[class.shape].running += 1;
        self.add_load(job, -1.0);
        let end = now + model.durations[job];
        self.timing.starts[job] = now;
        self.running.push(Reverse((end, job as u32)));
        for other in model.conflicts.neighbors(job) {
            self.ready_at[other] = self.ready_at[other].max(end);
        }
        for next in model.precedence.successors[job].iter().map(|&next| next as usize) {
            self.ready_at[next] = self.ready_at[next].max(end);
            self.waiting_for[next] -= 1;
            if self.waiting_for[next] == 0 {
                self.pending.push(Reverse((self.ready_at[next], next as u32)));
            }
        }
    }
}

fn direction(model: &Model, counted: &[(u32, i64)]) -> Vec<(usize, f64)> {
    let share = |&(resource, amount): &(u32, i64)| {
        amount as f64 / model.resources[resource as usize].capacity.unwrap_or(1) as f64
    };
    let length = counted.iter().map(|claim| share(claim).powi(2)).sum::<f64>().sqrt();
    counted.iter().map(|claim| (claim.0 as usize, share(claim) / length)).collect()
}
