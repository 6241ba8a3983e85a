//! Branch and price over the set-cover formulation (Dahal 2017, 2.4.2 and 5.3.3).
//!
//! A column is a batch, and costs its duration. Each level adds a side row: at least so many batches last so long. A
//! column may therefore be longer than its members need.

mod pricing;

use itertools::Itertools;

use self::pricing::Prices;
use super::Batching;
use super::kernel::{Kernel, KernelView};
use crate::engines::column_generation::{self, BranchAndPrice, Column, Duals, Formulation, Node, Pricing, TreeParams};
use crate::engines::{clique, params};
use crate::solve::{Budget, Incumbent, Step};

pub(super) const NAME: &str = "branch-and-price";

params! {
    struct Params in "max_coloring.branch_and_price" {
        tree: TreeParams = TreeParams { best_first_nodes: 0, inherited_reduced_cost: 0.05 },
    }
}

/// The search, which ignores limits on batches. `None` if the kernel is too large to have a matrix.
pub(super) fn search<'a>(view: &'a KernelView) -> Option<BranchAndPrice<'a, Model<'a>>> {
    const SECTION: &str = "max_coloring.branch_and_price";
    view.kernel.matrix.as_ref()?;
    let model = Model { view, levels: Vec::new(), largest: 1, sets: clique::Search::new(SECTION) };
    Some(BranchAndPrice::new(SECTION, &view.kernel.graph, model, &Params::get().tree))
}

pub(super) struct Model<'a> {
    view: &'a KernelView<'a>,
    /// Each distinct level, with the number of batches that last at least so long.
    levels: Vec<(i64, usize)>,
    /// The largest weight or level, and at least 1.
    largest: i64,
    sets: clique::Search,
}

impl column_generation::Model for Model<'_> {
    type Solution = Batching;

    fn incumbent(&self) -> &Incumbent<Batching> {
        self.view.incumbent
    }

    /// The heavier of two merged vertices stands for both, so no weight changes.
    fn formulate(&mut self, _: &Node) -> Formulation {
        let weights = &self.view.kernel.weights;
        let levels = self.view.levels();
        self.levels = levels.durations().iter().dedup().map(|&level| (level, levels.lasting(level))).collect();
        self.largest = weights.iter().copied().fold(levels.at(0).max(1), i64::max);
        let mut columns: Vec<Column> =
            self.levels.iter().map(|&(cost, _)| Column { members: Vec::new(), cost }).collect();
        for members in Kernel::batches(&self.view.best().unwrap_or_default()).iter() {
            columns.push(Column { members: members.to_vec(), cost: weights[members[0] as usize] });
        }
        let unit = self.largest as f64;
        Formulation {
            unit,
            max_prices: weights.iter().map(|&weight| weight as f64 / unit).collect(),
            side_rows: self.levels.iter().map(|&(_, count)| count as f64).collect(),
            is_min_max: false,
            columns,
        }
    }

    fn coefficients(&self, column: &Column) -> Vec<f64> {
        self.levels.iter().map(|&(level, _)| f64::from(column.cost >= level)).collect()
    }

    fn price(&mut self, node: &Node, duals: &Duals, budget: &Budget) -> Step<Pricing> {
        let prices = Prices::new(node, &self.view.kernel.weights, &self.levels, self.largest, duals);
        prices.find_columns(&mut self.sets, budget)
    }

    fn offer(&mut self, labels: Vec<u32>, _: &Budget) -> Step {
        self.view.offer(NAME, &labels);
        Ok(())
    }
}
