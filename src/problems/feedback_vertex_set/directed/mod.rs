//! The directed feedback vertex set, in which only cycles that follow the arcs count, as in a deadlock.
//!
//! Reductions leave strongly connected parts. Each is bounded by packing cycles, searched by annealing over topological
//! orders, and if it is small solved by branch and reduce.

mod annealing;
mod contraction;
mod digraph;
mod greedy;
mod packing;
mod part;
mod reduction;
#[cfg(test)]
mod tests;

pub(super) use digraph::Digraph;
pub(super) use greedy::greedy;
pub(super) use packing::pay_for_two_cycles;
pub(super) use reduction::Reduction;
