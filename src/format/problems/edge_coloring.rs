//! `POST /v1/edge-coloring`.

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::batches::{Batch, MAX_BATCH_SIZE, MAX_BATCHES, Timeline};
use crate::format::field::FULL_DUPLEX;
use crate::format::write::{Bar, Chart};
use crate::format::{
    Blame, Clock, Code, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, Period, Place, PlanRow,
    Scale, Schema, StatedTimes, Wire, limits,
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
    /// Each vertex is this many ends: in full duplex one to send and one to receive.
    Vertices { ids: Ids, ports: u32 },
    /// The rows of a matrix and then its columns, with the labels that its file gave them. The columns start at `rows`.
    Lines { rows: u32, labels: [Vec<Id>; 2] },
}

impl Ends {
    fn named(&self, [u, v]: [u32; 2]) -> [Id; 2] {
        match self {
            Self::Vertices { ids, ports } => [u, v].map(|end| ids.get((end / ports) as usize)),
            Self::Lines { rows, labels } => [(u, &labels[0]), (v - rows, &labels[1])]
                .map(|(line, labels)| labels.get(line as usize).cloned().unwrap_or(Id::Natural(line.into()))),
        }
    }

    /// One end, for a sentence.
    fn described(&self, end: u32) -> String {
        let (role, name) = match *self {
            Self::Vertices { ports: 1, .. } | Self::Lines { rows: 0, .. } => ("", self.named([end; 2])[0].quoted()),
            Self::Vertices { .. } => {
                (["the sender ", "the receiver "][end as usize % 2], self.named([end; 2])[0].quoted())
            }
            Self::Lines { rows, .. } if end < rows => ("the sender ", self.named([end, rows])[0].quoted()),
            Self::Lines { .. } => ("the receiver ", self.named([0, end])[1].quoted()),
        };
        format!("{role}{name}")
    }

    /// The bytes that each end's name takes in an answer, beyond those of an integer.
    fn written_lens(&self) -> Vec<usize> {
        match self {
            Self::Vertices { ids, ports } => {
                (0..ids.len() * *ports as usize).map(|end| ids.written_len(end / *ports as usize)).collect()
            }
            Self::Lines { rows, labels } => {
                let mut lens: Vec<usize> = labels[0].iter().map(Id::written_len).collect();
                lens.resize(lens.len().max(*rows as usize + labels[1].len()), 0);
                for (len, label) in lens[*rows as usize..].iter_mut().zip(&labels[1]) {
                    *len = label.written_len();
                }
                lens
            }
        }
    }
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
    #[serde(flatten)]
    period: Period,
}

impl Wire for EdgeColoring {
    type Problem = Instance;
    type Solution = EdgeColoringSolution;
    type Row = EdgeColoringRow;

