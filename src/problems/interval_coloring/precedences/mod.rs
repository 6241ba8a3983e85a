//! Exact search over which of each two conflicting vertices lies lower, with clause learning.
//!
//! The orders chosen so far give each vertex a window, and a window too narrow for one order of a pair forces the
//! other. A dead end is traced back to the orders that caused it, and a clause forbids that combination from then on.
//! The search branches on the pairs of recent dead ends, and orders them as the best layout known does. Each layout
//! found lowers the ceiling, under which all clauses still hold; when no choice is left, that is the proof.

mod agenda;
mod clauses;
mod learning;
mod network;
mod orders;

use self::agenda::Agenda;
use self::clauses::Clauses;
use self::learning::Learner;
use self::network::Network;
use self::orders::{Conflict, Order, Reason, Truth};
use super::restarts::luby;
use super::{Instance, Layout};
use crate::graph::Graph;
use crate::solve::{Budget, Incumbent, Random, Step};

/// A layout needs every pair decided, so larger graphs are left to the other searches.
const MOST_PAIRS: usize = 200_000;
/// The failures in the shortest run. Fewer stay nearer the best layout; more get further with a proof.
const FAILURES_PER_RUN: u64 = 50;
/// The longest run, as a multiple of the shortest. Clauses are pruned between runs only, so this limits their memory.
const LONGEST_RUN: u64 = 512;
/// The work of taking a pair off the agenda and putting it back, or of tracing its causes.
const WORK_PER_PAIR: usize = 96;

pub(super) struct PrecedenceSearch<'a> {
    instance: &'a Instance,
    network: Network<'a>,
    clauses: Clauses,
    learner: Learner,
    agenda: Agenda,
    /// The layout whose orders are tried first.
    guide: Vec<i64>,
    ceiling: i64,
    runs: u64,
    failures_left: u64,
    /// The work not yet reported to the budget.
    work: usize,
}

impl<'a> PrecedenceSearch<'a> {
    /// `None` if the graph is too large. `draft` guides the search until there is a layout within the capacity.
    pub fn new(instance: &'a Instance, graph: &Graph, draft: &[i64], mut random: Random) -> Option<Self> {
        let network = (graph.edge_count() <= MOST_PAIRS).then(|| Network::new(instance, graph))?;
        // Heavy pairs go first, as their orders settle the most.
        let weight = |pair| network.ends(Order::of(pair)).map(|vertex| instance.weights()[vertex]).iter().sum::<i64>();
        let heaviest = (0..network.pairs()).map(weight).fold(1, i64::max) as f64;
        let scores =
            (0..network.pairs()).map(|pair| (weight(pair) as f64 / heaviest + 0.1 * random.unit()) / 1.1).collect();
        Some(Self {
            instance,
            clauses: Clauses::new(network.pairs()),
            learner: Learner::new(network.pairs()),
            agenda: Agenda::new(scores),
            network,
            guide: draft.to_vec(),
            ceiling: i64::MAX,
            runs: 0,
            failures_left: 0,
            work: 0,
        })
    }

    pub fn run(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        loop {
            let is_open = if let Some(conflict) = self.propagate(budget)? {
                self.learn(&conflict)
            } else if self.failures_left == 0 || self.instance.ceiling(incumbent) < self.ceiling {
                self.restart(incumbent)
            } else {
                self.descend(incumbent);
                true
            };
            if !is_open {
                self.instance.rule_out(incumbent, self.ceiling, self.network.vertices());
                return Ok(());
            }
        }
    }

    fn propagate(&mut self, budget: &Budget) -> Step<Option<Conflict>> {
        loop {
            budget.spend(std::mem::take(&mut self.work) + self.network.take_work())?;
            let outcome = if self.network.is_moving() {
                self.network.move_on()
            } else if let Some(work) = self.clauses.backlog(&self.network.orders) {
                self.work += work;
                self.clauses.catch_up(&mut self.network.orders)
            } else if let Some(order) = self.network.orders.next_to_enforce() {
                self.network.enforce(order)
            } else {
                return Ok(None);
            };
            if let Err(conflict) = outcome {
                return Ok(Some(conflict));
            }
        }
    }

    /// Jumps back and asserts what a dead end teaches. Returns whether there was any choice to take back.
    fn learn(&mut self, conflict: &Conflict) -> bool {
        let Some(lesson) = self.learner.analyze(conflict, &self.network, &self.clauses) else { return false };
        self.agenda.blame(self.learner.involved().iter().map(|order| order.pair()));
        self.work += WORK_PER_PAIR * (4 + self.learner.involved().len());
        self.back_to(lesson.level);
        let asserted = lesson.clause[0];
        let reason =
            if lesson.clause.len() > 1 { self.clauses.add(lesson.clause, lesson.glue) } else { Reason::Chosen };
        self.network.orders.assign(asserted, reason);
        self.failures_left = self.failures_left.saturating_sub(1);
        true
    }

    /// Starts over under the current ceiling. Returns whether every vertex still has room.
    fn restart(&mut self, incumbent: &Incumbent<Layout>) -> bool {
        self.back_to(0);
        self.clauses.prune();
        self.runs += 1;
        self.failures_left = FAILURES_PER_RUN * luby(self.runs).min(LONGEST_RUN);
        let ceiling = self.instance.ceiling(incumbent);
        if ceiling == self.ceiling {
            return true;
        }
        if let Some(best) = incumbent.best() {
            self.guide.copy_from_slice(best.solution.starts());
        }
        self.ceiling = ceiling;
        self.work += 8 * self.instance.len();
        self.network.lower_ceiling(ceiling) && ceiling >= incumbent.bound()
    }

    /// Orders one more pair, or offers the layout if none is left.
    fn descend(&mut self, incumbent: &Incumbent<Layout>) {
        match self.choose() {
            Some(order) => self.network.choose(order),
            None => _ = self.instance.offer(incumbent, "precedence-search", &self.network.earliest_starts()),
        }
    }

    /// The first open pair of the agenda, in the order that the guide has.
    fn choose(&mut self) -> Option<Order> {
        let order = loop {
            let order = Order::of(self.agenda.pop()?);
            self.work += WORK_PER_PAIR;
            if self.network.orders.truth(order) == Truth::Open {
                break order;
            }
        };
        let [lower, upper] =
            self.network.ends(order).map(|vertex| 2 * self.guide[vertex] + self.instance.weights()[vertex]);
        Some(if lower <= upper { order } else { !order })
    }

    fn back_to(&mut self, level: usize) {
        self.network.back_to(level, |order| self.agenda.insert(order.pair()));
        self.clauses.rewind(&self.network.orders);
    }
}
