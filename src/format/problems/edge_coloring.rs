//! `POST /v1/edge-coloring`.

use serde::Serialize;
use utoipa::ToSchema;

use super::batches::{Batch, MAX_BATCH_SIZE, MAX_BATCHES, Timeline};
use crate::format::write::{Bar, Chart};
use crate::format::{
    Code, Decimal, Document, Error, Field, Id, Ids, Items, Kind, Place, PlanRow, Scale, Schema, Wire, limits,
};
use crate::problems::edge_coloring::{Batching, Instance};
use crate::solve::Finding;

const MATRIX: Field = Field {
    name: "matrix",
    kind: Kind::Matrix,
    about: "In place of `edges`: rows are senders, columns receivers, and each entry above 0 is an edge.",
};

pub(crate) struct EdgeColoring {
    instance: Instance,
    ids: Ids,
    ends: Ends,
    scale: Scale,
}

/// What the ends of the edges are called.
enum Ends {
    Vertices(Ids),
    /// The rows of a matrix and then its columns, with the labels that its file gave them.
    Lines {
        rows: u32,
        labels: [Vec<Id>; 2],
    },
}

/// Matchings that run one after another.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct EdgeColoringSolution {
    /// In running order.
    batches: Vec<Batch>,
    /// One row for each edge, in input order.
    schedule: Vec<EdgeColoringRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct EdgeColoringRow {
    id: Id,
    /// In a matrix, the label of its row, or else its number from 0.
    source: Id,
    /// In a matrix, likewise of its column.
    target: Id,
    batch: u32,
    start: Decimal,
    end: Decimal,
}

impl Wire for EdgeColoring {
    type Problem = Instance;
    type Solution = EdgeColoringSolution;
    type Row = EdgeColoringRow;

    const SCHEMA: Schema =
        Schema { items: Items::Edges, fields: &[MATRIX, MAX_BATCH_SIZE, MAX_BATCHES], vertex_fields: &[] };
    const SUMMARY: &'static str = "Put transfers into matchings with the shortest total time";
    const EXAMPLE: &'static str = include_str!("../../../examples/edge-coloring.json");

    fn read(document: &mut Document) -> Result<Self, Error> {
        let settings = &document.content.settings;
        let [size, batches] = [MAX_BATCH_SIZE, MAX_BATCHES].map(|field| Some(settings.count(&field)? as usize));
        let mut read = match settings.matrix(&MATRIX) {
            Some(matrix) => Self::of_matrix(document, matrix)?,
            None => Self::of_edges(document)?,
        };
        read.instance = read.instance.with_limits(size, batches).map_err(|error| document.refusal(error))?;
        Ok(read)
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, edge: usize, row: &PlanRow) -> Result<u32, Finding> {
        PlanRow::needs("batch", row.batch, edge)
    }

    fn write(&self, batching: &Batching) -> EdgeColoringSolution {
        let timeline = Timeline::new(batching.labels(), self.instance.weights(), self.scale);
        let row = |(edge, &[u, v]): (usize, &[u32; 2])| {
            let (batch, start, end) = timeline.row(edge);
            let [source, target] = match &self.ends {
                Ends::Vertices(ids) => [u, v].map(|end| ids.get(end as usize)),
                Ends::Lines { rows, labels } => [(u, &labels[0]), (v - rows, &labels[1])]
                    .map(|(line, labels)| labels.get(line as usize).cloned().unwrap_or(Id::Natural(line.into()))),
            };
            EdgeColoringRow { id: self.ids.get(edge), source, target, batch, start, end }
        };
        let schedule = self.instance.ends().iter().enumerate().map(row).collect();
        EdgeColoringSolution { batches: timeline.batches(&self.ids), schedule }
    }

    fn schedule(solution: &EdgeColoringSolution) -> &[EdgeColoringRow] {
        &solution.schedule
    }

    fn chart(&self, solution: &EdgeColoringSolution) -> Chart {
        let bar = |row: &EdgeColoringRow| Bar {
            id: Id::Text(format!("{} → {}", row.source, row.target).into()),
            pieces: vec![[row.start.to_f64(), row.end.to_f64()]],
            batch: Some(row.batch),
        };
        Chart::Gantt(solution.schedule.iter().map(bar).collect())
    }
}

impl EdgeColoring {
    fn of_edges(document: &mut Document) -> Result<Self, Error> {
        let (ends, given) = (std::mem::take(&mut document.content.edges), &document.content.edge_weights);
        let scale = Scale::fitting(given.iter().flatten().copied());
        let weight =
            |edge| document.units(edge, "weight", given.get(edge).copied().flatten().unwrap_or(Decimal::ONE), scale);
        let weights = (0..ends.len()).map(weight).collect::<Result<_, _>>()?;
        let instance = Instance::new(ends, weights).map_err(|error| document.refusal(error))?;
        Ok(Self { instance, ids: document.edge_ids.clone(), ends: Ends::Vertices(document.vertices.clone()), scale })
    }

    fn of_matrix(document: &Document, matrix: &[Vec<Decimal>]) -> Result<Self, Error> {
        let place = document.content.settings.place(&MATRIX);
        if document.vertices.len() > 0 {
            let detail = "a matrix stands in place of \"vertices\" and \"edges\"; send one or the other";
            return Err(Error::invalid(detail).at(place));
        }
        let (rows, scale) = (matrix.len() as u32, Scale::fitting(matrix.iter().flatten().copied()));
        let too_large = |[row, column]: [u32; 2]| {
            let column = column - rows;
            let detail = format!(
                "the entries up to row {row}, column {column} are too large to add up exactly; use a coarser unit"
            );
            Error::new(Code::Overflow, detail).at(match &place {
                Place::Pointer(pointer) => Place::Pointer(format!("{pointer}/{row}/{column}")),
                elsewhere => elsewhere.clone(),
            })
        };
        let (mut ends, mut weights) = (Vec::new(), Vec::new());
        for (entries, row) in matrix.iter().zip(0..) {
            for (&entry, column) in entries.iter().zip(rows..).filter(|&(&entry, _)| entry > Decimal::ZERO) {
                limits::EDGES_AS_WORK.admit(ends.len() + 1)?;
                weights.push(scale.units(entry).ok_or_else(|| too_large([row, column]))?);
                ends.push([row, column]);
            }
        }
        // The entries were checked as they were read, so only their total can be refused.
        let instance = Instance::new(ends.clone(), weights).map_err(|error| match error {
            crate::solve::Error::Invalid(Finding { items, .. }) if items.len() == 1 => too_large(ends[items[0]]),
            other => document.refusal(other),
        })?;
        let mut ids = document.edge_ids.clone();
        (0..ends.len() as u32).for_each(|position| _ = ids.push(position));
        Ok(Self { instance, ids, ends: Ends::Lines { rows, labels: document.content.matrix_labels.clone() }, scale })
    }
}
