//! The disjunctive graph of a job shop (Roy and Sussmann 1964): the order of the jobs on each lock, with the longest paths
//! to and from every job. Time has two *sides*, 0 for before and 1 for after, and one rule serves both.

use std::ops::RangeInclusive;

use crate::graph::Lists;
use crate::scheduling::job_scheduling::model::Model;
use crate::solve::Random;

/// Takes the job at one position of a lock's sequence to another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub lock: usize,
    pub from: usize,
    pub to: usize,
}

impl Move {
    /// The side towards which the job moves.
    fn side(self) -> usize {
        usize::from(self.to > self.from)
    }

    fn span(self) -> RangeInclusive<usize> {
        self.from.min(self.to)..=self.from.max(self.to)
    }

    /// The positions of the jobs that it passes.
    pub fn passed(self) -> RangeInclusive<usize> {
        if self.to > self.from { self.from + 1..=self.to } else { self.to..=self.from - 1 }
    }

    fn rearrange(self, span: &mut [u32]) {
        if self.to > self.from { span.rotate_left(1) } else { span.rotate_right(1) }
    }
}

pub(super) struct ShopGraph<'a> {
    model: &'a Model,
    links: [&'a Lists; 2],
    pub sequences: Vec<Vec<u32>>,
    positions: Vec<u32>,
    /// On each side, the neighbour on its lock. A job with none has the number after all jobs, whose reach is 0.
    neighbours: [Vec<u32>; 2],
    /// On each side, the longest path that ends with the job: its earliest end, and the time from its start to the end.
    reaches: [Vec<i64>; 2],
    /// A topological order, and each job's place in it.
    order: Vec<u32>,
    ranks: Vec<u32>,
    pub makespan: i64,
    is_dragged: Vec<bool>,
    jobs: Vec<u32>,
    heads: Vec<i64>,
}

