//! Feedback vertex set: break every cycle cheaply.
//!
//! Remove vertices of the smallest total weight so that the rest is a forest, or in a directed graph has no directed
//! cycle.

mod algorithms;
mod bound;
mod check;
mod directed;
mod instance;
mod problem;
mod search;
#[cfg(test)]
mod tests;

pub use instance::{Instance, Removal};
