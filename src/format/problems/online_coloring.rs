//! `POST /v1/online-coloring`.

use std::ops::Range;

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Block, Chart};
use crate::format::{
    Blame, Clock, Code, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, PlanRow, Scale, Schema,
    WEIGHT, Wire,
};
use crate::problems::online_coloring::{Coloring, Instance};
use crate::solve::Finding;

const CAPACITY: Field = Field {
    name: "capacity",
    kind: Kind::Positive,
    about: "At any moment the weights on one colour add up to at most this; 1 by default.",
};

pub(crate) struct OnlineColoring {
    instance: Instance,
    ids: Ids,
    /// Each request's span, for the chart.
    spans: Vec<[f64; 2]>,
}

/// A colour for each request.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct OnlineColoringSolution {
    /// One row for each vertex, in input order.
    schedule: Vec<OnlineColoringRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct OnlineColoringRow {
    id: Id,
    /// From 0, with none skipped.
    color: u32,
}

impl Wire for OnlineColoring {
    type Problem = Instance;
    type Solution = OnlineColoringSolution;
    type Row = OnlineColoringRow;

    const SCHEMA: Schema = Schema { items: Items::Vertices, fields: &[CAPACITY], vertex_fields: &[WEIGHT] };
    const SUMMARY: &'static str = "Put bandwidth requests onto the fewest channels, in order of arrival";
    const EXAMPLE: &'static str = include_str!("../../../examples/online-coloring.json");
    const COLUMNS: &'static [&'static str] = &["id", "color"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let spans = spans(document)?;
        document.warn_of_empty_spans();
        document.ignore_direction("");
        let capacity = document.content.settings.number(&CAPACITY).unwrap_or(Decimal::ONE);
        let scale = document.scale(&[WEIGHT]).join(Scale::fitting([capacity]));
        let weights = document.amounts(&WEIGHT, scale, Decimal::ONE)?;
        let instance = Instance::new(spans.into_iter().zip(weights), scale.floor(capacity));
        Ok(Self {
            instance: instance.map_err(|error| document.refusal(error))?,
            ids: document.vertices.clone(),
            spans: document.content.spans.iter().flatten().map(|span| span.map(Decimal::to_f64)).collect(),
        })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, Scale::WHOLE)
    }

    fn placement(&self, request: usize, row: &PlanRow) -> Result<u32, Finding> {
        PlanRow::needs("color", row.color, request)
    }

    fn write(&self, coloring: &Coloring, _: &Clock) -> OnlineColoringSolution {
        let row = |(request, &color)| OnlineColoringRow { id: self.ids.get(request), color };
        OnlineColoringSolution { schedule: coloring.colors().iter().enumerate().map(row).collect() }
    }

    fn schedule(solution: &OnlineColoringSolution) -> &[OnlineColoringRow] {
        &solution.schedule
    }

    fn explain(&self, Blame { items: requests, .. }: Blame) -> Explanation {
        let mut explanation = Explanation::new("request", "a number of colours");
        explanation.note_spans(self.instance.spans(), requests);
        explanation
    }

    /// Each colour is a band of height 1, in which a request is as high as its share of the capacity.
    ///
    /// Requests go one above another and wrap round to the band's floor. Loads that fit do not always have a picture
    /// in whole rectangles, so blocks of one colour may overlap.
    fn chart(&self, solution: &OnlineColoringSolution) -> Chart {
        let (rows, spans) = (&solution.schedule, &self.spans);
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by(|&a, &b| rows[a].color.cmp(&rows[b].color).then(spans[a][0].total_cmp(&spans[b][0])));
        let mut blocks = Vec::new();
        for members in order.chunk_by(|&a, &b| rows[a].color == rows[b].color) {
            let (mut level, mut busy_until) = (0.0, f64::NEG_INFINITY);
            for &request in members {
                let (across, share) = (spans[request], self.instance.share(request));
                level = if across[0] >= busy_until || level + share > 1.000_001 { 0.0 } else { level };
                let up = [level, level + share].map(|level| f64::from(rows[request].color) + level);
                blocks.push(Block { id: rows[request].id.clone(), across, up });
                (level, busy_until) = (level + share, busy_until.max(across[1]));
            }
        }
        Chart::Map { across: "time", up: "colour", blocks }
    }
}

/// The span of every vertex. Spans must be all that there is to their conflicts.
fn spans(document: &Document) -> Result<Vec<Range<i64>>, Error> {
    if !document.content.edges.is_empty() || document.has_resources() {
        let detail = "online-coloring takes no edges and no resources, as requests meet only through their spans; \
            remove them, or use max-coloring";
        return Err(Error::new(Code::InvalidInstance, detail));
    }
    let spans = document.spans()?;
    let has_span = |&vertex: &usize| spans.get(vertex).is_some_and(|(owner, _)| *owner == vertex);
    if let Some(vertex) = (0..document.vertices.len()).find(|vertex| !has_span(vertex)) {
        let name = document.vertices.get(vertex).quoted();
        let form = if document.content.is_json() { "as \"span\": [from, to]" } else { "in the columns start and end" };
        let detail = format!("the request {name} has no span; give it one, {form}");
        return Err(Error::new(Code::InvalidInstance, detail).at(document.place(vertex, None)));
    }
    Ok(spans.into_iter().map(|(_, span)| span).collect())
}
