//! The windows that follow from the orders.
//!
//! Each vertex has two *limits*: its earliest start, and its latest end negated. Seen so, both only rise, and one rule
//! serves both sides: an order pushes one vertex's limit past the other's. Each rise is kept with the order and the
//! rise that caused it, so a limit can be explained by a chain of orders.

use std::collections::VecDeque;

use super::orders::{Conflict, Order, Orders, Reason, Truth};
use crate::graph::Graph;
use crate::problems::interval_coloring::Instance;

#[derive(Debug, Clone, Copy)]
struct Rise {
    limit: u32,
    value: i64,
    /// The rise of the same limit before this one.
    previous: u32,
    /// The order that pushed it, and the rise at that order's other end.
    cause: (Order, u32),
}

pub(super) struct Network<'a> {
    instance: &'a Instance,
    /// The vertices that have a pair.
    vertices: Vec<usize>,
    /// For each order, its lower and its upper vertex.
    ends: Vec<[u32; 2]>,
    /// For each vertex, each neighbour with the order that puts the neighbour above.
    around: Vec<Vec<(u32, Order)>>,
    pub orders: Orders,
    /// How many rises there were before each choice.
    levels: Vec<usize>,
    /// Limit 2v is the earliest start of v, and 2v + 1 its latest end negated.
    limits: Vec<i64>,
    last_rises: Vec<u32>,
    rises: Vec<Rise>,
    /// The limits whose rise is still to be passed on.
    moving: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The order that set them moving. If the movement comes back to its other end, it closes a cycle.
    mover: Option<Order>,
    work: usize,
}

impl<'a> Network<'a> {
    pub fn new(instance: &'a Instance, graph: &Graph) -> Self {
        let (weights, count) = (instance.weights(), instance.len());
        let (mut ends, mut around) = (Vec::new(), vec![Vec::new(); count]);
        for (u, v) in graph.edges().filter(|&(u, v)| weights[u] > 0 && weights[v] > 0) {
            let order = Order::of(ends.len() / 2);
            around[u].push((v as u32, order));
            around[v].push((u as u32, !order));
            ends.extend([[u as u32, v as u32], [v as u32, u as u32]]);
        }
        let window = |v: usize| instance.pin(v).map_or([0, i64::MIN / 2], |pin| [pin, -(pin + weights[v])]);
        Self {
            instance,
            vertices: (0..count).filter(|&vertex| !around[vertex].is_empty()).collect(),
            orders: Orders::new(ends.len() / 2),
            ends,
            around,
            levels: Vec::new(),
            limits: (0..count).flat_map(window).collect(),
            last_rises: vec![0; 2 * count],
            rises: Vec::new(),
            moving: VecDeque::new(),
            is_queued: vec![false; 2 * count],
            mover: None,
            work: 0,
        }
    }

