//! What every answer has, whatever its problem.

use std::time::Duration;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Bottleneck, Decimal, Id, Ids, Input, Scale, Warning};
use crate::solve::{self, Finding, Outcome, Stop};

/// An answer without its solution.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub(crate) struct Summary {
    pub problem: &'static str,
    pub status: Status,
    /// Absent only while a long solve is running.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub stopped_by: Option<StoppedBy>,
    /// The value of `solution`, recomputed by the checker; `null` with no solution.
    #[schema(required)]
    pub objective: Option<Decimal>,
    /// A proved limit on the best possible objective; `null` if the instance is infeasible.
    #[schema(required)]
    pub bound: Option<Decimal>,
    /// |objective − bound| / max(objective, bound).
    #[schema(required)]
    pub gap: Option<Decimal>,
    /// What found the solution.
    pub algorithm: &'static str,
    /// The ratio to the optimum that the named algorithm is proved to keep on this input.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub guarantee: Option<f64>,
    /// Why the instance is infeasible.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub reason: Option<String>,
    /// With `explain`, and whenever the instance is infeasible, for the problems that can say why.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub bottleneck: Option<Bottleneck>,
    pub elapsed_ms: u64,
    pub input: Input,
    pub warnings: Vec<Warning>,
    /// Whether the initial plan lacked the time to be judged or repaired in full.
    #[serde(skip)]
    pub was_rushed: bool,
}

/// `optimal` and `infeasible` are proved; `unknown` means that nothing was found in time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Optimal,
    Feasible,
    Infeasible,
    Unknown,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// What ended the solve; `finished` means that the algorithm ran to its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoppedBy {
    Proof,
    TimeLimit,
    IterationLimit,
    Target,
    Stalled,
    Cancelled,
    Finished,
}

impl From<Stop> for StoppedBy {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Proof => Self::Proof,
            Stop::TimeLimit => Self::TimeLimit,
            Stop::IterationLimit => Self::IterationLimit,
            Stop::Target => Self::Target,
            Stop::Stalled => Self::Stalled,
            Stop::Cancelled => Self::Cancelled,
            Stop::Finished => Self::Finished,
        }
    }
}

impl Summary {
    pub(crate) fn new<S>(
        problem: &'static str,
        outcome: &Outcome<S>,
        scale: Scale,
        items: &Ids,
        input: Input,
        elapsed: Duration,
    ) -> Self {
        let (status, reason) = match &outcome.status {
            solve::Status::Optimal { .. } => (Status::Optimal, None),
            solve::Status::Feasible { .. } => (Status::Feasible, None),
            solve::Status::Infeasible(why) => (Status::Infeasible, Some(why.naming(|item| items.get(item).quoted()))),
            solve::Status::Unknown => (Status::Unknown, None),
        };
        Self {
            problem,
            status,
            stopped_by: Some(outcome.stopped_by.into()),
            objective: outcome.objective().map(|objective| scale.number(objective)),
            bound: reason.is_none().then(|| scale.number(outcome.bound)),
            gap: outcome.objective().map(|objective| {
                Decimal::share(objective.abs_diff(outcome.bound), objective.max(outcome.bound) as u64)
            }),
            algorithm: outcome.algorithm,
            guarantee: outcome.guarantee,
            reason,
            bottleneck: None,
            elapsed_ms: elapsed.as_millis() as u64,
            input,
            warnings: Vec::new(),
            was_rushed: false,
        }
    }

    /// Whether more time could change it: its solution, its bottleneck, or how much it keeps of an initial plan.
    pub(crate) fn wants_more_time(&self) -> bool {
        self.stopped_by == Some(StoppedBy::TimeLimit)
            || self.bottleneck.as_ref().is_some_and(|bottleneck| !bottleneck.minimal)
            || self.was_rushed
    }
}

/// What the checker says of a caller's plan.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Verdict {
    pub valid: bool,
    /// The plan's cost; `null` if it is not valid.
    #[schema(required)]
    pub objective: Option<Decimal>,
    pub violations: Vec<Violation>,
    pub input: Input,
    pub warnings: Vec<Warning>,
}

/// One broken rule.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub(crate) struct Violation {
    pub code: &'static str,
    pub detail: String,
    pub ids: Vec<Id>,
}

impl Violation {
    /// About ids that need not be those of items.
    pub(crate) fn naming(code: &'static str, detail: &str, ids: Vec<Id>) -> Self {
        Self { code, detail: Finding::new(code, detail, 0..ids.len()).naming(|at| ids[at].quoted()), ids }
    }

    pub(crate) fn of(finding: &Finding, items: &Ids) -> Self {
        let ids = finding.items.iter().map(|&item| items.get(item)).collect();
        Self { code: finding.code, detail: finding.naming(|item| items.get(item).quoted()), ids }
    }
}
