//! Sum multi-coloring: schedule conflicting jobs for the earliest average finish.
//!
//! Conflicting jobs never run at once. The objective is the sum over jobs of priority × end, in one of three
//! [`Model`]s (Salman, chapter 3).
//!
//! ```
//! use chromasched::sum_multicoloring::{Instance, Rules};
//! use chromasched::{Conflicts, Options};
//! use petgraph::graph::UnGraph;
//!
//! // The job in the middle conflicts with both others.
//! let graph = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2)]);
//! let instance = Instance::new(Conflicts::from_petgraph(&graph), vec![2, 1, 9], Rules::default())?;
//!
//! let outcome = instance.solve(&Options::default())?;
//! assert_eq!(outcome.objective(), Some(14));
//! assert_eq!(outcome.solution().unwrap().segments(1), [0..1]);
//! # Ok::<(), chromasched::Error>(())
//! ```

mod algorithms;
mod auto;
mod batches;
mod bounds;
#[cfg(test)]
mod brute_force;
mod check;
mod components;
mod exact;
mod greedy;
mod instance;
mod local_search;
mod max_is;
mod problem;
mod rules;
mod schedule;
mod search;
mod star;
#[cfg(test)]
mod tests;
mod timeline;
mod tree;
mod view;

pub use instance::Instance;
pub use rules::{Model, Rules};
pub(crate) use schedule::Segments;
pub use schedule::{Placement, Schedule};
