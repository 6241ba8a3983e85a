//! The table of algorithms.

use super::{Instance, auto};
use crate::problems::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[Algorithm {
    name: "auto",
    applies_to: "any graph, any rules",
    guarantee: "a proved bound",
    complexity: "the time limit",
    reference: "",
    run: auto::auto,
}];
