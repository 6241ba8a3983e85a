//! Sixty-four batches being filled, with one bit for each.

use crate::graph::{Access, Ledgers, bits};
use crate::problems::max_coloring::Instance;
use crate::problems::max_coloring::limits::Load;

pub(super) const WIDTH: usize = 64;

/// Sets of batches that all become empty when the layer advances, at no cost.
struct Masks(Vec<(u32, u64)>);

impl Masks {
    fn new(len: usize) -> Self {
        Self(vec![(0, 0); len])
    }

    #[inline]
    fn get(&self, layer: u32, at: usize) -> u64 {
        if self.0[at].0 == layer { self.0[at].1 } else { 0 }
    }

    #[inline]
    fn add(&mut self, layer: u32, at: usize, batches: u64) {
        self.0[at] = (layer, self.get(layer, at) | batches);
    }
}

pub(super) struct Layer<'a> {
    instance: &'a Instance,
    number: u32,
    labels: Vec<u32>,
    /// For each vertex, the batches of its listed neighbours.
    beside: Masks,
    ledgers: Ledgers<'a>,
    /// For each ledger, the batches of those who wrote to it.
    booked: Masks,
    room: [Load; WIDTH],
    most_demand_room: i64,
    used: u64,
    full: u64,
}

impl<'a> Layer<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let ledgers = Ledgers::new(instance.conflicts());
        let room = instance.limits().room;
        Self {
            instance,
            number: 0,
            labels: vec![0; instance.len()],
            beside: Masks::new(instance.len()),
            booked: Masks::new(ledgers.count()),
            ledgers,
            room: [room; WIDTH],
            most_demand_room: room.demand,
            used: 0,
            full: 0,
        }
    }

    pub fn first_batch(&self) -> usize {
        self.number as usize * WIDTH
    }

    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    pub fn is_full(&self) -> bool {
        self.full == u64::MAX
    }

    pub fn work_per_unit(&self) -> usize {
        if self.instance.conflicts().spans().is_empty() { 10 } else { 150 }
    }

    /// Moves on to the next 64 batches.
    pub fn advance(&mut self) {
        let room = self.instance.limits().room;
        self.number += 1;
        self.used = 0;
        self.full = 0;
        self.room = [room; WIDTH];
        self.most_demand_room = room.demand;
    }

    pub fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// Puts the unit into the first of the `allowed` batches that can take it, if there is one.
    pub fn place(&mut self, unit: usize, allowed: u64) -> bool {
        let instance = self.instance;
        let mut open = instance.unit(unit).fold(allowed & !self.full, |open, vertex| open & !self.closed_to(vertex));
        if !instance.limits().is_unlimited() && open != 0 {
            open = self.take_room(unit, open);
        }
        if open != 0 {
            for vertex in instance.unit(unit) {
                self.record(vertex, open.trailing_zeros());
            }
        }
        open != 0
    }

    /// Books room in the first open batch that has it and whose slot is long enough, and returns that batch's bit.
    fn take_room(&mut self, unit: usize, open: u64) -> u64 {
        let load = self.instance.unit_load(unit);
        let weight = self.instance.unit_weight(unit);
        if load.demand > self.most_demand_room {
            return 0;
        }
        let slot_allows = |&at: &usize| weight <= self.instance.limits().longest(self.first_batch() + at);
        let found = bits::members(open).take_while(slot_allows).find(|&at| load.within(self.room[at]));
        let Some(at) = found else { return 0 };
        self.room[at] -= load;
        self.full |= u64::from(self.room[at].members == 0) << at;
        self.most_demand_room = self.room.iter().map(|room| room.demand).max().unwrap_or(0);
        1 << at
    }

    fn closed_to(&self, vertex: usize) -> u64 {
        let mut closed = self.beside.get(self.number, vertex);
        self.ledgers.visit(vertex, Access::Read, |ledger| closed |= self.booked.get(self.number, ledger));
        closed
    }

    fn record(&mut self, vertex: usize, at: u32) {
        let layer = self.number;
        let batch = 1 << at;
        self.labels[vertex] = self.first_batch() as u32 + at;
        self.used |= batch;
        for other in self.instance.conflicts().listed().neighbors(vertex) {
            self.beside.add(layer, other, batch);
        }
        self.ledgers.visit(vertex, Access::Write, |ledger| self.booked.add(layer, ledger, batch));
    }
}
