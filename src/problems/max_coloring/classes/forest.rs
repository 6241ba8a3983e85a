//! Forests: a pruned search over profiles (Raman 2007, 3.4.1), and the same on rounded weights.
//!
//! A forest needs at most log₂ n + 1 batches, so the search is that deep. One pass from the leaves, in O(nk), tells
//! how long the next batch must be after the first k. Quasi-polynomial at worst, which cannot be avoided unless the
//! exponential time hypothesis fails; in practice nearly every duration is forced.

use super::profile::{Profile, cheapest};
use crate::graph::Graph;
use crate::graph::classes::Forest;
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::levels::Levels;
use crate::solve::{Budget, Step};

/// An optimal batching of a forest whose `weights` never rise.
pub(super) fn solve(graph: &Graph, weights: &[i64], floor: &Levels, budget: &Budget) -> Step<Vec<u32>> {
    let mut search = Search::new(graph, weights, floor);
    let profile = search.cheapest_after(&mut Vec::new(), i64::MAX, budget)?.unwrap_or_default();
    search.heaviest_left_out(&profile, budget)?;
    Ok(search.colors(&profile))
}

/// A batching within 1 + `epsilon` of the optimum.
///
/// Weights are rounded up by at most a factor 1 + ε/2, and those below ε/4 of the largest all to one value, which two
/// more batches would absorb. That leaves O(log(1/ε) / ε) distinct weights, so for a fixed ε the search is linear.
pub(super) fn approximate(kernel: &Kernel, epsilon: f64, budget: &Budget) -> Step<Vec<u32>> {
    // Whole billionths of ε, rounded down, keep the arithmetic exact.
    let billionths = (epsilon.min(1e3) * 1e9) as i128;
    let whole = 1_000_000_000;
    let largest = kernel.weights.first().copied().unwrap_or(0);
    let mut rounded_to = largest;
    let round = |&weight: &i64| {
        let class = i128::from(rounded_to);
        let exact = i128::from(weight);
        if 2 * whole * (class - exact) > billionths * exact && 4 * whole * class > billionths * i128::from(largest) {
            rounded_to = weight;
        }
        rounded_to
    };
    solve(&kernel.graph, &kernel.weights.iter().map(round).collect::<Vec<_>>(), &Levels::default(), budget)
}

/// How much it hurts to leave a vertex out: its position from the light end, counted from 1. Zero is no vertex.
type Loss = u32;

/// The forest laid out breadth first, and the tables of the last pass over it.
struct Search<'a> {
    weights: &'a [i64],
    floor: &'a Levels,
    vertices: Vec<u32>,
    /// The position of each one's parent; a root's is one past the end.
    parents: Vec<u32>,
    /// The least loss below each vertex if it is left out itself.
    below: Vec<Loss>,
    /// For each vertex and batch, a further loss below it if it takes that batch.
    clash: Vec<Loss>,
}

impl<'a> Search<'a> {
    fn new(graph: &Graph, weights: &'a [i64], floor: &'a Levels) -> Self {
        let Forest { order, parent, .. } = Forest::spanning(graph);
        let mut position = vec![0; order.len()];
        for (&vertex, at) in order.iter().zip(0..) {
            position[vertex as usize] = at;
        }
        let parent_at = |&vertex: &u32| match parent[vertex as usize] {
            root if root == vertex => order.len() as u32,
            parent => position[parent as usize],
        };
        Self {
            weights,
            floor,
            parents: order.iter().map(parent_at).collect(),
            vertices: order,
            below: vec![],
            clash: vec![],
        }
    }

    /// The cheapest continuation of `profile` that costs less than `below`.
    fn cheapest_after(&mut self, profile: &mut Profile, below: i64, budget: &Budget) -> Step<Option<Profile>> {
        let slot = profile.len();
        let weights = self.weights;
        let floor = self.floor.durations().get(slot..).unwrap_or_default();
        if floor.iter().sum::<i64>() >= below {
            return Ok(None);
        }
        let Some(left_out) = self.heaviest_left_out(profile, budget)? else { return Ok(Some(floor.to_vec())) };
        let shortest = left_out.max(self.floor.at(slot));
        cheapest(weights, [shortest, profile.last().copied().unwrap_or(shortest)], below, |duration, below| {
            profile.push(duration);
            let rest = self.cheapest_after(profile, below, budget);
            profile.pop();
            rest
        })
    }

    /// The heaviest weight that these batches must leave out, or `None` if they can take every vertex.
    fn heaviest_left_out(&mut self, profile: &[i64], budget: &Budget) -> Step<Option<i64>> {
        let count = self.vertices.len();
        let batches = profile.len();
        let too_heavy = self.too_heavy(profile);
        for (table, len) in [(&mut self.below, count + 1), (&mut self.clash, (count + 1) * (batches + 1))] {
            table.clear();
            table.resize(len, 0);
        }
        for (at, (&vertex, &parent)) in self.vertices.iter().zip(&self.parents).enumerate().rev() {
            budget.spend(4 + batches)?;
            // The two least losses over this vertex's choices. Being left out is a choice that no parent forbids.
            let mut least = count as Loss - vertex;
            let mut choice = batches;
            let mut runner_up = least;
            for (batch, (&clash, &cut)) in self.clash[at * (batches + 1)..].iter().zip(&too_heavy).enumerate() {
                let loss = if vertex < cut { Loss::MAX } else { clash };
                runner_up = runner_up.min(least.max(loss));
                (least, choice) = if loss < least { (loss, batch) } else { (least, choice) };
            }
            let parent = parent as usize;
            let below = self.below[at];
            self.below[parent] = self.below[parent].max(below).max(least);
            let clash = &mut self.clash[parent * (batches + 1) + choice];
            *clash = runner_up.max(*clash);
        }
        Ok(self.weights.get(count - self.below[count] as usize).copied())
    }

    /// For each batch, how many vertices are too heavy for it.
    fn too_heavy(&self, profile: &[i64]) -> Vec<u32> {
        profile.iter().map(|&duration| self.weights.partition_point(|&weight| weight > duration) as u32).collect()
    }

    /// The batches, from the tables of a pass that left nothing out.
    fn colors(&self, profile: &[i64]) -> Vec<u32> {
        let mut labels = vec![0; self.vertices.len()];
        for (at, (&vertex, &parent)) in self.vertices.iter().zip(&self.parents).enumerate() {
            let taken = self.vertices.get(parent as usize).map(|&parent| labels[parent as usize]);
            let clashes = self.clash[at * (profile.len() + 1)..].iter().zip(0..);
            labels[vertex as usize] =
                clashes.take_while(|&(&clash, batch)| clash > 0 || Some(batch) == taken).count() as u32;
        }
        labels
    }
}
