//! `POST /v1/max-coloring`.

use serde::Serialize;
use utoipa::ToSchema;

use super::batches::{Batch, CAPACITY, DEMAND, MAX_BATCH_SIZE, MAX_BATCHES, TOGETHER, Timeline, warn_of_lone_capacity};
use crate::format::write::{Bar, Chart};
use crate::format::{
    Blame, Clock, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, Period, PlanRow, Scale, Schema,
    StatedTimes, WEIGHT, Wire,
};
use crate::problems::max_coloring::{Batching, Instance, Rules};
use crate::solve::Finding;

const BATCH_LIMITS: Field = Field {
    name: "batch_limits",
    kind: Kind::Durations,
    about: "A given pool: each batch takes one entry of its own, which is at least its duration.",
};

pub(crate) struct MaxColoring {
    instance: Instance,
    ids: Ids,
    scale: Scale,
}

/// Batches that run one after another.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct MaxColoringSolution {
    /// In running order.
    batches: Vec<Batch>,
    /// One row for each vertex, in input order.
    schedule: Vec<MaxColoringRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct MaxColoringRow {
    id: Id,
    batch: u32,
    #[serde(flatten)]
    period: Period,
}

impl Wire for MaxColoring {
    type Problem = Instance;
    type Solution = MaxColoringSolution;
    type Row = MaxColoringRow;

    const SCHEMA: Schema = Schema {
        items: Items::Vertices,
        fields: &[MAX_BATCH_SIZE, CAPACITY, MAX_BATCHES, BATCH_LIMITS, TOGETHER],
        vertex_fields: &[WEIGHT, DEMAND],
    };
    const SUMMARY: &'static str = "Put jobs into batches with the shortest total time";
    const EXAMPLE: &'static str = include_str!("../../../examples/max-coloring.json");
    const COLUMNS: &'static [&'static str] = &["id", "batch", "start", "end"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let (weights, scale) = document.weights()?;
        let rules = rules(document, scale)?;
        let instance = Instance::new(document.conflicts()?, weights).and_then(|instance| instance.with_rules(rules));
        Ok(Self { instance: instance.map_err(|error| document.refusal(error))?, ids: document.vertices.clone(), scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, vertex: usize, row: &PlanRow) -> Result<u32, Finding> {
        PlanRow::needs("batch", row.batch, vertex)
    }

    fn check_times(&self, batching: &Batching, stated: &[StatedTimes]) -> Vec<Finding> {
        Timeline::new(batching.labels(), self.instance.weights(), self.scale).contradictions(stated)
    }

    fn write(&self, batching: &Batching, clock: &Clock) -> MaxColoringSolution {
        let timeline = Timeline::new(batching.labels(), self.instance.weights(), self.scale);
        let row = |vertex| {
            let (batch, period) = timeline.row(vertex, clock);
            MaxColoringRow { id: self.ids.get(vertex), batch, period }
        };
        MaxColoringSolution { batches: timeline.batches(&self.ids), schedule: (0..self.ids.len()).map(row).collect() }
    }

    fn schedule(solution: &MaxColoringSolution) -> &[MaxColoringRow] {
        &solution.schedule
    }

    fn explain(&self, Blame { items: vertices, resource_names, .. }: Blame) -> Explanation {
        let rules = self.instance.rules();
        let mut explanation = Explanation::new("job", "a total time");
        explanation.note_conflicts(self.instance.conflicts(), vertices, resource_names);
        explanation.note_together(&rules.together, vertices);
        explanation.note_demands(vertices.iter().map(|&vertex| rules.demands[vertex]), rules.capacity, "batch");
        explanation.note_limit(MAX_BATCH_SIZE.name, rules.max_batch_size, vertices.len());
        explanation.note_limit(MAX_BATCHES.name, rules.max_batches, vertices.len());
        explanation.note(rules.batch_limits.is_some(), "each batch needs an entry of batch_limits");
        explanation
    }

    fn chart(&self, solution: &MaxColoringSolution) -> Chart {
        let bar = |row: &MaxColoringRow| Bar {
            id: row.id.clone(),
            pieces: vec![row.period.to_f64()],
            batch: Some(row.batch),
        };
        Chart::Gantt(solution.schedule.iter().map(bar).collect())
    }
}

fn rules(document: &mut Document, weight_scale: Scale) -> Result<Rules, Error> {
    let (settings, demand_scale) = (&document.content.settings, document.scale(&[DEMAND]));
    let count = |field| settings.count(field).map(|count| count as usize);
    let in_units = |limits: &[Decimal]| limits.iter().map(|&limit| weight_scale.floor(limit)).collect();
    let mut rules = Rules {
        max_batch_size: count(&MAX_BATCH_SIZE),
        max_batches: count(&MAX_BATCHES),
        capacity: settings.number(&CAPACITY).map(|capacity| demand_scale.floor(capacity)),
        batch_limits: settings.durations(&BATCH_LIMITS).map(in_units),
        together: document.vertex_lists(&TOGETHER)?,
        ..Rules::default()
    };
    if rules.capacity.is_some() {
        rules.demands = document.amounts(&DEMAND, demand_scale, Decimal::ZERO)?;
    }
    warn_of_lone_capacity(document, rules.capacity.is_some());
    Ok(rules)
}
