//! One walk of the local search.

use super::partial::{Partial, UNPLACED};
use super::pressure::Penalty;
use crate::problems::max_coloring::kernel::Kernel;
use crate::search::{Budget, Random, Step};
use crate::tune;

#[derive(Debug, Clone, Copy)]
pub(in crate::problems::max_coloring) struct Style {
    pub price: f32,
    pub samples: usize,
    pub tabu: [usize; 2],
    pub spare: usize,
    pub ceiling: u64,
    pub keep: f32,
    pub base: f32,
    pub slope: f32,
    pub bump: f64,
    pub reprice: u64,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            price: tune!("price", 2.5) as f32,
            samples: tune!("samples", 2.0) as usize,
            tabu: [tune!("tabu0", 2.0) as usize, tune!("tabu1", 8.0) as usize],
            spare: tune!("spare", 40.0) as usize,
            ceiling: tune!("ceiling", 1000.0) as u64,
            keep: tune!("keep", 0.5) as f32,
            base: tune!("base", 1.0) as f32,
            slope: tune!("slope", 0.0) as f32,
            bump: tune!("bump", 1.0),
            reprice: tune!("reprice", 64.0) as u64,
        }
    }
}

pub(in crate::problems::max_coloring) struct Walk<'a> {
    state: Partial<'a>,
    style: Style,
    random: Random,
    /// The cost of the batches never stays above this.
    target: i64,
    improvement: Option<Vec<u32>>,
    step: u64,
    improved_at: u64,
    /// For each vertex, the batch that it was last pushed out of and the step until which it may not return.
    barred: Vec<(u32, u64)>,
    /// For each batch, the step until which it is not shortened.
    spared_until: Vec<u64>,
    /// The penalty charged for each unit of overrun.
    price: f32,
    floor_total: i64,
    total_penalty: u64,
    leaving: Vec<u32>,
}

impl<'a> Walk<'a> {
    pub fn new(kernel: &'a Kernel, start: &[u32], style: Style, random: Random) -> Self {
        let mut state = Partial::new(kernel);
        let heaviest = kernel.weights.first().map_or(1.0, |&weight| weight.max(1) as f32);
        for (vertex, penalty) in state.penalties.iter_mut().enumerate() {
            let bulk = tune!("bulk", 30.0) as f32 * kernel.loads[vertex].demand as f32
                / kernel.limits.room.demand.max(1) as f32;
            *penalty = (style.base + style.slope * kernel.weights[vertex] as f32 / heaviest + bulk) as Penalty;
        }
        state.load(start);
        Self {
            total_penalty: state.penalties.iter().map(|&penalty| u64::from(penalty)).sum(),
            state,
            style,
            random,
            target: i64::MAX / 2,
            improvement: None,
            step: 0,
            improved_at: 0,
            barred: vec![(UNPLACED, 0); kernel.len()],
            spared_until: Vec::new(),
            price: 1.0,
            floor_total: kernel.floor.total(),
            leaving: Vec::new(),
        }
    }

    pub fn aim_below(&mut self, cost: i64) {
        self.target = self.target.min(cost - 1);
    }

    /// The best batching found since the last call.
    pub fn take_improvement(&mut self) -> Option<Vec<u32>> {
        self.improvement.take()
    }

    /// Walks until it reaches `bound`, or has gone `patience` steps, and as many as before, without an improvement.
    pub fn run(&mut self, bound: i64, patience: u64, budget: &Budget) -> Step {
        while self.target >= bound.max(self.floor_total)
            && self.step - self.improved_at < patience.max(self.improved_at)
        {
            if self.state.cost > self.target {
                self.shed();
            } else if self.state.unplaced.is_empty() {
                self.improvement = Some(self.state.batch_of.clone());
                (self.target, self.improved_at) = (self.state.cost - 1, self.step);
                self.state.work += self.state.kernel.len() / 8;
            } else {
                self.take_step();
            }
            budget.spend(std::mem::take(&mut self.state.work))?;
        }
        debug_assert!(self.state.is_consistent());
        Ok(())
    }

    fn take_step(&mut self) {
        if self.step % self.style.reprice == 0 {
            self.reprice();
        }
        self.step += 1;
        let mut best: Option<(i64, usize, usize)> = None;
        let waiting = self.state.unplaced.len();
        let first = self.random.below(waiting);
        for sample in 0..self.style.samples.min(waiting) {
            let at = if sample == 0 { first } else { (first + 1 + self.random.below(waiting - 1)) % waiting };
            let vertex = self.state.unplaced[at] as usize;
            if let Some((score, batch)) = self.cheapest_batch(vertex) {
                let loss = score as i64 - i64::from(self.state.penalties[vertex]);
                if best.is_none_or(|(least, ..)| loss < least) {
                    best = Some((loss, at, batch));
                }
            }
        }
        self.state.work += 30;
        let Some((loss, at, batch)) = best else { return };
        self.insert(at, batch);
        if loss >= 0 && !self.state.unplaced.is_empty() && self.random.chance(self.style.bump) {
            let vertex = self.random.pick(&self.state.unplaced) as usize;
            self.state.penalties[vertex] += 1;
            self.total_penalty += 1;
            if self.total_penalty > self.style.ceiling * self.state.kernel.len() as u64
                || self.state.penalties[vertex] > 8000
            {
                self.forget();
            }
        }
    }

