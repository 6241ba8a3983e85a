//! Lower bounds.
//!
//! For each weight t, the vertices of weight t or more need some number of batches, and each of those lasts at least
//! t. [`Levels`] collects such facts from any source; their sum is the *level bound*.

mod cliques;
mod evident;
mod levels;

pub(super) use cliques::CliqueLevels;
pub(super) use evident::evident_levels;
pub(super) use levels::Levels;
