//! `POST /v1/interval-coloring`.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Bar, Block, Chart};
use crate::format::{Decimal, Document, Error, Field, Id, Ids, Items, Kind, PlanRow, Scale, Schema, WEIGHT, Wire};
use crate::problems::interval_coloring::{Instance, Layout, Rules};
use crate::solve::Finding;

const CAPACITY: Field = Field {
    name: "capacity",
    kind: Kind::Amount,
    about: "Every `end` is at most this. The first solution that fits ends the search.",
};
const ALIGNMENT: Field = Field { name: "alignment", kind: Kind::Positive, about: "Its `start` is a multiple of this." };
const START: Field = Field { name: "start", kind: Kind::Amount, about: "Pins it: it starts exactly here." };

pub(crate) struct IntervalColoring {
    instance: Instance,
    ids: Ids,
    scale: Scale,
    /// Each vertex's span, for the chart; empty if none has one.
    spans: Vec<Option<[Decimal; 2]>>,
}

/// A range for each vertex: its memory, or its running time.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct IntervalColoringSolution {
    /// One row for each vertex, in input order.
    schedule: Vec<IntervalColoringRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct IntervalColoringRow {
    id: Id,
    start: Decimal,
    end: Decimal,
}

impl Wire for IntervalColoring {
    type Problem = Instance;
    type Solution = IntervalColoringSolution;
    type Row = IntervalColoringRow;

    const SCHEMA: Schema =
        Schema { items: Items::Vertices, fields: &[CAPACITY], vertex_fields: &[WEIGHT, ALIGNMENT, START] };
    const SUMMARY: &'static str = "Give buffers offsets in the least memory, or jobs the shortest schedule";
    const EXAMPLE: &'static str = include_str!("../../../examples/interval-coloring.json");

    fn read(document: &mut Document) -> Result<Self, Error> {
        let scale = document.scale(&[WEIGHT, ALIGNMENT, START]).max(document.plan_scale());
        let weights = document.amounts(&WEIGHT, scale, Decimal::ONE)?;
        let rules = Rules {
            capacity: document.content.settings.number(&CAPACITY).map(|capacity| scale.floor(capacity)),
            alignments: document.amounts(&ALIGNMENT, scale, scale.number(1))?,
            pins: document.optional_amounts(&START, scale)?,
        };
        let instance = Instance::new(document.conflicts()?, weights).and_then(|instance| instance.with_rules(rules));
        let instance = instance.map_err(|error| document.refusal(error))?;
        Ok(Self { instance, ids: document.vertices.clone(), scale, spans: document.content.spans.clone() })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, vertex: usize, row: &PlanRow) -> Result<i64, Finding> {
        let start = PlanRow::time("start", row.start, self.scale, vertex)?;
        let end = self.scale.number(start + self.instance.weights()[vertex]);
        match row.end {
            Some(given) if given != end => Err(Finding::new(
                "wrong_length",
                format!("the row ends at {given}, but its weight reaches {end}"),
                [vertex],
            )),
            _ => Ok(start),
        }
    }

    fn write(&self, layout: &Layout) -> IntervalColoringSolution {
        let row = |(vertex, (&start, weight)): (usize, (&i64, i64))| IntervalColoringRow {
            id: self.ids.get(vertex),
            start: self.scale.number(start),
            end: self.scale.number(start + weight),
        };
        let ranges = layout.starts().iter().zip(self.instance.weights().iter().copied());
        IntervalColoringSolution { schedule: ranges.enumerate().map(row).collect() }
    }

    fn schedule(solution: &IntervalColoringSolution) -> &[IntervalColoringRow] {
        &solution.schedule
    }

    /// A memory map if every vertex has a span, and otherwise a Gantt chart.
    fn chart(&self, solution: &IntervalColoringSolution) -> Chart {
        let range = |row: &IntervalColoringRow| [row.start, row.end].map(Decimal::to_f64);
        let block = |(vertex, row): (usize, &IntervalColoringRow)| {
            Some(Block { id: row.id.clone(), across: (*self.spans.get(vertex)?)?.map(Decimal::to_f64), up: range(row) })
        };
        let bar = |row: &IntervalColoringRow| Bar { id: row.id.clone(), pieces: vec![range(row)], batch: None };
        match solution.schedule.iter().enumerate().map(block).collect() {
            Some(blocks) => Chart::Map { across: "time", up: "offset", blocks },
            None => Chart::Gantt(solution.schedule.iter().map(bar).collect()),
        }
    }
}
