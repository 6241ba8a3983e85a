//! The rules of real work: their fields, and the way from a request to jobs with dense indices and integers.

use ahash::AHashMap;
use itertools::Itertools;

use super::id::Key;
use super::{Code, Decimal, Document, Error, Field, Kind, Naming, Pool, Scale, WEIGHT, limits};
use crate::scheduling::job_scheduling::{Job, Objective, Rules};

pub(super) const MACHINES: Field = Field {
    name: "machines",
    kind: Kind::Pool,
    about: "A number of machines, which are then named from 0, or their names (`left,right` as a parameter). \
        Each runs one job at a time. Without it there is no limit.",
};
pub(super) const RESOURCE_LIMITS: Field = Field {
    name: "resource_limits",
    kind: Kind::Limits,
    about: "The most of each resource that jobs may hold at once; 1 by default. As a parameter, `cpu=16,db=2`.",
};
pub(super) const MINIMIZE: Field = Field {
    name: "minimize",
    kind: Kind::Choice(&["makespan", "completion", "tardiness"]),
    about: "The last end (the default), the sum of priority × end, or the sum of priority × the time past `due`.",
};

const fn naming(name: &'static str, naming: Naming, about: &'static str) -> Field {
    Field { name, kind: Kind::Naming(naming), about }
}

const RELEASE: Field = Field { name: "release", kind: Kind::Time, about: "It starts no earlier; 0 by default." };
const DEADLINE: Field = Field { name: "deadline", kind: Kind::Instant, about: "It ends no later." };
const DUE: Field = Field { name: "due", kind: Kind::Instant, about: "It is late if it ends after this." };
const START: Field = Field { name: "start", kind: Kind::Time, about: "Pins it: it starts exactly here." };
const PRIORITY: Field =
    Field { name: "priority", kind: Kind::Amount, about: "What its end or its lateness counts for; 1 by default." };
const AFTER: Field = naming("after", Naming::Vertices, "The jobs that must have ended before it starts.");
const CONFLICTS: Field = naming("conflicts", Naming::Vertices, "The jobs that it never runs together with.");
const READS: Field = naming(
    "reads",
    Naming::Resources,
    "Resources of limit 1 that it shares with other readers, but not with a job that holds them.",
);
const FAMILY: Field = naming("family", Naming::Group, "Jobs of different families never run together.");
const OWN_MACHINES: Field = naming("machines", Naming::Members, "The machines that it may use; all by default.");

pub(super) const JOB_FIELDS: &[Field] =
    &[WEIGHT, RELEASE, DEADLINE, DUE, PRIORITY, START, AFTER, CONFLICTS, READS, FAMILY, OWN_MACHINES];

/// What a request says, as a solver takes it, and the way back to the caller's terms.
pub(super) struct Workload {
    pub jobs: Vec<Job>,
    pub rules: Rules,
    pub machines: Option<Pool>,
    pub time_scale: Scale,
    pub objective_scale: Scale,
}

impl Workload {
    pub fn read(document: &mut Document) -> Result<Self, Error> {
        limits::JOBS.admit(document.vertices.len())?;
        let machines = document.content.settings.pool(&MACHINES).cloned();
        let minimize = match document.content.settings.text(&MINIMIZE) {
            Some("completion") => Objective::Completion,
            Some("tardiness") => Objective::Tardiness,
            _ => Objective::Makespan,
        };
        let time_scale = document.scale(&[WEIGHT, RELEASE, DEADLINE, DUE, START]).max(document.plan_scale());
        let priority_scale = document.scale(&[PRIORITY]);
        let mut jobs = timed_jobs(document, time_scale, priority_scale)?;
        relate(document, &mut jobs)?;
        restrict(document, machines.as_ref(), &mut jobs)?;
        let rules = Rules {
            resource_limits: hold_resources(document, &mut jobs)?,
            resource_names: document.content.resource_names.iter().map(|name| name.quoted()).collect(),
            machines: machines.as_ref().map(Pool::len),
            minimize,
        };
        warn_of_idle_fields(document, minimize);
        let objective_scale =
            if minimize == Objective::Makespan { time_scale } else { time_scale.times(priority_scale) };
        Ok(Self { jobs, rules, machines, time_scale, objective_scale })
    }
}

fn timed_jobs(document: &Document, time_scale: Scale, priority_scale: Scale) -> Result<Vec<Job>, Error> {
    let releases = document.amounts(&RELEASE, time_scale, Decimal::ZERO)?;
    let priorities = document.amounts(&PRIORITY, priority_scale, Decimal::ONE)?;
    let deadlines = document.optional_amounts(&DEADLINE, time_scale)?;
    let dues = document.optional_amounts(&DUE, time_scale)?;
    let starts = document.optional_amounts(&START, time_scale)?;
    let job = |(at, duration)| Job {
        release: releases[at],
        deadline: deadlines[at],
        due: dues[at],
        priority: priorities[at],
        start: starts[at],
        ..Job::new(duration)
    };
    Ok(document.amounts(&WEIGHT, time_scale, Decimal::ONE)?.into_iter().enumerate().map(job).collect())
}

