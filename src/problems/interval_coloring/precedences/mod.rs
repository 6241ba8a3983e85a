//! Exact search over which of each two conflicting vertices lies lower, with clause learning.
//!
//! The orders chosen so far give each vertex a window, and a window too narrow for one order of a pair forces the
//! other. A dead end is traced back to the orders that caused it, and a clause forbids that combination from then on.
//! The search branches on the vertices with the narrowest windows and the most failures, and follows the best layout
//! known. Each layout found lowers the ceiling, under which all clauses still hold; when none is left, that is the proof.

mod clauses;
mod learning;
mod network;

use self::clauses::Clauses;
use self::learning::Learner;
use self::network::{Conflict, Network, Order, Reason};
use super::restarts::luby;
use super::{Instance, Layout};
use crate::graph::Graph;
use crate::search::{Budget, Incumbent, Random, Step};

/// A descent decides every pair and looks over all vertices each time, so larger graphs are left to others.
const MOST_PAIRS: usize = 50_000;
/// The failures in the shortest run. Fewer stay nearer the best layout; more get further with a proof.
const FAILURES_PER_RUN: u64 = 50;
/// The longest run, as a multiple of the shortest. Clauses are pruned between runs only, so this limits their memory.
const LONGEST_RUN: u64 = 512;
/// How much more each failure counts than the one before.
const BLAME_GROWTH: f64 = 1.02;

pub(super) struct PrecedenceSearch<'a> {
    instance: &'a Instance,
    network: Network<'a>,
    clauses: Clauses,
    learner: Learner,
    /// The layout whose orders are tried first.
    guide: Vec<i64>,
    ceiling: i64,
    blame: Vec<f64>,
    blame_step: f64,
    runs: u64,
    failures_left: u64,
}

impl<'a> PrecedenceSearch<'a> {
    /// `None` if the graph is too large. `draft` guides the search until there is a layout within the capacity.
    pub fn new(instance: &'a Instance, graph: &Graph, draft: &[i64], mut random: Random) -> Option<Self> {
        let network = (graph.edge_count() <= MOST_PAIRS).then(|| Network::new(instance, graph))?;
        Some(Self {
            instance,
            clauses: Clauses::new(network.pairs()),
            learner: Learner::new(network.pairs()),
            network,
            guide: draft.to_vec(),
            ceiling: i64::MAX,
            blame: (0..instance.len()).map(|_| 1.0 + random.unit()).collect(),
            blame_step: 1.0,
            runs: 0,
            failures_left: 0,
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
            budget.spend(self.network.take_work())?;
            let outcome = if self.network.is_moving() {
                self.network.move_on()
            } else if self.clauses.lag_behind(&self.network) {
                self.clauses.catch_up(&mut self.network)
            } else if self.network.lags_behind() {
                self.network.catch_up()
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
        let Some(lesson) = self.learner.analyze(conflict, &mut self.network, &self.clauses) else { return false };
        for &order in self.learner.involved() {
            self.network.ends(order).into_iter().for_each(|vertex| self.blame[vertex] += self.blame_step);
        }
        self.blame_step *= BLAME_GROWTH;
        if self.blame_step > 1e100 {
            self.blame.iter_mut().for_each(|blame| *blame = (*blame / self.blame_step).max(1e-100));
            self.blame_step = 1.0;
        }
        self.back_to(lesson.level);
        let asserted = lesson.clause[0];
        let reason =
            if lesson.clause.len() > 1 { self.clauses.add(lesson.clause, lesson.glue) } else { Reason::Chosen };
        self.network.assign(asserted, reason);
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
        self.network.lower_ceiling(ceiling) && ceiling >= incumbent.bound()
    }

    /// Orders one more pair, or offers the layout if none is left.
    fn descend(&mut self, incumbent: &Incumbent<Layout>) {
        match self.choose() {
            Some(order) => self.network.choose(order),
            None => _ = self.instance.offer(incumbent, "precedence-search", &self.network.earliest_starts()),
        }
    }

    fn choose(&mut self) -> Option<Order> {
        let (network, weights) = (&self.network, self.instance.weights());
        let freedom = |vertex: usize| network.window(vertex) as f64 / self.blame[vertex];
        let vertex = least(network.undecided().map(|vertex| (vertex, freedom(vertex))))?;
        let order = least(network.open_orders(vertex).map(|(other, order)| (order, freedom(other))))?;
        let [lower, upper] = network.ends(order);
        let work = 4 * network.vertices().len();
        self.network.note_work(work);
        let middle = |vertex: usize| 2 * self.guide[vertex] + weights[vertex];
        Some(if middle(lower) <= middle(upper) { order } else { !order })
    }

    fn back_to(&mut self, level: usize) {
        self.network.back_to(level);
        self.clauses.rewind(&self.network);
    }
}

fn least<T>(scored: impl Iterator<Item = (T, f64)>) -> Option<T> {
    scored.reduce(|best, next| if next.1 < best.1 { next } else { best }).map(|(item, _)| item)
}
