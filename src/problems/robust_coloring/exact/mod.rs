//! The exact searches: for a batching's worst case, and for a batching that no scenario so far rules out. They prove
//! the limit and the bound.

mod batchings;
mod model;
mod rivals;
mod sums;

pub(super) use batchings::Batchings;
pub(super) use rivals::Rivals;
