//! A schedule under construction, which knows the earliest free time for any job.

use std::ops::Range;

use smallvec::SmallVec;

use super::machines::Machines;
use crate::engines::params;
use crate::graph::{Access, Conflicts, Ledgers, Stretches};
use crate::problems::sum_multicoloring::schedule::extent;
use crate::problems::sum_multicoloring::timeline::earliest;
use crate::problems::sum_multicoloring::{Instance, Segments};
use crate::solve::Budget;

params! {
    struct Params in "sum_multicoloring.greedy" {
        /// How far back a calendar that is behind looks, in weights of the job at hand. Further finds more gaps.
        look_back: i64 = 12,
    }
}

/// The work that a calendar may do whatever the budget says, as a constant and for each entry of the conflicts.
const FREE_WORK: usize = 1 << 22;
const FREE_WORK_PER_ENTRY: usize = 32;
/// The most interruptions and stretches on shared timelines that a calendar holds, which bounds its memory.
const MOST_STRETCHES: usize = 1 << 23;

/// Looking for gaps among resources, spans and machines can take quadratic time, so a calendar has three paces.
/// While it is behind the pace that its budget allows, it looks only for recent gaps. Once it is out of budget or
/// memory it *hurries*: it looks for none, and interrupts no job. Listed edges always get a full search.
pub(super) struct Calendar<'a> {
    conflicts: &'a Conflicts,
    budget: Budget,
    /// Empty for a job that is not booked yet.
    segments: Vec<Segments>,
    ledgers: Ledgers<'a>,
    shared: Vec<Stretches>,
    machines: Option<Machines>,
    /// When the listed neighbours of the job at hand run.
    neighbors_busy: Stretches,
    stretches: usize,
    /// The work that each job may take on average, and by how much the jobs so far have stayed below that.
    pace: i64,
    lead: i64,
    thorough: bool,
    hurried: bool,
}

impl<'a> Calendar<'a> {
    pub fn new(instance: &'a Instance, budget: &Budget) -> Self {
        let conflicts = instance.conflicts();
        let ledgers = Ledgers::new(conflicts);
        Self {
            conflicts,
            budget: budget.assured(FREE_WORK + FREE_WORK_PER_ENTRY * conflicts.size()),
            segments: vec![Segments::new(); instance.len()],
            shared: vec![Stretches::default(); ledgers.count()],
            ledgers,
            machines: instance.machines().map(Machines::new),
            neighbors_busy: Stretches::default(),
            stretches: 0,
            pace: (budget.work_left() / 2 / (instance.len() as u64 + 1)).min(u32::MAX.into()) as i64,
            lead: FREE_WORK as i64,
            thorough: true,
            hurried: false,
        }
    }

    /// Whether every job so far got the earliest free time.
    pub fn is_thorough(&self) -> bool {
        self.thorough && !self.hurried
    }

    pub fn into_segments(self) -> Vec<Segments> {
        self.segments
    }

    /// Books the earliest free time from `from` on, and returns its end.
    pub fn book_earliest(&mut self, vertex: usize, from: i64, weight: i64, preemptive: bool) -> i64 {
        self.gather_neighbors(vertex);
        self.lead = self.lead.saturating_add(self.pace);
        let recent =
            if self.lead < 0 { self.free_from(vertex) - weight.saturating_mul(Params::get().look_back) } else { 0 };
        self.thorough &= recent <= from;
        let segments = self.find(vertex, if weight > 0 { from.max(recent) } else { from }, weight, preemptive);
        let end = extent(&segments).end;
        self.book(vertex, segments);
        end
    }

    /// Books exactly these segments, if they are free.
    pub fn book_if_free(&mut self, vertex: usize, segments: &[Range<i64>]) -> bool {
        self.gather_neighbors(vertex);
        let free = segments.iter().all(|run| self.find(vertex, run.start, run.end - run.start, false)[0] == *run);
        if free {
            self.book(vertex, segments.iter().cloned().collect());
        }
        free
    }

    fn gather_neighbors(&mut self, vertex: usize) {
        let neighbors = self.conflicts.listed().neighbors(vertex);
        let work = 4 * neighbors.len()
            + self.neighbors_busy.assign(neighbors.flat_map(|neighbor| &self.segments[neighbor]).cloned());
        self.spend(work);
    }

    /// The time from which resources, spans and machines leave a job free for good.
    fn free_from(&self, vertex: usize) -> i64 {
        let mut time = self.machines.as_ref().map_or(0, Machines::free_from);
        self.ledgers.visit(vertex, Access::Read, |ledger| time = time.max(self.shared[ledger].end()));
        time
    }

    fn find(&mut self, vertex: usize, mut from: i64, weight: i64, preemptive: bool) -> Segments {
        let mut timelines: SmallVec<[&[Range<i64>]; 32]> = SmallVec::from_elem(self.neighbors_busy.busy(), 1);
        if !self.hurried {
            self.ledgers.visit(vertex, Access::Read, |ledger| timelines.push(self.shared[ledger].busy()));
            timelines.extend(self.machines.as_ref().map(|machines| machines.full().busy()));
            timelines.retain(|busy| !busy.is_empty());
        } else if weight > 0 {
            from = from.max(self.free_from(vertex));
        }
        let (segments, work) = earliest(&mut timelines, from, weight, preemptive && !self.hurried);
        let misses = 30 * timelines.len();
        drop(timelines);
        self.spend(20 + misses + work);
        segments
    }

    fn book(&mut self, vertex: usize, segments: Segments) {
        let mut work = 0;
        let mut copies = 1;
        if !extent(&segments).is_empty() {
            let end = extent(&segments).end;
            self.ledgers.visit(vertex, Access::Write, |ledger| {
                if self.hurried {
                    return self.shared[ledger].close_until(end);
                }
                for run in &segments {
                    work += self.shared[ledger].add(run.clone());
                }
                copies += 1;
            });
            if let Some(machines) = &mut self.machines {
                machines.note_end(end);
                if !self.hurried {
                    for run in &segments {
                        work += machines.take(run.clone());
                    }
                }
            }
        }
        self.stretches += copies * segments.len() - 1;
        self.segments[vertex] = segments;
        self.spend(work);
    }

    fn spend(&mut self, work: usize) {
        self.lead -= work as i64;
        self.hurried |= self.budget.spend(work).is_err() || self.stretches > MOST_STRETCHES;
    }
}
