//! An instance of robust-coloring.

use super::Batching;
use crate::graph::Conflicts;
use crate::problems::{check_amounts, max_coloring};
use crate::solve::{Error, Finding};

/// Vertices with their conflicts, and the range of each one's weight.
#[derive(Debug, Clone)]
pub struct Instance {
    /// Max-coloring with every weight at the bottom of its range, and at the top.
    pub(super) lowest: max_coloring::Instance,
    pub(super) highest: max_coloring::Instance,
}

impl Instance {
    /// An instance with a least and a greatest weight, 0 or more, for each vertex.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a weight is missing or negative, a range is empty, or the total of all is above 2⁶².
    pub fn new(conflicts: Conflicts, min_weights: Vec<i64>, max_weights: Vec<i64>) -> Result<Self, Error> {
        let lowest = max_coloring::Instance::new(conflicts.clone(), min_weights)?;
        let instance = Self { lowest, highest: max_coloring::Instance::new(conflicts, max_weights)? };
        if let Some(vertex) = (0..instance.len()).find(|&vertex| instance.low()[vertex] > instance.high()[vertex]) {
            let detail = "min_weight is above max_weight; swap or correct them at";
            return Err(Error::Invalid(Finding::new("empty_range", detail, [vertex])));
        }
        check_amounts("weights", &instance.doubled_midpoints(), instance.len())?;
        Ok(instance)
    }

    pub(crate) fn low(&self) -> &[i64] {
        self.lowest.weights()
    }

    pub(crate) fn high(&self) -> &[i64] {
        self.highest.weights()
    }

    pub(super) fn len(&self) -> usize {
        self.low().len()
    }

    pub(super) fn conflicts(&self) -> &Conflicts {
        self.lowest.conflicts()
    }

    pub(super) fn doubled_midpoints(&self) -> Vec<i64> {
        self.low().iter().zip(self.high()).map(|(low, high)| low + high).collect()
    }

    /// The batching with these labels, in the order in which it is written.
    pub(super) fn batching(&self, labels: Vec<u32>) -> Batching {
        Batching::longest_first(labels, self.high()).0
    }
}
