//! The parameters of the search.

use std::ops::Range;

use crate::engines::params;
use crate::engines::tabu::{self, Penalize, Penalty};

params! {
    pub(super) struct Params in "edge_coloring.search" {
        tabu: tabu::Params = tabu::Params {
            candidates: 1,
            tenure: 2..10,
            tenure_per_item: 0.0,
            penalize: Penalize::OnStall,
            penalty_limit: Penalty::MAX,
        },
        /// The steps for which it is tabu to shorten a batch that was lengthened.
        duration_tenure: Range<u64> = 20..40,
        /// The most Kempe chains that one step follows. More find more free places, and slow each step.
        chains: usize = 24,
        /// The batches that are compared when one must be shortened.
        batches_sampled: usize = 8,
        /// The batches that the search may open beyond those of the batching that it starts from.
        spare_batches: usize = 2,
        /// The range of the markup on lengthening a batch. A low one changes the durations often.
        markup: Range<f64> = 0.5..4.0,
        /// The steps after which the penalties are reset, for each edge.
        steps_per_edge: Range<usize> = 20..200,
        /// Past this many, they grow a hundred times slower, as most edges of a large instance play no part.
        many_steps: usize = 20_000,
        /// With a larger pool than this by then, the search goes back to the best batching.
        largest_pool: usize = 16,
    }
}
