//! The ways to solve an instance: for a caller, and for the driver.

use super::algorithms::ALGORITHMS;
use super::{Instance, Selection};
use crate::problems::clashes;
use crate::problems::subgraph::{most_promising_first, pay_for_resources};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, Sense, solve_alone};

impl Instance {
    /// Finds the heaviest selection that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Selection>, Error> {
        solve_alone(self, options)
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
