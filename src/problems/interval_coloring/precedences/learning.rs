//! Turns a dead end into a clause. Orders are replaced by their causes until just one is left from the last level.

use itertools::Itertools;

use super::clauses::Clauses;
use super::network::Network;
use super::orders::{Conflict, Order, Reason};

/// A clause that implies its first order at `level`, where its second is the last to fail.
pub(super) struct Lesson {
    pub clause: Vec<Order>,
    pub level: usize,
    pub glue: usize,
}

pub(super) struct Learner {
    is_involved: Vec<bool>,
    involved: Vec<Order>,
    causes: Vec<Order>,
}

impl Learner {
    pub fn new(pairs: usize) -> Self {
        Self { is_involved: vec![false; pairs], involved: Vec::new(), causes: Vec::new() }
    }

    /// The orders that had a part in the last dead end.
    pub fn involved(&self) -> &[Order] {
        &self.involved
    }

    /// `None` if the dead end follows from no choice at all.
    pub fn analyze(&mut self, conflict: &Conflict, network: &Network, clauses: &Clauses) -> Option<Lesson> {
        let known = &network.orders;
        self.involved.drain(..).for_each(|order| self.is_involved[order.pair()] = false);
        let last_level = conflict.iter().map(|&order| known.level_of(order)).max().filter(|&level| level > 0)?;
        self.causes.clone_from(conflict);
        let (mut earlier, mut unresolved, mut trail) = (Vec::new(), 0, known.trail().iter().rev());
        let carrier = loop {
            for &order in self.causes.iter().filter(|&&order| known.level_of(order) > 0) {
                if !std::mem::replace(&mut self.is_involved[order.pair()], true) {
                    self.involved.push(order);
                    if known.level_of(order) == last_level { unresolved += 1 } else { earlier.push(order) }
                }
            }
            let &latest = trail.find(|order| self.is_involved[order.pair()])?;
            unresolved -= 1;
            if unresolved == 0 {
                break latest;
            }
            self.recall(latest, network, clauses);
        };

        // An order adds nothing if its own causes are all there.
        earlier.retain(|&order| {
            !self.recall(order, network, clauses)
                || self.causes.iter().any(|&cause| !self.is_involved[cause.pair()] && known.level_of(cause) > 0)
        });
        earlier.sort_by_key(|&order| std::cmp::Reverse(known.level_of(order)));
        Some(Lesson {
            level: earlier.first().map_or(0, |&order| known.level_of(order)),
            glue: earlier.iter().map(|&order| known.level_of(order)).dedup().count(),
            clause: std::iter::once(carrier).chain(earlier).map(|order| !order).collect(),
        })
    }

    /// Sets `causes` to the orders that implied this one. Returns whether it was implied, and not chosen.
    fn recall(&mut self, order: Order, network: &Network, clauses: &Clauses) -> bool {
        self.causes.clear();
        match network.orders.reason(order) {
            Reason::Chosen => return false,
            Reason::Clause(clause) => self.causes.extend(clauses.orders(clause)[1..].iter().map(|&other| !other)),
            Reason::NoRoom(rises) => network.explain(rises, &mut self.causes),
        }
        true
    }
}
