//! Conflict analysis to the first unique implication point (Zhang et al. 2001).
//!
//! The literals of a conflict are replaced by their reasons, latest first, until only one is left from the last
//! decision level. That one is the first UIP. The learned clause forbids it together with those from earlier levels.

use std::cmp::Reverse;

use itertools::Itertools;

use super::clauses::LearnedClause;
use super::trail::{Literal, Trail};

pub(super) struct ConflictAnalysis {
    is_seen: Vec<bool>,
    seen: Vec<Literal>,
    antecedents: Vec<Literal>,
}

impl ConflictAnalysis {
    pub fn new(variables: usize) -> Self {
        Self { is_seen: vec![false; variables], seen: Vec::new(), antecedents: Vec::new() }
    }

    /// The literals that had a part in the last conflict.
    pub fn seen(&self) -> &[Literal] {
        &self.seen
    }

    /// The asserting clause, in which the second literal is the last that became false. `None` if the conflict follows
    /// from no decision at all.
    ///
    /// `explain` lists the true literals that implied a literal, and returns whether it was implied.
    pub fn analyze(
        &mut self,
        conflict: &[Literal],
        trail: &Trail,
        explain: impl Fn(Literal, &mut Vec<Literal>) -> bool,
    ) -> Option<LearnedClause> {
        for literal in self.seen.drain(..) {
            self.is_seen[literal.variable()] = false;
        }
        let last_level = conflict.iter().map(|&literal| trail.level(literal)).max().filter(|&level| level > 0)?;
        conflict.clone_into(&mut self.antecedents);
        let mut earlier = Vec::new();
        let mut unresolved = 0;
        let mut latest_first = trail.literals().iter().rev();
        let uip = loop {
            for &literal in &self.antecedents {
                let level = trail.level(literal);
                if level == 0 || self.is_seen[literal.variable()] {
                    continue;
                }
                self.is_seen[literal.variable()] = true;
                self.seen.push(literal);
                if level == last_level {
                    unresolved += 1;
                } else {
                    earlier.push(literal);
                }
            }
            let &latest = latest_first.find(|literal| self.is_seen[literal.variable()])?;
            unresolved -= 1;
            if unresolved == 0 {
                break latest;
            }
            explain(latest, &mut self.antecedents);
        };

        // Local minimisation: a literal adds nothing if its own antecedents are all there.
        let is_news = |&literal: &Literal| !self.is_seen[literal.variable()] && trail.level(literal) > 0;
        earlier.retain(|&literal| !explain(literal, &mut self.antecedents) || self.antecedents.iter().any(is_news));
        earlier.sort_by_key(|&literal| Reverse(trail.level(literal)));
        Some(LearnedClause {
            lbd: earlier.iter().map(|&literal| trail.level(literal)).dedup().count(),
            literals: std::iter::once(uip).chain(earlier).map(|literal| !literal).collect(),
        })
    }
}
