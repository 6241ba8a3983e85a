//! The master problem: the batching whose largest regret in a given set of scenarios is least.

mod annealing;
mod sat;

pub(super) use annealing::anneal_master;
pub(super) use sat::SatMaster;
