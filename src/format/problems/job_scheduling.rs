//! `POST /v1/job-scheduling`.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::jobs::{JOB_FIELDS, MACHINES, MINIMIZE, RESOURCE_LIMITS, Workload};
use crate::format::write::{Bar, Chart, Lane};
use crate::format::{Clock, Decimal, Document, Error, Id, Ids, Items, Period, PlanRow, Pool, Scale, Schema, Wire};
use crate::scheduling::job_scheduling::{Instance, Placement, Schedule};
use crate::solve::Finding;

/// The chart has a lane for each of the first so many machines even if it is idle.
const MOST_IDLE_LANES: usize = 128;

pub(crate) struct JobScheduling {
    instance: Instance,
    ids: Ids,
    machines: Option<Pool>,
    time_scale: Scale,
    objective_scale: Scale,
}

/// When and where each job runs.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct JobSchedulingSolution {
    /// The last end.
    makespan: Decimal,
    /// The jobs that end after their `due`, in input order.
    late: Vec<Id>,
    /// One row for each job, in input order.
    schedule: Vec<JobSchedulingRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct JobSchedulingRow {
    id: Id,
    #[serde(flatten)]
    period: Period,
    /// `null` if the request has no `machines`.
    #[schema(required)]
    machine: Option<Id>,
}

impl Wire for JobScheduling {
    type Problem = Instance;
    type Solution = JobSchedulingSolution;
    type Row = JobSchedulingRow;

    const SCHEMA: Schema =
        Schema { items: Items::Vertices, fields: &[MACHINES, RESOURCE_LIMITS, MINIMIZE], vertex_fields: JOB_FIELDS };
    const SUMMARY: &'static str = "Give each job a start and a machine, under order, resources and deadlines";
    const EXAMPLE: &'static str = include_str!("../../../examples/job-scheduling.json");

    fn read(document: &mut Document) -> Result<Self, Error> {
        let Workload { jobs, rules, machines, time_scale, objective_scale } = Workload::read(document)?;
        let instance = Instance::new(jobs, rules).map_err(|error| document.refusal(error))?;
        document.content.input.edges = instance.listed_conflicts();
        Ok(Self { instance, ids: document.vertices.clone(), machines, time_scale, objective_scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.objective_scale)
    }

    fn placement(&self, job: usize, row: &PlanRow) -> Result<Placement, Finding> {
        let start = PlanRow::time("start", row.start, self.time_scale, job)?;
        let end = self.time_scale.number(start + self.instance.jobs()[job].duration);
        if let Some(given) = row.end.filter(|given| !given.is_sum_of(end, Decimal::ZERO)) {
            let detail = format!("the row ends at {given}, but its duration reaches {end}");
            return Err(Finding::new("wrong_length", detail, [job]));
        }
        let machine = |name: &Id| {
            let position = self.machines.as_ref().and_then(|machines| machines.position(name));
            let unknown = || Finding::new("wrong_machine", format!("no machine has the name {}", name.quoted()), [job]);
            position.map(|position| position as u32).ok_or_else(unknown)
        };
        Ok(Placement::new(start, row.machine.as_ref().map(machine).transpose()?))
    }

    fn write(&self, schedule: &Schedule, clock: &Clock) -> JobSchedulingSolution {
        let jobs = self.instance.jobs();
        let time = |units| self.time_scale.number(units);
        let end = |job: usize| schedule.starts()[job] + jobs[job].duration;
        let row = |job| JobSchedulingRow {
            id: self.ids.get(job),
            period: clock.period(time(schedule.starts()[job]), time(end(job))),
            machine: schedule.machines()[job].zip(self.machines.as_ref()).map(|(at, all)| all.name(at as usize)),
        };
        let late = (0..jobs.len()).filter(|&job| jobs[job].due.is_some_and(|due| end(job) > due));
        JobSchedulingSolution {
            makespan: time((0..jobs.len()).map(end).max().unwrap_or(0)),
            late: late.map(|job| self.ids.get(job)).collect(),
            schedule: (0..jobs.len()).map(row).collect(),
        }
    }

    fn schedule(solution: &JobSchedulingSolution) -> &[JobSchedulingRow] {
        &solution.schedule
    }

    /// A lane for each machine, or without machines a line for each job.
    fn chart(&self, solution: &JobSchedulingSolution) -> Chart {
        let Some(machines) = &self.machines else {
            let bar =
                |row: &JobSchedulingRow| Bar { id: row.id.clone(), pieces: vec![row.period.to_f64()], batch: None };
            return Chart::Gantt(solution.schedule.iter().map(bar).collect());
        };
        let mut work: BTreeMap<_, _> = (0..machines.len().min(MOST_IDLE_LANES)).map(|at| (at, Vec::new())).collect();
        for row in &solution.schedule {
            let machine = row.machine.as_ref().and_then(|name| machines.position(name)).unwrap_or(0);
            work.entry(machine).or_default().push((row.id.clone(), row.period.to_f64()));
        }
        Chart::Lanes(work.into_iter().map(|(at, work)| Lane { name: machines.name(at), work }).collect())
    }

    /// A job's id is in its row and in `late`, and its row also names a machine.
    fn id_bytes(&self) -> usize {
        let machine = self.machines.as_ref().map_or(0, Pool::longest_name);
        (0..self.ids.len()).map(|job| 2 * self.ids.written_len(job) + machine).sum()
    }
}