    pub fn pairs(&self) -> usize {
        self.ends.len() / 2
    }

    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        self.vertices.iter().copied()
    }

    pub fn ends(&self, order: Order) -> [usize; 2] {
        self.ends[order.index()].map(|vertex| vertex as usize)
    }

    pub fn earliest_starts(&self) -> Vec<i64> {
        self.limits.iter().copied().step_by(2).collect()
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn choose(&mut self, order: Order) {
        self.levels.push(self.rises.len());
        self.orders.choose(order);
    }

    /// Keeps the first `level` choices, and reports each order that no longer holds.
    pub fn back_to(&mut self, level: usize, reopen: impl FnMut(Order)) {
        let Some(&rises) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.orders.back_to(level, reopen);
        for at in (rises..self.rises.len()).rev() {
            let Rise { limit, previous, .. } = self.rises[at];
            (self.limits[limit as usize], self.last_rises[limit as usize]) =
                (self.rises[previous as usize].value, previous);
        }
        self.rises.truncate(rises);
        self.moving.drain(..).for_each(|limit| self.is_queued[limit] = false);
    }

    /// With no choice made, brings every latest end under the ceiling. Returns whether every vertex still has room.
    pub fn lower_ceiling(&mut self, ceiling: i64) -> bool {
        self.rises.clear();
        self.mover = None;
        for limit in self.vertices.clone().into_iter().flat_map(|vertex| [2 * vertex, 2 * vertex + 1]) {
            let value = self.limits[limit].max(self.aligned(limit, if limit % 2 == 0 { 0 } else { -ceiling }));
            self.record(limit, value, (Order::of(0), 0));
        }
        self.vertices()
            .all(|vertex| self.limits[2 * vertex] + self.instance.weights()[vertex] + self.limits[2 * vertex + 1] <= 0)
    }

    /// Makes the windows of an order's two vertices show it.
    pub fn enforce(&mut self, order: Order) -> Result<(), Conflict> {
        let [lower, upper] = self.ends(order);
        self.mover = Some(order);
        self.work += 48;
        self.push(2 * lower, 2 * upper, order)?;
        self.push(2 * upper + 1, 2 * lower + 1, order)
    }

    pub fn is_moving(&self) -> bool {
        !self.moving.is_empty()
    }

    /// Passes on one rise: along the orders that hold, and to the open pairs that now have room for one order only.
    pub fn move_on(&mut self) -> Result<(), Conflict> {
        let Some(limit) = self.moving.pop_front() else { return Ok(()) };
        let (vertex, side, weights) = (limit / 2, limit % 2, self.instance.weights());
        self.is_queued[limit] = false;
        self.work += 16 + 6 * self.around[vertex].len();
        let reach = self.limits[limit] + weights[vertex];
        for at in 0..self.around[vertex].len() {
            let (other, above) = self.around[vertex][at];
            let (order, beyond) = (if side == 0 { above } else { !above }, 2 * other as usize + side);
            match self.orders.truth(order) {
                Truth::Enforced => self.push(limit, beyond, order)?,
                Truth::Open if reach + weights[other as usize] + self.limits[beyond ^ 1] > 0 => {
                    self.orders.assign(!order, Reason::NoRoom([self.last_rises[limit], self.last_rises[beyond ^ 1]]));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds the orders behind two rises that leave their vertices no room.
    pub fn explain(&self, rises: [u32; 2], orders: &mut Vec<Order>) {
        let reach = |at: u32| {
            self.rises[at as usize].value + self.instance.weights()[self.rises[at as usize].limit as usize / 2]
        };
        // What the two overlap by beyond the least is spent on taking earlier, weaker rises, which need fewer choices.
        let mut spare = reach(rises[0]) + reach(rises[1]) - 1;
        let given = self.levels.first().copied().unwrap_or(self.rises.len());
        for mut at in rises {
            let mut may_weaken = true;
            while at as usize >= given {
                let Rise { limit, value, previous, cause } = self.rises[at as usize];
                let loss = value - self.rises[previous as usize].value;
                if may_weaken && loss <= spare {
                    (at, spare) = (previous, spare - loss);
                } else {
                    // Rounding to an alignment could turn a small loss further down the chain into a large one.
                    may_weaken &= self.instance.alignment(limit as usize / 2) == 1;
                    orders.push(cause.0);
                    at = cause.1;
                }
            }
        }
    }

    #[inline]
    fn push(&mut self, from: usize, to: usize, order: Order) -> Result<(), Conflict> {
        let weights = self.instance.weights();
        let value = self.limits[from] + weights[from / 2];
        if value <= self.limits[to] {
            return Ok(());
        }
        if let Some(mover) = self.mover.filter(|&mover| self.ends(mover)[to % 2] == to / 2) {
            return Err(self.cycle(order, self.last_rises[from], mover));
        }
        if value + weights[to / 2] + self.limits[to ^ 1] > 0 {
            let mut conflict = vec![order];
            self.explain([self.last_rises[from], self.last_rises[to ^ 1]], &mut conflict);
            return Err(conflict);
        }
        self.record(to, self.aligned(to, value), (order, self.last_rises[from]));
        Ok(())
    }

    /// The orders from `last` back along the rises to the mover.
    fn cycle(&self, last: Order, mut rise: u32, mover: Order) -> Conflict {
        let mut cycle = vec![last];
        while cycle.last() != Some(&mover) {
            let (order, before) = self.rises[rise as usize].cause;
            cycle.push(order);
            rise = before;
        }
        cycle
    }

    fn record(&mut self, limit: usize, value: i64, cause: (Order, u32)) {
        let previous = std::mem::replace(&mut self.last_rises[limit], self.rises.len() as u32);
        self.rises.push(Rise { limit: limit as u32, value, previous, cause });
        self.limits[limit] = value;
        self.work += 16;
        if !std::mem::replace(&mut self.is_queued[limit], true) {
            self.moving.push_back(limit);
        }
    }

    /// The least value of a limit from `value` up at which its vertex is aligned.
    fn aligned(&self, limit: usize, value: i64) -> i64 {
        let to_start = if limit.is_multiple_of(2) { 0 } else { self.instance.weights()[limit / 2] };
        self.instance.align_up(limit / 2, value + to_start) - to_start
    }
}
