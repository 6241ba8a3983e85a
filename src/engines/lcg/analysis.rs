//! Conflict analysis to the first unique implication point (Zhang et al. 2001), over bounds. Each bound is explained
//! only as far as it is needed, which makes the learned clause more general (Feydy and Stuckey 2009).

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::clauses::Clauses;
use super::domains::{Domains, Literal, Reason};

const UNSEEN: i64 = i64::MIN;

pub(super) struct LearnedClause {
    /// The first is the one that it asserts, and the second is of the level at which it does.
    pub literals: Vec<Literal>,
    pub level: usize,
    pub glue: usize,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// For each change on the trail, the bound that is needed of it.
    needed: Vec<i64>,
    /// The positions of the changes that are needed and not yet explained.
    open: BinaryHeap<usize>,
    /// All that were needed, each as its position and its bound.
    pub seen: Vec<(usize, Literal)>,
    /// For each term, the position of its change in the clause.
    in_clause: Vec<Option<usize>>,
}

/// Adds the true literals that imply `literal` for this reason.
pub(super) fn explain(
    literal: Literal,
    reason: &Reason,
    domains: &Domains,
    clauses: &Clauses,
    into: &mut Vec<Literal>,
) {
    match reason {
        Reason::Given => {}
        Reason::Clause(clause) => {
            let others = clauses.literals(*clause).iter().filter(|other| other.term != literal.term);
            into.extend(others.map(|&other| !other));
        }
        Reason::Difference { from, lag, guard } => into.extend([from.at_least(literal.least - lag), *guard]),
        Reason::Pair(pair) => into.extend(pair),
        Reason::Listed(range) => into.extend(&domains.listed[range.start as usize..range.end as usize]),
    }
}

impl Analysis {
    /// The clause that follows from true literals that cannot all hold; `None` if they need no decision.
    pub fn analyze(
        &mut self,
        mut antecedents: Vec<Literal>,
        domains: &Domains,
        clauses: &Clauses,
    ) -> Option<LearnedClause> {
        for (at, _) in self.seen.drain(..) {
            self.needed[at] = UNSEEN;
        }
        self.needed.resize(self.needed.len().max(domains.trail.len()), UNSEEN);
        let level = |at: usize| domains.trail[at].level;
        loop {
            for literal in antecedents.drain(..) {
                self.need(literal, domains);
            }
            let &last = self.open.peek()?;
            self.open.pop();
            if self.open.peek().is_none_or(|&next| level(next) < level(last)) {
                return Some(self.clause(last, domains, clauses));
            }
            let change = &domains.trail[last];
            explain(change.term.at_least(self.needed[last]), &change.reason, domains, clauses, &mut antecedents);
        }
    }

    fn need(&mut self, literal: Literal, domains: &Domains) {
        debug_assert!(domains.is_true(literal));
        let Some(at) = domains.cause(literal).filter(|&at| domains.trail[at].level > 0) else { return };
        if self.needed[at] == UNSEEN {
            self.open.push(at);
            self.seen.push((at, literal));
        }
        self.needed[at] = self.needed[at].max(literal.least);
    }

    /// Of several bounds on one term only the last is kept, and one that the others imply is dropped.
    fn clause(&mut self, implication_point: usize, domains: &Domains, clauses: &Clauses) -> LearnedClause {
        self.in_clause.resize(2 * domains.variables(), None);
        let mut changes = vec![implication_point];
        changes.extend(std::iter::from_fn(|| self.open.pop()));
        changes.retain(|&at| *self.in_clause[domains.trail[at].term.index()].get_or_insert(at) == at);
        let bound = |at: usize| domains.trail[at].term.at_least(self.needed[at]);

        let mut antecedents = Vec::new();
        let mut is_implied = |at: usize| {
            antecedents.clear();
            explain(bound(at), &domains.trail[at].reason, domains, clauses, &mut antecedents);
            let is_known = |&literal: &Literal| match self.in_clause[literal.term.index()] {
                Some(other) if other < at && self.needed[other] >= literal.least => true,
                _ => domains.cause(literal).is_none_or(|cause| domains.trail[cause].level == 0),
            };
            !antecedents.is_empty() && antecedents.iter().all(is_known)
        };
        let kept = changes.iter().copied().filter(|&at| at == implication_point || !is_implied(at)).collect_vec();
        let levels = kept.iter().map(|&at| domains.trail[at].level as usize);
        let clause = LearnedClause {
            literals: kept.iter().map(|&at| !bound(at)).collect(),
            level: levels.clone().nth(1).unwrap_or(0),
            glue: levels.dedup().count(),
        };
        for at in changes {
            self.in_clause[domains.trail[at].term.index()] = None;
        }
        clause
    }
}
