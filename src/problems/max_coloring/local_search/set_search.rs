//! A tabu search for one valuable independent set. Each step adds the vertex that gains most, and drops its neighbours.

use crate::graph::lanes::{self, LaneMatrix, Vector};
use crate::solve::{Budget, Random, Step};

/// Taken off the gain of a vertex that may not be chosen.
const BARRED: i16 = 12_000;
/// The steps for which a vertex that left the set may not return.
const BARRED_STEPS: std::ops::Range<usize> = 5..19;
/// One step in this many takes a random vertex.
const KICK_EVERY: usize = 100;

/// A search that can be interrupted.
pub(super) struct SetSearch {
    values: Vec<i16>,
    /// Each vertex's value less those of its neighbours in the set, and less [`BARRED`] unless it is available.
    gains: Vec<Vector>,
    available: Vec<bool>,
    /// The vertices that become available again at each of the next steps.
    returning: [Vec<usize>; BARRED_STEPS.end],
    members: Vec<usize>,
    pub best: Vec<usize>,
    best_value: i32,
    steps_left: usize,
}

impl SetSearch {
    /// Vertices without a value are never chosen.
    pub fn new(values: Vec<Option<i16>>, steps: usize) -> Self {
        let mut gains = vec![Vector([-BARRED; lanes::LANES]); lanes::vectors(values.len())];
        values
            .iter()
            .enumerate()
            .for_each(|(at, value)| lanes::add(&mut gains, at, value.map_or(0, |value| value + BARRED)));
        let (available, values) = values.iter().map(|value| (value.is_some(), value.unwrap_or(0))).unzip();
        let (returning, members, best) = Default::default();
        Self { values, gains, available, returning, members, best, best_value: 0, steps_left: steps }
    }

    pub fn work_per_step(vertices: usize) -> usize {
        80 + vertices / 8
    }

    pub fn run(
        &mut self,
        masks: &LaneMatrix,
        conflict: impl Fn(usize, usize) -> bool,
        random: &mut Random,
        budget: &Budget,
    ) -> Step {
        let Self { values, gains, available, returning, members, .. } = self;
        while self.steps_left > 0 {
            budget.spend(Self::work_per_step(values.len()))?;
            self.steps_left -= 1;
            for vertex in returning[self.steps_left % returning.len()].drain(..) {
                lanes::add(gains, vertex, BARRED);
                available[vertex] = true;
            }
            let is_kick = self.steps_left.is_multiple_of(KICK_EVERY);
            let vertex = if is_kick {
                random.below(values.len())
            } else {
                lanes::largest(&gains[..values.len().div_ceil(lanes::LANES)])
            };
            if available.get(vertex) != Some(&true) {
                continue;
            }
            members.retain(|&member| {
                let leaves = conflict(vertex, member);
                if leaves {
                    masks.add_around(member, gains, values[member]);
                    let wait = BARRED_STEPS.start + random.below(BARRED_STEPS.len());
                    returning[(self.steps_left + BARRED_STEPS.end - wait) % BARRED_STEPS.end].push(member);
                }
                !leaves
            });
            masks.add_around(vertex, gains, -values[vertex]);
            lanes::add(gains, vertex, -BARRED);
            available[vertex] = false;
            members.push(vertex);
            let value = members.iter().map(|&member| i32::from(values[member])).sum();
            if value > self.best_value {
                self.best_value = value;
                self.best.clone_from(members);
            }
        }
        Ok(())
    }
}
