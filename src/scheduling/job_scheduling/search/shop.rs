//! For the makespan of a job shop: tabu search on the critical path, in the neighbourhood N7 (Zhang, Li, Guan and Rao
//! 2007). A job inside a block moves to either end of it, or an end moves inside. Undoing the order of a pair that a move
//! has just reversed is tabu (Dell'Amico and Trubian 1993).

use std::ops::{Range, RangeInclusive};

use super::shop_graph::{Move, ShopGraph};
use crate::engines::{counters, params};
use crate::scheduling::job_scheduling::model::{Model, Timing, Timings};
use crate::scheduling::job_scheduling::rules::{AFTER, COUNTED, MAKESPAN, RELEASES};
use crate::solve::{Budget, Method, Random, Step};

params! {
    struct Params in "job_scheduling.tabu" {
        /// The steps for which an order stays tabu.
        tenure: Range<u64> = 3..9,
        /// After this many steps with no gain it goes back to the best schedule, and makes so many random moves.
        patience: u64 = 12_000,
        kicks: usize = 3,
    }
}

counters! {
    struct Counters { steps, restarts }
}

/// The tabu table has an entry for each pair of jobs on a lock, and at most this many.
const MOST_PAIRS: usize = 1 << 22;

/// Whether each job holds one lock at most, and nothing else.
pub(in crate::scheduling::job_scheduling) const JOB_SHOP: Method<fn(&Model) -> bool> =
    Method::new(&[MAKESPAN, AFTER, RELEASES, COUNTED], |model| {
        let has_only_locks =
            model.resources.iter().all(|resource| resource.is_lock()) && model.conflicts.edge_count() == 0;
        let pairs: usize = model.resources.iter().map(|lock| lock.uses.len().pow(2)).sum();
        has_only_locks && pairs <= MOST_PAIRS && model.claims.iter().all(|claims| claims.len() <= 1)
    });

pub(in crate::scheduling::job_scheduling) struct ShopSearch<'a> {
    view: &'a Timings<'a>,
    graph: ShopGraph<'a>,
    random: Random,
    /// For each job, a row with an entry for each job of its lock: the step until which it may not come before that one.
    tabu_until: Vec<Vec<u64>>,
    columns: Vec<usize>,
    /// The best makespan since the search began, its order, and the last step that gained or went back.
    best: i64,
    best_order: Vec<u32>,
    stalled_since: u64,
    blocks: Vec<(usize, RangeInclusive<usize>)>,
    moves: Vec<Move>,
    counters: Counters,
}

impl<'a> ShopSearch<'a> {
    pub fn new(view: &'a Timings<'a>, random: Random) -> Self {
        let mut tabu_until = vec![Vec::new(); view.len()];
        let mut columns = vec![0; view.len()];
        for lock in &view.resources {
            for (column, &(job, _)) in lock.uses.iter().enumerate() {
                tabu_until[job as usize] = vec![0; lock.uses.len()];
                columns[job as usize] = column;
            }
        }
        let order =
            view.incumbent.best().map_or(view.precedence.order.clone(), |best| view.by_start(best.solution.starts()));
        Self {
            view,
            graph: ShopGraph::new(view, order.clone()),
            random,
            tabu_until,
            columns,
            best: i64::MAX,
            best_order: order,
            stalled_since: 0,
            blocks: Vec::new(),
            moves: Vec::new(),
            counters: Counters::new("job_scheduling.tabu"),
        }
    }

    pub fn resume(&mut self, budget: &Budget) -> Step {
        let params = Params::get();
        loop {
            if self.graph.makespan < self.best {
                self.note_gain();
            }
            self.counters.steps += 1;
            let work = self.list_moves();
            match self.best_move() {
                Some(change) if self.counters.steps - self.stalled_since <= params.patience => self.make(change),
                _ => self.restart(),
            }
            budget.spend(work + 6 * self.view.len())?;
        }
    }

    fn note_gain(&mut self) {
        self.best = self.graph.makespan;
        self.best_order.copy_from_slice(self.graph.order());
        self.stalled_since = self.counters.steps;
        if self.best < self.view.objective() {
            let objective =
                self.view.offer("tabu-search", &Timing { starts: self.graph.starts(), machines: Vec::new() });
            debug_assert_eq!(objective, self.best);
        }
    }

    /// Goes back to its own best, or to a better one of another thread.
    fn restart(&mut self) {
        if let Some(other) = self.view.incumbent.best().filter(|other| other.objective < self.best) {
            self.best = other.objective;
            self.best_order = self.view.by_start(other.solution.starts());
        }
        self.counters.restarts += 1;
        self.stalled_since = self.counters.steps;
        self.graph = ShopGraph::new(self.view, self.best_order.clone());
        for _ in 0..Params::get().kicks {
            self.list_moves();
            if !self.moves.is_empty() {
                let change = self.random.pick(&self.moves);
                self.make(change);
            }
        }
    }

    /// Returns the work that judging them will take.
    fn list_moves(&mut self) -> usize {
        self.graph.critical_blocks(&mut self.random, &mut self.blocks);
        self.moves.clear();
        for (lock, block) in &self.blocks {
            let (&first, &last) = (block.start(), block.end());
            let to_the_end = (first..last).map(|from| (from, last));
            let to_the_start = (first + 1..=last).map(|from| (from, first)).filter(|_| last > first + 1);
            let from_the_start = (first + 2..last).map(|to| (first, to));
            let from_the_end = (first + 1..last - 1).map(|to| (last, to));
            let moves = to_the_end.chain(to_the_start).chain(from_the_start).chain(from_the_end);
            self.moves.extend(
                moves.map(|(from, to)| Move { lock: *lock, from, to }).filter(|&change| self.graph.allows(change)),
            );
        }
        self.moves.iter().map(|change| 30 + 10 * change.from.abs_diff(change.to)).sum()
    }

    /// The pairs that a move puts in a new order, each as the job that is then first and the other.
    fn new_orders(graph: &ShopGraph, change: Move) -> impl Iterator<Item = [usize; 2]> {
        let sequence = &graph.sequences[change.lock];
        let job = sequence[change.from] as usize;
        let passed = sequence[change.passed()].iter().map(|&other| other as usize);
        passed.map(move |other| if change.to > change.from { [other, job] } else { [job, other] })
    }

    /// The move of the least estimate that is not tabu, or that promises a new best; failing that, any.
    fn best_move(&mut self) -> Option<Move> {
        let mut best = None;
        let mut least = (i64::MAX, 0);
        for &change in &self.moves {
            let estimate = (self.graph.estimate(change), self.random.bits());
            let is_tabu =
                |[first, second]: [usize; 2]| self.tabu_until[first][self.columns[second]] > self.counters.steps;
            if estimate < least && (estimate.0 < self.best || !Self::new_orders(&self.graph, change).any(is_tabu)) {
                least = estimate;
                best = Some(change);
            }
        }
        best.or_else(|| self.moves.get(self.random.below(self.moves.len())).copied())
    }

    fn make(&mut self, change: Move) {
        let tenure = &Params::get().tenure;
        let until =
            self.counters.steps + 1 + tenure.start + self.random.below((tenure.end - tenure.start) as usize) as u64;
        for [first, second] in Self::new_orders(&self.graph, change) {
            self.tabu_until[second][self.columns[first]] = until;
        }
        self.graph.apply(change);
    }
}
