//! Difference constraints, `to ≥ from + lag`, each of which holds only under its guard.

use super::domains::{Conflict, Domains, Literal, Reason, Term};

#[derive(Clone, Copy)]
struct Difference {
    from: Term,
    to: Term,
    lag: i64,
    guard: Literal,
}

/// For each term, the differences that start from it, and those that it guards.
#[derive(Default)]
pub(super) struct Differences(Vec<Vec<Difference>>);

impl Differences {
    pub fn add(&mut self, from: Term, lag: i64, to: Term, guard: Literal) {
        // Read from its other end, it is a difference between the negations.
        for difference in [Difference { from, to, lag, guard }, Difference { from: -to, to: -from, lag, guard }] {
            for term in [difference.from, guard.term] {
                self.0.resize_with(self.0.len().max(term.index() + 1), Vec::new);
                self.0[term.index()].push(difference);
            }
        }
    }

    /// Passes on a rise of this term's bound. Returns the work done.
    pub fn propagate(&self, term: Term, domains: &mut Domains) -> Result<usize, Conflict> {
        let differences = self.0.get(term.index()).map_or(&[][..], Vec::as_slice);
        for &Difference { from, to, lag, guard } in differences {
            let least = domains.lower(from) + lag;
            if least <= domains.lower(to) {
                continue;
            }
            let most = domains.upper(to);
            if domains.is_true(guard) {
                domains.set(to.at_least(least), Reason::Difference { from, lag, guard })?;
            } else if least > most {
                domains.set(!guard, Reason::Pair([from.at_least(most + 1 - lag), to.at_most(most)]))?;
            }
        }
        Ok(5 * differences.len())
    }
}

/// The guards of a cycle among the differences that led to a change. Bounds would rise round it to the end of their
/// domains, in as many steps as those are wide.
pub(super) fn positive_cycle(domains: &Domains, mut change: usize) -> Option<Vec<Literal>> {
    let mut terms = Vec::new();
    let mut guards = Vec::new();
    loop {
        let link = &domains.trail[change];
        if let Some(first) = terms.iter().position(|&term| term == link.term) {
            return Some(guards.split_off(first));
        }
        let Reason::Difference { from, lag, guard } = link.reason else { return None };
        terms.push(link.term);
        guards.push(guard);
        change = domains.cause(from.at_least(link.value - lag))?;
    }
}
