//! Local search over valid partial colourings with one colour fewer than the best.
//!
//! A waiting request takes the colour on which the requests that must make way for it have the least total penalty,
//! and a request's penalty grows while it waits. A step looks only at the requests that overlap one span, so on a long
//! list the work goes to the few stretches that are crowded.

use super::instance::Request;
use super::{Coloring, Instance};
use crate::solve::{Budget, Incumbent, Random, Step};

const WAITING: u32 = u32::MAX;
/// The requests that are skipped together when none of them lasts long enough.
const BLOCK: usize = 64;
/// The most steps for which a request may not return to the colour that it left.
const TENURE: usize = 10;

pub(super) struct Ejection<'a> {
    instance: &'a Instance,
    requests: &'a [Request],
    /// The last end in each block of requests.
    reaches: Vec<u32>,
    random: Random,
    colors: Vec<u32>,
    waiting: Vec<u32>,
    penalties: Vec<u64>,
    /// For each request, the colour that it last left and the step until which it stays away.
    tabu: Vec<(u32, u64)>,
    steps: u64,
    /// For each colour, its requests that overlap the one in hand, earliest first.
    rivals: Vec<Vec<u32>>,
    live: Vec<u32>,
    ejected: Vec<u32>,
}

impl<'a> Ejection<'a> {
    pub fn new(instance: &'a Instance, requests: &'a [Request], random: Random) -> Self {
        let reaches = requests.chunks(BLOCK).map(|block| block.iter().fold(0, |reach, r| r.to.max(reach))).collect();
        let (colors, waiting, penalties, tabu, rivals, live, ejected) = Default::default();
        Self { instance, requests, reaches, random, colors, waiting, penalties, tabu, steps: 0, rivals, live, ejected }
    }

    pub fn run(&mut self, incumbent: &Incumbent<Coloring>, budget: &Budget) -> Step {
        while incumbent.bound() < incumbent.objective() {
            if self.rivals.is_empty() || incumbent.objective() as usize <= self.rivals.len() {
                let Some(best) = incumbent.best().filter(|best| best.objective > 1) else { break };
                self.start_from(&best.solution);
                budget.spend(8 * self.requests.len())?;
            } else if self.waiting.is_empty() {
                self.instance.offer(incumbent, "local-search", &self.instance.labels(self.requests, &self.colors));
            } else {
                let at = self.waiting.swap_remove(self.random.below(self.waiting.len()));
                let work = self.place(at as usize);
                budget.spend(work)?;
            }
        }
        Ok(())
    }

    /// Takes a colouring, and empties its colour with the fewest requests.
    fn start_from(&mut self, coloring: &Coloring) {
        self.colors = self.requests.iter().map(|request| coloring.colors()[request.id as usize]).collect();
        let mut sizes = vec![0; coloring.count()];
        self.colors.iter().for_each(|&color| sizes[color as usize] += 1);
        let last = sizes.len() as u32 - 1;
        let emptied = (0..=last).min_by_key(|&color| sizes[color as usize]).unwrap_or(last);
        for color in &mut self.colors {
            *color = if *color == emptied {
                WAITING
            } else if *color == last {
                emptied
            } else {
                *color
            };
        }
        self.waiting = (0..self.colors.len() as u32).filter(|&at| self.colors[at as usize] == WAITING).collect();
        self.rivals = vec![Vec::new(); last as usize];
        (self.penalties, self.tabu) = (vec![1; self.colors.len()], vec![(WAITING, 0); self.colors.len()]);
    }

    /// Returns the work done.
    fn place(&mut self, at: usize) -> usize {
        self.steps += 1;
        let work = self.gather(self.requests[at]);
        let (colors, (left, away_until)) = (self.rivals.len(), self.tabu[at]);
        let first = self.random.below(colors);
        let (mut chosen, mut least) = (first, u64::MAX);
        for color in (first..colors).chain(0..first) {
            if (color as u32 != left || away_until < self.steps)
                && let Some(cost) = self.make_way(at, color, least)
            {
                (chosen, least) = (color, cost);
            }
        }
        self.make_way(at, chosen, u64::MAX);
        for &other in &self.ejected {
            self.colors[other as usize] = WAITING;
            self.tabu[other as usize] = (chosen as u32, self.steps + 1 + self.random.below(TENURE) as u64);
            self.penalties[other as usize] += 1;
            self.waiting.push(other);
        }
        self.colors[at] = chosen as u32;
        work
    }

    /// Sets `rivals`, and returns the work of that and of weighing them.
    fn gather(&mut self, request: Request) -> usize {
        self.rivals.iter_mut().for_each(Vec::clear);
        let earlier = self.requests.partition_point(|other| other.from < request.to);
        let mut work = 64 + 8 * self.rivals.len() + earlier / BLOCK;
        for block in (0..earlier.div_ceil(BLOCK)).filter(|&block| self.reaches[block] > request.from) {
            for at in block * BLOCK..earlier.min((block + 1) * BLOCK) {
                if self.requests[at].to > request.from && self.colors[at] != WAITING {
                    self.rivals[self.colors[at] as usize].push(at as u32);
                    work += 12;
                }
            }
            work += BLOCK;
        }
        work
    }

    /// Sweeps a colour's rivals, and wherever the request does not fit ejects the one that frees room most cheaply.
    /// Sets `ejected` and returns their penalties, unless those reach `cutoff`.
    fn make_way(&mut self, at: usize, color: usize, cutoff: u64) -> Option<u64> {
        let (requests, mut cost) = (self.requests, 0);
        let mut excess = requests[at].weight - self.instance.capacity();
        self.live.clear();
        self.ejected.clear();
        let now = |rival: u32| requests[rival as usize].from.max(requests[at].from);
        for together in self.rivals[color].chunk_by(|&a, &b| now(a) == now(b)) {
            let over = self.live.extract_if(.., |rival| requests[*rival as usize].to <= now(together[0]));
            excess -= over.map(|rival| requests[rival as usize].weight).sum::<i64>();
            excess += together.iter().map(|&rival| requests[rival as usize].weight).sum::<i64>();
            self.live.extend(together);
            while excess > 0 {
                let price = |&slot: &usize| {
                    let rival = self.live[slot] as usize;
                    self.penalties[rival] as f64 / requests[rival].weight.min(excess) as f64
                };
                let rival = self.live.swap_remove((0..self.live.len()).min_by(|a, b| price(a).total_cmp(&price(b)))?);
                (excess, cost) = (excess - requests[rival as usize].weight, cost + self.penalties[rival as usize]);
                self.ejected.push(rival);
                if cost >= cutoff {
                    return None;
                }
            }
        }
        (cost < cutoff).then_some(cost)
    }
}
