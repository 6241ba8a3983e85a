//! Turns a dead end into a clause, by resolving back to the first order that alone carries the last choice's part in it.

use itertools::Itertools;

use super::clauses::Clauses;
use super::network::{Conflict, Network, Order, Reason};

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
    pub fn analyze(&mut self, conflict: &Conflict, network: &mut Network, clauses: &Clauses) -> Option<Lesson> {
        self.involved.drain(..).for_each(|order| self.is_involved[order.pair()] = false);
        let last_level = conflict.iter().map(|&order| network.level_of(order)).max().filter(|&level| level > 0)?;
        self.causes.clone_from(conflict);
        let (mut earlier, mut unresolved, mut trail) = (Vec::new(), 0, network.trail().iter().rev());
        let carrier = loop {
            for &order in self.causes.iter().filter(|&&order| network.level_of(order) > 0) {
                if !std::mem::replace(&mut self.is_involved[order.pair()], true) {
                    self.involved.push(order);
                    if network.level_of(order) == last_level { unresolved += 1 } else { earlier.push(order) }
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
                || self.causes.iter().any(|&cause| !self.is_involved[cause.pair()] && network.level_of(cause) > 0)
        });
        earlier.sort_by_key(|&order| std::cmp::Reverse(network.level_of(order)));
        network.note_work(200 + 80 * self.involved.len());
        Some(Lesson {
            level: earlier.first().map_or(0, |&order| network.level_of(order)),
            glue: earlier.iter().map(|&order| network.level_of(order)).dedup().count(),
            clause: std::iter::once(carrier).chain(earlier).map(|order| !order).collect(),
        })
    }

    /// Sets `causes` to the orders that implied this one. Returns whether it was implied, and not chosen.
    fn recall(&mut self, order: Order, network: &Network, clauses: &Clauses) -> bool {
        self.causes.clear();
        match network.reason(order) {
            Reason::Chosen => return false,
            Reason::Clause(clause) => self.causes.extend(clauses.orders(clause)[1..].iter().map(|&other| !other)),
            Reason::NoRoom(rises) => network.explain(rises, &mut self.causes),
        }
        true
    }
}
