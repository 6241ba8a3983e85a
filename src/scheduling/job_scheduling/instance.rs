//! An instance of job scheduling, and its validation.

use itertools::Itertools;

use super::model::Model;
use super::{Job, Objective, Rules};
use crate::graph::Lists;
use crate::scheduling::precedence::Precedence;
use crate::solve::{Error, Finding};

/// No time, total amount or objective reaches this, which leaves room to add a few of them.
const LIMIT: i64 = 1 << 60;
/// Resources, families and machines are numbered below this.
const MOST_NUMBERED: usize = 10_000_000;

/// Jobs with their rules.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(super) jobs: Vec<Job>,
    pub(super) rules: Rules,
    pub(super) model: Model,
}

impl Instance {
    /// An instance. If its rules cannot all hold, the solve says so.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `after` has a cycle; a job names a job or a machine that does not exist, holds a resource
    /// twice, or reads one whose limit is not 1; a number is negative; or a total is too large for 60 bits.
    pub fn new(jobs: Vec<Job>, rules: Rules) -> Result<Self, Error> {
        validate(&jobs, &rules).map_err(Error::Invalid)?;
        let mut predecessors = Lists::default();
        for job in &jobs {
            predecessors.push(job.after.iter().map(|&earlier| earlier as u32));
        }
        let model = Model::new(&jobs, &rules, Precedence::new(predecessors).map_err(Error::Invalid)?);
        Ok(Self { jobs, rules, model })
    }

    pub(crate) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The number of different pairs that the jobs list as conflicts.
    pub(crate) fn listed_conflicts(&self) -> usize {
        self.model.listed_conflicts
    }
}

fn validate(jobs: &[Job], rules: &Rules) -> Result<(), Finding> {
    if rules.machines.is_some_and(|machines| !(1..=MOST_NUMBERED).contains(&machines)) {
        return Err(Finding::new("no_machines", format!("there must be from 1 to {MOST_NUMBERED} machines"), []));
    }
    if rules.resource_limits.iter().any(|&limit| limit < 0) {
        return Err(Finding::new("negative", "the limit of a resource must be 0 or more", []));
    }
    for (at, job) in jobs.iter().enumerate() {
        if let Some((code, detail)) = flaw(job, jobs.len(), rules) {
            return Err(Finding::new(code, detail, [at]));
        }
    }
    let total = |amount: &dyn Fn(&Job) -> i128| jobs.iter().map(amount).sum::<i128>();
    let times = jobs.iter().flat_map(|job| [Some(job.release), job.start, job.due.filter(|&due| due < 0)]).flatten();
    let span = times.map(|time| i128::from(time).abs()).max().unwrap_or(0) * 2 + total(&|job| job.duration.into());
    let priorities = if rules.minimize == Objective::Makespan { 1 } else { total(&|job| job.priority.into()).max(1) };
    let amounts = total(&|job| job.resources.iter().map(|&(_, amount)| i128::from(amount)).sum());
    for (total, what) in [
        (span, "the durations and the latest start add up to"),
        (span.max(1).saturating_mul(priorities), "the sum of priority × end could be"),
        (amounts, "the amounts of the resources add up to"),
    ] {
        if total >= LIMIT.into() {
            return Err(Finding::new(
                "too_large",
                format!("{what} more than can be held exactly; use a coarser unit"),
                [],
            ));
        }
    }
    Ok(())
}

fn flaw(job: &Job, jobs: usize, rules: &Rules) -> Option<(&'static str, String)> {
    let held = job.resources.iter().map(|&(resource, _)| resource);
    let amounts = job.resources.iter().map(|&(_, amount)| amount);
    let machines = job.machines.iter().flatten();
    let (code, detail) = if amounts.chain([job.duration, job.release, job.priority]).chain(job.start).any(|n| n < 0) {
        ("negative", "a duration, release, start, priority or amount must be 0 or more".into())
    } else if job.after.iter().chain(&job.conflicts).any(|&other| other >= jobs) {
        ("unknown_id", "this job names one that does not exist".into())
    } else if machines.clone().any(|&machine| machine >= rules.machines.unwrap_or(0)) {
        ("unknown_machine", "this job names a machine that does not exist".into())
    } else if held.clone().chain(job.reads.iter().copied()).chain(job.family).any(|number| number >= MOST_NUMBERED) {
        ("too_large", format!("resources and families are numbered below {MOST_NUMBERED}"))
    } else if let Some(twice) = held.sorted_unstable().tuple_windows().find_map(|(a, b)| (a == b).then_some(a)) {
        ("repeated_resource", format!("this job has two amounts of the resource {}; keep one", rules.name(twice)))
    } else {
        let &counted = job.reads.iter().find(|&&resource| rules.limit(resource) != 1)?;
        let name = rules.name(counted);
        ("counted_read", format!("only a resource of limit 1 can be read; hold an amount of {name} instead, in"))
    };
    Some((code, detail))
}