    const SCHEMA: Schema =
        Schema { items: Items::Edges, fields: &[MATRIX, FULL_DUPLEX, MAX_BATCH_SIZE, MAX_BATCHES], vertex_fields: &[] };
    const SUMMARY: &'static str = "Put transfers into matchings with the shortest total time";
    const EXAMPLE: &'static str = include_str!("../../../examples/edge-coloring.json");
    const COLUMNS: &'static [&'static str] = &["id", "source", "target", "batch", "start", "end"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let settings = &document.content.settings;
        let [size, batches] = [MAX_BATCH_SIZE, MAX_BATCHES].map(|field| Some(settings.count(&field)? as usize));
        let full_duplex = settings.flag(&FULL_DUPLEX);
        let mut read = match settings.matrix(&MATRIX) {
            Some(matrix) => Self::of_matrix(document, matrix, full_duplex.unwrap_or(true))?,
            None => Self::of_edges(document, full_duplex)?,
        };
        if let Ends::Lines { .. } = read.ends {
            let matrix = document.content.settings.matrix(&MATRIX).unwrap_or_default();
            let columns = if full_duplex == Some(false) { 0 } else { matrix.first().map_or(0, Vec::len) };
            document.content.input.vertices = matrix.len() + columns;
            document.content.input.edges = read.ids.len();
        }
        read.instance = read.instance.with_limits(size, batches).map_err(|error| document.refusal(error))?;
        Ok(read)
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, edge: usize, row: &PlanRow) -> Result<u32, Finding> {
        PlanRow::needs("batch", row.batch, edge)
    }

    fn check_times(&self, batching: &Batching, stated: &[StatedTimes]) -> Vec<Finding> {
        Timeline::new(batching.labels(), self.instance.weights(), self.scale).contradictions(stated)
    }

    fn write(&self, batching: &Batching, clock: &Clock) -> EdgeColoringSolution {
        let timeline = Timeline::new(batching.labels(), self.instance.weights(), self.scale);
        let row = |(edge, &[u, v]): (usize, &[u32; 2])| {
            let (batch, period) = timeline.row(edge, clock);
            let [source, target] = self.ends.named([u, v]);
            EdgeColoringRow { id: self.ids.get(edge), source, target, batch, period }
        };
        let schedule = self.instance.ends().iter().enumerate().map(row).collect();
        EdgeColoringSolution { batches: timeline.batches(&self.ids), schedule }
    }

    fn id_bytes(&self) -> usize {
        let lens = self.ends.written_lens();
        let of_ends: usize = self.instance.ends().as_flattened().iter().filter_map(|&end| lens.get(end as usize)).sum();
        of_ends + 2 * (0..self.ids.len()).map(|edge| self.ids.written_len(edge)).sum::<usize>()
    }

    fn schedule(solution: &EdgeColoringSolution) -> &[EdgeColoringRow] {
        &solution.schedule
    }

    fn label(&self, edge: usize) -> Id {
        let [source, target] = self.ends.named(self.instance.ends()[edge]);
        Id::Text(format!("{source} → {target}").into())
    }

    fn explain(&self, Blame { items: edges, .. }: Blame) -> Explanation {
        let rules = self.instance.line_graph.rules();
        let mut explanation = Explanation::new("transfer", "a total time");
        let ends = edges.iter().flat_map(|&edge| self.instance.ends()[edge].into_iter().dedup());
        explanation.note_shared(["meet at"; 2], edges.len(), ends.map(|end| end as usize), |end| {
            Some(self.ends.described(end as u32))
        });
        explanation.note_limit(MAX_BATCH_SIZE.name, rules.max_batch_size, edges.len());
        explanation.note_limit(MAX_BATCHES.name, rules.max_batches, edges.len());
        explanation
    }

    fn chart(&self, solution: &EdgeColoringSolution) -> Chart {
        let bar = |(edge, row): (usize, &EdgeColoringRow)| Bar {
            id: self.label(edge),
            pieces: vec![row.period.to_f64()],
            batch: Some(row.batch),
        };
        Chart::Gantt(solution.schedule.iter().enumerate().map(bar).collect())
    }
}

impl EdgeColoring {
    fn of_edges(document: &mut Document, full_duplex: Option<bool>) -> Result<Self, Error> {
        if full_duplex.is_none() {
            document.ignore_direction(". If each end can send and receive at once, set ?full_duplex=true");
        }
        let ports = if full_duplex == Some(true) { 2 } else { 1 };
        let mut ends = std::mem::take(&mut document.content.edges);
        for [source, target] in &mut ends {
            *source *= ports;
            *target = *target * ports + ports - 1;
        }
        let given = &document.content.edge_weights;
        let scale = Scale::fitting(given.iter().flatten().copied());
        let weight =
            |edge| document.units(edge, "weight", given.get(edge).copied().flatten().unwrap_or(Decimal::ONE), scale);
        let weights = (0..ends.len()).map(weight).collect::<Result<_, _>>()?;
        let instance = Instance::new(ends, weights).map_err(|error| document.refusal(error))?;
        Ok(Self {
            instance,
            ids: document.edge_ids.clone(),
            ends: Ends::Vertices { ids: document.vertices.clone(), ports },
            scale,
        })
    }

    fn of_matrix(document: &Document, matrix: &[Vec<Decimal>], is_full_duplex: bool) -> Result<Self, Error> {
        let place = document.content.settings.place(&MATRIX);
        if document.vertices.len() > 0 {
            let detail = "a matrix stands in place of \"vertices\" and \"edges\"; send one or the other";
            return Err(Error::invalid(detail).at(place));
        }
        let labels = &document.content.matrix_labels;
        let has_same_ends = matrix.iter().all(|row| row.len() == matrix.len())
            && (labels[0] == labels[1] || labels.iter().any(Vec::is_empty));
        if !is_full_duplex && !has_same_ends {
            let detail = "without full duplex the rows and the columns are the same ends; list them in the same order";
            return Err(Error::invalid(detail).at(place));
        }
        // Without full duplex, a symmetric matrix is a graph that has each of its edges twice.
        let is_graph =
            !is_full_duplex && (0..matrix.len()).array_combinations().all(|[u, v]| matrix[u][v] == matrix[v][u]);
        let rows = if is_full_duplex { matrix.len() as u32 } else { 0 };
        let scale = Scale::fitting(matrix.iter().flatten().copied());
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
            let entries = entries.iter().zip(rows..).skip(if is_graph { row as usize } else { 0 });
            for (&entry, column) in entries.filter(|&(&entry, _)| entry > Decimal::ZERO) {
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
        Ok(Self { instance, ids, ends: Ends::Lines { rows, labels: labels.clone() }, scale })
    }
}
