//! The problems, a folder each.
//!
//! This layer sees dense indices and integers: no ids, no JSON, no async.

pub mod colorable_subgraph;
pub mod edge_coloring;
pub mod feedback_vertex_set;
pub mod interval_coloring;
pub mod max_coloring;
pub mod online_coloring;
pub mod robust_coloring;
pub mod sum_multicoloring;

pub(crate) mod amounts;
mod batching;
mod clashes;
mod dual_feasible;
mod kierstead_trotter;
pub(crate) mod load;
mod subgraph;
#[cfg(test)]
pub(crate) mod testing;

use amounts::check_amounts;