    fn forget(&mut self) {
        let keep = self.style.keep;
        self.state.penalties.iter_mut().for_each(|penalty| *penalty = 1 + (f32::from(*penalty) * keep) as Penalty);
        self.total_penalty = self.state.penalties.iter().map(|&penalty| u64::from(penalty)).sum();
        let mut slot_of = vec![0; self.state.batches.len()];
        self.state.rematch_slots();
        self.state.ranked.iter().zip(0..).for_each(|(&batch, slot)| slot_of[batch as usize] = slot);
        let labels: Vec<u32> =
            self.state.batch_of.iter().map(|&batch| slot_of.get(batch as usize).copied().unwrap_or(UNPLACED)).collect();
        self.state.load(&labels);
    }

    #[inline]
    fn cheapest_batch(&mut self, vertex: usize) -> Option<(u64, usize)> {
        let state = &mut self.state;
        let (kernel, weight) = (state.kernel, state.kernel.weights[vertex]);
        let (barred, until) = self.barred[vertex];
        let barred = if until > self.step { barred } else { UNPLACED };
        let salt = self.random.bits() as u32;
        let key =
            |score: u64, batch: u32| if batch == barred { u64::MAX } else { score << 32 | u64::from(batch ^ salt) };
        let slack = self.target - state.cost;
        let mut best = u64::MAX;
        let mut rank = 0;
        if kernel.limits.is_free() {
            rank = state.ranked_durations.partition_point(|&duration| duration >= weight - slack);
            for &batch in &state.ranked[..rank] {
                best = best.min(key(state.pressure.on(vertex, batch as usize).into(), batch));
            }
        }
        let headroom = self.target - self.floor_total;
        while let Some(&duration) = state.ranked_durations.get(rank) {
            let (batch, charge) =
                (state.ranked[rank], ((weight - slack - duration).max(0) as f32 * self.price).min(1e9) as u64);
            if charge > best >> 32 || weight - duration > headroom {
                break;
            }
            rank += 1;
            let mut score = charge + u64::from(state.pressure.on(vertex, batch as usize));
            if !kernel.limits.is_free() {
                if weight > state.batches[batch as usize].longest || key(score, batch) >= best {
                    continue;
                }
                if kernel.limits.has_room() {
                    self.leaving.clear();
                    if score > charge {
                        state.conflicts(vertex, batch as usize, &mut self.leaving);
                    }
                    score += u64::from(state.make_room(vertex, batch as usize, &mut self.leaving));
                }
            }
            best = best.min(key(score, batch));
        }
        state.work += 15 + 3 * rank / 2;
        (best != u64::MAX).then(|| (best >> 32, (best as u32 ^ salt) as usize))
    }

    fn insert(&mut self, at: usize, batch: usize) {
        let vertex = self.state.unplaced.swap_remove(at) as usize;
        let before = self.state.batches[batch].duration;
        self.leaving.clear();
        self.state.conflicts(vertex, batch, &mut self.leaving);
        if self.state.kernel.limits.has_room() {
            self.state.make_room(vertex, batch, &mut self.leaving);
        }
        self.state.place(vertex, batch);
        for &member in &self.leaving {
            self.state.unplace(member as usize);
            self.barred[member as usize] =
                (batch as u32, self.step + (1 + self.style.tabu[0] + self.random.below(self.style.tabu[1])) as u64);
        }
        if self.state.batches[batch].duration > before {
            self.spared_until.resize(self.state.batches.len().max(self.spared_until.len()), 0);
            self.spared_until[batch] = self.step + (self.style.spare + self.random.below(self.style.spare)) as u64;
        }
    }

    /// The cheapest way to shorten a batch, as the penalty a unit, the batch and how many of its heaviest must go.
    fn cheapest_cut(&mut self, wanted: i64, spare: bool) -> Option<(f32, usize, usize)> {
        let Partial { kernel, batches, penalties, work, .. } = &mut self.state;
        let mut best: Option<(f32, usize, usize)> = None;
        let mut least = f32::MAX;
        let first = self.random.below(batches.len());
        for number in (first..batches.len()).chain(0..first) {
            let batch = &batches[number];
            if batch.duration == batch.floor
                || spare && self.spared_until.get(number).is_some_and(|&until| until > self.step)
            {
                continue;
            }
            let (mut penalty, most) = (0, wanted.min(batch.duration - batch.floor));
            for (position, &member) in batch.members.iter().enumerate() {
                penalty += u32::from(penalties[member as usize]);
                *work += 4;
                if penalty as f32 >= least * most as f32 {
                    break;
                }
                let next = batch.members.get(position + 1).map_or(0, |&next| kernel.weights[next as usize]);
                let saved = most.min(batch.duration - next);
                if (penalty as f32) < least * saved as f32 {
                    least = penalty as f32 / saved as f32;
                    best = Some((least, number, position + 1));
                }
            }
        }
        *work += 4 * batches.len();
        best
    }

    fn reprice(&mut self) {
        if self.step % (16 * self.style.reprice) == 0 {
            self.state.rematch_slots();
        }
        let wanted = if tune!("wanted", 0.0) > 0.0 { tune!("wanted", 0.0) as i64 } else { i64::MAX };
        if let Some((least, ..)) = self.cheapest_cut(wanted, false) {
            self.price = self.style.price * least;
        }
    }

    fn shed(&mut self) {
        let excess = self.state.cost - self.target;
        let Some((_, batch, count)) = self.cheapest_cut(excess, true).or_else(|| self.cheapest_cut(excess, false))
        else {
            return;
        };
        for position in (0..count).rev() {
            let member = self.state.batches[batch].members[position];
            self.state.unplace(member as usize);
            self.barred[member as usize] =
                (batch as u32, self.step + (1 + self.style.tabu[0] + self.random.below(self.style.tabu[1])) as u64);
        }
    }
}
