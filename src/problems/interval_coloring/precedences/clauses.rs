//! The learned clauses, each watched at two of its orders.

use super::orders::{Conflict, Order, Orders, Reason};

/// The clauses kept before the first pruning, how many more after each, and at most. More prune more, but slowly.
const FIRST_ALLOWANCE: usize = 2000;
const ALLOWANCE_STEP: usize = 200;
const LAST_ALLOWANCE: usize = 50_000;

/// At least one of `orders` holds. The first two are watched, and the first is the one that the clause implies.
struct Clause {
    orders: Vec<Order>,
    /// How many levels it spanned when it was learned. Clauses that span few are the most useful.
    glue: usize,
}

pub(super) struct Clauses {
    clauses: Vec<Clause>,
    /// For each order, the clauses to look at when it fails, each with another of its orders that may well hold.
    watchers: Vec<Vec<(u32, Order)>>,
    /// How much of the trail has been looked at.
    seen: usize,
    allowance: usize,
}

impl Clauses {
    pub fn new(pairs: usize) -> Self {
        Self { clauses: Vec::new(), watchers: vec![Vec::new(); 2 * pairs], seen: 0, allowance: FIRST_ALLOWANCE }
    }

    pub fn orders(&self, clause: u32) -> &[Order] {
        &self.clauses[clause as usize].orders
    }

    /// Adds a clause of two orders or more, and returns it as the reason for its first.
    pub fn add(&mut self, orders: Vec<Order>, glue: usize) -> Reason {
        let clause = self.clauses.len() as u32;
        self.watchers[orders[0].index()].push((clause, orders[1]));
        self.watchers[orders[1].index()].push((clause, orders[0]));
        self.clauses.push(Clause { orders, glue });
        Reason::Clause(clause)
    }

    /// With no choice made, drops the worse half of the clauses if there are too many.
    pub fn prune(&mut self) {
        if self.clauses.len() > self.allowance {
            let mut clauses = std::mem::take(&mut self.clauses);
            clauses.sort_by_key(|clause| (clause.glue, clause.orders.len()));
            self.watchers.iter_mut().for_each(Vec::clear);
            clauses.into_iter().take(self.allowance / 2).for_each(|clause| _ = self.add(clause.orders, clause.glue));
            self.allowance = LAST_ALLOWANCE.min(self.allowance + ALLOWANCE_STEP);
        }
    }

    pub fn rewind(&mut self, known: &Orders) {
        self.seen = self.seen.min(known.trail().len());
    }

    /// The work of the next [`Self::catch_up`], if there is any to do.
    pub fn backlog(&self, known: &Orders) -> Option<usize> {
        known.trail().get(self.seen).map(|&order| 8 + 16 * self.watchers[(!order).index()].len())
    }

    /// Looks at the clauses that the next order of the trail may have left with one way to hold, or none.
    pub fn catch_up(&mut self, known: &mut Orders) -> Result<(), Conflict> {
        let failed = !known.trail()[self.seen];
        self.seen += 1;
        let (mut watchers, mut outcome) = (std::mem::take(&mut self.watchers[failed.index()]), Ok(()));
        watchers.retain_mut(|(clause, hope)| {
            if outcome.is_err() || known.fails(!*hope) {
                return true;
            }
            let orders = &mut self.clauses[*clause as usize].orders;
            if orders[0] == failed {
                orders.swap(0, 1);
            }
            *hope = orders[0];
            if known.fails(!orders[0]) {
                return true;
            }
            if let Some(at) = (2..orders.len()).find(|&at| !known.fails(orders[at])) {
                orders.swap(1, at);
                self.watchers[orders[1].index()].push((*clause, orders[0]));
                return false;
            }
            if known.fails(orders[0]) {
                outcome = Err(orders.iter().map(|&order| !order).collect());
            } else {
                known.assign(orders[0], Reason::Clause(*clause));
            }
            true
        });
        self.watchers[failed.index()] = watchers;
        outcome
    }
}
