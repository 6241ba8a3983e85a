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

use super::Instance;
use crate::solve::{Incumbent, Run, Sense, Step};

/// Offers the cheapest of some batchings; if the budget ends among them, the cheapest so far.
fn offer_cheapest(
    instance: &Instance,
    run: &Run<Instance>,
    name: &'static str,
    mut all: impl Iterator<Item = Step<Vec<u32>>>,
) -> Step {
    // An incumbent of their own keeps an early one from ending the solve before the ratio is earned.
    let cheapest = Incumbent::new(Sense::Minimize);
    let ending = all.try_for_each(|labels| {
        instance.offer(&cheapest, name, labels?);
        Ok(())
    });
    if let Some(best) = cheapest.best() {
        run.incumbent.offer(name, best.objective, || best.solution.clone());
    }
    ending
}
