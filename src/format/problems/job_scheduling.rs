//! `POST /v1/job-scheduling`.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::field::MOVE_COST;
use crate::format::jobs::{self, AFTER, CONFLICTS, FAMILY, Past, READS, RESOURCE_LIMITS};
use crate::format::timed_jobs::{self, DEADLINE, DUE, MINIMIZE, OWN_MACHINES, PRIORITY, RELEASE, START, Workload};
use crate::format::write::{Bar, Chart, Lane, Stint};
use crate::format::{
    Blame, Clock, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, Period, PlanRow, Pool, Scale,
    Schema, WEIGHT, Wire,
};
use crate::scheduling::job_scheduling::{Instance, Placement, Rules, Schedule};
use crate::solve::Finding;

const MACHINES: Field = Field {
    name: "machines",
    kind: Kind::Pool,
    about: "A number of machines, which are then named from 0, or their names (`left,right` as a parameter). \
        Each runs one job at a time. Without it there is no limit.",
};

pub(crate) struct JobScheduling {
    instance: Instance,
    ids: Ids,
    machines: Option<Pool>,
    has_initial: bool,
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
    /// With an `initial` plan: the jobs whose start or machine differs from their row there, in input order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    moved: Option<Vec<Id>>,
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

    const SCHEMA: Schema = Schema {
        items: Items::Vertices,
        fields: &[MACHINES, RESOURCE_LIMITS, MINIMIZE, MOVE_COST],
        vertex_fields: &[
            WEIGHT,
            RELEASE,
            DEADLINE,
            DUE,
            PRIORITY,
            START,
            AFTER,
            CONFLICTS,
            READS,
            FAMILY,
            OWN_MACHINES,
        ],
    };
    const SUMMARY: &'static str = "Give each job a start and a machine, under order, resources and deadlines";
    const EXAMPLE: &'static str = include_str!("../../../examples/job-scheduling.json");
    const COLUMNS: &'static [&'static str] = &["id", "start", "end", "machine"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let machines = document.content.settings.pool(&MACHINES).cloned();
        let Workload { jobs, stock, minimize, time_scale, objective_scale } =
            Workload::read(document, machines.as_ref())?;
        let Past { previous, move_cost, is_given } = Past::read(document, objective_scale, |row| {
            // A job can never again have a start or a machine that is gone.
            let start = PlanRow::time("start", Some(row.start?), time_scale, 0).unwrap_or(-1);
            let machine = match (&row.machine, &machines) {
                (None, _) | (Some(None), None) => None,
                (Some(name), pool) => Some(pool.as_ref().map_or(u32::MAX, |pool| pool.position_or_gone(name.as_ref()))),
            };
            Some(Placement::new(start, machine))
        });
        let rules = Rules {
            resource_limits: stock.limits,
            resource_names: stock.names,
            machines: machines.as_ref().map(Pool::len),
            minimize,
            previous,
            move_cost,
        };
        let instance = Instance::new(jobs, rules).map_err(|error| document.refusal(error))?;
        document.content.input.edges = instance.listed_conflicts();
        Ok(Self {
            instance,
            ids: document.vertices.clone(),
            machines,
            has_initial: is_given,
            time_scale,
            objective_scale,
        })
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
        let machine =
            row.machine.iter().flatten().map(|name| jobs::member(self.machines.as_ref(), "machine", name, job)).next();
        Ok(Placement::new(start, machine.transpose()?))
    }

    fn write(&self, schedule: &Schedule, clock: &Clock) -> JobSchedulingSolution {
        let jobs = self.instance.jobs();
        let time = |units| self.time_scale.number(units);
        let ends: Vec<i64> = schedule.starts().iter().zip(jobs).map(|(start, job)| start + job.duration).collect();
        let row = |job| JobSchedulingRow {
            id: self.ids.get(job),
            period: clock.period(time(schedule.starts()[job]), time(ends[job])),
            machine: schedule.machines()[job].zip(self.machines.as_ref()).map(|(at, all)| all.name(at as usize)),
        };
        JobSchedulingSolution {
            makespan: time(ends.iter().copied().fold(0, i64::max)),
            late: timed_jobs::late(jobs, &ends, &self.ids),
            moved: jobs::moved_ids(self.has_initial, &self.ids, || self.instance.moved(schedule)),
            schedule: (0..jobs.len()).map(row).collect(),
        }
    }

    fn moved(solution: &JobSchedulingSolution) -> &[Id] {
        solution.moved.as_deref().unwrap_or_default()
    }

    fn explain(&self, Blame { items: chosen, .. }: Blame) -> Explanation {
        let (jobs, rules) = (self.instance.jobs(), self.instance.rules());
        let mut explanation = timed_jobs::explanation(rules.minimize, self.has_initial && rules.move_cost > 0);
        let stock = (&rules.resource_limits[..], &rules.resource_names[..]);
        jobs::explain_shared_rules(&mut explanation, jobs, chosen, std::iter::empty(), stock);
        timed_jobs::explain_times(&mut explanation, jobs, chosen, rules.machines);
        explanation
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
        let stint = |row: &JobSchedulingRow| {
            let machine = row.machine.as_ref().and_then(|name| machines.position(name)).unwrap_or(0);
            (machine, Stint { ids: vec![row.id.clone()], period: row.period.to_f64(), batch: None, color: machine })
        };
        Chart::Lanes(Lane::of_machines(machines, solution.schedule.iter().map(stint)))
    }

    /// A job's id is in its row and in up to three lists, and its row also names a machine.
    fn id_bytes(&self) -> usize {
        let machine = self.machines.as_ref().map_or(0, Pool::longest_name);
        (0..self.ids.len()).map(|job| 4 * self.ids.written_len(job) + machine).sum()
    }
}
