//! The rules on ranges, as the caller states them.

use crate::solve::{Rule, RuleSet};

pub(super) const CAPACITY: Rule = Rule("capacity");
pub(super) const ALIGNMENT: Rule = Rule("alignment");
pub(super) const PINS: Rule = Rule("start");

/// What a layout must meet beyond its conflicts. Start from [`Rules::default`], which asks nothing, and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rules {
    /// Every range ends at or below this. The first layout that does ends the search.
    pub capacity: Option<i64>,
    /// Empty, or for each vertex a number from 1 that its start is a multiple of.
    pub alignments: Vec<i64>,
    /// Empty, or for each vertex the start that it must have, if any.
    pub pins: Vec<Option<i64>>,
}

impl Rules {
    /// For the rules of an instance, which empties the lists that ask nothing.
    pub(super) fn in_force(&self) -> RuleSet {
        let Self { capacity, alignments, pins } = self;
        RuleSet::of([(CAPACITY, capacity.is_some()), (ALIGNMENT, !alignments.is_empty()), (PINS, !pins.is_empty())])
    }
}
