//! Weights in their ranges, with an alternative batching that is cheap under them.
//!
//! The alternative need not be the best there: any alternative shows that the regret of a batching is at least the
//! difference.

use super::{Batching, Instance};
use crate::graph::Graph;

/// One way in which the weights may turn out, and a batching that does well then.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scenario {
    weights: Vec<i64>,
    pub(super) alternative: Batching,
    pub(super) alternative_cost: i64,
}

impl Scenario {
    /// The weight of each vertex.
    pub fn weights(&self) -> &[i64] {
        &self.weights
    }

    /// The alternative batching, against which regret is measured.
    pub fn rival(&self) -> &Batching {
        &self.alternative
    }

    /// Raises each weight as far as its range and its batch in the alternative allow. That costs the alternative
    /// nothing and anyone else at least as much, so one such scenario stands for many at the ends of the ranges.
    pub(super) fn against(instance: &Instance, alternative: Vec<u32>, weights: &[i64]) -> Self {
        let (alternative, alternative_cost) = Batching::longest_first(alternative, weights);
        let durations = alternative.durations(weights);
        let raised =
            alternative.labels().iter().zip(instance.high()).map(|(&batch, &high)| high.min(durations[batch as usize]));
        Self { weights: raised.collect(), alternative, alternative_cost }
    }

    /// Also moves each vertex that its batch holds down to the longest batch that has no neighbour of it.
    pub(super) fn sharpened(self, instance: &Instance, graph: &Graph) -> Self {
        let mut labels = self.alternative.labels().to_vec();
        let mut closed_to = vec![usize::MAX; self.alternative.len()];
        for vertex in (0..graph.len()).filter(|&vertex| self.weights[vertex] < instance.high()[vertex]) {
            for other in graph.neighbors(vertex) {
                closed_to[labels[other] as usize] = vertex;
            }
            labels[vertex] = closed_to.iter().take_while(|&&closed| closed == vertex).count() as u32;
        }
        Self::against(instance, labels, &self.weights)
    }

    /// How much more than the alternative a batching costs here. Below 0 if it is the better of the two.
    pub(super) fn regret_of(&self, batching: &Batching) -> i64 {
        batching.cost(&self.weights) - self.alternative_cost
    }
}
