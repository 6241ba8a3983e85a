//! `POST /v1/batch-scheduling`.

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::batches::{CAPACITY, DEMAND, MAX_BATCH_SIZE, TOGETHER, warn_of_lone_capacity};
use crate::format::field::MOVE_COST;
use crate::format::jobs::{self, AFTER, CONFLICTS, FAMILY, Past, READS, RESOURCE_LIMITS};
use crate::format::timed_jobs::{self, DEADLINE, DUE, MINIMIZE, OWN_MACHINES, PRIORITY, RELEASE, Workload};
use crate::format::write::{Chart, Lane, Stint};
use crate::format::{
    Blame, Clock, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, Period, PlanRow, Pool, Scale,
    Schema, StatedTimes, WEIGHT, Wire,
};
use crate::scheduling::batch_scheduling::{Instance, Placement, Rules, Schedule};
use crate::solve::Finding;

const MACHINES: Field = Field {
    name: "machines",
    kind: Kind::Pool,
    about: "A number of machines, which are then named from 0, or their names (`left,right` as a parameter). \
        Each runs one batch at a time. There is one by default.",
};

pub(crate) struct BatchScheduling {
    instance: Instance,
    ids: Ids,
    machines: Pool,
    has_initial: bool,
    time_scale: Scale,
    demand_scale: Scale,
    objective_scale: Scale,
}

/// Batches, and when and where each runs.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct BatchSchedulingSolution {
    /// The last end.
    makespan: Decimal,
    /// The jobs that end after their `due`, in input order.
    late: Vec<Id>,
    /// With an `initial` plan: the jobs whose batch differs from their row there, in input order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    moved: Option<Vec<Id>>,
    /// By start.
    batches: Vec<ScheduledBatch>,
    /// One row for each job, in input order.
    schedule: Vec<BatchSchedulingRow>,
}

/// Jobs that start and end together.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct ScheduledBatch {
    /// A number that names it, and says nothing of the order.
    batch: u32,
    machine: Id,
    #[serde(flatten)]
    period: Period,
    /// The sum of its members' demands.
    load: Decimal,
    members: Vec<Id>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct BatchSchedulingRow {
    id: Id,
    batch: u32,
    machine: Id,
    #[serde(flatten)]
    period: Period,
}

impl Wire for BatchScheduling {
    type Problem = Instance;
    type Solution = BatchSchedulingSolution;
    type Row = BatchSchedulingRow;

