//! An instance of colorable-subgraph, its solution and its checker.

use super::algorithms::ALGORITHMS;
use crate::graph::Conflicts;
use crate::problems::subgraph::{OUT, color_greedily, loss, most_promising_first, pay_for_resources};
use crate::problems::{check_amounts, clashes};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, Sense, solve_alone};

/// Weighted vertices with their conflicts, and a number of colours.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(super) conflicts: Conflicts,
    pub(super) weights: Vec<i64>,
    pub(super) total: i64,
    colors: usize,
}

/// The colour of each vertex that is chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection(Vec<Option<u32>>);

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

    /// Finds the heaviest selection that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Selection>, Error> {
        solve_alone(self, options)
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
    fn first_fit(&self, wishes: impl Iterator<Item = (u32, Option<u32>)>, budget: &Budget) -> Vec<u32> {
        let others = most_promising_first(&self.conflicts, &self.weights).into_iter().map(|vertex| (vertex, None));
        color_greedily(&self.conflicts, self.colors.min(OUT as usize), wishes.chain(others), budget)
    }
}

impl Problem for Instance {
    type Solution = Selection;
    type Placement = Option<u32>;

    const NAME: &'static str = "colorable-subgraph";
    const SENSE: Sense = Sense::Maximize;
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        incumbent.prove(self.total - pay_for_resources(&self.conflicts, self.colors, &mut self.weights.clone()));
        self.offer(incumbent, "first-fit", &self.first_fit(std::iter::empty(), &budget.share(0.3)));
    }

    fn check(&self, Selection(colors): &Selection) -> Result<i64, Vec<Finding>> {
        if colors.len() != self.weights.len() {
            return Err(vec![Finding::new("missing", "not every vertex has a row", [])]);
        }
        let mut findings = clashes::of_colors(&self.conflicts, |vertex| colors[vertex]);
        let beyond = (0..colors.len()).filter(|&v| colors[v].is_some_and(|color| color as usize >= self.colors));
        let beyond = Finding::new("colors", format!("these have a colour above {}", self.colors - 1), beyond);
        if !beyond.items.is_empty() {
            findings.push(beyond);
        }
        let chosen = colors.iter().zip(&self.weights).filter_map(|(color, weight)| color.and(Some(weight)));
        if findings.is_empty() { Ok(chosen.sum()) } else { Err(findings) }
    }

    fn assemble(&self, colors: Vec<Option<u32>>, _: &Budget) -> Selection {
        Selection(colors)
    }

    fn repair(&self, colors: &[Option<Option<u32>>], budget: &Budget) -> Option<Selection> {
        let order = most_promising_first(&self.conflicts, &self.weights).into_iter();
        let wishes = order.filter_map(|vertex| Some((vertex, Some(colors[vertex as usize].flatten()?))));
        Some(Selection::of(&self.first_fit(wishes, budget)))
    }
}
