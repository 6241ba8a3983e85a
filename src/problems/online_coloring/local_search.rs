//! [Tabu search](crate::engines::tabu) over valid partial colourings with one colour fewer than the best.
//!
//! A request of the pool takes the colour on which the requests that must make way for it have the least total penalty.
//! A step looks only at the requests that overlap one span, so on a long list the work goes to the few stretches that
//! are crowded.

use super::instance::Request;
use super::{Coloring, Instance};
use crate::engines::params;
use crate::engines::tabu::{self, Model, Penalize, Penalty, Tabu};
use crate::solve::{Budget, Incumbent, Random, Step};

params! {
    struct Params in "online_coloring.search" {
        tabu: tabu::Params = tabu::Params {
            candidates: 1,
            tenure: 2..12,
            tenure_per_item: 0.0,
            penalize: Penalize::Ejected,
            penalty_limit: Penalty::MAX,
        },
    }
}

const UNPLACED: u32 = u32::MAX;
/// The requests that are skipped together when none of them lasts long enough.
const BLOCK: usize = 64;

pub(super) struct LocalSearch<'a> {
    instance: &'a Instance,
    partial: Partial<'a>,
    tabu: Tabu,
    random: Random,
}

impl<'a> LocalSearch<'a> {
    /// `requests` are those of [`Instance::by_start`].
    pub fn new(instance: &'a Instance, requests: &'a [Request], random: Random) -> Self {
        let partial = Partial {
            requests,
            capacity: instance.capacity(),
            last_ends: requests.chunks(BLOCK).map(|block| block.iter().map(|r| r.to).fold(0, u32::max)).collect(),
            colors: Vec::new(),
            overlapping: Vec::new(),
            at_hand: 0,
            live: Vec::new(),
            in_the_way: Vec::new(),
            work: 0,
        };
        Self { instance, partial, tabu: Tabu::new("online_coloring.search.tabu", &Params::get().tabu), random }
    }

    pub fn resume(&mut self, incumbent: &Incumbent<Coloring>, budget: &Budget) -> Step {
        let requests = self.partial.requests;
        while incumbent.bound() < incumbent.objective() {
            let colors = self.partial.overlapping.len();
            if colors == 0 || incumbent.objective() as usize <= colors {
                let Some(best) = incumbent.best().filter(|best| best.objective > 1) else { break };
                self.restart(&best.solution);
                budget.spend(8 * requests.len())?;
            } else if self.tabu.pool().is_empty() {
                self.instance.offer(incumbent, "local-search", &self.instance.labels(requests, &self.partial.colors));
                debug_assert!(incumbent.objective() as usize <= colors);
            } else {
                self.tabu.step(&mut self.partial, &mut self.random);
                budget.spend(std::mem::take(&mut self.partial.work))?;
            }
        }
        Ok(())
    }

    /// Takes a colouring, and empties its colour with the fewest requests into the pool.
    fn restart(&mut self, coloring: &Coloring) {
        let Partial { requests, colors, overlapping, .. } = &mut self.partial;
        *colors = requests.iter().map(|request| coloring.colors()[request.id as usize]).collect();
        let mut sizes = vec![0; coloring.count()];
        for &color in &*colors {
            sizes[color as usize] += 1;
        }
        let last = sizes.len() as u32 - 1;
        let emptied = (0..=last).min_by_key(|&color| sizes[color as usize]).unwrap_or(last);
        self.tabu.restart(vec![1; requests.len()]);
        for (request, color) in colors.iter_mut().enumerate() {
            if *color == emptied {
                *color = UNPLACED;
                self.tabu.add_to_pool(request);
            } else if *color == last {
                *color = emptied;
            }
        }
        *overlapping = vec![Vec::new(); last as usize];
    }
}

/// A valid colouring of most requests, which are numbered by their first moment.
struct Partial<'a> {
    requests: &'a [Request],
    capacity: i64,
    /// The last end in each block of requests.
    last_ends: Vec<u32>,
    colors: Vec<u32>,
    /// For each colour, its requests that overlap the one at hand, earliest first.
    overlapping: Vec<Vec<u32>>,
    at_hand: usize,
    live: Vec<u32>,
    in_the_way: Vec<u32>,
    /// Work done and not yet reported.
    work: usize,
}

