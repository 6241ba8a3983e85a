//! Builds the matchings by alternating paths.
//!
//! The edges come from the heaviest down, and the batches start out as long as the floor. An edge that finds no batch
//! free at both its ends swaps two batches along a chain, if each edge on it fits its new batch. Only if that fails
//! does a further batch open early. With equal weights on a bipartite graph it never fails: that is König's theorem.

use itertools::iproduct;

use super::Instance;
use super::board::{Board, Link};
use crate::solve::{Budget, Step};

/// How many free batches at each end are paired up for chains. More open fewer batches early, and take longer.
const BATCHES_TRIED: usize = 5;

/// The batch of each edge, or `None` if the batches run out.
pub(super) fn insert_heaviest_first(instance: &Instance, budget: &Budget) -> Step<Option<Vec<u32>>> {
    let enough = 2 * instance.max_degree + instance.len() / instance.max_batch_size;
    let mut inserter = Inserter::new(instance, enough.min(instance.max_batches), instance.max_batch_size);
    for edge in instance.heaviest_first().iter().map(|&edge| edge as usize) {
        let weight = instance.weights()[edge];
        let due = instance.floor().levels.iter().skip(inserter.durations.len()).take_while(|&&level| level >= weight);
        inserter.durations.extend(due);
        while !inserter.insert(edge, budget)? {
            if inserter.durations.len() == inserter.board.batches() {
                return Ok(None);
            }
            inserter.durations.push(weight);
        }
    }
    Ok(Some(inserter.board.labels().to_vec()))
}

pub(super) struct Inserter<'a> {
    instance: &'a Instance,
    pub board: Board<'a>,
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
        let (board, first_free) = (Board::empty(instance, batches), vec![0; instance.port_count]);
        Self { instance, board, durations: Vec::new(), room, first_free, first_with_room: 0, links: Vec::new() }
    }

    /// Places an edge in an open batch, if it finds a way.
    pub fn insert(&mut self, edge: usize, budget: &Budget) -> Step<bool> {
        let ([u, v], open) = (self.instance.ports[edge], self.durations.len());
        while self.first_with_room < open && !self.has_room(self.first_with_room) {
            self.first_with_room += 1;
        }
        let [from_u, from_v] = [u, v].map(|end| self.first_free_at(end));
        let from = from_u.max(from_v).max(self.first_with_room);
        let direct =
            (from..open).find(|&at| self.board.is_free(u, at) && self.board.is_free(v, at) && self.has_room(at));
        budget.spend(self.board.lookup_work() * (8 + direct.unwrap_or(open).saturating_sub(from)))?;
        if let Some(batch) = direct {
            self.board.place(edge, batch);
            return Ok(true);
        }
        if self.first_with_room == open {
            return Ok(false);
        }
        let [at_u, at_v] = [(u, from_u), (v, from_v)].map(|(end, from)| {
            (from..open).rev().filter(|&batch| self.board.is_free(end, batch)).take(BATCHES_TRIED).collect::<Vec<_>>()
        });
        for (&free_at_u, &free_at_v) in iproduct!(&at_u, &at_v) {
            for (start, avoid, batches) in [(v, u, [free_at_u, free_at_v]), (u, v, [free_at_v, free_at_u])] {
                let swapped = self.try_swap(start, avoid, batches);
                budget.spend(self.board.lookup_work() * (4 + 4 * self.links.len()))?;
                if swapped {
                    self.board.place(edge, batches[0]);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn has_room(&self, batch: usize) -> bool {
        self.board.members(batch).len() < self.room
    }

    fn first_free_at(&mut self, vertex: u32) -> usize {
        let first = &mut self.first_free[vertex as usize];
        while (*first as usize) < self.durations.len() && !self.board.is_free(vertex, *first as usize) {
            *first += 1;
        }
        *first as usize
    }

    /// Frees `start` in the first of two batches, unless that takes it from `avoid` or breaks a limit.
    fn try_swap(&mut self, start: u32, avoid: u32, batches: [usize; 2]) -> bool {
        self.links.clear();
        for link in self.board.chain(start, batches) {
            if link.reaches == avoid || self.instance.weights()[link.edge] > self.durations[link.to] {
                return false;
            }
            self.links.push(link);
        }
        // With the new edge, the batch that the chain's last edge moves to has one member more.
        if !self.has_room(batches[self.links.len() % 2]) {
            return false;
        }
        self.board.swap(&self.links);
        if let Some(last) = self.links.last() {
            let first = &mut self.first_free[last.reaches as usize];
            *first = (*first).min(batches[0].min(batches[1]) as u32);
        }
        true
    }
}
