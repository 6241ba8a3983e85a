//! The orders that hold so far, each with its reason, and the choices that they rest on.

use std::ops::Not;

/// The statement that one vertex of a pair lies below the other. Its negation is the opposite order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Order(u32);

impl Order {
    /// The first of the two orders of a pair.
    pub fn of(pair: usize) -> Self {
        Self(2 * pair as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn pair(self) -> usize {
        self.index() / 2
    }
}

impl Not for Order {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Why an order holds.
#[derive(Debug, Clone, Copy)]
pub(super) enum Reason {
    Chosen,
    Clause(u32),
    /// These two rises of the network leave no room for the opposite order.
    NoRoom([u32; 2]),
}

/// Orders that all hold, and cannot.
pub(super) type Conflict = Vec<Order>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Truth {
    Open,
    Fails,
    /// It holds, but the windows do not show it yet.
    Holds,
    Enforced,
}

pub(super) struct Orders {
    truths: Vec<Truth>,
    /// For each decided pair, its *level*, which is the number of choices made by then, and its reason.
    origins: Vec<(u32, Reason)>,
    trail: Vec<Order>,
    /// How much of the trail is enforced.
    enforced: usize,
    /// Where each choice is on the trail.
    choices: Vec<usize>,
}

impl Orders {
    pub fn new(pairs: usize) -> Self {
        let (truths, origins) = (vec![Truth::Open; 2 * pairs], vec![(0, Reason::Chosen); pairs]);
        Self { truths, origins, trail: Vec::new(), enforced: 0, choices: Vec::new() }
    }

    #[inline]
    pub fn truth(&self, order: Order) -> Truth {
        self.truths[order.index()]
    }

    #[inline]
    pub fn fails(&self, order: Order) -> bool {
        self.truth(order) == Truth::Fails
    }

    pub fn level_of(&self, order: Order) -> usize {
        self.origins[order.pair()].0 as usize
    }

    pub fn reason(&self, order: Order) -> Reason {
        self.origins[order.pair()].1
    }

    /// The orders that hold, oldest first.
    pub fn trail(&self) -> &[Order] {
        &self.trail
    }

    pub fn choose(&mut self, order: Order) {
        self.choices.push(self.trail.len());
        self.assign(order, Reason::Chosen);
    }

    pub fn assign(&mut self, order: Order, reason: Reason) {
        (self.truths[order.index()], self.truths[(!order).index()]) = (Truth::Holds, Truth::Fails);
        self.origins[order.pair()] = (self.choices.len() as u32, reason);
        self.trail.push(order);
    }

    /// The oldest order that is not enforced, which from now on counts as enforced.
    pub fn next_to_enforce(&mut self) -> Option<Order> {
        let &order = self.trail.get(self.enforced)?;
        (self.truths[order.index()], self.enforced) = (Truth::Enforced, self.enforced + 1);
        Some(order)
    }

    /// Keeps the first `level` choices, and reports each order that no longer holds.
    pub fn back_to(&mut self, level: usize, mut reopen: impl FnMut(Order)) {
        let Some(&kept) = self.choices.get(level) else { return };
        self.choices.truncate(level);
        for order in self.trail.drain(kept..) {
            (self.truths[order.index()], self.truths[(!order).index()]) = (Truth::Open, Truth::Open);
            reopen(order);
        }
        self.enforced = kept;
    }
}
