//! The table of algorithms.
//!
//! `tree-exact` and `star-exact` take every rule here and refuse some themselves, so as to give the evidence.

use super::rules::{MACHINES, PRIORITIES, RELEASES};
use super::{Instance, auto, greedy, local_search, max_is, star, tree};
use crate::solve::Algorithm;

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph, any model and rules",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[MACHINES, RELEASES, PRIORITIES],
        run: auto::auto,
    },
    Algorithm {
        name: "greedy",
        applies_to: "any graph, any model and rules",
        guarantee: "Δ + 1 preemptive, 2Δ + 1 non-preemptive, with equal priorities and no limit on machines",
        complexity: "O(m log n) on listed edges",
        reference: "Salman, section 4.1",
        supports: &[MACHINES, RELEASES, PRIORITIES],
        run: greedy::greedy,
    },
    Algorithm {
        name: "max-is",
        applies_to: "any graph, any model and rules",
        guarantee: "4 with unit weights, equal priorities and no releases, if each independent set is proved largest",
        complexity: "a largest independent set for each batch",
        reference: "Salman, section 4.2",
        supports: &[MACHINES, RELEASES, PRIORITIES],
        run: max_is::max_is,
    },
    Algorithm {
        name: "tree-exact",
        applies_to: "forests, non-preemptive, no limit on machines",
        guarantee: "optimal",
        complexity: "O(k log k) for k breakpoints, as a rule a few for each vertex",
        reference: "Salman, section 5.1",
        supports: &[MACHINES, RELEASES, PRIORITIES],
        run: tree::tree_exact,
    },
    Algorithm {
        name: "star-exact",
        applies_to: "stars, any model, no releases, no limit on machines",
        guarantee: "optimal",
        complexity: "O(n log n)",
        reference: "Salman, section 5.2",
        supports: &[MACHINES, RELEASES, PRIORITIES],
        run: star::star_exact,
    },
    Algorithm {
        name: "local-search",
        applies_to: "any graph, any model and rules",
        guarantee: "none",
        complexity: "the time limit",
        reference: "",
        supports: &[MACHINES, RELEASES, PRIORITIES],
        run: local_search::local_search,
    },
];
