//! Moves a job ahead of a neighbour, or behind it, and lets the change ripple forward in time.
//!
//! The jobs are ranked by start, or with preemption by end, and each holds the earliest time that its neighbours of
//! lower rank leave free. A move changes one rank. Then, in order of rank, the jobs that are now overlapped or were
//! waiting for a job that has left take their new earliest time. So one move can shift or swap whole groups of jobs,
//! yet costs only as much as it changes. It ignores the machines.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use itertools::Itertools;

use super::annealer::{Annealer, Record, Weather};
use super::slots::{Cells, Slots};
use crate::graph::{Graph, Stretches};
use crate::problems::amounts::gcd;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::schedule::{extent, unbroken};
use crate::problems::sum_multicoloring::timeline::earliest;
use crate::problems::sum_multicoloring::{Instance, Schedule, Segments, greedy};
use crate::solve::{Budget, Random};

/// A ripple is given up once it is this many mean jobs' costs past what would be accepted. It seldom recovers.
const HOPELESS: f64 = 4.0;
/// Up to this many jobs may move before that is judged, since a swap costs before it pays.
const SHORT_RIPPLE: usize = 4;
/// A ripple is also given up after this much work.
const MOST_WORK: usize = 1 << 22;
/// The chance that a move takes the nearer in time of two neighbours.
const NEARNESS: f64 = 0.75;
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
        units if units < Cells::<2>::UNITS => Box::new(Push::<Cells<2>>::new(setting, &segments)),
        units if units < Cells::<4>::UNITS => Box::new(Push::<Cells<4>>::new(setting, &segments)),
        units if units < Cells::<8>::UNITS => Box::new(Push::<Cells<8>>::new(setting, &segments)),
        _ => Box::new(Push::<Segments>::new(Setting { grain: 1, ..setting }, &segments)),
    }
}

fn compacted(instance: &Instance, graph: &Graph, start: &Schedule) -> Vec<Segments> {
    let (mut segments, mut around) = (vec![Segments::new(); graph.len()], Stretches::default());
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

struct Push<'a, S> {
    setting: Setting<'a>,
    /// Times, and so costs, are in grains.
    jobs: Vec<Job>,
    slots: Vec<S>,
    extents: Vec<Range<i64>>,
    ranks: Vec<Rank>,
    cost: i128,
    record: Record<S>,
    hopeless: f64,
    /// The jobs that the ripple has yet to reach, and for each job the last move that put it there.
    ripple: BinaryHeap<Reverse<Rank>>,
    queued_in: Vec<u64>,
    moves: u64,
    /// What the move at hand has overwritten.
    undo: Vec<(usize, S, Range<i64>)>,
    ahead: Vec<u32>,
    scratch: Stretches,
}

impl<'a, S: Slots> Push<'a, S> {
    fn new(setting: Setting<'a>, start: &[Segments]) -> Self {
        let grain = setting.grain;
        let coarse = |job: &Job| Job { weight: job.weight / grain, release: job.release / grain, ..*job };
        let jobs = setting.instance.jobs().iter().map(coarse).collect_vec();
        let in_grains = |runs: &Segments| runs.iter().map(|run| run.start / grain..run.end / grain).collect();
        let (slots, extents): (Vec<S>, Vec<_>) =
            start.iter().map(in_grains).map(|runs: Segments| (S::of(&runs), extent(&runs))).unzip();
        let cost = jobs.iter().zip(&extents).map(|(job, extent)| job.cost(extent.end)).sum();
        let mean_cost = jobs.iter().map(|job| job.cost(job.weight) as f64).sum::<f64>() / jobs.len() as f64;
        let mut push = Self {
            setting,
            record: Record::new(&slots, cost),
            hopeless: HOPELESS * mean_cost,
            ranks: vec![0; jobs.len()],
            queued_in: vec![0; jobs.len()],
            ahead: vec![0; jobs.len()],
            jobs,
            slots,
            extents,
            cost,
            ripple: BinaryHeap::new(),
            moves: 0,
            undo: Vec::new(),
            scratch: Stretches::default(),
        };
        (0..push.jobs.len()).for_each(|vertex| push.rerank(vertex, 0));
        push
    }

    fn rerank(&mut self, vertex: usize, tie: u64) {
        let time = if self.setting.preemptive { self.extents[vertex].end } else { self.extents[vertex].start };
        self.ranks[vertex] = ((time as Rank) << 64) + (2 + 2 * Rank::from(tie >> 34)) * NEXT_TIE + vertex as Rank;
    }