/// Sets what holds between jobs: order, conflicts and families.
fn relate(document: &mut Document, jobs: &mut [Job]) -> Result<(), Error> {
    let positions = |job: usize, field: &Field, keys: Option<&[Key]>| {
        let position = |&key: &Key| {
            document.vertices.position_of_key(key).ok_or_else(|| {
                let detail = document.vertices.explain_unknown(&document.vertices.of_key(key));
                Error::new(Code::UnknownId, detail).within(field.name).at(document.place(job, Some(field.name)))
            })
        };
        keys.unwrap_or_default().iter().map(position).collect::<Result<Vec<_>, _>>()
    };
    let mut families = AHashMap::new();
    let names = itertools::izip!(document.names(&AFTER), document.names(&CONFLICTS), document.names(&FAMILY));
    for (at, (job, (after, conflicts, family))) in jobs.iter_mut().zip(names).enumerate() {
        job.after = positions(at, &AFTER, after)?;
        job.conflicts = positions(at, &CONFLICTS, conflicts)?;
        let next = families.len();
        job.family = family.and_then(<[Key]>::first).map(|&key| *families.entry(key).or_insert(next));
    }
    for [u, v] in std::mem::take(&mut document.content.edges) {
        jobs[u as usize].conflicts.push(v as usize);
    }
    let loops = jobs.iter().enumerate().positions(|(at, job)| job.conflicts.contains(&at)).collect_vec();
    document.warn_of_vertices("self_loop", &loops, "self-loop(s) were dropped");
    document.ignore_direction("; for an order, use \"after\"");
    Ok(())
}

/// Sets the machines that each job may use.
fn restrict(document: &Document, pool: Option<&Pool>, jobs: &mut [Job]) -> Result<(), Error> {
    for (at, (job, names)) in jobs.iter_mut().zip(document.names(&OWN_MACHINES)).enumerate() {
        let position = |&key: &Key| {
            let name = document.vertices.of_key(key);
            pool.and_then(|pool| pool.position(&name)).ok_or_else(|| {
                let cure = match pool {
                    Some(Pool::Numbered(count)) => format!("they are named from 0 to {}", count - 1),
                    Some(Pool::Named { .. }) => "add it to the request's machines, or correct the name".into(),
                    None => "list the machines at the top of the request, or with ?machines=NAME,NAME".into(),
                };
                let detail = format!("no machine has the name {}; {cure}", name.quoted());
                Error::new(Code::UnknownId, detail).at(document.place(at, Some(OWN_MACHINES.name)))
            })
        };
        job.machines = names.map(|names| names.iter().map(position).collect()).transpose()?;
    }
    Ok(())
}

/// Sets what each job holds and reads, and returns the limits. Each resource counts on a scale of its own.
fn hold_resources(document: &mut Document, jobs: &mut [Job]) -> Result<Vec<i64>, Error> {
    let limits = stated_limits(document);
    let content = &document.content;
    let amount = |at: usize| content.resource_amounts.get(at).copied().flatten().unwrap_or(Decimal::ONE);
    let mut scales = vec![Scale::WHOLE; limits.len()];
    for (at, &(resource, _)) in content.resource_uses.iter().enumerate() {
        scales[resource as usize] = scales[resource as usize].max(Scale::fitting([amount(at)]));
    }
    for (at, &(resource, job)) in content.resource_uses.iter().enumerate() {
        let (resource, job) = (resource as usize, job as usize);
        jobs[job].resources.push((resource, document.units(job, "resources", amount(at), scales[resource])?));
    }
    for (at, (job, reads)) in jobs.iter_mut().zip(document.names(&READS)).enumerate() {
        job.resources.sort_unstable();
        job.resources.dedup();
        job.reads = reads.unwrap_or_default().iter().map(|&resource| resource as usize).collect();
        if let Some(&shared) =
            job.reads.iter().find(|&&read| limits[read] != Decimal::ONE || scales[read] != Scale::WHOLE)
        {
            let name = content.resource_names[shared].quoted();
            let detail =
                format!("{name} cannot be read, as it is not one thing that is held whole; hold an amount of it");
            return Err(Error::invalid(detail).at(document.place(at, Some(READS.name))));
        }
    }
    Ok(limits.into_iter().zip(scales).map(|(limit, scale)| scale.floor(limit)).collect())
}

/// The limit of each resource. One that no job names is most likely misspelled.
fn stated_limits(document: &mut Document) -> Vec<Decimal> {
    let content = &mut document.content;
    let stated = content.settings.limits(&RESOURCE_LIMITS).unwrap_or_default();
    let mut unused: AHashMap<_, _> = stated.iter().map(|(name, limit)| (name, *limit)).collect();
    let limits = content.resource_names.iter().map(|name| unused.remove(name).unwrap_or(Decimal::ONE)).collect();
    for (name, _) in stated.iter().filter(|(name, _)| unused.contains_key(name)).take(limits::WARNINGS) {
        content.warnings.ignored(format!("the limit of {} was ignored, as no job has that resource", name.quoted()));
    }
    limits
}

fn warn_of_idle_fields(document: &mut Document, minimize: Objective) {
    let has = |field| document.values(field).any(|value| value.is_some());
    let detail = match minimize {
        Objective::Makespan if has(&PRIORITY) => {
            "priority has no effect on the makespan; set ?minimize=completion or ?minimize=tardiness"
        }
        Objective::Tardiness if !has(&DUE) => "no job has a due time, so none is ever late and any schedule is optimal",
        _ => return,
    };
    document.content.warnings.ignored(detail);
}
