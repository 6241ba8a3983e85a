//! `POST /v1/interval-coloring`.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Bar, Block, Chart};
use crate::format::{
    Blame, Clock, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, Period, PlanRow, Scale, Schema,
    WEIGHT, Wire,
};
use crate::problems::interval_coloring::{Instance, Layout, Rules};
use crate::solve::Finding;

const CAPACITY: Field = Field {
    name: "capacity",
    kind: Kind::Time,
    about: "Every `end` is at most this. The first solution that fits ends the search.",
};
const ALIGNMENT: Field = Field { name: "alignment", kind: Kind::Positive, about: "Its `start` is a multiple of this." };
const START: Field = Field { name: "start", kind: Kind::Time, about: "Pins it: it starts exactly here." };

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
    #[serde(flatten)]
    period: Period,
}

impl Wire for IntervalColoring {
    type Problem = Instance;
    type Solution = IntervalColoringSolution;
    type Row = IntervalColoringRow;

    const SCHEMA: Schema =
        Schema { items: Items::Vertices, fields: &[CAPACITY], vertex_fields: &[WEIGHT, ALIGNMENT, START] };
    const SUMMARY: &'static str = "Give buffers offsets in the least memory, or jobs the shortest schedule";
    const EXAMPLE: &'static str = include_str!("../../../examples/interval-coloring.json");
    const COLUMNS: &'static [&'static str] = &["id", "start", "end"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let scale = document.scale_with_plans(document.scale(&[WEIGHT, ALIGNMENT, START]));
        let weights = document.amounts(&WEIGHT, scale, Decimal::ONE)?;
        let rules = Rules {
            capacity: document.content.settings.number(&CAPACITY).map(|capacity| scale.floor(capacity)),
            alignments: document.amounts(&ALIGNMENT, scale, scale.number(1))?,
            pins: document.optional_amounts(&START, scale)?,
        };
        warn_of_missing_spans(document);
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
            Some(given) if !given.is_sum_of(end, Decimal::ZERO) => Err(Finding::new(
                "wrong_length",
                format!("the row ends at {given}, but its weight reaches {end}"),
                [vertex],
            )),
            _ => Ok(start),
        }
    }

    fn write(&self, layout: &Layout, clock: &Clock) -> IntervalColoringSolution {
        let row = |(vertex, (&start, weight)): (usize, (&i64, i64))| IntervalColoringRow {
            id: self.ids.get(vertex),
            period: clock.period(self.scale.number(start), self.scale.number(start + weight)),
        };
        let ranges = layout.starts().iter().zip(self.instance.weights().iter().copied());
        IntervalColoringSolution { schedule: ranges.enumerate().map(row).collect() }
    }

    fn schedule(solution: &IntervalColoringSolution) -> &[IntervalColoringRow] {
        &solution.schedule
    }

    fn explain(&self, Blame { items: vertices, resource_names, .. }: Blame) -> Explanation {
        let instance = &self.instance;
        let mut explanation = if self.spans.is_empty() {
            Explanation::new("job", "a length")
        } else {
            Explanation::new("buffer", "a height")
        };
        explanation.note_conflicts(instance.conflicts(), vertices, resource_names);
        explanation.note(vertices.iter().any(|&vertex| instance.alignment(vertex) > 1), "there are alignments to keep");
        let pinned = |&vertex: &usize| instance.pin(vertex).map(|start| start..start + instance.weights()[vertex]);
        if !explanation.note_pins(vertices.iter().filter_map(pinned), vertices.len(), "ranges") {
            explanation.note(vertices.iter().any(|vertex| pinned(vertex).is_some()), "there are pins to keep");
        }
        explanation
            .facts
            .extend(instance.capacity().map(|capacity| format!("the capacity is {}", self.scale.number(capacity))));
        explanation
    }

    /// A memory map if every vertex has a span, and otherwise a Gantt chart.
    fn chart(&self, solution: &IntervalColoringSolution) -> Chart {
        let range = |row: &IntervalColoringRow| row.period.to_f64();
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

/// A buffer with no lifetime among those that have one is laid over all of them, which is seldom meant.
fn warn_of_missing_spans(document: &mut Document) {
    let spans = &document.content.spans;
    if spans.iter().any(Option::is_some) {
        let has_none = |&vertex: &usize| spans.get(vertex).is_none_or(Option::is_none);
        let missing: Vec<usize> = (0..document.vertices.len()).filter(has_none).collect();
        document.warn_of_vertices(
            "empty_span",
            &missing,
            "buffer(s) have no span though others do, and so overlap none",
        );
    }
}
