//! Builds batches one at a time, each a very valuable independent set of the vertices that are left.
//!
//! On a large dense graph the largest independent sets are far larger than those that a walk ever assembles, yet a tabu
//! search that looks for just one finds them quickly. A vertex is worth the square of its weight, so that long batches
//! take heavy vertices, and more if it has many neighbours left. The last batches come out poor; a walk mends them.

use super::partial::UNPLACED;
use super::set_search::SetSearch;
use crate::graph::bits;
use crate::graph::lanes::LaneMatrix;
use crate::problems::max_coloring::kernel::Kernel;
use crate::solve::{Budget, Random, Step};

/// Below this size or density a walk does as well alone.
const LEAST_VERTICES: usize = 400;
const LEAST_DENSITY: f64 = 0.2;
/// The steps for one batch, for each vertex that is left. Past the upper end the sets hardly get better.
const STEPS_PER_VERTEX: [f64; 2] = [0.1, 30.0];
/// The scale of the values. Larger tells them apart more finely; the sums of a few must fit in 16 bits.
const FULL_VALUE: f32 = 300.0;
/// The share of that which any vertex is worth, and which the heaviest get on top, as each batch lasts as long as they.
const PRESENCE: f32 = 0.05;
const URGENCY: f32 = 0.15;

/// A construction that can be interrupted.
pub(super) struct Extraction<'a> {
    kernel: &'a Kernel,
    random: Random,
    steps_per_vertex: f64,
    labels: Vec<u32>,
    batches: u32,
    /// Each vertex's neighbours among those that are left.
    degrees: Vec<u32>,
    /// The vertices that were left when `masks` was last built over them.
    pool: Vec<usize>,
    masks: LaneMatrix,
    set: Option<SetSearch>,
}

impl<'a> Extraction<'a> {
    pub fn suits(kernel: &Kernel) -> bool {
        kernel.limits.is_unlimited()
            && kernel.matrix.is_some()
            && kernel.len() >= LEAST_VERTICES
            && kernel.density() >= LEAST_DENSITY
    }

    /// One that takes about `effort` in all, if it needs as many batches as `like` has.
    pub fn new(kernel: &'a Kernel, effort: u64, like: &[u32], random: &mut Random) -> Self {
        let steps = effort as f64 / SetSearch::work_per_step(2 * kernel.len() / 3) as f64;
        let steps_per_vertex = 2.0 * steps / (Kernel::batches(like).len() * kernel.len()) as f64;
        Self {
            kernel,
            random: Random::new(random.bits(), 0),
            steps_per_vertex: steps_per_vertex.clamp(STEPS_PER_VERTEX[0], STEPS_PER_VERTEX[1]),
            labels: vec![UNPLACED; kernel.len()],
            batches: 0,
            degrees: (0..kernel.len()).map(|vertex| kernel.graph.degree(vertex) as u32).collect(),
            pool: (0..kernel.len()).collect(),
            masks: LaneMatrix::new(kernel.len(), |vertex| kernel.graph.neighbors(vertex)),
            set: None,
        }
    }

    /// Goes on until every vertex has a batch.
    pub fn resume(&mut self, budget: &Budget) -> Step<Vec<u32>> {
        let (kernel, Some(matrix)) = (self.kernel, &self.kernel.matrix) else {
            return Ok((0..self.kernel.len() as u32).collect());
        };
        loop {
            let Some(set) = &mut self.set else {
                let left: Vec<usize> =
                    self.pool.iter().copied().filter(|&vertex| self.labels[vertex] == UNPLACED).collect();
                if left.is_empty() {
                    return Ok(self.labels.clone());
                }
                self.set = Some(self.next_search(left));
                budget.spend(20 * kernel.len())?;
                continue;
            };
            let conflict = |u: usize, v: usize| bits::contains(&matrix[self.pool[u]], self.pool[v]);
            set.run(&self.masks, conflict, &mut self.random, budget)?;
            for vertex in set.best.iter().map(|&at| self.pool[at]) {
                self.labels[vertex] = self.batches;
                kernel.graph.neighbors(vertex).for_each(|neighbor| self.degrees[neighbor] -= 1);
            }
            (self.batches, self.set) = (self.batches + 1, None);
        }
    }

    fn next_search(&mut self, left: Vec<usize>) -> SetSearch {
        let (kernel, steps) = (self.kernel, (self.steps_per_vertex * left.len() as f64) as usize);
        let heaviest = kernel.weights[left[0]];
        let mean_degree = left.iter().map(|&vertex| self.degrees[vertex] as f32).sum::<f32>() / left.len() as f32;
        if 3 * left.len() < 2 * self.pool.len() {
            let mut position = vec![None; kernel.len()];
            left.iter().enumerate().for_each(|(at, &vertex)| position[vertex] = Some(at));
            self.masks =
                LaneMatrix::new(left.len(), |at| kernel.graph.neighbors(left[at]).filter_map(|other| position[other]));
            self.pool = left;
        }
        let value = |&vertex: &usize| {
            let heaviness = kernel.weights[vertex] as f32 / heaviest.max(1) as f32;
            let crowding = (1.0 + self.degrees[vertex] as f32) / (1.0 + mean_degree);
            let urgency = if kernel.weights[vertex] == heaviest { URGENCY } else { 0.0 };
            let value = FULL_VALUE * (PRESENCE + heaviness * heaviness + urgency) * crowding * crowding;
            (self.labels[vertex] == UNPLACED).then_some(value.clamp(1.0, 4.0 * FULL_VALUE) as i16)
        };
        SetSearch::new(self.pool.iter().map(value).collect(), steps + 50)
    }
}
