//! Moves a job just ahead of a neighbour in the order of jobs, or just behind it, and propagates the change.
//!
//! The jobs are ranked by start, or with preemption by end, and each holds the earliest time that its neighbours of
//! lower rank leave free. A move changes one rank. Then, in order of rank, the jobs that are now overlapped or were
//! waiting for a job that has left take their new earliest time. So one move can shift or swap whole groups of jobs,
//! yet costs only as much as it changes. It ignores the machines.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use itertools::Itertools;

use super::activity_list::order_of;
use super::annealer::{Annealer, Best};
use super::slots::{Cells, Slots};
use crate::engines::annealing::{self, Temperature, Trial};
use crate::engines::params;
use crate::graph::{Graph, Stretches};
use crate::problems::amounts::gcd;
use crate::problems::sum_multicoloring::rules::{Job, PRIORITIES, RELEASES};
use crate::problems::sum_multicoloring::schedule::{extent, unbroken};
use crate::problems::sum_multicoloring::timeline::earliest;
use crate::problems::sum_multicoloring::{Instance, Schedule, Segments, batches, greedy};
use crate::solve::{Budget, Random};

params! {
    struct Params in "sum_multicoloring.insertion" {
        /// A move is given up once it is this many mean jobs' costs past what would be accepted. It seldom recovers.
        cutoff: f64 = 4.0,
        /// Up to this many jobs may shift before that is judged, since a swap costs before it pays.
        free_shifts: usize = 4,
        /// The chance that a move takes the nearer in time of two neighbours.
        nearer_chance: f64 = 0.75,
    }
}

/// A move is given up after this much work, since it cannot pause.
const MOST_WORK: usize = 1 << 22;
/// Bits are used if the schedule could grow by this factor and still fit.
const HEADROOM: f64 = 1.15;

/// The time, a random tie-break, and the vertex, from the highest bits down.
type Rank = u128;
/// Tie-breaks are even, which leaves a rank just before and just after each.
const NEXT_TIE: Rank = 1 << 32;

fn vertex_of(rank: Rank) -> usize {
    rank as u32 as usize
}

/// An annealer that starts from `start`, on the fastest form that holds it.
///
/// Without preemption `compact` first books every job anew, which takes time but lets `start` be preemptive.
pub(super) fn annealer<'a>(
    instance: &'a Instance,
    graph: &'a Graph,
    start: &Schedule,
    preemptive: bool,
    compact: bool,
) -> Box<dyn Annealer + 'a> {
    let mut segments = start.segments.clone();
    if compact && !preemptive {
        segments = compacted(instance, graph, start);
    }
    let times = segments.iter().flatten().flat_map(|run| [run.start, run.end]);
    let grain = times.chain(instance.jobs().iter().map(|job| job.release)).fold(0, gcd).max(1);
    // With preemption a coarser grain would rule out cuts, but those between its multiples seldom matter.
    let units = HEADROOM * (segments.iter().map(|runs| extent(runs).end).max().unwrap_or(0) / grain) as f64;
    let setting = Setting { instance, graph, preemptive, grain };
    match units as i64 {
        units if units < Cells::<2>::UNITS => Box::new(Insertion::<Cells<2>>::new(setting, &segments)),
        units if units < Cells::<4>::UNITS => Box::new(Insertion::<Cells<4>>::new(setting, &segments)),
        units if units < Cells::<8>::UNITS => Box::new(Insertion::<Cells<8>>::new(setting, &segments)),
        _ => Box::new(Insertion::<Segments>::new(Setting { grain: 1, ..setting }, &segments)),
    }
}

fn compacted(instance: &Instance, graph: &Graph, start: &Schedule) -> Vec<Segments> {
    let mut segments = vec![Segments::new(); graph.len()];
    let mut around = Stretches::default();
    for vertex in (0..graph.len()).sorted_by_key(|&vertex| start.end(vertex) - instance.weight(vertex)) {
        let job = instance.jobs()[vertex];
        around.assign(graph.neighbors(vertex).flat_map(|neighbor| &segments[neighbor]).cloned());
        segments[vertex] = earliest(&mut [around.busy()], job.release, job.weight, false).0;
    }
    segments
}

