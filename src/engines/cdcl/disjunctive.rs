//! A propagator for start times under disjunctions: of each given pair of tasks, one ends before the other starts.
//!
//! Each pair is a variable, and its two literals are the two orders. Start times are never branched on and have no
//! literals, so nothing grows with the horizon. The orders that are true push the tasks' windows along the precedence
//! graph, and a pair whose windows leave room for one order only gets that one.
//!
//! Each task has two *bounds*: its earliest start, and its latest end negated. Seen so, both only rise, and one rule
//! serves both sides: an order pushes one task's bound past the other's. Each change of a bound is kept with the order
//! and the change that caused it, so a bound is explained by a path of orders.

use std::collections::VecDeque;

use super::Propagator;
use super::trail::{Conflict, LazyReason, Literal, Trail, Value};

/// The tasks to be placed in time.
pub(crate) trait Tasks {
    /// Above 0 for each task that is in a pair.
    fn durations(&self) -> &[i64];

    /// The earliest start and the latest end, from 0 to `i64::MAX / 2`.
    fn window(&self, task: usize) -> [i64; 2];

    /// The number, from 1, that the start is a multiple of.
    fn alignment(&self, task: usize) -> i64;
}

#[derive(Debug, Clone, Copy)]
struct BoundChange {
    bound: u32,
    value: i64,
    /// The change of the same bound before this one.
    previous: u32,
    /// The order that pushed it, and the change at that order's other end.
    cause: (Literal, u32),
}

pub(crate) struct Disjunctive<'a, T> {
    tasks: &'a T,
    /// The tasks that are in a pair.
    paired: Vec<usize>,
    /// For each literal, the task that it puts first and the one that it puts second.
    orders: Vec<[u32; 2]>,
    /// For each task, each task that it is paired with, and the literal that puts that one after it.
    partners: Vec<Vec<(u32, Literal)>>,
    /// Bound 2t is the earliest start of task t, and 2t + 1 its latest end negated.
    bounds: Vec<i64>,
    last_changes: Vec<u32>,
    changes: Vec<BoundChange>,
    /// How many changes there were before each decision.
    levels: Vec<usize>,
    /// The bounds whose change is still to be passed on.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The order that started this round of changes. If they come back to its other end, it closes a cycle.
    enforcing: Option<Literal>,
    work: usize,
}

impl<'a, T: Tasks> Disjunctive<'a, T> {
    /// The i-th pair is variable i. [`Self::lower_horizon`] must be called before anything is enforced.
    pub fn new(tasks: &'a T, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        let count = tasks.durations().len();
        let mut orders = Vec::new();
        let mut partners = vec![Vec::new(); count];
        for (variable, (u, v)) in pairs.enumerate() {
            partners[u].push((v as u32, Literal::positive(variable)));
            partners[v].push((u as u32, !Literal::positive(variable)));
            orders.extend([[u as u32, v as u32], [v as u32, u as u32]]);
        }
        Self {
            tasks,
            paired: (0..count).filter(|&task| !partners[task].is_empty()).collect(),
            orders,
            partners,
            bounds: (0..count).map(|task| tasks.window(task)).flat_map(|[start, end]| [start, -end]).collect(),
            last_changes: vec![0; 2 * count],
            changes: Vec::new(),
            levels: Vec::new(),
            queue: VecDeque::new(),
            is_queued: vec![false; 2 * count],
            enforcing: None,
            work: 0,
        }
    }

    pub fn paired_tasks(&self) -> &[usize] {
        &self.paired
    }

    /// The task that a literal puts first, and the one that it puts second.
    pub fn order(&self, literal: Literal) -> [usize; 2] {
        self.orders[literal.index()].map(|task| task as usize)
    }

    /// Once every pair is ordered, these are a schedule. A task that is in no pair stays at the start of its window.
    pub fn earliest_starts(&self) -> Vec<i64> {
        self.bounds.iter().copied().step_by(2).collect()
    }

    /// At level 0, makes every paired task end by `horizon`. Returns whether each still fits its window.
    pub fn lower_horizon(&mut self, horizon: i64) -> bool {
        self.changes.clear();
        self.enforcing = None;
        self.work += 8 * self.partners.len();
        let mut all_fit = true;
        for at in 0..self.paired.len() {
            let task = self.paired[at];
            for (bound, least) in [(2 * task, 0), (2 * task + 1, -horizon)] {
                let value = self.aligned(bound, least.max(self.bounds[bound]));
                self.record(bound, value, (Literal::positive(0), 0));
            }
            all_fit &= self.bounds[2 * task] + self.tasks.durations()[task] + self.bounds[2 * task + 1] <= 0;
        }
        all_fit
    }

