//! `POST /v1/feedback-vertex-set`.

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Chart, Member};
use crate::format::{
    Clock, Code, DIRECTED, Document, Error, Format, Id, Ids, Items, PlanRow, Scale, Schema, WEIGHT, Wire,
};
use crate::problems::feedback_vertex_set::{Instance, Removal};
use crate::solve::Finding;

pub(crate) struct FeedbackVertexSet {
    instance: Instance,
    ids: Ids,
    scale: Scale,
}

/// The vertices to remove so that no cycle remains.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct FeedbackVertexSetSolution {
    /// One row for each vertex, in input order.
    schedule: Vec<FeedbackVertexSetRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct FeedbackVertexSetRow {
    id: Id,
    removed: bool,
}

impl Wire for FeedbackVertexSet {
    type Problem = Instance;
    type Solution = FeedbackVertexSetSolution;
    type Row = FeedbackVertexSetRow;

    const SCHEMA: Schema = Schema { items: Items::Vertices, fields: &[DIRECTED], vertex_fields: &[WEIGHT] };
    const SUMMARY: &'static str = "Break every cycle by removing the least weight";
    const EXAMPLE: &'static str = include_str!("../../../examples/feedback-vertex-set.json");
    const COLUMNS: &'static [&'static str] = &["id", "removed"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let (weights, scale) = document.weights()?;
        let looped = document.take_self_loops();
        let self_loops = looped.iter().unique().count();
        let instance = match document.content.settings.flag(&DIRECTED) {
            Some(true) => directed(document, weights)?,
            _ => undirected(document, weights)?,
        };
        document.content.input.edges += self_loops;
        Ok(Self { instance: instance.with_self_loops(looped), ids: document.vertices.clone(), scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, vertex: usize, row: &PlanRow) -> Result<bool, Finding> {
        PlanRow::needs("removed", row.removed, vertex)
    }

    fn write(&self, removal: &Removal, _: &Clock) -> FeedbackVertexSetSolution {
        let row = |(vertex, &removed)| FeedbackVertexSetRow { id: self.ids.get(vertex), removed };
        FeedbackVertexSetSolution { schedule: removal.removed().iter().enumerate().map(row).collect() }
    }

    fn schedule(solution: &FeedbackVertexSetSolution) -> &[FeedbackVertexSetRow] {
        &solution.schedule
    }

    fn chart(&self, solution: &FeedbackVertexSetSolution) -> Chart {
        let weights = self.instance.weights().iter().map(|&weight| self.scale.number(weight).to_f64());
        let members = solution.schedule.iter().zip(weights);
        Chart::Groups {
            titles: vec!["kept".into(), "removed".into()],
            members: members
                .map(|(row, weight)| Member { id: row.id.clone(), group: row.removed.into(), weight })
                .collect(),
        }
    }
}

fn directed(document: &mut Document, weights: Vec<i64>) -> Result<Instance, Error> {
    if document.has_resources() || !document.content.spans.is_empty() {
        let detail =
            "resources and spans have no direction; list the edges that they stand for, or set ?directed=false";
        return Err(Error::new(Code::InvalidInstance, detail));
    }
    let arcs = std::mem::take(&mut document.content.edges);
    let instance = Instance::directed(&arcs, weights).map_err(|error| document.refusal(error))?;
    document.content.input.edges = instance.arc_count();
    Ok(instance)
}

/// Warns where the file may well mean a direction that the request does not state.
fn undirected(document: &mut Document, weights: Vec<i64>) -> Result<Instance, Error> {
    let listed = document.content.edges.len();
    let conflicts = document.conflicts()?;
    let content = &mut document.content;
    // DIMACS files often list each edge from both its ends.
    let has_repeats = content.input.edges < listed && content.input.format != Format::Dimacs;
    let sign = content.sign_of_direction.or(has_repeats.then_some("some pair is listed twice, which makes no cycle"));
    if let Some(sign) = sign.filter(|_| !content.settings.has(&DIRECTED)) {
        let cure = "set ?directed=true to break directed cycles, as in a deadlock, or confirm with ?directed=false";
        content.warnings.ambiguous(format!("the edges were read with no direction, though {sign}; {cure}"));
    }
    Instance::new(conflicts, weights).map_err(|error| document.refusal(error))
}
