//! The table of algorithms.

use super::{Instance, auto};
use crate::problems::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph, any rules",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        run: auto::auto,
    },
    Algorithm {
        name: "first-fit",
        applies_to: "any graph, any rules",
        guarantee: "8 on interval graphs",
        complexity: "O(m + n log n)",
        reference: "Raman 2007, 4.2.2 and 3.3.1",
        run: auto::first_fit,
    },
];