    /// Makes bound `to` show that `order` puts the task of bound `from` on its near side.
    #[inline]
    fn push(&mut self, from: usize, to: usize, order: Literal) -> Result<(), Conflict> {
        let durations = self.tasks.durations();
        let value = self.bounds[from] + durations[from / 2];
        if value <= self.bounds[to] {
            return Ok(());
        }
        if let Some(enforcing) = self.enforcing
            && self.order(enforcing)[to % 2] == to / 2
        {
            return Err(self.cycle(order, self.last_changes[from], enforcing));
        }
        if value + durations[to / 2] + self.bounds[to ^ 1] > 0 {
            let mut conflict = vec![order];
            self.explain([self.last_changes[from], self.last_changes[to ^ 1]], &mut conflict);
            return Err(conflict);
        }
        self.record(to, self.aligned(to, value), (order, self.last_changes[from]));
        Ok(())
    }

    /// The orders from `last` back along the changes to `first`.
    fn cycle(&self, last: Literal, mut change: u32, first: Literal) -> Conflict {
        let mut cycle = vec![last];
        while cycle.last() != Some(&first) {
            let (order, before) = self.changes[change as usize].cause;
            cycle.push(order);
            change = before;
        }
        cycle
    }

    fn record(&mut self, bound: usize, value: i64, cause: (Literal, u32)) {
        let previous = std::mem::replace(&mut self.last_changes[bound], self.changes.len() as u32);
        self.changes.push(BoundChange { bound: bound as u32, value, previous, cause });
        self.bounds[bound] = value;
        self.work += 16;
        if !self.is_queued[bound] {
            self.is_queued[bound] = true;
            self.queue.push_back(bound);
        }
    }

    /// The least value of a bound from `value` up at which its task is aligned.
    fn aligned(&self, bound: usize, value: i64) -> i64 {
        let alignment = self.tasks.alignment(bound / 2);
        let to_start = if bound.is_multiple_of(2) { 0 } else { self.tasks.durations()[bound / 2] };
        if alignment == 1 { value } else { value + (-value - to_start).rem_euclid(alignment) }
    }
}

impl<T: Tasks> Propagator for Disjunctive<'_, T> {
    fn enforce(&mut self, order: Literal) -> Result<(), Conflict> {
        let [first, second] = self.order(order);
        self.enforcing = Some(order);
        self.work += 48;
        self.push(2 * first, 2 * second, order)?;
        self.push(2 * second + 1, 2 * first + 1, order)
    }

    fn is_at_fixpoint(&self) -> bool {
        self.queue.is_empty()
    }

    /// Passes on one change: along the orders that are true, and to the open pairs that now have room for one only.
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let Some(bound) = self.queue.pop_front() else { return Ok(()) };
        let durations = self.tasks.durations();
        let task = bound / 2;
        let side = bound % 2;
        self.is_queued[bound] = false;
        self.work += 16 + 6 * self.partners[task].len();
        let reach = self.bounds[bound] + durations[task];
        for at in 0..self.partners[task].len() {
            let (other, after) = self.partners[task][at];
            let order = if side == 0 { after } else { !after };
            let beyond = 2 * other as usize + side;
            match trail.value(order) {
                Value::Enforced => self.push(bound, beyond, order)?,
                Value::Unassigned if reach + durations[other as usize] + self.bounds[beyond ^ 1] > 0 => {
                    trail.imply(!order, [self.last_changes[bound], self.last_changes[beyond ^ 1]]);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The reason is two changes that leave no room for their tasks in one order.
    fn explain(&self, changes: LazyReason, literals: &mut Vec<Literal>) {
        let reach = |at: u32| {
            let change = &self.changes[at as usize];
            change.value + self.tasks.durations()[change.bound as usize / 2]
        };
        // What the two overlap by beyond the least is spent on earlier, weaker changes, which need fewer decisions.
        let mut slack = reach(changes[0]) + reach(changes[1]) - 1;
        let at_level_0 = self.levels.first().copied().unwrap_or(self.changes.len());
        for mut at in changes {
            let mut may_weaken = true;
            while at as usize >= at_level_0 {
                let BoundChange { bound, value, previous, cause } = self.changes[at as usize];
                let loss = value - self.changes[previous as usize].value;
                if may_weaken && loss <= slack {
                    slack -= loss;
                    at = previous;
                } else {
                    // Rounding to an alignment could turn a small loss further down the path into a large one.
                    may_weaken &= self.tasks.alignment(bound as usize / 2) == 1;
                    literals.push(cause.0);
                    at = cause.1;
                }
            }
        }
    }

    fn new_level(&mut self) {
        self.levels.push(self.changes.len());
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for &BoundChange { bound, previous, .. } in self.changes[kept..].iter().rev() {
            self.bounds[bound as usize] = self.changes[previous as usize].value;
            self.last_changes[bound as usize] = previous;
        }
        self.changes.truncate(kept);
        for bound in self.queue.drain(..) {
            self.is_queued[bound] = false;
        }
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
