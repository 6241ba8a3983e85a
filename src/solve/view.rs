//! The incumbent, as a search sees it that works on something other than the instance.
//!
//! A search often runs on a presolved instance, on one component, or on solutions that lack their certificate. It
//! reports in its own terms to a [`View`], whose model *postsolves* them: maps them back to those of the instance.

use std::ops::Deref;

use super::Incumbent;

/// The way back from what a search works on to the instance.
pub(crate) trait Postsolve {
    /// A solution as the search holds it.
    type Candidate: ?Sized;
    /// A solution of the instance.
    type Solution;

    /// The objective that [`Self::solution`] would have.
    fn objective(&self, candidate: &Self::Candidate) -> i64;

    /// Called only for a candidate that is the best so far, so it may take a pass over the whole instance.
    fn solution(&self, candidate: &Self::Candidate) -> Self::Solution;

    /// The bound on the instance that follows from one that the search has proved.
    fn bound(&self, proved: i64) -> i64 {
        proved
    }
}

/// An incumbent with the model that leads to it. It dereferences to the model.
pub(crate) struct View<'a, S, M> {
    pub incumbent: &'a Incumbent<S>,
    model: M,
}

impl<'a, S, M: Postsolve<Solution = S>> View<'a, S, M> {
    pub fn new(incumbent: &'a Incumbent<S>, model: M) -> Self {
        Self { incumbent, model }
    }

    /// The objective to beat, in the instance's terms.
    #[inline]
    pub fn objective(&self) -> i64 {
        self.incumbent.objective()
    }

    /// The best bound, in the instance's terms.
    #[inline]
    pub fn bound(&self) -> i64 {
        self.incumbent.bound()
    }

    /// Offers a valid candidate, and returns its objective.
    pub fn offer(&self, algorithm: &'static str, candidate: &M::Candidate) -> i64 {
        let objective = self.model.objective(candidate);
        self.incumbent.offer(algorithm, objective, || self.model.solution(candidate));
        objective
    }

    /// Offers a candidate that is proved optimal.
    pub fn offer_optimal(&self, algorithm: &'static str, candidate: &M::Candidate) {
        self.incumbent.prove(self.offer(algorithm, candidate));
    }

    /// Records a bound in the search's terms.
    pub fn prove(&self, bound: i64) {
        self.incumbent.prove(self.model.bound(bound));
    }
}

impl<S, M> Deref for View<'_, S, M> {
    type Target = M;

    #[inline]
    fn deref(&self) -> &M {
        &self.model
    }
}
