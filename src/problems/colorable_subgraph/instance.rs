//! An instance of colorable-subgraph, and its solution.

use crate::graph::Conflicts;
use crate::problems::check_amounts;
use crate::problems::subgraph::{OUT, color_greedily, loss, most_promising_first};
use crate::solve::{Budget, Error, Finding, Incumbent};

/// Weighted vertices with their conflicts, and a number of colours.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(super) conflicts: Conflicts,
    pub(super) weights: Vec<i64>,
    pub(super) total: i64,
    pub(super) colors: usize,
}

/// The colour of each vertex that is chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection(pub(super) Vec<Option<u32>>);

impl Selection {
    /// For each vertex its colour, from 0, or `None` if it is left out.
    pub fn colors(&self) -> &[Option<u32>] {
        &self.0
    }

    pub(super) fn of(labels: &[u32]) -> Self {
        Self(labels.iter().map(|&label| (label != OUT).then_some(label)).collect())
    }
}

impl Instance {
    /// An instance with one weight, 0 or more, for each vertex.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no colour, a weight is missing or negative, or their total is above 2⁶².
    pub fn new(conflicts: Conflicts, weights: Vec<i64>, colors: usize) -> Result<Self, Error> {
        let total = check_amounts("weights", &weights, conflicts.len())?;
        if colors == 0 {
            return Err(Error::Invalid(Finding::new("no_colors", "there must be at least one colour", [])));
        }
        Ok(Self { conflicts, weights, total, colors })
    }

    pub(crate) fn weights(&self) -> &[i64] {
        &self.weights
    }

    /// The colours that are worth having: no more than there are vertices.
    pub(super) fn colors(&self) -> usize {
        self.colors.min(self.weights.len().max(1))
    }

    /// Offers valid labels, and returns their weight.
    pub(super) fn offer(&self, incumbent: &Incumbent<Selection>, algorithm: &'static str, labels: &[u32]) -> i64 {
        let weight = self.total - loss(labels, &self.weights);
        incumbent.offer(algorithm, weight, || Selection::of(labels));
        weight
    }

    /// First-fit, after the vertices of `wishes` have had the colours that come with them.
    pub(super) fn first_fit(&self, wishes: impl Iterator<Item = (u32, Option<u32>)>, budget: &Budget) -> Vec<u32> {
        let others = most_promising_first(&self.conflicts, &self.weights).into_iter().map(|vertex| (vertex, None));
        color_greedily(&self.conflicts, self.colors.min(OUT as usize), wishes.chain(others), budget)
    }
}
