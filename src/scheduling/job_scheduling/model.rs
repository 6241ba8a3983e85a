//! The instance as the algorithms see it. Every rule on jobs that run together is a resource or a pair.
//!
//! Identical machines are one counted resource, and get their names afterwards. Families are one *modal* resource, on
//! which jobs may overlap only if they use it in the same mode. So is a resource that is read, with the modes of reading
//! and of holding.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use ahash::AHashMap;
use itertools::Itertools;

use super::{Job, Objective, Rules, Schedule};
use crate::graph::{Graph, Lists};
use crate::scheduling::precedence::Precedence;
use crate::solve::{Postsolve, View};

/// A time after all others.
pub(super) const NEVER: i64 = 1 << 61;

/// What the caller knows a resource as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Named(usize),
    Families,
    Machines,
}

#[derive(Debug, Clone)]
pub(super) struct Resource {
    /// `None` if it is modal.
    pub capacity: Option<i64>,
    /// The jobs, none of duration 0, each with its amount or with its mode from 1.
    pub uses: Vec<(u32, i64)>,
    pub source: Source,
}

impl Resource {
    /// `None` if it would never keep two jobs apart. One that keeps all its users apart becomes a lock.
    fn counted(capacity: i64, mut uses: Vec<(u32, i64)>, source: Source) -> Option<Self> {
        uses.retain(|&(_, amount)| amount > 0);
        let amounts = || uses.iter().map(|&(_, amount)| amount);
        if uses.len() < 2 || amounts().sum::<i64>() <= capacity {
            return None;
        }
        if amounts().k_smallest(2).sum::<i64>() <= capacity {
            return Some(Self { capacity: Some(capacity), uses, source });
        }
        Some(Self { capacity: Some(1), uses: uses.into_iter().map(|(job, _)| (job, 1)).collect(), source })
    }

    fn modal(uses: Vec<(u32, i64)>, source: Source) -> Option<Self> {
        (!uses.iter().map(|&(_, mode)| mode).all_equal()).then_some(Self { capacity: None, uses, source })
    }

    /// Whether it is held by one job at a time.
    pub fn is_lock(&self) -> bool {
        self.capacity == Some(1)
    }

    /// Whether two uses of it rule each other out.
    pub fn parts(&self, one: i64, other: i64) -> bool {
        self.capacity.map_or(one != other, |capacity| one + other > capacity)
    }
}

/// Machines that are not all alike.
#[derive(Debug, Clone)]
pub(super) struct Eligibility {
    /// The different sets of machines that jobs may use. Set 0 has all. Each lists the least contested machines first.
    pub sets: Lists,
    pub set_of: Vec<u32>,
}

impl Eligibility {
    fn new(jobs: &[Job], machines: usize) -> Option<Self> {
        let mut numbers = AHashMap::new();
        let mut sets = vec![(0..machines as u32).collect_vec()];
        let mut load = vec![0.0; machines];
        let mut set_of = Vec::with_capacity(jobs.len());
        for job in jobs {
            let own = job
                .machines
                .as_ref()
                .map(|own| own.iter().map(|&machine| machine as u32).sorted_unstable().dedup().collect_vec());
            let Some(own) = own.filter(|own| own.len() < machines) else {
                set_of.push(0);
                continue;
            };
            for &machine in &own {
                load[machine as usize] += job.duration as f64 / own.len() as f64;
            }
            set_of.push(*numbers.entry(own).or_insert_with_key(|own| {
                sets.push(own.clone());
                sets.len() as u32 - 1
            }));
        }
        let mut lists = Lists::default();
        for set in sets {
            lists.push(set.into_iter().sorted_by(|&a, &b| load[a as usize].total_cmp(&load[b as usize])));
        }
        (lists.len() > 1).then_some(Self { sets: lists, set_of })
    }

    pub fn of(&self, job: usize) -> &[u32] {
        &self.sets[self.set_of[job] as usize]
    }
}

/// How bad a timing is: first the time by which it misses deadlines, then its objective.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub overrun: i64,
    pub objective: i64,
}

/// A start for each job, and its machine if the machines are not all alike.
#[derive(Debug, Clone, Default)]
pub(super) struct Timing {
    pub starts: Vec<i64>,
    pub machines: Vec<u32>,
}

