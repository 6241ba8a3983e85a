//! An instance whose sets of jobs fit in a word, with what its exact searches share.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::hash::Hash;

use ahash::AHashMap;
use itertools::Itertools;

use crate::engines::counters;
use crate::graph::Graph;
use crate::graph::bits::members;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::view::ScheduleView;
use crate::solve::{Budget, Step};

/// The most states that a search remembers. More prunes more and takes more memory.
const MOST_STATES: usize = 900_000;

counters! {
    struct Counters { nodes }
}

pub(super) type Set = u64;

/// The jobs are numbered heaviest first, so that greedy cliques hold jobs of like weight.
pub(super) struct Small<'a> {
    pub view: &'a ScheduleView<'a>,
    pub budget: &'a Budget,
    pub jobs: Vec<Job>,
    pub neighbors: Vec<Set>,
    pub machines: usize,
    /// The number here of each of the instance's vertices.
    numbers: Vec<usize>,
    counters: RefCell<Counters>,
}

impl<'a> Small<'a> {
    pub fn new(view: &'a ScheduleView, graph: &Graph, budget: &'a Budget) -> Self {
        let jobs = view.instance.jobs();
        let order = (0..jobs.len()).sorted_by_key(|&v| Reverse((jobs[v].weight, graph.degree(v)))).collect_vec();
        let numbers = (0..jobs.len()).sorted_by_key(|&at| order[at]).collect_vec();
        Self {
            view,
            budget,
            jobs: order.iter().map(|&vertex| jobs[vertex]).collect(),
            neighbors: order.iter().map(|&v| graph.neighbors(v).map(|neighbor| 1 << numbers[neighbor]).sum()).collect(),
            machines: view.instance.machines().unwrap_or(jobs.len()),
            numbers,
            counters: RefCell::new(Counters::new("sum_multicoloring.exact")),
        }
    }

    /// The jobs that pass a test.
    pub fn select(&self, test: impl Fn(Job) -> bool) -> Set {
        self.jobs.iter().enumerate().map(|(job, &numbers)| Set::from(test(numbers)) << job).sum()
    }

    /// The cost of the jobs that are left, were all to end at `clock`.
    pub fn waited(&self, left: Set, clock: i64) -> i128 {
        members(left).map(|job| self.jobs[job].cost(clock)).sum()
    }

    /// A value for each of the instance's vertices, from one for each job here.
    pub fn by_vertex<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        self.numbers.iter().map(|&job| value(job)).collect()
    }

    /// Whether a partial schedule could beat the incumbent. It has cost `cost`; `rest` tells how much of each job in
    /// `left` remains, and from when it can run.
    pub fn is_promising(&self, cost: i128, left: Set, rest: impl Fn(usize) -> Job) -> Step<bool> {
        self.budget.spend(50 + 30 * left.count_ones() as usize)?;
        self.counters.borrow_mut().nodes += 1;
        let mut bound = cost;
        let mut uncovered = left;
        while uncovered != 0 {
            let mut clique = 0;
            let mut open = uncovered;
            while let Some(job) = members(open).next() {
                clique |= 1 << job;
                open &= self.neighbors[job];
            }
            bound += machine_bound(clique, 1, &rest);
            uncovered ^= clique;
        }
        let objective = self.view.objective().into();
        let crowded = left.count_ones() as usize > self.machines;
        Ok(bound < objective && !(crowded && cost + machine_bound(left, self.machines as i128, &rest) >= objective))
    }

    /// Visits the independent subsets of `candidates` that fill the machines or cannot be enlarged.
    pub fn maximal_sets(&self, candidates: Set, visit: &mut dyn FnMut(Set) -> Step) -> Step {
        self.enlarge(0, candidates, 0, visit)
    }

    /// The enumeration of Bron and Kerbosch (1973). `passed` could join `chosen` too, but were dealt with before.
    fn enlarge(&self, chosen: Set, mut open: Set, mut passed: Set, visit: &mut dyn FnMut(Set) -> Step) -> Step {
        self.budget.spend(20)?;
        let room = self.machines - chosen.count_ones() as usize;
        if room == 0 || open | passed == 0 {
            return visit(chosen);
        }
        // A maximal set holds the pivot or one of its neighbours. One that stops at the machines need not.
        let near = |pivot: usize| open & (self.neighbors[pivot] | 1 << pivot);
        let fewest = || members(open | passed).map(near).min_by_key(|branches| branches.count_ones());
        let branches = if room > open.count_ones() as usize { fewest().unwrap_or(0) } else { open };
        for job in members(branches) {
            open ^= 1 << job;
            self.enlarge(chosen | 1 << job, open & !self.neighbors[job], passed & !self.neighbors[job], visit)?;
            passed |= 1 << job;
        }
        Ok(())
    }
}

/// A lower bound on the cost of a set on some machines: that of `bounds::machines` from the set's first release, as a
/// sum over pairs, which needs no sorting.
fn machine_bound(set: Set, machines: i128, rest: impl Fn(usize) -> Job) -> i128 {
    let first_release = members(set).map(|job| rest(job).release).min().unwrap_or(0);
    let [mut unhindered, mut waiting, mut running, mut delays] = [0; 4];
    for (job, earlier) in members(set).map(|job| (rest(job), set & ((1 << job) - 1))) {
        unhindered += job.least_cost();
        waiting += job.cost(first_release);
        running += job.cost(job.weight);
        delays += members(earlier).map(&rest).map(|b| job.cost(b.weight).min(b.cost(job.weight))).sum::<i128>();
    }
    let busy = if machines == 1 { delays + running } else { (2 * delays + (machines + 1) * running) / (2 * machines) };
    unhindered.max(waiting + busy)
}

/// The least cost at which each state was reached, which dominates any dearer way there.
pub(super) struct Dominance<K>(AHashMap<K, i128>);

impl<K: Hash + Eq> Dominance<K> {
    pub fn new() -> Self {
        Self(AHashMap::new())
    }

    /// Whether this is the cheapest way to the state so far.
    pub fn improves(&mut self, state: K, cost: i128) -> bool {
        let improves = self.0.get(&state).is_none_or(|&known| cost < known);
        if improves && self.0.len() < MOST_STATES {
            self.0.insert(state, cost);
        }
        improves
    }
}