impl Model for Partial<'_> {
    /// The colour, and the cost that it was chosen for.
    type Move = (usize, i64);

    fn best_move(&mut self, request: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, Self::Move)> {
        self.find_overlapping(request);
        let colors = self.overlapping.len();
        // A single colour cannot be tabu, or the request would have nowhere to go.
        let forbidden = tabu.forbidden(request).filter(|_| colors > 1);
        let first = random.below(colors);
        let mut best = (first, i64::MAX);
        for color in (first..colors).chain(0..first).filter(|&color| forbidden != Some(color as u32)) {
            if let Some(cost) = self.find_in_the_way(request, color, best.1, tabu.penalties()) {
                best = (color, cost);
            }
        }
        Some((best.1, best))
    }

    fn apply(&mut self, request: usize, (color, predicted): Self::Move, tabu: &mut Tabu, random: &mut Random) {
        if self.at_hand != request {
            self.find_overlapping(request);
        }
        let cost = self.find_in_the_way(request, color, i64::MAX, tabu.penalties());
        debug_assert_eq!(cost, Some(predicted));
        for &other in &self.in_the_way {
            self.colors[other as usize] = UNPLACED;
            tabu.eject(other as usize, color as u32, random);
        }
        self.colors[request] = color as u32;
    }
}

impl Partial<'_> {
    /// Sets `overlapping`. The work that it counts includes weighing them.
    fn find_overlapping(&mut self, at_hand: usize) {
        let request = self.requests[at_hand];
        self.at_hand = at_hand;
        for overlapping in &mut self.overlapping {
            overlapping.clear();
        }
        let earlier = self.requests.partition_point(|other| other.from < request.to);
        let mut work = 64 + 8 * self.overlapping.len() + earlier / BLOCK;
        for block in (0..earlier.div_ceil(BLOCK)).filter(|&block| self.last_ends[block] > request.from) {
            for at in block * BLOCK..earlier.min((block + 1) * BLOCK) {
                if self.requests[at].to > request.from && self.colors[at] != UNPLACED {
                    self.overlapping[self.colors[at] as usize].push(at as u32);
                    work += 12;
                }
            }
            work += BLOCK;
        }
        self.work += work;
    }

    /// Sweeps a colour, and wherever the request does not fit lists the one that frees room for the least penalty.
    /// Sets `in_the_way` and returns their penalties, unless those reach `cutoff`.
    fn find_in_the_way(&mut self, request: usize, color: usize, cutoff: i64, penalties: &[Penalty]) -> Option<i64> {
        let requests = self.requests;
        let weight = |other: u32| requests[other as usize].weight;
        let arrival = |other: u32| requests[other as usize].from.max(requests[request].from);
        let mut excess = requests[request].weight - self.capacity;
        let mut cost = 0;
        self.live.clear();
        self.in_the_way.clear();
        for together in self.overlapping[color].chunk_by(|&a, &b| arrival(a) == arrival(b)) {
            let now = arrival(together[0]);
            self.live.retain(|&other| {
                let has_ended = requests[other as usize].to <= now;
                excess -= if has_ended { weight(other) } else { 0 };
                !has_ended
            });
            for &other in together {
                excess += weight(other);
                self.live.push(other);
            }
            while excess > 0 {
                let price = |other: u32| f64::from(penalties[other as usize]) / weight(other).min(excess) as f64;
                let cheapest =
                    (0..self.live.len()).min_by(|&a, &b| price(self.live[a]).total_cmp(&price(self.live[b])))?;
                let other = self.live.swap_remove(cheapest);
                excess -= weight(other);
                cost += i64::from(penalties[other as usize]);
                self.in_the_way.push(other);
                if cost >= cutoff {
                    return None;
                }
            }
        }
        (cost < cutoff).then_some(cost)
    }
}
