//! Breeding two partial batchings, after the two-parent scheme of Moalic and Gondran (2018).
//!
//! A child takes whole batches from its parents in turn, each time the one whose remaining members are worth most for
//! its duration. Good batches so outlast the walks that found them, and the better parent hands down its durations. Now
//! and then an earlier best replaces the worse parent, which keeps the two from becoming the same.

use super::partial::UNPLACED;
use super::pressure::Penalty;
use crate::graph::Lists;
use crate::problems::max_coloring::kernel::Kernel;
use crate::solve::Random;

/// The generations between two returns of an ancestor. More let the parents grow closer.
const ERA: usize = 7;
/// Added to each duration, as a share of the longest, when batches are compared. More favours long batches.
const OVERHEAD: f32 = 0.3;

pub(super) struct Family {
    parents: [Vec<u32>; 2],
    /// The first child of this generation, once it is developed.
    firstborn: Option<Vec<u32>>,
    /// The best of this era, and of the one before.
    best: Option<Vec<u32>>,
    ancestor: Vec<u32>,
    generation: usize,
}

impl Family {
    pub fn new(founder: &[u32]) -> Self {
        Self {
            parents: [founder.to_vec(), founder.to_vec()],
            firstborn: None,
            best: None,
            ancestor: founder.to_vec(),
            generation: 0,
        }
    }

    /// Takes the last child back, developed. Returns the next, and the work that this took.
    pub fn next_child(
        &mut self,
        developed: Vec<u32>,
        kernel: &Kernel,
        penalties: &[Penalty],
        random: &mut Random,
    ) -> (Vec<u32>, usize) {
        match self.firstborn.take() {
            None => self.firstborn = Some(developed),
            Some(firstborn) => self.come_of_age([firstborn, developed], penalties),
        }
        cross([&self.parents[0], &self.parents[1]], kernel, penalties, random)
    }

    /// Makes two children the parents, the one that lacks less first.
    fn come_of_age(&mut self, children: [Vec<u32>; 2], penalties: &[Penalty]) {
        let lack = |labels: &Vec<u32>| -> u64 {
            let unplaced = labels.iter().zip(penalties).filter(|(batch, _)| **batch == UNPLACED);
            unplaced.map(|(_, &penalty)| u64::from(penalty)).sum()
        };
        self.parents = children;
        self.parents.sort_by_cached_key(lack);
        if self.best.as_ref().is_none_or(|best| lack(&self.parents[0]) <= lack(best)) {
            self.best = Some(self.parents[0].clone());
        }
        self.generation += 1;
        if let Some(best) = self.best.take_if(|_| self.generation.is_multiple_of(ERA)) {
            self.parents[1] = std::mem::replace(&mut self.ancestor, best);
        }
    }
}

/// What a parent still has to give.
struct Parent {
    labels: Vec<u32>,
    batches: Lists,
    /// For each batch, the penalties of its members that the child lacks, and how many at its front the child has.
    worth: Vec<f32>,
    given: Vec<usize>,
}

/// A child whose batches are no longer than those of the first parent, and the work that it took.
fn cross(parents: [&[u32]; 2], kernel: &Kernel, penalties: &[Penalty], random: &mut Random) -> (Vec<u32>, usize) {
    let mut parents = parents.map(|labels| {
        let mut labels = labels.to_vec();
        kernel.normalise(&mut labels);
        let batches = Kernel::batches(&labels);
        let worth =
            batches.iter().map(|members| members.iter().map(|&v| f32::from(penalties[v as usize])).sum()).collect();
        Parent { labels, worth, given: vec![0; batches.len()], batches }
    });
    let duration = |(slot, members): (usize, &[u32])| kernel.weights[members[0] as usize].max(kernel.floor.at(slot));
    let mut durations: Vec<i64> = parents[0].batches.iter().enumerate().map(duration).collect();
    let (turns, overhead) = (durations.len(), OVERHEAD * kernel.weights[0] as f32 + 0.01);
    let mut child = vec![UNPLACED; kernel.len()];
    for turn in 0..turns {
        let Parent { batches, worth, given, .. } = &mut parents[turn % 2];
        let (mut best, first) = (None, random.below(batches.len()));
        for batch in (first..batches.len()).chain(0..first) {
            // Members too heavy for every slot that is left can no longer be given.
            while let Some(&head) = batches[batch].get(given[batch]) {
                if child[head as usize] == UNPLACED && kernel.weights[head as usize] <= durations[0] {
                    let slot = durations.partition_point(|&duration| duration >= kernel.weights[head as usize]) - 1;
                    let score = worth[batch] / (durations[slot] as f32 + overhead);
                    best = best.filter(|&(highest, _, _)| highest >= score).or(Some((score, batch, slot)));
                    break;
                }
                worth[batch] -=
                    if child[head as usize] == UNPLACED { f32::from(penalties[head as usize]) } else { 0.0 };
                given[batch] += 1;
            }
        }
        let Some((_, batch, slot)) = best else { continue };
        durations.remove(slot);
        let members = batches[batch][given[batch]..].to_vec();
        for vertex in members.into_iter().map(|member| member as usize) {
            if child[vertex] == UNPLACED {
                child[vertex] = turn as u32;
                let other = &mut parents[1 - turn % 2];
                other
                    .worth
                    .get_mut(other.labels[vertex] as usize)
                    .into_iter()
                    .for_each(|worth| *worth -= f32::from(penalties[vertex]));
            }
        }
    }
    (child, 40 * kernel.len() + 12 * turns * turns)
}
