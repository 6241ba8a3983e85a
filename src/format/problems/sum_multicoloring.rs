//! `POST /v1/sum-multicoloring`.

use serde::Serialize;
use utoipa::ToSchema;

use super::batches::Batch;
use crate::format::write::{Bar, Chart};
use crate::format::{
    Clock, Decimal, Document, Error, Field, Id, Ids, Items, Kind, Period, PlanRow, Scale, Schema, WEIGHT, Wire,
};
use crate::graph::Lists;
use crate::problems::sum_multicoloring::{Instance, Model, Placement, Rules, Schedule, Segments};
use crate::solve::Finding;

const MODEL: Field = Field {
    name: "model",
    kind: Kind::Choice(&["non_preemptive", "preemptive", "co_scheduling"]),
    about: "Whether a job runs unbroken (the default), may be interrupted, or runs in a batch that starts together.",
};
const MACHINES: Field = Field { name: "machines", kind: Kind::NATURAL, about: "At most this many jobs run at once." };
const PRIORITY: Field =
    Field { name: "priority", kind: Kind::Amount, about: "What its end counts for in the objective; 1 by default." };
const RELEASE: Field = Field { name: "release", kind: Kind::Time, about: "Its earliest start; 0 by default." };

pub(crate) struct SumMulticoloring {
    instance: Instance,
    ids: Ids,
    time_scale: Scale,
    priority_scale: Scale,
}

/// When each job runs.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct SumMulticoloringSolution {
    /// The mean of the jobs' ends, whatever their priorities, rounded to six decimal places.
    mean_completion: Decimal,
    /// The last end.
    makespan: Decimal,
    /// In running order. Only in co-scheduling.
    #[serde(skip_serializing_if = "Option::is_none")]
    batches: Option<Vec<Batch>>,
    /// One row for each vertex, in input order.
    schedule: Vec<SumMulticoloringRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct SumMulticoloringRow {
    id: Id,
    /// Only in co-scheduling.
    #[serde(skip_serializing_if = "Option::is_none")]
    batch: Option<u32>,
    #[serde(flatten)]
    period: Period,
    /// Each stretch in which it runs, as `[start, end]`. Only with preemption.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Vec<Decimal>>>)]
    segments: Option<Vec<[Decimal; 2]>>,
}

impl Wire for SumMulticoloring {
    type Problem = Instance;
    type Solution = SumMulticoloringSolution;
    type Row = SumMulticoloringRow;

