//! Interval colouring: give each vertex a range as long as its weight, apart from the ranges of its conflicts, and
//! keep the highest end low.
//!
//! With spans as conflicts, the ranges are the memory of buffers with known lifetimes. With edges or resources, they
//! are the running times of jobs that need no batches, as in an open shop. [`Rules`] add a capacity, alignment and pins.

mod algorithms;
mod auto;
mod batches;
mod best_fit;
mod bounds;
mod check;
mod first_fit;
mod instance;
mod justification;
mod layout;
mod local_search;
mod opening;
mod precedences;
mod problem;
mod rules;
mod skyline;
#[cfg(test)]
mod tests;
mod timeline;
mod valleys;

pub use instance::Instance;
pub use layout::Layout;
pub use rules::Rules;
