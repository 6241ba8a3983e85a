//! Tabu search over valid partial solutions (PartialCol; Blöchliger and Zufferey 2008), guided by penalties as in
//! ejection search (Nagata and Bräysy 2009).
//!
//! The solution always meets every rule and beats the best so far, but some items are left out of it and wait in the
//! *pool*. A step takes an item from the pool, places it, and *ejects* into the pool whatever is in its way. For a
//! random number of steps, the *tenure*, it is tabu for an ejected item to return to where it was. Each item has a
//! *penalty*, and a step ejects as little penalty as it can. The penalties of items that keep waiting rise, so those
//! that are hard to place come to win their places. An empty pool is a new best solution.
//!
//! The engine keeps the pool, the penalties and the tabu list, and chooses each step. Its [`Model`] knows what is in an
//! item's way. The model's owner sets the next target by ejecting until it is met, since only it knows what a target
//! is: a colour fewer, a lower height, a shorter total.

use std::ops::Range;

use super::params::Value;
use super::{counters, params};
use crate::solve::Random;

/// How much the search minds leaving an item in the pool.
pub(crate) type Penalty = u32;

params! {
    pub(crate) struct Params {
        /// The items of the pool that a step draws. It places the one whose best move gains most.
        candidates: usize,
        /// The range of the tenure. A shorter one lets the search undo its steps; a longer keeps it from settling.
        tenure: Range<u64>,
        /// What each item of the pool adds to the end of that range, as a large pool makes an item wait for its turn.
        tenure_per_item: f64,
        penalize: Penalize,
        /// When a penalty reaches this, all are halved.
        penalty_limit: Penalty,
    }
}

counters! {
    struct Counters {
        steps,
        /// The steps that placed an item.
        moves,
        ejections,
        halvings,
        restarts,
    }
}

/// Whose penalty rises by 1 after a step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Penalize {
    Never,
    /// That of a random item of the pool, if the step gained nothing.
    OnStall,
    /// That of a random item of the pool.
    Always,
    /// That of each item that the step ejected.
    Ejected,
}

impl Value for Penalize {
    fn assign(&mut self, text: &str) -> bool {
        let rules = [Self::Never, Self::OnStall, Self::Always, Self::Ejected];
        let Some(rule) = rules.into_iter().find(|rule| format!("{rule:?}") == text) else { return false };
        *self = rule;
        true
    }
}

/// A valid partial solution. Items and places are numbered from 0.
pub(crate) trait Model {
    type Move;

    /// The cheapest way to place an item of the pool that is not tabu, if there is any, and its cost: the penalties
    /// that it ejects, plus any charge of the model's own.
    fn best_move(&mut self, item: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, Self::Move)>;

    /// Places an item that has just left the pool, and reports what was in its way to [`Tabu::eject`].
    fn apply(&mut self, item: usize, chosen: Self::Move, tabu: &mut Tabu, random: &mut Random);

    /// Hears that a penalty fell by `amount`. Nothing else changes the penalty of a placed item.
    fn penalty_fell(&mut self, _item: usize, _amount: Penalty) {}
}

/// The cheapest of the moves that a model has considered. Ties are broken at random, by reservoir sampling.
pub(crate) struct Cheapest<M> {
    cost: i64,
    ties: usize,
    best: Option<M>,
}

impl<M> Cheapest<M> {
    pub fn new() -> Self {
        Self { cost: i64::MAX, ties: 0, best: None }
    }

    #[inline]
    pub fn cost(&self) -> i64 {
        self.cost
    }

    #[inline]
    pub fn consider(&mut self, cost: i64, candidate: M, random: &mut Random) {
        if cost <= self.cost {
            self.ties = if cost < self.cost { 1 } else { self.ties + 1 };
            if self.ties == 1 || random.below(self.ties) == 0 {
                self.cost = cost;
                self.best = Some(candidate);
            }
        }
    }

    pub fn into_best(self) -> Option<(i64, M)> {
        Some((self.cost, self.best?))
    }
}

/// The pool, the penalties and the tabu list of one search.
pub(crate) struct Tabu {
    params: Params,
    step: u64,
    pool: Vec<u32>,
    pool_penalty: u64,
    penalties: Vec<Penalty>,
    /// For each item, the one place that it may not take, and the step at which that ends.
    tabu_until: Vec<(u32, u64)>,
    counters: Counters,
}