    const SCHEMA: Schema = Schema {
        items: Items::Vertices,
        fields: &[MACHINES, CAPACITY, MAX_BATCH_SIZE, RESOURCE_LIMITS, TOGETHER, MINIMIZE, MOVE_COST],
        vertex_fields: &[
            WEIGHT,
            DEMAND,
            RELEASE,
            DEADLINE,
            DUE,
            PRIORITY,
            AFTER,
            CONFLICTS,
            READS,
            FAMILY,
            OWN_MACHINES,
        ],
    };
    const SUMMARY: &'static str = "Put jobs into batches on machines, under families, sizes, order and due times";
    const EXAMPLE: &'static str = include_str!("../../../examples/batch-scheduling.json");
    const COLUMNS: &'static [&'static str] = &["id", "batch", "machine", "start", "end"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let machines = document.content.settings.pool(&MACHINES).cloned().unwrap_or(Pool::Numbered(1));
        let Workload { mut jobs, stock, minimize, time_scale, objective_scale } =
            Workload::read(document, Some(&machines))?;
        let demand_scale = document.scale(&[DEMAND]);
        for (job, demand) in jobs.iter_mut().zip(document.amounts(&DEMAND, demand_scale, Decimal::ZERO)?) {
            job.demand = demand;
        }
        let Past { previous, move_cost, is_given } = Past::read(document, objective_scale, |row| row.batch);
        let settings = &document.content.settings;
        let rules = Rules {
            resource_limits: stock.limits,
            resource_names: stock.names,
            machines: machines.len(),
            capacity: settings.number(&CAPACITY).map(|capacity| demand_scale.floor(capacity)),
            max_batch_size: settings.count(&MAX_BATCH_SIZE).map(|size| size as usize),
            together: document.vertex_lists(&TOGETHER)?,
            minimize,
            previous,
            move_cost,
        };
        warn_of_lone_capacity(document, rules.capacity.is_some());
        let instance = Instance::new(jobs, rules).map_err(|error| document.refusal(error))?;
        document.content.input.edges = instance.listed_conflicts();
        let ids = document.vertices.clone();
        Ok(Self { instance, ids, machines, has_initial: is_given, time_scale, demand_scale, objective_scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.objective_scale)
    }

    /// A start or a machine that is missing or gone leaves the row its batch, and the checker says what is wrong.
    fn placement(&self, job: usize, row: &PlanRow) -> Result<Placement, Finding> {
        Ok(Placement {
            batch: PlanRow::needs("batch", row.batch, job)?,
            start: PlanRow::time("start", row.start, self.time_scale, job).ok(),
            machine: row.machine.iter().flatten().map(|name| self.machines.position_or_gone(Some(name))).next(),
        })
    }

    fn check_times(&self, schedule: &Schedule, stated: &[StatedTimes]) -> Vec<Finding> {
        let ends = self.instance.ends(schedule);
        let is_wrong = |row: &&StatedTimes| {
            row.end.is_some_and(|end| !end.is_sum_of(self.time_scale.number(ends[row.item]), Decimal::ZERO))
        };
        let wrong = stated.iter().filter(is_wrong).map(|row| row.item);
        let finding =
            Finding::new("wrong_length", "these rows do not end when the longest member of their batch does", wrong);
        Vec::from_iter(Some(finding).filter(|finding| !finding.items.is_empty()))
    }

    fn write(&self, schedule: &Schedule, clock: &Clock) -> BatchSchedulingSolution {
        let jobs = self.instance.jobs();
        let ends = self.instance.ends(schedule);
        let row = |job: usize| BatchSchedulingRow {
            id: self.ids.get(job),
            batch: schedule.batches()[job],
            machine: self.machines.name(schedule.machines()[job] as usize),
            period: clock.period(self.time_scale.number(schedule.starts()[job]), self.time_scale.number(ends[job])),
        };
        let place = |job: u32| {
            [
                schedule.starts()[job as usize],
                schedule.machines()[job as usize].into(),
                schedule.batches()[job as usize].into(),
            ]
        };
        let in_turn = (0..jobs.len() as u32).sorted_by_cached_key(|&job| place(job)).collect_vec();
        let batch = |members: &[u32]| {
            let BatchSchedulingRow { batch, machine, period, .. } = row(members[0] as usize);
            let load = self.demand_scale.number(members.iter().map(|&job| jobs[job as usize].demand).sum());
            ScheduledBatch { batch, machine, period, load, members: self.ids.of(members) }
        };
        BatchSchedulingSolution {
            makespan: self.time_scale.number(ends.iter().copied().fold(0, i64::max)),
            late: timed_jobs::late(jobs, &ends, &self.ids),
            moved: jobs::moved_ids(self.has_initial, &self.ids, || self.instance.moved(schedule)),
            batches: in_turn.chunk_by(|&one, &other| place(one) == place(other)).map(batch).collect(),
            schedule: (0..jobs.len()).map(row).collect(),
        }
    }

    fn schedule(solution: &BatchSchedulingSolution) -> &[BatchSchedulingRow] {
        &solution.schedule
    }

    fn moved(solution: &BatchSchedulingSolution) -> &[Id] {
        solution.moved.as_deref().unwrap_or_default()
    }

    fn explain(&self, Blame { items: chosen, .. }: Blame) -> Explanation {
        let (jobs, rules) = (self.instance.jobs(), self.instance.rules());
        let mut explanation = timed_jobs::explanation(rules.minimize, self.has_initial && rules.move_cost > 0);
        let stock = (&rules.resource_limits[..], &rules.resource_names[..]);
        jobs::explain_shared_rules(&mut explanation, jobs, chosen, std::iter::empty(), stock);
        explanation.note_together(&rules.together, chosen);
        explanation.note_demands(chosen.iter().map(|&job| jobs[job].demand), rules.capacity, "batch");
        explanation.note_limit(MAX_BATCH_SIZE.name, rules.max_batch_size, chosen.len());
        timed_jobs::explain_times(&mut explanation, jobs, chosen, Some(rules.machines));
        explanation
    }

    /// A lane for each machine. A batch has the colour of its family, and is as full as its demands or its members make it;
    /// with no limit on either, the largest batch counts as full.
    fn chart(&self, solution: &BatchSchedulingSolution) -> Chart {
        let (jobs, rules) = (self.instance.jobs(), self.instance.rules());
        let capacity = rules.capacity.map(|capacity| self.demand_scale.number(capacity).to_f64());
        let largest = solution.batches.iter().map(|batch| batch.members.len()).max().filter(|_| capacity.is_none());
        let stint = |batch: &ScheduledBatch| {
            let by_demand = capacity.map_or(0.0, |capacity| batch.load.to_f64() / capacity);
            let by_members =
                rules.max_batch_size.or(largest).map_or(0.0, |most| batch.members.len() as f64 / most as f64);
            let family = batch.members.iter().find_map(|id| jobs[self.ids.position(id)?].family);
            let stint = Stint {
                ids: batch.members.clone(),
                period: batch.period.to_f64(),
                batch: Some((batch.batch, by_demand.max(by_members))),
                color: family.unwrap_or(0),
            };
            (self.machines.position(&batch.machine).unwrap_or(0), stint)
        };
        Chart::Lanes(Lane::of_machines(&self.machines, solution.batches.iter().map(stint)))
    }

    /// A job's id is in its row and in up to four lists, and its row and its batch name a machine.
    fn id_bytes(&self) -> usize {
        let machine = self.machines.longest_name();
        (0..self.ids.len()).map(|job| 5 * self.ids.written_len(job) + 2 * machine).sum()
    }
}