#[derive(Debug, Clone)]
pub(super) struct Model {
    pub durations: Vec<i64>,
    pub pins: Vec<Option<i64>>,
    /// The earliest start and the latest end of each job, by its own rules and by those of the jobs before and after it.
    pub heads: Vec<i64>,
    pub deadlines: Vec<i64>,
    /// The longest chain of jobs that must follow each.
    pub tails: Vec<i64>,
    /// A sum's term is the priority × the time past the due time. For completion that time is 0.
    pub priorities: Vec<i64>,
    pub dues: Vec<i64>,
    pub objective: Objective,
    pub precedence: Precedence,
    /// Between jobs that last.
    pub conflicts: Graph,
    pub listed_conflicts: usize,
    pub resources: Vec<Resource>,
    /// For each job its resources, each with the amount or the mode.
    pub claims: Vec<Vec<(u32, i64)>>,
    pub machines: Option<usize>,
    pub eligibility: Option<Eligibility>,
    /// Some best schedule, if there is any, ends by this time.
    pub horizon: i64,
}

impl Model {
    pub fn new(jobs: &[Job], rules: &Rules, precedence: Precedence) -> Self {
        let durations = jobs.iter().map(|job| job.duration).collect_vec();
        let mut heads = jobs.iter().map(|job| job.release.max(job.start.unwrap_or(0))).collect_vec();
        let horizon = heads.iter().max().unwrap_or(&0) + durations.iter().sum::<i64>();
        let own_deadline =
            |job: &Job| job.deadline.into_iter().chain(job.start.map(|pin| pin + job.duration)).fold(NEVER, i64::min);
        let mut deadlines = jobs.iter().map(|job| own_deadline(job).max(-1)).collect_vec();
        let mut tails = vec![0; jobs.len()];
        for job in precedence.order.iter().map(|&job| job as usize) {
            for &next in &precedence.successors[job] {
                heads[next as usize] = heads[next as usize].max(heads[job] + durations[job]);
            }
        }
        for job in precedence.order.iter().rev().map(|&job| job as usize) {
            for earlier in precedence.predecessors[job].iter().map(|&earlier| earlier as usize) {
                tails[earlier] = tails[earlier].max(tails[job] + durations[job]);
                if deadlines[job] < NEVER {
                    deadlines[earlier] = deadlines[earlier].min(deadlines[job] - durations[job]);
                }
            }
        }

        let pairs =
            jobs.iter().zip(0..).flat_map(|(job, at)| job.conflicts.iter().map(move |&other| [at, other as u32]));
        let mut pairs = pairs.collect_vec();
        let mut conflicts = Graph::new(jobs.len(), &pairs);
        let listed_conflicts = conflicts.edge_count();
        if durations.contains(&0) {
            pairs.retain(|pair| pair.iter().all(|&job| durations[job as usize] > 0));
            conflicts = Graph::new(jobs.len(), &pairs);
        }
        let resources = resources(jobs, rules);
        let mut claims = vec![Vec::new(); jobs.len()];
        for (resource, number) in resources.iter().zip(0..) {
            for &(job, amount) in &resource.uses {
                claims[job as usize].push((number, amount));
            }
        }
        let due =
            |job: &Job| if rules.minimize == Objective::Tardiness { job.due.unwrap_or(NEVER).min(NEVER) } else { 0 };
        Self {
            pins: jobs.iter().map(|job| job.start).collect(),
            priorities: jobs.iter().map(|job| job.priority).collect(),
            dues: jobs.iter().map(due).collect(),
            objective: rules.minimize,
            machines: rules.machines,
            eligibility: rules
                .machines
                .filter(|_| jobs.iter().any(|job| job.machines.is_some()))
                .and_then(|all| Eligibility::new(jobs, all)),
            durations,
            heads,
            deadlines,
            tails,
            precedence,
            conflicts,
            listed_conflicts,
            resources,
            claims,
            horizon,
        }
    }

    pub fn len(&self) -> usize {
        self.durations.len()
    }

    /// What a job adds to a sum if it ends then.
    #[inline]
    pub fn term(&self, job: usize, end: i64) -> i64 {
        self.priorities[job].saturating_mul((end - self.dues[job]).max(0))
    }

