//! What a problem tells the engine: its master problem, and how to price columns.

use super::node::{Column, Cover, Node};
use crate::solve::{Budget, Incumbent, Step};

/// The master problem at one node, apart from the rows that cover the vertices.
///
/// It minimises the columns' costs. Each *side row* says that the columns' coefficients add up to at least a given
/// number. All floats are in multiples of `unit`.
pub(crate) struct Formulation {
    /// The cost that the linear solver sees as 1. No column may cost more.
    pub unit: f64,
    /// For each vertex, a price that some optimal dual solution stays within, such as the cost of a class of its own.
    /// Branching prefers the vertices for which this is high.
    pub max_prices: Vec<f64>,
    /// The right-hand side of each side row. Some optimal dual solution gives each a multiplier of at most 1.
    pub side_rows: Vec<f64>,
    /// Whether a free variable is added to the objective and to the left of every side row. That minimises the largest
    /// shortfall of any row, and makes their multipliers add up to 1.
    pub is_min_max: bool,
    /// The first columns. Those that the node's decisions forbid are dropped.
    pub columns: Vec<Column>,
}

/// An optimal dual solution of the restricted master problem.
pub(crate) struct Duals {
    /// One for each vertex, and 0 unless it is live.
    pub prices: Vec<f64>,
    /// One for each side row.
    pub multipliers: Vec<f64>,
    /// A column is worth adding if its reduced cost is below minus this.
    pub tolerance: f64,
}

/// The result of one round of pricing.
pub(crate) struct Pricing {
    /// Columns of negative reduced cost, the most promising last. None means that the relaxation is solved.
    pub columns: Vec<Column>,
    /// A proved bound for the node, or 0. It must be computed in integers, with no trust in the duals.
    pub bound: i64,
}

/// A problem whose solutions are colourings, with a cost for each class.
pub(crate) trait Model {
    type Solution;

    fn incumbent(&self) -> &Incumbent<Self::Solution>;

    /// Turns to a node. The methods below are about the node and the rows of the last call.
    fn formulate(&mut self, node: &Node) -> Formulation;

    /// A column's coefficient in each side row.
    fn coefficients(&self, column: &Column) -> Vec<f64>;

    fn price(&mut self, node: &Node, duals: &Duals, budget: &Budget) -> Step<Pricing>;

    /// Evaluates a colouring. Afterwards the incumbent must be at least as good as it.
    fn offer(&mut self, colors: Vec<u32>, budget: &Budget) -> Step;

    /// Looks for a side row that the cover violates. If it finds one, the node is formulated and solved again.
    fn separate(&mut self, _node: &Node, _cover: &Cover, _budget: &Budget) -> Step<bool> {
        Ok(false)
    }
}
