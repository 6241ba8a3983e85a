//! Conflict graphs and what can be said about them without weights or schedules.
//!
//! Vertices are dense indices from 0. Functions take and return `usize`; bulk storage is `u32`.

mod bit_matrix;
pub(crate) mod bits;
pub(crate) mod chordal;
pub(crate) mod classes;
pub(crate) mod clique;
mod conflicts;
mod depths;
pub(crate) mod independent;
mod lists;
mod meter;
mod simple;
mod spans;

pub(crate) use bit_matrix::BitMatrix;
pub use conflicts::Conflicts;
pub(crate) use depths::Depths;
pub(crate) use lists::Lists;
pub(crate) use meter::{Meter, Spent, Step};
pub(crate) use simple::Graph;
pub(crate) use spans::Spans;