    const SCHEMA: Schema =
        Schema { items: Items::Vertices, fields: &[MODEL, MACHINES], vertex_fields: &[WEIGHT, PRIORITY, RELEASE] };
    const SUMMARY: &'static str = "Schedule conflicting jobs for the earliest average finish";
    const EXAMPLE: &'static str = include_str!("../../../examples/sum-multicoloring.json");
    const COLUMNS: &'static [&'static str] = &["id", "start", "end"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let model = match document.content.settings.text(&MODEL) {
            Some("preemptive") => Model::Preemptive,
            Some("co_scheduling") => Model::CoScheduling,
            _ => Model::NonPreemptive,
        };
        // Finer times in a plan do no harm, except with preemption: there the unit of time is part of the problem.
        let own_scale = document.scale(&[WEIGHT, RELEASE]);
        let time_scale = if model == Model::Preemptive { own_scale } else { document.scale_with_plans(own_scale) };
        let priority_scale = document.scale(&[PRIORITY]);
        let rules = Rules {
            model,
            machines: document.content.settings.count(&MACHINES).map(|machines| machines as usize),
            priorities: Some(document.amounts(&PRIORITY, priority_scale, Decimal::ONE)?),
            releases: Some(document.amounts(&RELEASE, time_scale, Decimal::ZERO)?),
        };
        let weights = document.amounts(&WEIGHT, time_scale, Decimal::ONE)?;
        let instance = Instance::new(document.conflicts()?, weights, rules).map_err(|error| document.refusal(error))?;
        Ok(Self { instance, ids: document.vertices.clone(), time_scale, priority_scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.time_scale.times(self.priority_scale))
    }

    fn placement(&self, vertex: usize, row: &PlanRow) -> Result<Placement, Finding> {
        if self.instance.model() != Model::CoScheduling {
            return Ok(Placement { segments: self.segments(vertex, row)?, batch: 0 });
        }
        let segments = row.start.map(|_| self.segments(vertex, row)).transpose()?.unwrap_or_default();
        Ok(Placement { segments, batch: PlanRow::needs("batch", row.batch, vertex)? })
    }

    fn write(&self, schedule: &Schedule, clock: &Clock) -> SumMulticoloringSolution {
        let (time, model) = (|units| self.time_scale.number(units), self.instance.model());
        let stretches = |vertex| schedule.segments(vertex).iter().map(|run| [time(run.start), time(run.end)]).collect();
        let row = |vertex| SumMulticoloringRow {
            id: self.ids.get(vertex),
            batch: schedule.batches().get(vertex).copied(),
            period: clock.period(time(schedule.start(vertex)), time(schedule.end(vertex))),
            segments: (model == Model::Preemptive).then(|| stretches(vertex)),
        };
        let sum_of_ends = (0..self.ids.len()).map(|vertex| i128::from(schedule.end(vertex))).sum();
        SumMulticoloringSolution {
            mean_completion: self.time_scale.mean(sum_of_ends, self.ids.len()),
            makespan: time(schedule.makespan()),
            batches: (model == Model::CoScheduling).then(|| self.batches(schedule)),
            schedule: (0..self.ids.len()).map(row).collect(),
        }
    }

    fn schedule(solution: &SumMulticoloringSolution) -> &[SumMulticoloringRow] {
        &solution.schedule
    }

    fn chart(&self, solution: &SumMulticoloringSolution) -> Chart {
        let bar = |row: &SumMulticoloringRow| {
            let whole = [[row.period.start, row.period.end]];
            let pieces = row.segments.as_deref().unwrap_or(&whole).iter().map(|piece| piece.map(Decimal::to_f64));
            Bar { id: row.id.clone(), pieces: pieces.collect(), batch: row.batch }
        };
        Chart::Gantt(solution.schedule.iter().map(bar).collect())
    }
}

impl SumMulticoloring {
    /// A row's `segments`; or without them, one stretch from its `start`, to its `end` if it has one.
    fn segments(&self, vertex: usize, row: &PlanRow) -> Result<Segments, Finding> {
        let time = |name, value| PlanRow::time(name, value, self.time_scale, vertex);
        let Some(given @ [_, ..]) = row.segments.as_deref() else {
            let start = time("start", row.start)?;
            let end = row.end.map_or(Ok(start + self.instance.weight(vertex)), |end| time("end", Some(end)))?;
            return Ok(std::iter::once(start..end).collect());
        };
        let stretch = |&[start, end]: &[Decimal; 2]| Ok(time("start", Some(start))?..time("end", Some(end))?);
        let mut segments = given.iter().map(stretch).collect::<Result<Segments, Finding>>()?;
        segments.sort_unstable_by_key(|run| (run.start, run.end));
        let outline = [(row.start, segments[0].start), (row.end, segments[segments.len() - 1].end)];
        let differs = |stated: Decimal, actual: i64| self.time_scale.units_as_written(stated) != Some(actual);
        if outline.iter().any(|&(stated, actual)| stated.is_some_and(|stated| differs(stated, actual))) {
            return Err(Finding::new(
                "inconsistent_row",
                "the row's start or end is not that of its segments",
                [vertex],
            ));
        }
        Ok(segments)
    }

    fn batches(&self, schedule: &Schedule) -> Vec<Batch> {
        let count = schedule.batches().iter().max().map_or(0, |&last| last as usize + 1);
        let batch = |members: &[u32]| {
            let duration = members.iter().map(|&member| self.instance.weight(member as usize)).max().unwrap_or(0);
            let [start, duration] = [schedule.start(members[0] as usize), duration].map(|t| self.time_scale.number(t));
            Batch { start, duration, members: self.ids.of(members) }
        };
        Lists::by_label(count, schedule.batches()).iter().map(batch).collect()
    }
}
