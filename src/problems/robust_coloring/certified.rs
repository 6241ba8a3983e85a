//! The solution of robust-coloring.

use std::sync::Arc;

use super::{Batching, Scenario};

/// A batching, and what is known of its maximum regret.
#[derive(Debug, Clone)]
pub struct Certified {
    pub(super) batching: Batching,
    pub(super) upper_bound: i64,
    pub(super) worst_case: Arc<Scenario>,
}

impl Certified {
    /// The batches.
    pub fn batching(&self) -> &Batching {
        &self.batching
    }

    /// The worst scenario that was found for the batching.
    pub fn worst_case(&self) -> &Scenario {
        &self.worst_case
    }

    /// The regret in that scenario. The maximum regret lies between this and the objective.
    pub fn regret_found(&self) -> i64 {
        self.worst_case.regret_of(&self.batching)
    }
}