    pub fn cost(&self, starts: &[i64]) -> Cost {
        let mut cost = Cost { overrun: 0, objective: 0 };
        for (job, start) in starts.iter().enumerate() {
            let end = start + self.durations[job];
            cost.overrun = cost.overrun.saturating_add((end - self.deadlines[job]).max(0));
            cost.objective = match self.objective {
                Objective::Makespan => cost.objective.max(end),
                _ => cost.objective.saturating_add(self.term(job, end)),
            };
        }
        cost
    }

    /// The jobs by their starts, which keeps each after its predecessors if the starts do.
    pub fn by_start(&self, starts: &[i64]) -> Vec<u32> {
        let mut order = self.precedence.order.clone();
        order.sort_by_key(|&job| starts[job as usize]);
        order
    }

    /// The schedule of a valid timing. Machines that are all alike are handed out here, the lowest free one first.
    pub fn schedule(&self, Timing { starts, machines: chosen }: &Timing) -> Schedule {
        let mut machines = vec![self.machines.and(Some(0)); self.len()];
        if self.eligibility.is_some() {
            machines = chosen.iter().copied().map(Some).collect();
        } else if self.machines.is_some() {
            let mut busy = BinaryHeap::new();
            let mut free = BinaryHeap::new();
            for job in self.by_start(starts).into_iter().map(|job| job as usize).filter(|&job| self.durations[job] > 0)
            {
                while let Some(&Reverse((end, machine))) = busy.peek()
                    && end <= starts[job]
                {
                    busy.pop();
                    free.push(Reverse(machine));
                }
                let Reverse(machine) = free.pop().unwrap_or(Reverse(busy.len() as u32));
                busy.push(Reverse((starts[job] + self.durations[job], machine)));
                machines[job] = Some(machine);
            }
        }
        Schedule { starts: starts.clone(), machines }
    }
}

/// The incumbent, as the algorithms offer to it.
pub(super) type Timings<'a> = View<'a, Schedule, &'a Model>;

impl Postsolve for &Model {
    type Candidate = Timing;
    type Solution = Schedule;

    fn objective(&self, timing: &Timing) -> i64 {
        self.cost(&timing.starts).objective
    }

    fn solution(&self, timing: &Timing) -> Schedule {
        self.schedule(timing)
    }
}

/// Offers a timing of a known cost, if it is valid and better than the best.
pub(super) fn offer(view: &Timings, algorithm: &'static str, timing: &Timing, cost: Cost) {
    if cost.overrun == 0 && cost.objective < view.objective() {
        view.offer(algorithm, timing);
    }
}

fn resources(jobs: &[Job], rules: &Rules) -> Vec<Resource> {
    const READS: i64 = 1;
    const HOLDS: i64 = 2;
    let lasting = || jobs.iter().zip(0u32..).filter(|(job, _)| job.duration > 0);
    let mut holders: BTreeMap<usize, Vec<(u32, i64)>> = BTreeMap::new();
    let mut readers: BTreeMap<usize, Vec<(u32, i64)>> = BTreeMap::new();
    for (job, at) in lasting() {
        for &(resource, amount) in &job.resources {
            holders.entry(resource).or_default().push((at, amount));
        }
        for &resource in job.reads.iter().sorted_unstable().dedup() {
            if holders.get(&resource).and_then(|uses| uses.last()).is_none_or(|&(last, _)| last != at) {
                readers.entry(resource).or_default().push((at, READS));
            }
        }
    }
    let mut resources = Vec::new();
    if let Some(machines) = rules.machines {
        resources.extend(Resource::counted(
            machines as i64,
            lasting().map(|(_, at)| (at, 1)).collect(),
            Source::Machines,
        ));
    }
    for (resource, mut uses) in readers {
        uses.extend(holders.get(&resource).into_iter().flatten().map(|&(job, _)| (job, HOLDS)));
        resources.extend(Resource::modal(uses, Source::Named(resource)));
    }
    for (resource, uses) in holders {
        resources.extend(Resource::counted(rules.limit(resource), uses, Source::Named(resource)));
    }
    let families = lasting().filter_map(|(job, at)| Some((at, job.family? as i64 + 1)));
    resources.extend(Resource::modal(families.collect(), Source::Families));
    resources
}