    fn enqueue(&mut self, vertex: usize) {
        if std::mem::replace(&mut self.queued_in[vertex], self.moves) != self.moves {
            self.ripple.push(Reverse(self.ranks[vertex]));
        }
    }

    /// Ranks `vertex` just past `other`, and starts the ripple with the jobs whose order that changes.
    fn overtake(&mut self, vertex: usize, other: usize) {
        let (old, beside) = (self.ranks[vertex], self.ranks[other] - other as Rank + vertex as Rank);
        let new = if old < self.ranks[other] { beside + NEXT_TIE } else { beside - NEXT_TIE };
        self.ranks[vertex] = new;
        self.moves += 1;
        self.ripple.clear();
        self.enqueue(vertex);
        if old < new {
            for neighbor in self.setting.graph.neighbors(vertex) {
                if (old..new).contains(&self.ranks[neighbor]) {
                    self.enqueue(neighbor);
                }
            }
        }
    }

    /// Runs the ripple to its end and returns the change in cost, or gives up past `limit`.
    fn ripple(&mut self, limit: f64, work: &mut usize) -> Option<i128> {
        let mut change = 0;
        while let Some(Reverse(rank)) = self.ripple.pop() {
            let (vertex, job) = (vertex_of(rank), self.jobs[vertex_of(rank)]);
            if job.weight == 0 {
                continue;
            }
            let (neighbors, mut count) = (self.setting.graph.adjacent(vertex), 0);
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
            if self.undo.len() > SHORT_RIPPLE && change > limit as i128 || *work > MOST_WORK {
                return None;
            }
            *work += 2 * neighbors.len();
            for neighbor in neighbors.iter().map(|&neighbor| neighbor as usize) {
                let Range { start, end } = self.extents[neighbor];
                let (overlapped, waited) =
                    ((start < new.end) & (end > new.start), (start <= old.end) & (end > old.start));
                if (overlapped | waited) & (self.ranks[neighbor] > rank) {
                    self.enqueue(neighbor);
                }
            }
        }
        Some(change)
    }
}

impl<S: Slots> Annealer for Push<'_, S> {
    fn step(&mut self, weather: Weather, random: &mut Random) -> usize {
        let vertex = random.below(self.jobs.len());
        let (neighbors, mut work) = (self.setting.graph.adjacent(vertex), 100);
        if neighbors.is_empty() {
            return work;
        }
        let distance = |other: usize| self.extents[other].start.abs_diff(self.extents[vertex].start);
        let [first, second] = [(); 2].map(|_| random.pick(neighbors) as usize);
        let other = if random.chance(NEARNESS) && distance(second) < distance(first) { second } else { first };

        let (old_rank, tolerance) = (self.ranks[vertex], weather.tolerance(random) / self.setting.grain as f64);
        self.overtake(vertex, other);
        let change = self.ripple(tolerance + self.hopeless, &mut work);
        self.ranks[vertex] = old_rank;
        if let Some(change) = change.filter(|&change| change <= tolerance as i128) {
            self.cost += change;
            self.record.update(self.undo.iter().map(|&(moved, ..)| moved), &self.slots, self.cost);
            self.rerank(vertex, random.bits());
            while let Some((moved, ..)) = self.undo.pop() {
                self.rerank(moved, random.bits());
            }
        }
        for (moved, slots, extent) in self.undo.drain(..) {
            (self.slots[moved], self.extents[moved]) = (slots, extent);
        }
        work
    }

    fn best_cost(&self) -> i128 {
        self.record.cost * i128::from(self.setting.grain)
    }

    fn best(&self) -> Schedule {
        let Setting { instance, grain, .. } = self.setting;
        let segments = |(slots, job): (&S, &Job)| match job.weight {
            0 => unbroken(job.release, 0),
            _ => slots.segments().into_iter().map(|run| run.start * grain..run.end * grain).collect(),
        };
        let best = Schedule::unbatched(self.record.values.iter().zip(instance.jobs()).map(segments).collect());
        if instance.machines().is_none() {
            return instance.schedule(best.segments);
        }
        greedy::in_order(instance, &super::reorder::order_of(instance, &best), &Budget::unlimited().slice(0)).schedule
    }
}
