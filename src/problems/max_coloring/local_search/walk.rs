//! One walk: it places one left-over vertex after another, pushing out whatever is in the way.
//!
//! Of two sampled vertices, the one whose best placement loses the least penalty is placed. A step that gains nothing
//! raises the penalty of a vertex that is still out, so hard vertices come to win their places. A placement may lengthen
//! its batch at a price; the walk then sheds as much elsewhere.

use super::partial::{Partial, UNPLACED};
use super::pressure::Penalty;
use super::style::Style;
use crate::problems::max_coloring::kernel::Kernel;
use crate::solve::{Budget, Random, Step};

/// The steps for which a vertex may not return to the batch that it was pushed out of. Fewer let the walk undo its
/// own steps; more keep it from settling. A long wait for its turn adds up to one step for every few unplaced vertices.
const BARRED_STEPS: std::ops::Range<usize> = 3..10;
const UNPLACED_PER_BARRED_STEP: usize = 3;
/// The steps for which a batch that was lengthened is not shortened again.
const SPARED_STEPS: std::ops::Range<usize> = 40..80;
/// The steps between two updates of the price, and of which batch has which slot.
const REPRICE_EVERY: u64 = 128;
const REMATCH_EVERY: u64 = 1024;
/// When a penalty reaches this, all are halved, so that sums of a few still fit in the table.
const HIGHEST_PENALTY: Penalty = 8000;

pub(super) struct Walk<'a> {
    state: Partial<'a>,
    style: Style,
    random: Random,
    /// The batches are never left costing more than this.
    target: i64,
    step: u64,
    improved_at: u64,
    improvement: Option<Vec<u32>>,
    /// The state that lacked least since the walk was last moved or improved, and what it lacked.
    closest: (Vec<u32>, u32),
    /// Vertices on their way into the batches of a state that the walk is being moved to, last first.
    arriving: Vec<(u32, u32)>,
    /// For each vertex, the batch that it was last pushed out of and the step until which it may not return.
    barred: Vec<(u32, u64)>,
    /// The penalty charged for each unit of overrun.
    price: f32,
    leaving: Vec<u32>,
}

impl<'a> Walk<'a> {
    pub fn new(kernel: &'a Kernel, random: Random) -> Self {
        let (style, improvement, closest, arriving, barred, leaving) = Default::default();
        let state = Partial::new(kernel);
        Self {
            state,
            style,
            random,
            target: 0,
            step: 0,
            improved_at: 0,
            improvement,
            closest,
            arriving,
            barred,
            price: 1.0,
            leaving,
        }
    }

    /// Forgets all it has learnt, and goes on from `start`.
    pub fn restart(&mut self, start: &[u32], style: Style) {
        let kernel = self.state.kernel;
        self.state.penalties = (0..kernel.len()).map(|vertex| style.first_penalty(kernel, vertex)).collect();
        self.barred = vec![(UNPLACED, 0); kernel.len()];
        (self.style, self.target, self.step, self.improved_at) = (style, i64::MAX / 2, 0, 0);
        self.move_to(start, 10 * kernel.len());
    }

    /// Goes on from another valid partial batching, which took `work` to make.
    pub fn move_to(&mut self, labels: &[u32], work: usize) {
        let mut labels = labels.to_vec();
        self.state.kernel.normalise(&mut labels);
        self.state.clear();
        self.state.work += work;
        self.arriving = (0..labels.len() as u32).zip(labels.iter().copied()).rev().collect();
        self.closest = (labels, u32::MAX);
    }

    pub fn style(&self) -> &Style {
        &self.style
    }

    pub fn penalties(&self) -> &[Penalty] {
        &self.state.penalties
    }

    pub fn best_cost(&self) -> i64 {
        self.target + 1
    }

    /// The step of the last improvement, and the steps since.
    pub fn progress(&self) -> (u64, u64) {
        (self.improved_at, self.step - self.improved_at)
    }

    /// The best complete batching found since the last call.
    pub fn take_improvement(&mut self) -> Option<Vec<u32>> {
        self.improvement.take()
    }

