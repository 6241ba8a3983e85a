//! The rules of the whole instance, as the caller states them, and the names by which methods opt into each.

use crate::scheduling::job::{Job, Objective};
use crate::solve::{Rule, RuleSet};

/// A limit other than 1, or an amount other than 1.
pub(super) const COUNTED: Rule = Rule("resource_limits");
pub(super) const READS: Rule = Rule("reads");
pub(super) const FAMILIES: Rule = Rule("family");
pub(super) const AFTER: Rule = Rule("after");
pub(super) const MACHINES: Rule = Rule("machines");
pub(super) const ELIGIBILITY: Rule = Rule("jobs[].machines");
pub(super) const RELEASES: Rule = Rule("release");
pub(super) const DEADLINES: Rule = Rule("deadline");
pub(super) const PINS: Rule = Rule("start");
pub(super) const MAKESPAN: Rule = Rule("minimize=makespan");
pub(super) const COMPLETION: Rule = Rule("minimize=completion");
pub(super) const TARDINESS: Rule = Rule("minimize=tardiness");

/// What a schedule must meet beyond the rules of each job. Start from [`Rules::default`] and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rules {
    /// For each resource, the most that the jobs running at once may hold. Past the end of the list it is 1.
    pub resource_limits: Vec<i64>,
    /// What findings call each resource. Past the end of the list they give its number.
    pub resource_names: Vec<String>,
    /// How many machines there are, each of which runs one job at a time. By default jobs need none.
    pub machines: Option<usize>,
    /// What is minimised.
    pub minimize: Objective,
}

impl Rules {
    pub(super) fn limit(&self, resource: usize) -> i64 {
        self.resource_limits.get(resource).copied().unwrap_or(1)
    }

    pub(super) fn name(&self, resource: usize) -> String {
        self.resource_names.get(resource).cloned().unwrap_or_else(|| resource.to_string())
    }

    pub(super) fn in_force(&self, jobs: &[Job]) -> RuleSet {
        let any = |has: &dyn Fn(&Job) -> bool| jobs.iter().any(has);
        let is_counted = |&(resource, amount): &(usize, i64)| amount != 1 || self.limit(resource) != 1;
        RuleSet::of([
            (COUNTED, any(&|job| job.resources.iter().any(is_counted))),
            (READS, any(&|job| !job.reads.is_empty())),
            (FAMILIES, any(&|job| job.family.is_some())),
            (AFTER, any(&|job| !job.after.is_empty())),
            (MACHINES, self.machines.is_some()),
            (ELIGIBILITY, any(&|job| job.machines.is_some())),
            (RELEASES, any(&|job| job.release > 0)),
            (DEADLINES, any(&|job| job.deadline.is_some())),
            (PINS, any(&|job| job.start.is_some())),
            (MAKESPAN, self.minimize == Objective::Makespan),
            (COMPLETION, self.minimize == Objective::Completion),
            (TARDINESS, self.minimize == Objective::Tardiness),
        ])
    }
}
