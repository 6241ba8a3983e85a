//! Edge colouring: transfers through a switch, in batches with the shortest total time.
//!
//! Here the edges are the work. A batch is a matching and lasts as long as its heaviest edge. That is max-coloring on
//! the line graph, which is built only where it is small; otherwise the algorithms work on the graph itself.

mod algorithms;
mod auto;
mod check;
mod equal;
mod floor;
mod insertion;
mod instance;
mod matchings;
mod partial;
mod problem;
mod search;
#[cfg(test)]
mod tests;
mod trees;

pub use instance::Instance;

pub use super::batching::Batching;