#[derive(Clone, Copy)]
struct Setting<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    preemptive: bool,
    /// The annealer's unit of time, which divides every time in the instance and in its first schedule.
    grain: i64,
}

struct Insertion<'a, S> {
    setting: Setting<'a>,
    /// Times, and so costs, are in grains.
    jobs: Vec<Job>,
    slots: Vec<S>,
    extents: Vec<Range<i64>>,
    ranks: Vec<Rank>,
    cost: i128,
    best: Best<S>,
    cutoff: f64,
    /// The jobs that the propagation has yet to reach, and for each job the last move that put it there.
    queue: BinaryHeap<Reverse<Rank>>,
    queued_in: Vec<u64>,
    moves: u64,
    /// What the move at hand has overwritten.
    undo: Vec<(usize, S, Range<i64>)>,
    ahead: Vec<u32>,
    scratch: Stretches,
}

impl<'a, S: Slots> Insertion<'a, S> {
    fn new(setting: Setting<'a>, start: &[Segments]) -> Self {
        let grain = setting.grain;
        let coarse = |job: &Job| Job { weight: job.weight / grain, release: job.release / grain, ..*job };
        let jobs = setting.instance.jobs().iter().map(coarse).collect_vec();
        let in_grains = |runs: &Segments| runs.iter().map(|run| run.start / grain..run.end / grain).collect();
        let (slots, extents): (Vec<S>, Vec<_>) =
            start.iter().map(in_grains).map(|runs: Segments| (S::of(&runs), extent(&runs))).unzip();
        let cost = jobs.iter().zip(&extents).map(|(job, extent)| job.cost(extent.end)).sum();
        let mean_cost = jobs.iter().map(|job| job.cost(job.weight) as f64).sum::<f64>() / jobs.len() as f64;
        let mut insertion = Self {
            setting,
            best: Best::new(&slots, cost),
            cutoff: Params::get().cutoff * mean_cost,
            ranks: vec![0; jobs.len()],
            queued_in: vec![0; jobs.len()],
            ahead: vec![0; jobs.len()],
            jobs,
            slots,
            extents,
            cost,
            queue: BinaryHeap::new(),
            moves: 0,
            undo: Vec::new(),
            scratch: Stretches::default(),
        };
        for vertex in 0..start.len() {
            insertion.rerank(vertex, 0);
        }
        insertion
    }

    fn rerank(&mut self, vertex: usize, tie: u64) {
        let time = if self.setting.preemptive { self.extents[vertex].end } else { self.extents[vertex].start };
        self.ranks[vertex] = ((time as Rank) << 64) + (2 + 2 * Rank::from(tie >> 34)) * NEXT_TIE + vertex as Rank;
    }

    fn enqueue(&mut self, vertex: usize) {
        if std::mem::replace(&mut self.queued_in[vertex], self.moves) != self.moves {
            self.queue.push(Reverse(self.ranks[vertex]));
        }
    }

    /// Ranks `vertex` just past `other`, and queues the jobs whose order that changes.
    fn reinsert(&mut self, vertex: usize, other: usize) {
        let old = self.ranks[vertex];
        let beside = self.ranks[other] - other as Rank + vertex as Rank;
        let new = if old < self.ranks[other] { beside + NEXT_TIE } else { beside - NEXT_TIE };
        self.ranks[vertex] = new;
        self.moves += 1;
        self.queue.clear();
        self.enqueue(vertex);
        if old < new {
            for neighbor in self.setting.graph.neighbors(vertex) {
                if (old..new).contains(&self.ranks[neighbor]) {
                    self.enqueue(neighbor);
                }
            }
        }
    }

