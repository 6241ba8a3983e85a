//! Literals, and the trail of those that are true so far, each with its decision level and its reason.

use std::ops::Not;

/// A Boolean variable or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Literal(u32);

impl Literal {
    pub fn positive(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    /// A position in a table that has two entries for each variable, the positive one first.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn variable(self) -> usize {
        self.index() / 2
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Literals that are all true, and cannot be.
pub(crate) type Conflict = Vec<Literal>;

/// A propagator's note of why it made a literal true, from which it can build the explanation if that is asked for.
pub(crate) type LazyReason = [u32; 2];

#[derive(Debug, Clone, Copy)]
pub(super) enum Reason {
    /// A decision, or a fact at level 0.
    None,
    Clause(u32),
    Lazy(LazyReason),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Value {
    Unassigned,
    False,
    /// True, but the propagator has not been told yet.
    Queued,
    /// True, and the propagator has been told.
    Enforced,
}

pub(crate) struct Trail {
    values: Vec<Value>,
    /// For each assigned variable, its decision level and its reason.
    origins: Vec<(u32, Reason)>,
    literals: Vec<Literal>,
    /// How many of `literals` are enforced.
    enforced: usize,
    /// Where each decision is in `literals`.
    decisions: Vec<usize>,
}

impl Trail {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            values: vec![Value::Unassigned; 2 * variables],
            origins: vec![(0, Reason::None); variables],
            literals: Vec::new(),
            enforced: 0,
            decisions: Vec::new(),
        }
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Value {
        self.values[literal.index()]
    }

    /// Makes an unassigned literal true, on a propagator's behalf.
    pub fn imply(&mut self, literal: Literal, reason: LazyReason) {
        self.assign(literal, Reason::Lazy(reason));
    }

    #[inline]
    pub(super) fn is_false(&self, literal: Literal) -> bool {
        self.value(literal) == Value::False
    }

    pub(super) fn level(&self, literal: Literal) -> usize {
        self.origins[literal.variable()].0 as usize
    }

    pub(super) fn reason(&self, literal: Literal) -> Reason {
        self.origins[literal.variable()].1
    }

    /// The true literals, oldest first.
    pub(super) fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub(super) fn decide(&mut self, literal: Literal) {
        self.decisions.push(self.literals.len());
        self.assign(literal, Reason::None);
    }

    pub(super) fn assign(&mut self, literal: Literal, reason: Reason) {
        self.values[literal.index()] = Value::Queued;
        self.values[(!literal).index()] = Value::False;
        self.origins[literal.variable()] = (self.decisions.len() as u32, reason);
        self.literals.push(literal);
    }

    /// The oldest queued literal, which from now on counts as enforced.
    pub(super) fn next_to_enforce(&mut self) -> Option<Literal> {
        let &literal = self.literals.get(self.enforced)?;
        self.values[literal.index()] = Value::Enforced;
        self.enforced += 1;
        Some(literal)
    }

    /// Keeps the first `level` decisions, and reports each variable that becomes unassigned.
    pub(super) fn backtrack(&mut self, level: usize, mut unassigned: impl FnMut(usize)) {
        let Some(&kept) = self.decisions.get(level) else { return };
        self.decisions.truncate(level);
        for literal in self.literals.drain(kept..) {
            self.values[literal.index()] = Value::Unassigned;
            self.values[(!literal).index()] = Value::Unassigned;
            unassigned(literal.variable());
        }
        self.enforced = kept;
    }
}
