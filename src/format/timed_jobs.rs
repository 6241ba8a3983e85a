//! What job scheduling and batch scheduling share beyond that: times, machines and the objective.

use super::jobs::{Stock, members, move_scale, naming, read_shared_rules};
use super::{Decimal, Document, Error, Explanation, Field, Id, Ids, Kind, Naming, Pool, Scale, WEIGHT, limits};
use crate::scheduling::job_scheduling::{Job, Objective};

pub(super) const MINIMIZE: Field = Field {
    name: "minimize",
    kind: Kind::Choice(&["makespan", "completion", "tardiness"]),
    about: "The last end (the default), the sum of priority × end, or the sum of priority × the time past `due`.",
};
pub(super) const RELEASE: Field =
    Field { name: "release", kind: Kind::Time, about: "It starts no earlier; 0 by default." };
pub(super) const DEADLINE: Field = Field { name: "deadline", kind: Kind::Instant, about: "It ends no later." };
pub(super) const DUE: Field = Field { name: "due", kind: Kind::Instant, about: "It is late if it ends after this." };
pub(super) const START: Field = Field { name: "start", kind: Kind::Time, about: "Pins it: it starts exactly here." };
pub(super) const PRIORITY: Field =
    Field { name: "priority", kind: Kind::Amount, about: "What its end or its lateness counts for; 1 by default." };
pub(super) const OWN_MACHINES: Field =
    naming("machines", Naming::Members, "The machines that it may use; all by default.");

/// What a request says, as a solver takes it, and the way back to the caller's terms.
pub(super) struct Workload {
    pub jobs: Vec<Job>,
    pub stock: Stock,
    pub minimize: Objective,
    pub time_scale: Scale,
    pub objective_scale: Scale,
}

impl Workload {
    pub fn read(document: &mut Document, machines: Option<&Pool>) -> Result<Self, Error> {
        limits::JOBS.admit(document.vertices.len())?;
        let minimize = match document.content.settings.text(&MINIMIZE) {
            Some("completion") => Objective::Completion,
            Some("tardiness") => Objective::Tardiness,
            _ => Objective::Makespan,
        };
        let own_scale = document.scale(&[WEIGHT, RELEASE, DEADLINE, DUE, START]);
        let time_scale = document.scale_with_plans(own_scale).join(move_scale(document));
        let priority_scale = document.scale(&[PRIORITY]);
        let mut jobs = timed_jobs(document, time_scale, priority_scale)?;
        for (job, own) in jobs.iter_mut().zip(members(document, &OWN_MACHINES, machines, "machine")?) {
            job.machines = own;
        }
        let stock = read_shared_rules(document, &mut jobs)?;
        warn_of_idle_fields(document, minimize);
        let objective_scale =
            if minimize == Objective::Makespan { time_scale } else { time_scale.times(priority_scale) };
        Ok(Self { jobs, stock, minimize, time_scale, objective_scale })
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

/// The ids of the jobs that end after they are due.
pub(super) fn late(jobs: &[Job], ends: &[i64], ids: &Ids) -> Vec<Id> {
    let late = (0..jobs.len()).filter(|&job| jobs[job].due.is_some_and(|due| ends[job] > due));
    late.map(|job| ids.get(job)).collect()
}

/// An explanation that has no facts yet. `has_moves` tells whether the objective holds the cost of moves too.
pub(super) fn explanation(minimize: Objective, has_moves: bool) -> Explanation {
    Explanation::new(
        "job",
        match minimize {
            _ if has_moves => "an objective, with the cost of moves,",
            Objective::Completion => "a weighted sum of ends",
            Objective::Tardiness => "a weighted tardiness",
            _ => "a makespan",
        },
    )
}

/// States the rules on the times and the machines of some jobs.
pub(super) fn explain_times(explanation: &mut Explanation, all: &[Job], chosen: &[usize], machines: Option<usize>) {
    let any = |has: fn(&Job) -> bool| chosen.iter().any(|&job| has(&all[job]));
    let pinned = chosen.iter().filter_map(|&job| all[job].start.map(|start| start..start + all[job].duration));
    let pins_overlap = explanation.note_pins(pinned, chosen.len(), "times");
    let kinds = [
        ("releases", any(|job| job.release > 0)),
        ("deadlines", any(|job| job.deadline.is_some())),
        ("pins", !pins_overlap && any(|job| job.start.is_some())),
    ];
    let kinds: Vec<&str> = kinds.into_iter().filter(|&(_, is_set)| is_set).map(|(kind, _)| kind).collect();
    explanation.note(!kinds.is_empty(), &format!("there are {} to keep", kinds.join(" and ")));
    match machines.filter(|&machines| machines < chosen.len()) {
        Some(1) => explanation.facts.push("there is one machine".into()),
        Some(machines) => explanation.facts.push(format!("there are {machines} machines")),
        None => {}
    }
    explanation.note(any(|job| job.machines.is_some()), "not every job may use every machine");
}
