//! What a problem must provide to be solved, checked and warm-started.

use super::{Bottleneck, Budget, Finding, Incumbent, Options, Rule, RuleSet, Sense, Spent, Standing, Step};

/// An instance of one of the problems.
pub(crate) trait Problem: Send + Sync + Sized + 'static {
    type Solution: Clone + Send + Sync + 'static;
    /// What one row of a schedule decides about its item: a batch, a start, a colour.
    type Placement: Clone + Send + Sync + 'static;

    /// The last part of its route.
    const NAME: &'static str;
    const SENSE: Sense = Sense::Minimize;
    /// `auto` first, then the named algorithms. This one table feeds the solver, `/v1/algorithms` and the docs.
    const ALGORITHMS: &'static [Algorithm<Self>];
    /// How it says why, if it is [`Divisible`].
    const BOTTLENECK: Option<Explain<Self>> = None;

    /// The side constraints that this instance sets. Only algorithms that support them all are run.
    fn rule_set(&self) -> RuleSet {
        RuleSet::default()
    }

    /// Offers a first solution and proves a first bound, before any algorithm runs.
    ///
    /// It takes near-linear time and, unless finding any solution is itself hard, offers one even if the budget is
    /// already spent. `auto` goes on from it; a named algorithm falls back on it only when cut short.
    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget);

    /// The independent checker: the objective, recomputed, or every rule that is broken.
    fn check(&self, solution: &Self::Solution) -> Result<i64, Vec<Finding>>;

    /// The solution that a caller's complete schedule describes, valid or not, for the checker to judge.
    fn assemble(&self, placements: Vec<Self::Placement>, budget: &Budget) -> Self::Solution;

    /// A valid solution that keeps what it can of a partial or stale schedule.
    fn repair(&self, placements: &[Option<Self::Placement>], budget: &Budget) -> Option<Self::Solution>;

    /// An objective at which the instance itself asks the search to stop.
    fn good_enough(&self) -> Option<i64> {
        None
    }
}

/// A problem in which any of the items are an instance again, whose optimum is no higher.
pub(crate) trait Divisible: Problem {
    fn item_count(&self) -> usize;

    /// The instance on `kept`, given in rising order. Rules that name any other item are dropped.
    fn restricted(&self, kept: &[u32], budget: &Budget) -> Step<Self>;

    /// Sets that may well be enough, such as a clique or a critical path, each with its likeliest items first.
    fn suspects(&self) -> Vec<Vec<u32>>;

    /// Further such sets, which take a search, and are asked for only if none of the others is enough. `bound` is
    /// `i64::MAX` if there is no solution.
    fn searched_suspects(&self, _bound: i64, _: &Budget) -> Vec<Vec<u32>> {
        Vec::new()
    }
}

/// What a bottleneck is sought for.
pub(crate) struct Question<'a, S> {
    pub standing: &'a Standing<S>,
    /// The work that the solve took.
    pub work: u64,
    /// Whether the caller asked for it, and so gives it all the time that is left.
    pub is_asked: bool,
}

/// The [`Problem::BOTTLENECK`] of a problem that has one. It may also tell why those items alone have no solution.
pub(crate) type Explain<P> = fn(&P, Question<<P as Problem>::Solution>, &Budget) -> (Bottleneck, Option<Finding>);

/// What an algorithm works with.
pub(crate) struct Run<'a, P: Problem> {
    pub budget: &'a Budget,
    pub incumbent: &'a Incumbent<P::Solution>,
    pub options: &'a Options,
}

/// The ratio to the optimum that was proved for this very instance, if any.
pub(crate) type Guarantee = Option<f64>;

/// Why an algorithm did not run to its end.
#[derive(Debug)]
pub(crate) enum Halt {
    Spent,
    NotApplicable(Finding),
}

impl From<Spent> for Halt {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

impl From<Finding> for Halt {
    fn from(evidence: Finding) -> Self {
        Self::NotApplicable(evidence)
    }
}

/// One row of a problem's table of algorithms.
pub(crate) struct Algorithm<P: Problem> {
    pub name: &'static str,
    pub applies_to: &'static str,
    pub guarantee: &'static str,
    pub complexity: &'static str,
    pub reference: &'static str,
    /// The rules that it honours. Under any other it is refused.
    pub supports: &'static [Rule],
    /// Offers what it finds to the incumbent, under `name`.
    pub run: fn(&P, &Run<P>) -> Result<Guarantee, Halt>,
}
