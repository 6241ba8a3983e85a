//! Feedback vertex set: break every cycle cheaply.
//!
//! Remove vertices of the smallest total weight so that the rest is a forest.

mod algorithms;
mod bound;
mod check;
mod instance;
mod search;
#[cfg(test)]
mod tests;

pub use instance::{Instance, Removal};
