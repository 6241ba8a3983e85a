//! Integer variables, their bounds, and the trail of how each bound came to be.

use std::ops::{Neg, Not, Range};

const NONE: u32 = u32::MAX;

/// A variable or its negation. An upper bound on the one is a lower bound on the other, so only lower bounds are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term(u32);

impl Term {
    pub(super) fn of(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn at_least(self, least: i64) -> Literal {
        Literal { term: self, least }
    }

    #[inline]
    pub fn at_most(self, most: i64) -> Literal {
        (-self).at_least(-most)
    }
}

impl Neg for Term {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A bound. Literals exist only where they are used, so nothing grows with the size of a domain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Literal {
    pub(super) term: Term,
    pub(super) least: i64,
}

impl Literal {
    /// Variable 0 is the constant 0.
    pub const TRUE: Self = Self { term: Term(0), least: 0 };
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.term.at_most(self.least - 1)
    }
}

/// Why a bound holds.
#[derive(Debug, Clone)]
pub(super) enum Reason {
    /// It was decided, or given at level 0.
    Given,
    /// The other literals of this clause are false.
    Clause(u32),
    /// It is `lag` above the bound of another term, as long as `guard` holds. A weaker bound needs less of that term.
    Difference {
        from: Term,
        lag: i64,
        guard: Literal,
    },
    Pair([Literal; 2]),
    /// These of the listed literals.
    Listed(Range<u32>),
}

/// A literal that would have to hold for a reason, but is false.
pub(super) struct Conflict(pub Literal, pub Reason);

/// One rise of a lower bound.
pub(super) struct Change {
    pub term: Term,
    pub value: i64,
    pub old_value: i64,
    previous: u32,
    pub level: u32,
    /// The number of differences in a row that led to it.
    pub depth: u32,
    pub reason: Reason,
}

pub(crate) struct Domains {
    lower: Vec<i64>,
    last_changes: Vec<u32>,
    pub(super) trail: Vec<Change>,
    pub(super) listed: Vec<Literal>,
    /// The lengths of those two before each decision.
    levels: Vec<[usize; 2]>,
}

impl Domains {
    pub(super) fn new() -> Self {
        Self {
            lower: vec![0; 2],
            last_changes: vec![NONE; 2],
            trail: Vec::new(),
            listed: Vec::new(),
            levels: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, [least, most]: [i64; 2]) -> Term {
        self.lower.extend([least, -most]);
        self.last_changes.extend([NONE; 2]);
        Term::of(self.variables() - 1)
    }

    pub fn variables(&self) -> usize {
        self.lower.len() / 2
    }

    #[inline]
    pub fn lower(&self, term: Term) -> i64 {
        self.lower[term.index()]
    }

    #[inline]
    pub fn upper(&self, term: Term) -> i64 {
        -self.lower(-term)
    }

    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.lower(literal.term) >= literal.least
    }

    #[inline]
    pub(super) fn is_false(&self, literal: Literal) -> bool {
        self.upper(literal.term) < literal.least
    }

    pub(super) fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn set(&mut self, literal: Literal, reason: Reason) -> Result<(), Conflict> {
        if self.is_true(literal) {
            return Ok(());
        }
        if self.is_false(literal) {
            return Err(Conflict(literal, reason));
        }
        let depth = match reason {
            Reason::Difference { from, .. } => self.last_change(from).map_or(0, |change| change.depth) + 1,
            _ => 0,
        };
        let Literal { term, least: value } = literal;
        let old_value = std::mem::replace(&mut self.lower[term.index()], value);
        let previous = std::mem::replace(&mut self.last_changes[term.index()], self.trail.len() as u32);
        self.trail.push(Change { term, value, old_value, previous, level: self.levels.len() as u32, depth, reason });
        Ok(())
    }

    /// A reason of any length.
    pub(super) fn list(&mut self, literals: &[Literal]) -> Reason {
        let start = self.listed.len() as u32;
        self.listed.extend_from_slice(literals);
        Reason::Listed(start..self.listed.len() as u32)
    }

    #[inline]
    fn last_change(&self, term: Term) -> Option<&Change> {
        self.trail.get(self.last_changes[term.index()] as usize)
    }

    /// The position on the trail of the change that made a true literal true; `None` if it always was.
    #[inline]
    pub(super) fn cause(&self, literal: Literal) -> Option<usize> {
        let mut at = self.last_changes[literal.term.index()] as usize;
        while self.trail.get(at)?.old_value >= literal.least {
            at = self.trail[at].previous as usize;
        }
        Some(at)
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push([self.trail.len(), self.listed.len()]);
    }

    /// Undoes all that came after the first `level` decisions. `freed` hears of each variable that this widens.
    pub(super) fn backtrack(&mut self, level: usize, mut freed: impl FnMut(usize)) {
        let Some(&[changes, listed]) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.listed.truncate(listed);
        for change in self.trail.drain(changes..).rev() {
            self.lower[change.term.index()] = change.old_value;
            self.last_changes[change.term.index()] = change.previous;
            freed(change.term.variable());
        }
    }
}