impl<'a> ShopGraph<'a> {
    /// The jobs take each lock in this topological order.
    pub fn new(model: &'a Model, order: Vec<u32>) -> Self {
        let count = model.len();
        let mut graph = Self {
            model,
            links: [&model.precedence.predecessors, &model.precedence.successors],
            sequences: vec![Vec::new(); model.resources.len()],
            positions: vec![0; count],
            neighbours: [vec![count as u32; count], vec![count as u32; count]],
            reaches: [vec![0; count + 1], vec![0; count + 1]],
            order,
            ranks: vec![0; count],
            makespan: 0,
            is_dragged: vec![false; count + 1],
            jobs: Vec::new(),
            heads: Vec::new(),
        };
        for (&job, rank) in graph.order.iter().zip(0..) {
            graph.ranks[job as usize] = rank;
            if let Some(&(lock, _)) = model.claims[job as usize].first() {
                graph.sequences[lock as usize].push(job);
            }
        }
        for lock in 0..graph.sequences.len() {
            graph.relink(lock, 0..=graph.sequences[lock].len() - 1);
        }
        graph.measure(0, count - 1);
        graph
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    pub fn starts(&self) -> Vec<i64> {
        self.model.durations.iter().zip(&self.reaches[0]).map(|(duration, end)| end - duration).collect()
    }

    /// The longest path to a job from one side, by its release and its `after` alone.
    #[inline]
    fn off_the_lock(&self, side: usize, job: usize) -> i64 {
        let own = if side == 0 { self.model.heads[job] } else { 0 };
        self.links[side][job].iter().fold(own, |longest, &other| longest.max(self.reaches[side][other as usize]))
    }

    #[inline]
    fn measure_one(&mut self, side: usize, job: usize) {
        let on_the_lock = self.reaches[side][self.neighbours[side][job] as usize];
        self.reaches[side][job] = self.off_the_lock(side, job).max(on_the_lock) + self.model.durations[job];
    }

    /// Measures the paths anew after a change between two ranks.
    fn measure(&mut self, first: usize, last: usize) {
        for rank in first..self.order.len() {
            self.measure_one(0, self.order[rank] as usize);
        }
        for rank in (0..=last).rev() {
            self.measure_one(1, self.order[rank] as usize);
        }
        self.makespan = self.reaches[0].iter().copied().max().unwrap_or(0);
    }

    fn relink(&mut self, lock: usize, span: RangeInclusive<usize>) {
        let sequence = &self.sequences[lock];
        let none = self.order.len() as u32;
        for at in span.start().saturating_sub(1)..sequence.len().min(span.end() + 2) {
            let job = sequence[at] as usize;
            self.positions[job] = at as u32;
            self.neighbours[0][job] = at.checked_sub(1).map_or(none, |before| sequence[before]);
            self.neighbours[1][job] = sequence.get(at + 1).copied().unwrap_or(none);
        }
    }

    /// Lists the *blocks* of a random critical path: its runs of two jobs or more on one lock.
    pub fn critical_blocks(&self, random: &mut Random, blocks: &mut Vec<(usize, RangeInclusive<usize>)>) {
        blocks.clear();
        let ends = &self.reaches[0];
        let turn = random.below(self.order.len());
        let mut next = (turn..self.order.len()).chain(0..turn).find(|&job| ends[job] == self.makespan);
        while let Some(last) = next {
            let mut first = last;
            loop {
                let start = ends[first] - self.model.durations[first];
                let before = self.neighbours[0][first] as usize;
                next = self.links[0][first].iter().map(|&other| other as usize).find(|&other| ends[other] == start);
                if before == self.order.len() || ends[before] < start || next.is_some() && random.chance(0.5) {
                    break;
                }
                first = before;
            }
            if first != last {
                let span = self.positions[first] as usize..=self.positions[last] as usize;
                blocks.push((self.model.claims[last][0].0 as usize, span));
            }
        }
    }

    /// Whether a move surely closes no cycle (Balas and Vazacopoulos 1998).
    pub fn allows(&self, change: Move) -> bool {
        let side = change.side();
        let [job, farthest] = [change.from, change.to].map(|at| self.sequences[change.lock][at] as usize);
        let reach = &self.reaches[side];
        let cannot_lead_there =
            |other: usize| other != farthest && reach[other] - self.model.durations[other] < reach[farthest];
        self.links[side][job].iter().all(|&other| cannot_lead_there(other as usize))
    }

    /// The longest path through the jobs that a move rearranges, as far as the present paths to them tell.
    pub fn estimate(&mut self, change: Move) -> i64 {
        let mut jobs = std::mem::take(&mut self.jobs);
        jobs.clear();
        jobs.extend_from_slice(&self.sequences[change.lock][change.span()]);
        let mut head = self.reaches[0][self.neighbours[0][jobs[0] as usize] as usize];
        let mut tail = self.reaches[1][self.neighbours[1][jobs[jobs.len() - 1] as usize] as usize];
        change.rearrange(&mut jobs);
        self.heads.clear();
        for job in jobs.iter().map(|&job| job as usize) {
            head = head.max(self.off_the_lock(0, job));
            self.heads.push(head);
            head += self.model.durations[job];
        }
        let mut longest = 0;
        for (job, head) in jobs.iter().map(|&job| job as usize).zip(&self.heads).rev() {
            tail = tail.max(self.off_the_lock(1, job)) + self.model.durations[job];
            longest = longest.max(head + tail);
        }
        self.jobs = jobs;
        longest
    }

    /// Makes a move that is allowed.
    pub fn apply(&mut self, change: Move) {
        let side = change.side();
        let [job, farthest] = [change.from, change.to].map(|at| self.sequences[change.lock][at] as usize);
        change.rearrange(&mut self.sequences[change.lock][change.span()]);
        self.relink(change.lock, change.span());

        // In the topological order the job passes the farthest one, and drags along all that depend on it.
        let [first, last] = [self.ranks[job].min(self.ranks[farthest]), self.ranks[job].max(self.ranks[farthest])];
        let stretch = &mut self.order[first as usize..=last as usize];
        if side == 0 {
            stretch.reverse();
        }
        self.jobs.clear();
        let mut kept = 0;
        for at in 0..stretch.len() {
            let other = stretch[at] as usize;
            let mut behind = self.links[1 - side][other].iter().chain([&self.neighbours[1 - side][other]]);
            if other == job || behind.any(|&behind| self.is_dragged[behind as usize]) {
                self.is_dragged[other] = true;
                self.jobs.push(other as u32);
            } else {
                stretch[kept] = other as u32;
                kept += 1;
            }
        }
        stretch[kept..].copy_from_slice(&self.jobs);
        if side == 0 {
            stretch.reverse();
        }
        for (&other, rank) in stretch.iter().zip(first..) {
            self.ranks[other as usize] = rank;
            self.is_dragged[other as usize] = false;
        }
        self.measure(first as usize, last as usize);
    }
}
