//! The constructions of Raman 2007, most of them with a proved ratio to the optimum.

mod best_fit;
mod bipartite;
mod geom_fit;
mod intervals;
mod palette;
mod weight_partition;

pub(super) use best_fit::{BEST_FIT, best_fit, best_fit_labels};
pub(super) use bipartite::{BIPARTITE, bipartite_8_7, three_candidates};
pub(super) use geom_fit::{GEOM_FIT, RAND_GEOM_FIT, geom_fit, rand_geom_fit};
pub(super) use intervals::{BETTER_MCA, KIERSTEAD_TROTTER, better_mca, kierstead_trotter};
pub(super) use weight_partition::{RAND_WEIGHT_PARTITION, WEIGHT_PARTITION, rand_weight_partition, weight_partition};

use super::{Batching, Instance};
use crate::solve::{Run, Step};

/// Offers the cheapest of some batchings; if the budget ends among them, the cheapest so far.
fn offer_cheapest(
    instance: &Instance,
    run: &Run<Instance>,
    name: &'static str,
    mut all: impl Iterator<Item = Step<Vec<u32>>>,
) -> Step {
    let mut cheapest: Option<(Batching, i64)> = None;
    let ending = all.try_for_each(|labels| {
        let next = Batching::longest_first(labels?, instance.weights());
        cheapest = cheapest.take().into_iter().chain([next]).min_by_key(|&(_, cost)| cost);
        Ok(())
    });
    cheapest.into_iter().for_each(|(batching, cost)| _ = run.incumbent.offer(name, cost, || batching));
    ending
}
