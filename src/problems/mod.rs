//! The problems, a folder each, and the one way in which all of them are solved.
//!
//! This layer sees dense indices and integers: no ids, no JSON, no async.

pub mod max_coloring;
pub mod sum_multicoloring;

mod clashes;
mod options;
mod outcome;
mod problem;
mod solve;
#[cfg(test)]
pub(crate) mod testing;

pub use options::Options;
pub use outcome::{Error, Outcome, Status};
pub(crate) use problem::{Algorithm, Guarantee, Halt, Problem, Run, check_amounts};
pub(crate) use solve::{Control, Report, find_algorithm, solve, solve_alone};