impl Tabu {
    /// A search with no items until [`Self::restart`] gives it some. `name` labels its counters.
    pub fn new(name: &'static str, params: &Params) -> Self {
        Self {
            params: params.clone(),
            step: 0,
            pool: Vec::new(),
            pool_penalty: 0,
            penalties: Vec::new(),
            tabu_until: Vec::new(),
            counters: Counters::new(name),
        }
    }

    /// Starts again from step 0, with these penalties, an empty pool and nothing tabu.
    pub fn restart(&mut self, penalties: Vec<Penalty>) {
        self.counters.restarts += u64::from(self.step > 0);
        self.step = 0;
        self.tabu_until = vec![(0, 0); penalties.len()];
        self.penalties = penalties;
        self.clear_pool();
    }

    pub fn clear_pool(&mut self) {
        self.pool.clear();
        self.pool_penalty = 0;
    }

    /// Forgets which items are hard.
    pub fn reset_penalties(&mut self) {
        self.penalties.fill(1);
        self.pool_penalty = self.pool.len() as u64;
    }

    /// The steps since the last restart.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.step
    }

    #[inline]
    pub fn pool(&self) -> &[u32] {
        &self.pool
    }

    #[inline]
    pub fn penalties(&self) -> &[Penalty] {
        &self.penalties
    }

    /// The total penalty of the pool: how far the solution is from complete.
    #[inline]
    pub fn pool_penalty(&self) -> u64 {
        self.pool_penalty
    }

    /// The place that is tabu for an item now, if any.
    #[inline]
    pub fn forbidden(&self, item: usize) -> Option<u32> {
        let (place, until) = self.tabu_until[item];
        (until > self.step).then_some(place)
    }

    /// Puts an item into the pool, and makes it tabu for it to return to the place that it has left.
    #[inline]
    pub fn eject(&mut self, item: usize, place: u32, random: &mut Random) {
        self.add_to_pool(item);
        self.forbid(item, place, random);
    }

    #[inline]
    pub fn add_to_pool(&mut self, item: usize) {
        self.pool.push(item as u32);
        self.pool_penalty += u64::from(self.penalties[item]);
    }

    /// Makes a place tabu for an item, for one tenure.
    #[inline]
    pub fn forbid(&mut self, item: usize, place: u32, random: &mut Random) {
        let Params { tenure, tenure_per_item, .. } = &self.params;
        let longer = (tenure_per_item * f64::from(self.pool.len() as u32)) as u32;
        self.tabu_until[item] = (place, self.expiry(&(tenure.start..tenure.end + u64::from(longer)), random));
    }

    /// The step at which a tenure from this range ends, if it begins now.
    #[inline]
    pub fn expiry(&self, tenure: &Range<u64>, random: &mut Random) -> u64 {
        self.step + tenure.start + random.below((tenure.end - tenure.start) as usize) as u64
    }

    /// Lets a step pass in which the caller makes a move of its own.
    #[inline]
    pub fn skip_step(&mut self) {
        self.step += 1;
        self.counters.steps += 1;
    }

    /// Tries to place one item of the pool.
    #[inline]
    pub fn step(&mut self, model: &mut impl Model, random: &mut Random) {
        self.skip_step();
        let Some((loss, position, chosen)) = self.choose(model, random) else {
            return self.penalize(true, self.pool.len(), model, random);
        };
        let item = self.pool.swap_remove(position) as usize;
        self.pool_penalty -= u64::from(self.penalties[item]);
        let first_ejected = self.pool.len();
        model.apply(item, chosen, self, random);
        self.counters.moves += 1;
        self.counters.ejections += (self.pool.len() - first_ejected) as u64;
        self.penalize(loss >= 0, first_ejected, model, random);
    }

    /// The best move of a few random items: its cost less the item's penalty, the item's position, and the move.
    #[inline]
    fn choose<M: Model>(&self, model: &mut M, random: &mut Random) -> Option<(i64, usize, M::Move)> {
        let size = self.pool.len();
        let mut best: Option<(i64, usize, M::Move)> = None;
        let mut first = 0;
        for draw in 0..self.params.candidates.min(size) {
            // Later draws avoid the first.
            let mut position = if draw == 0 { random.below(size) } else { first + 1 + random.below(size - 1) };
            if draw == 0 {
                first = position;
            } else if position >= size {
                position -= size;
            }
            let item = self.pool[position] as usize;
            let Some((cost, candidate)) = model.best_move(item, self, random) else { continue };
            let loss = cost - i64::from(self.penalties[item]);
            if best.as_ref().is_none_or(|best| (loss, position) < (best.0, best.1)) {
                best = Some((loss, position, candidate));
            }
        }
        best
    }

    /// The items that the step ejected are those of the pool from `first_ejected` on.
    #[inline]
    fn penalize(&mut self, stalled: bool, first_ejected: usize, model: &mut impl Model, random: &mut Random) {
        let positions = match self.params.penalize {
            Penalize::Never => return,
            Penalize::OnStall if !stalled => return,
            _ if self.pool.is_empty() => return,
            Penalize::Ejected => first_ejected..self.pool.len(),
            Penalize::OnStall | Penalize::Always => {
                let position = random.below(self.pool.len());
                position..position + 1
            }
        };
        for position in positions {
            let penalty = &mut self.penalties[self.pool[position] as usize];
            *penalty += 1;
            self.pool_penalty += 1;
            if *penalty >= self.params.penalty_limit {
                self.halve_penalties(model);
            }
        }
    }

    #[cold]
    fn halve_penalties(&mut self, model: &mut impl Model) {
        self.counters.halvings += 1;
        for (item, penalty) in self.penalties.iter_mut().enumerate() {
            let amount = *penalty / 2;
            *penalty -= amount;
            model.penalty_fell(item, amount);
        }
        self.pool_penalty = self.pool.iter().map(|&item| u64::from(self.penalties[item as usize])).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The queen of each column is in some row, or in the pool.
    struct Queens(Vec<Option<usize>>);

    impl Queens {
        fn attackers(&self, column: usize, row: usize) -> Vec<usize> {
            let attacks = |other: usize, at: usize| at == row || at.abs_diff(row) == other.abs_diff(column);
            (0..self.0.len()).filter(|&other| self.0[other].is_some_and(|at| attacks(other, at))).collect()
        }
    }

    impl Model for Queens {
        type Move = usize;

        fn best_move(&mut self, column: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, usize)> {
            let cost = |row| self.attackers(column, row).iter().map(|&other| i64::from(tabu.penalties()[other])).sum();
            let mut cheapest = Cheapest::new();
            for row in (0..self.0.len()).filter(|&row| tabu.forbidden(column) != Some(row as u32)) {
                cheapest.consider(cost(row), row, random);
            }
            cheapest.into_best()
        }

        fn apply(&mut self, column: usize, row: usize, tabu: &mut Tabu, random: &mut Random) {
            for other in self.attackers(column, row) {
                tabu.eject(other, self.0[other].take().unwrap() as u32, random);
            }
            self.0[column] = Some(row);
        }
    }

    fn search(items: usize, penalize: Penalize) -> Tabu {
        let params = Params { candidates: 2, tenure: 3..3, tenure_per_item: 0.0, penalize, penalty_limit: 4 };
        let mut tabu = Tabu::new("test", &params);
        tabu.restart(vec![1; items]);
        tabu
    }

    #[test]
    fn every_rule_places_the_queens_and_keeps_its_books() {
        for penalize in [Penalize::Never, Penalize::OnStall, Penalize::Always, Penalize::Ejected] {
            let mut queens = Queens(vec![None; 12]);
            let mut tabu = search(12, penalize);
            let random = &mut Random::new(1, 0);
            for column in 0..12 {
                tabu.add_to_pool(column);
            }
            while !tabu.pool().is_empty() {
                tabu.step(&mut queens, random);
                let pooled: Penalty = tabu.pool().iter().map(|&item| tabu.penalties()[item as usize]).sum();
                assert_eq!(tabu.pool_penalty(), u64::from(pooled));
                assert!(tabu.steps() < 10_000 && tabu.penalties().iter().all(|penalty| (1..4).contains(penalty)));
            }
            assert_eq!(tabu.penalties() == [1; 12], penalize == Penalize::Never);
            assert!((0..12).all(|column| queens.attackers(column, queens.0[column].unwrap()) == [column]));
        }
    }

    #[test]
    fn a_place_is_tabu_for_its_tenure() {
        let mut tabu = search(1, Penalize::Never);
        tabu.eject(0, 7, &mut Random::new(1, 0));
        for expected in [Some(7), Some(7), Some(7), None] {
            assert_eq!(tabu.forbidden(0), expected);
            tabu.skip_step();
        }
    }
}
