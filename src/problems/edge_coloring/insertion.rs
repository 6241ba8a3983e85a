//! Builds a batching edge by edge, making room with Kempe chains.
//!
//! The edges come from the heaviest down, and the batches start out as long as the floor. An edge that finds no batch
//! free at both its ends swaps two batches along a Kempe chain, if each edge on it fits its new batch. Only if that
//! fails does a further batch open early. With equal weights on a bipartite graph it never fails (König's theorem).

use itertools::iproduct;

use super::Instance;
use super::partial::{Link, Partial};
use crate::engines::params;
use crate::solve::{Budget, Step};

params! {
    struct Params in "edge_coloring.insertion" {
        /// The free batches at each end that are paired up for chains. More open fewer batches early, and take longer.
        batches_tried: usize = 5,
    }
}

/// The batch of each edge, or `None` if the batches run out.
pub(super) fn insert_heaviest_first(instance: &Instance, budget: &Budget) -> Step<Option<Vec<u32>>> {
    let enough = 2 * instance.max_degree + instance.len() / instance.max_batch_size;
    let mut inserter = Inserter::new(instance, enough.min(instance.max_batches), instance.max_batch_size);
    for edge in instance.heaviest_first().iter().map(|&edge| edge as usize) {
        let weight = instance.weights()[edge];
        let due = instance.floor().levels.iter().skip(inserter.durations.len()).take_while(|&&level| level >= weight);
        inserter.durations.extend(due);
        while !inserter.insert(edge, budget)? {
            if inserter.durations.len() == inserter.partial.batches() {
                return Ok(None);
            }
            inserter.durations.push(weight);
        }
    }
    Ok(Some(inserter.partial.labels().to_vec()))
}

pub(super) struct Inserter<'a> {
    instance: &'a Instance,
    pub partial: Partial<'a>,
    /// Of the batches that are open. The edges to come fit them all.
    pub durations: Vec<i64>,
    room: usize,
    /// No earlier batch is free at the vertex; no earlier batch has room.
    first_free: Vec<u32>,
    first_with_room: usize,
    links: Vec<Link>,
}

impl<'a> Inserter<'a> {
    /// With none of its `batches` open yet, each of which holds `room` edges.
    pub fn new(instance: &'a Instance, batches: usize, room: usize) -> Self {
        let partial = Partial::empty(instance, batches);
        let first_free = vec![0; instance.port_count];
        Self { instance, partial, durations: Vec::new(), room, first_free, first_with_room: 0, links: Vec::new() }
    }

    /// Places an edge in an open batch, if it finds a way.
    pub fn insert(&mut self, edge: usize, budget: &Budget) -> Step<bool> {
        let [u, v] = self.instance.ports[edge];
        let open = self.durations.len();
        while self.first_with_room < open && !self.has_room(self.first_with_room) {
            self.first_with_room += 1;
        }
        let [from_u, from_v] = [u, v].map(|end| self.first_free_at(end));
        let from = from_u.max(from_v).max(self.first_with_room);
        let direct =
            (from..open).find(|&at| self.partial.is_free(u, at) && self.partial.is_free(v, at) && self.has_room(at));
        budget.spend(self.partial.lookup_work() * (8 + direct.unwrap_or(open).saturating_sub(from)))?;
        if let Some(batch) = direct {
            self.partial.place(edge, batch);
            return Ok(true);
        }
        if self.first_with_room == open {
            return Ok(false);
        }
        let [at_u, at_v] = [(u, from_u), (v, from_v)].map(|(end, from)| {
            let free = (from..open).rev().filter(|&batch| self.partial.is_free(end, batch));
            free.take(Params::get().batches_tried).collect::<Vec<_>>()
        });
        for (&free_at_u, &free_at_v) in iproduct!(&at_u, &at_v) {
            for (start, avoid, batches) in [(v, u, [free_at_u, free_at_v]), (u, v, [free_at_v, free_at_u])] {
                let swapped = self.try_swap(start, avoid, batches);
                budget.spend(self.partial.lookup_work() * (4 + 4 * self.links.len()))?;
                if swapped {
                    self.partial.place(edge, batches[0]);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn has_room(&self, batch: usize) -> bool {
        self.partial.members(batch).len() < self.room
    }

    fn first_free_at(&mut self, vertex: u32) -> usize {
        let first = &mut self.first_free[vertex as usize];
        while (*first as usize) < self.durations.len() && !self.partial.is_free(vertex, *first as usize) {
            *first += 1;
        }
        *first as usize
    }

    /// Frees `start` in the first of two batches, unless that takes it from `avoid` or breaks a limit.
    fn try_swap(&mut self, start: u32, avoid: u32, batches: [usize; 2]) -> bool {
        self.links.clear();
        for link in self.partial.kempe_chain(start, batches) {
            if link.reaches == avoid || self.instance.weights()[link.edge] > self.durations[link.to] {
                return false;
            }
            self.links.push(link);
        }
        // With the new edge, the batch that the chain's last edge moves to has one member more.
        if !self.has_room(batches[self.links.len() % 2]) {
            return false;
        }
        self.partial.swap(&self.links);
        if let Some(last) = self.links.last() {
            let first = &mut self.first_free[last.reaches as usize];
            *first = (*first).min(batches[0].min(batches[1]) as u32);
        }
        true
    }
}
