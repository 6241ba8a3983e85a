//! `POST /v1/feedback-vertex-set`.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Chart, Member};
use crate::format::{Document, Error, Id, Ids, Items, PlanRow, Scale, Schema, WEIGHT, Wire};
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

    const SCHEMA: Schema = Schema { items: Items::Vertices, fields: &[], vertex_fields: &[WEIGHT] };
    const SUMMARY: &'static str = "Break every cycle by removing the least weight";
    const EXAMPLE: &'static str = include_str!("../../../examples/feedback-vertex-set.json");

    fn read(document: &mut Document) -> Result<Self, Error> {
        let ((weights, scale), looped) = (document.weights()?, document.take_self_loops());
        let instance = Instance::new(document.conflicts()?, weights).map_err(|error| document.refusal(error))?;
        Ok(Self { instance: instance.with_self_loops(looped), ids: document.vertices.clone(), scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, vertex: usize, row: &PlanRow) -> Result<bool, Finding> {
        PlanRow::needs("removed", row.removed, vertex)
    }

    fn write(&self, removal: &Removal) -> FeedbackVertexSetSolution {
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
