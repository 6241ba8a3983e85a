//! Colorable subgraph: the most valuable work that fits a given number of slots.
//!
//! Choose vertices of the largest total weight that can be coloured with k colours. With one colour that is the
//! heaviest independent set; with two, the heaviest bipartite subgraph.

mod algorithms;
mod bound;
mod independent;
mod instance;
mod problem;
mod reduction;
mod search;
#[cfg(test)]
mod tests;

pub use instance::{Instance, Selection};
