//! What comes before any algorithm: plain reasons why there is no solution, a first bound, and a first batching.

use super::bounds::evident_levels;
use super::first_fit::first_fit;
use super::infeasible::{plain_obstacle, prove_levels};
use super::{Batching, Instance};
use crate::solve::{Budget, Incumbent};

pub(super) fn open(instance: &Instance, incumbent: &Incumbent<Batching>, budget: &Budget) {
    if let Some(reason) = plain_obstacle(instance) {
        return incumbent.refute(reason);
    }
    if prove_levels(instance, evident_levels(instance), incumbent)
        && let Some(labels) = first_fit(instance, instance.heaviest_first(), &budget.share(0.5))
    {
        instance.offer(incumbent, "first-fit", labels);
    }
}
