//! The tabu search of one run. Each time its pool is empty, its target falls to 1 below the cost of that batching.

use super::crossover::crossover;
use super::moves::Moves;
use super::params::{Params, Strategy};
use crate::engines::memetic;
use crate::engines::tabu::Tabu;
use crate::problems::max_coloring::kernel::{Kernel, UNPLACED};
use crate::solve::{Budget, Random, Step};

pub(super) struct TabuSearch<'a> {
    kernel: &'a Kernel,
    moves: Moves<'a>,
    tabu: Tabu,
    strategy: Strategy,
    random: Random,
    improved_at: u64,
    improvement: Option<Vec<u32>>,
    /// The batching whose pool had the least penalty since the last improvement or crossover, and that penalty.
    fittest: Vec<u32>,
    least_penalty: u64,
    /// The vertices of `fittest` that are loaded so far, if it is a batching that the search is being moved to.
    loaded: usize,
}

impl<'a> TabuSearch<'a> {
    /// It must be restarted before its first step.
    pub fn new(kernel: &'a Kernel, random: Random) -> Self {
        Self {
            kernel,
            moves: Moves::new(kernel),
            tabu: Tabu::new("max_coloring.search.tabu", &Params::get().tabu),
            strategy: Params::get().uniform.clone(),
            random,
            improved_at: 0,
            improvement: None,
            fittest: Vec::new(),
            least_penalty: u64::MAX,
            loaded: 0,
        }
    }

    /// Forgets all it has learnt, and goes on from `start`.
    pub fn restart(&mut self, start: &[u32], strategy: Strategy) {
        self.tabu.restart(strategy.first_penalties(self.kernel));
        self.strategy = strategy;
        self.moves.target = i64::MAX / 2;
        self.improved_at = 0;
        self.move_to(start.to_vec(), 10 * self.kernel.len());
    }

    /// Goes on from another valid partial batching, which took `work` to make.
    fn move_to(&mut self, mut labels: Vec<u32>, work: usize) {
        self.kernel.normalise(&mut labels);
        self.tabu.clear_pool();
        self.moves.partial.clear();
        self.moves.partial.work += work;
        self.fittest = labels;
        self.least_penalty = u64::MAX;
        self.loaded = 0;
    }

    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    pub fn best_cost(&self) -> i64 {
        self.moves.target + 1
    }

    /// The best complete batching found since the last call.
    pub fn take_improvement(&mut self) -> Option<Vec<u32>> {
        self.improvement.take()
    }

    /// Searches until step `end`, or until it has a batching that costs no more than `bound`.
    pub fn advance(&mut self, end: u64, bound: i64, budget: &Budget) -> Step {
        while self.loaded < self.kernel.len() {
            self.load_vertex();
            budget.spend(std::mem::take(&mut self.moves.partial.work))?;
        }
        while self.tabu.steps() < end && self.moves.target >= bound {
            if self.moves.partial.cost > self.moves.target {
                self.moves.shorten(&mut self.tabu, &mut self.random);
            } else if self.tabu.pool().is_empty() {
                self.record_improvement();
            } else {
                self.record_if_fittest();
                self.step();
            }
            budget.spend(std::mem::take(&mut self.moves.partial.work))?;
        }
        debug_assert_eq!(self.moves.partial.cost, self.moves.partial.true_cost());
        Ok(())
    }

    /// The labels are numbered longest first, so the batches open in order. A vertex whose batch cannot open waits.
    fn load_vertex(&mut self) {
        let vertex = self.loaded;
        let batch = self.fittest[vertex] as usize;
        if batch < self.moves.partial.batches.len() {
            self.moves.partial.place(vertex, batch, self.tabu.penalties()[vertex]);
        } else {
            self.tabu.add_to_pool(vertex);
        }
        self.loaded += 1;
    }

    fn record_improvement(&mut self) {
        self.improvement = Some(self.moves.partial.batch_of.clone());
        self.moves.target = self.moves.partial.cost - 1;
        self.moves.partial.work += self.kernel.len() / 8;
        self.improved_at = self.tabu.steps();
        self.least_penalty = u64::MAX;
    }

    /// Just after an improvement nearly every step is the fittest so far, so those are not worth the copying.
    fn record_if_fittest(&mut self) {
        let copying = self.kernel.len() / 16;
        if self.tabu.pool_penalty() < self.least_penalty && self.tabu.steps() - self.improved_at > copying as u64 {
            self.fittest.clone_from(&self.moves.partial.batch_of);
            self.least_penalty = self.tabu.pool_penalty();
            self.moves.partial.work += copying;
        }
    }

    fn step(&mut self) {
        let Params { reprice_every, rematch_every, .. } = *Params::get();
        if self.tabu.steps().is_multiple_of(reprice_every) {
            if self.tabu.steps().is_multiple_of(rematch_every) {
                self.moves.partial.rematch_slots();
            }
            self.moves.reprice(self.strategy.markup, &self.tabu);
        }
        self.tabu.step(&mut self.moves, &mut self.random);
        self.moves.partial.work += 40;
    }
}

impl memetic::Model for TabuSearch<'_> {
    fn items(&self) -> usize {
        self.kernel.len()
    }

    fn steps(&self) -> u64 {
        self.tabu.steps()
    }

    fn improved_at(&self) -> u64 {
        self.improved_at
    }

    fn take_fittest(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.fittest)
    }

    /// The penalty of the vertices that are left out.
    fn fitness(&self, labels: &[u32]) -> u64 {
        let unplaced = labels.iter().zip(self.tabu.penalties()).filter(|(batch, _)| **batch == UNPLACED);
        unplaced.map(|(_, &penalty)| u64::from(penalty)).sum()
    }

    fn cross(&mut self, parents: [&[u32]; 2], random: &mut Random) {
        let (child, work) = crossover(parents, self.kernel, self.tabu.penalties(), random);
        self.move_to(child, work);
    }
}