    /// Empties the queue and returns the change in cost, or gives up past `limit`.
    fn propagate(&mut self, limit: f64, work: &mut usize) -> Option<i128> {
        let free_shifts = Params::get().free_shifts;
        let mut change = 0;
        while let Some(Reverse(rank)) = self.queue.pop() {
            let vertex = vertex_of(rank);
            let job = self.jobs[vertex];
            if job.weight == 0 {
                continue;
            }
            let neighbors = self.setting.graph.adjacent(vertex);
            let mut count = 0;
            for &neighbor in neighbors {
                self.ahead[count] = neighbor;
                count += usize::from(self.ranks[neighbor as usize] < rank);
            }
            let taken = self.ahead[..count].iter().map(|&neighbor| &self.slots[neighbor as usize]);
            let (slots, new, fitting) = S::earliest(taken, job, self.setting.preemptive, &mut self.scratch)?;
            *work += 60 + 2 * neighbors.len() + fitting;
            if slots == self.slots[vertex] {
                continue;
            }
            let old = std::mem::replace(&mut self.extents[vertex], new.clone());
            self.undo.push((vertex, std::mem::replace(&mut self.slots[vertex], slots), old.clone()));
            change += job.cost(new.end - old.end);
            if self.undo.len() > free_shifts && change > limit as i128 || *work > MOST_WORK {
                return None;
            }
            *work += 2 * neighbors.len();
            for neighbor in neighbors.iter().map(|&neighbor| neighbor as usize) {
                let Range { start, end } = self.extents[neighbor];
                let overlapped = (start < new.end) & (end > new.start);
                let waited = (start <= old.end) & (end > old.start);
                if (overlapped | waited) & (self.ranks[neighbor] > rank) {
                    self.enqueue(neighbor);
                }
            }
        }
        Some(change)
    }
}

impl<S: Slots> annealing::Model for Insertion<'_, S> {
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial {
        let vertex = random.below(self.jobs.len());
        let neighbors = self.setting.graph.adjacent(vertex);
        let mut work = 100;
        if neighbors.is_empty() {
            return Trial { accepted: false, work };
        }
        let distance = |other: usize| self.extents[other].start.abs_diff(self.extents[vertex].start);
        let [first, second] = [(); 2].map(|_| random.pick(neighbors) as usize);
        let other = if random.chance(Params::get().nearer_chance) && distance(second) < distance(first) {
            second
        } else {
            first
        };

        let old_rank = self.ranks[vertex];
        let threshold = temperature.threshold(random) / self.setting.grain as f64;
        self.reinsert(vertex, other);
        let change = self.propagate(threshold + self.cutoff, &mut work).filter(|&change| change <= threshold as i128);
        self.ranks[vertex] = old_rank;
        if let Some(change) = change {
            self.cost += change;
            self.best.update(self.undo.iter().map(|&(moved, ..)| moved), &self.slots, self.cost);
            self.rerank(vertex, random.bits());
            while let Some((moved, ..)) = self.undo.pop() {
                self.rerank(moved, random.bits());
            }
        }
        for (moved, slots, extent) in self.undo.drain(..) {
            self.slots[moved] = slots;
            self.extents[moved] = extent;
        }
        Trial { accepted: change.is_some(), work }
    }

    fn is_consistent(&self) -> bool {
        self.cost == self.jobs.iter().zip(&self.extents).map(|(job, extent)| job.cost(extent.end)).sum()
    }
}

impl<S: Slots> Annealer for Insertion<'_, S> {
    fn best_cost(&self) -> i128 {
        self.best.cost * i128::from(self.setting.grain)
    }

    fn best(&self) -> Schedule {
        let Setting { instance, grain, .. } = self.setting;
        let segments = |(slots, job): (&S, &Job)| match job.weight {
            0 => unbroken(job.release, 0),
            _ => slots.segments().into_iter().map(|run| run.start * grain..run.end * grain).collect(),
        };
        let best = Schedule::unbatched(self.best.values.iter().zip(instance.jobs()).map(segments).collect());
        if instance.has_only(&[RELEASES, PRIORITIES]) {
            return batches::from_segments(instance, best.segments);
        }
        greedy::in_order(instance, &order_of(instance, &best), &Budget::unlimited().slice(0)).schedule
    }
}
