//! Robust coloring: batches when each duration is only known to lie in a range.
//!
//! A *scenario* picks a weight in each range. A batching's *regret* there is its cost less the best cost there, and
//! the aim is the batching whose largest regret is least. Even that of one given batching is hard to find, so a solution
//! carries both a proved upper limit on it, which is the objective, and the worst case that was found.

mod algorithms;
mod attack;
mod auto;
mod bipartite;
mod certify;
mod check;
mod contest;
mod exact;
mod explorer;
mod hedge;
mod instance;
mod partition;
mod pricing;
mod prover;
mod scenario;
#[cfg(test)]
mod tests;

pub use instance::{Certified, Instance};
pub use scenario::Scenario;

pub use super::batching::Batching;
