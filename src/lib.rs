//! Schedules conflicting work by colouring graphs. Every answer is checked, and comes with a proved bound on how far
//! from the best it can be.
//!
//! Describe the [`Conflicts`], make an instance of one of the problems, and solve it within the [`Options`]:
//!
//! ```
//! use chromasched::{Conflicts, Options, max_coloring};
//! use petgraph::graph::UnGraph;
//!
//! // Four jobs in a row, each in conflict with the next.
//! let graph = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3)]);
//! let instance = max_coloring::Instance::new(Conflicts::from_petgraph(&graph), vec![3, 1, 1, 3])?;
//!
//! let outcome = instance.solve(&Options::default())?;
//! assert!(outcome.is_optimal());
//! assert_eq!(outcome.objective(), Some(5));
//! assert_eq!(outcome.solution().unwrap().batches()[0], [0, 3]);
//! # Ok::<(), chromasched::Error>(())
//! ```
//!
//! Weights are integers; scale decimals first. The `chromasched` binary serves the same solvers over HTTP.

#[doc(hidden)]
pub mod cli;
mod engines;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
mod graph;
mod memory;
mod pipeline;
mod problems;
mod server;
mod solve;
mod solves;

pub use graph::Conflicts;
pub use problems::{
    colorable_subgraph, edge_coloring, feedback_vertex_set, interval_coloring, max_coloring, online_coloring,
    robust_coloring, sum_multicoloring,
};
pub use solve::{Error, Finding, Options, Outcome, Signal, Status, Stop};