    pub fn take_closest(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.closest.0)
    }

    /// Walks until step `end`, or until it has a batching that costs no more than `bound`.
    pub fn advance(&mut self, end: u64, bound: i64, budget: &Budget) -> Step {
        while let Some((vertex, batch)) = self.arriving.pop() {
            self.state.admit(vertex as usize, batch);
            budget.spend(std::mem::take(&mut self.state.work))?;
        }
        while self.step < end && self.target >= bound {
            if self.state.cost > self.target {
                self.shed();
            } else if self.state.unplaced.is_empty() {
                self.improvement = Some(self.state.batch_of.clone());
                (self.target, self.improved_at, self.closest.1) = (self.state.cost - 1, self.step, u32::MAX);
                self.state.work += self.state.kernel.len() / 8;
            } else {
                self.note_if_closest();
                self.take_step();
            }
            budget.spend(std::mem::take(&mut self.state.work))?;
        }
        debug_assert!(self.state.is_consistent());
        Ok(())
    }

    fn note_if_closest(&mut self) {
        if self.state.lack < self.closest.1 && self.step - self.improved_at > self.state.kernel.len() as u64 / 16 {
            self.closest.0.clone_from(&self.state.batch_of);
            self.closest.1 = self.state.lack;
            self.state.work += self.state.kernel.len() / 16;
        }
    }

    fn take_step(&mut self) {
        if self.step.is_multiple_of(REPRICE_EVERY) {
            self.reprice();
        }
        self.step += 1;
        let waiting = self.state.unplaced.len();
        let first = self.random.below(waiting);
        let mut best = self.best_placement(first);
        if waiting > 1 {
            let second = first + 1 + self.random.below(waiting - 1);
            best = best.min(self.best_placement(if second < waiting { second } else { second - waiting }));
        }
        let (loss, at, batch) = best;
        if loss < i64::MAX {
            self.insert(at, batch);
        }
        if loss >= 0 && !self.state.unplaced.is_empty() {
            let vertex = self.random.pick(&self.state.unplaced) as usize;
            if self.state.raise_penalty(vertex) >= HIGHEST_PENALTY {
                self.state.halve_penalties();
            }
        }
        self.state.work += 40;
    }

    /// For the unplaced vertex at a position: the least loss of placing it, that position, and the batch.
    #[inline]
    fn best_placement(&mut self, at: usize) -> (i64, usize, usize) {
        let vertex = self.state.unplaced[at] as usize;
        let (barred, until) = self.barred[vertex];
        let barred = if until > self.step { barred } else { UNPLACED };
        let salt = self.random.bits() as u32;
        let cheapest = self.state.cheapest_batch(vertex, barred, self.target, self.price, salt, &mut self.leaving);
        cheapest
            .map_or((i64::MAX, at, 0), |(score, batch)| (score - i64::from(self.state.penalties[vertex]), at, batch))
    }

    fn insert(&mut self, at: usize, batch: usize) {
        let before = self.state.batches[batch].duration;
        self.state.in_the_way(self.state.unplaced[at] as usize, batch, &mut self.leaving);
        self.state.place_unplaced(at, batch);
        while let Some(member) = self.leaving.pop() {
            self.push_out(member as usize, batch);
        }
        if self.state.batches[batch].duration > before {
            self.state.batches[batch].spared_until = self.after(SPARED_STEPS);
        }
    }

    #[inline]
    fn push_out(&mut self, member: usize, batch: usize) {
        self.state.unplace(member);
        let longest = BARRED_STEPS.end + self.state.unplaced.len() / UNPLACED_PER_BARRED_STEP;
        self.barred[member] = (batch as u32, self.after(BARRED_STEPS.start..longest));
    }

    #[inline]
    fn after(&mut self, steps: std::ops::Range<usize>) -> u64 {
        self.step + (steps.start + self.random.below(steps.len())) as u64
    }

    fn reprice(&mut self) {
        if self.step.is_multiple_of(REMATCH_EVERY) {
            self.state.rematch_slots();
        }
        if let Some(cut) = self.state.cheapest_cut(i64::MAX, u64::MAX, 0) {
            self.price = self.style.markup * cut.penalty_per_unit;
        }
    }

    fn shed(&mut self) {
        let (excess, first) = (self.state.cost - self.target, self.random.below(self.state.batches.len()));
        let cut = self
            .state
            .cheapest_cut(excess, self.step, first)
            .or_else(|| self.state.cheapest_cut(excess, u64::MAX, first));
        for (batch, position) in
            cut.into_iter().flat_map(|cut| (0..cut.members).rev().map(move |position| (cut.batch, position)))
        {
            self.push_out(self.state.batches[batch].members[position] as usize, batch);
        }
    }
}
