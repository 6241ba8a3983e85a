//! `POST /v1/colorable-subgraph`.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Chart, Member};
use crate::format::{Clock, Document, Error, Field, Id, Ids, Items, Kind, PlanRow, Scale, Schema, WEIGHT, Wire};
use crate::problems::colorable_subgraph::{Instance, Selection};
use crate::solve::Finding;

const COLORS: Field = Field { name: "colors", kind: Kind::NATURAL, about: "How many colours there are; 2 by default." };

pub(crate) struct ColorableSubgraph {
    instance: Instance,
    ids: Ids,
    scale: Scale,
}

/// The vertices that were chosen, with their colours.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct ColorableSubgraphSolution {
    /// One row for each vertex, in input order.
    schedule: Vec<ColorableSubgraphRow>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct ColorableSubgraphRow {
    id: Id,
    /// From 0; `null` for a vertex that is left out.
    #[schema(required)]
    color: Option<u32>,
}

impl Wire for ColorableSubgraph {
    type Problem = Instance;
    type Solution = ColorableSubgraphSolution;
    type Row = ColorableSubgraphRow;

    const SCHEMA: Schema = Schema { items: Items::Vertices, fields: &[COLORS], vertex_fields: &[WEIGHT] };
    const SUMMARY: &'static str = "Choose the most valuable work that fits a number of slots";
    const EXAMPLE: &'static str = include_str!("../../../examples/colorable-subgraph.json");
    const COLUMNS: &'static [&'static str] = &["id", "color"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        let colors = document.content.settings.count(&COLORS).unwrap_or(2) as usize;
        let (weights, scale) = document.weights()?;
        let instance =
            Instance::new(document.conflicts()?, weights, colors).map_err(|error| document.refusal(error))?;
        Ok(Self { instance, ids: document.vertices.clone(), scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, _: usize, row: &PlanRow) -> Result<Option<u32>, Finding> {
        Ok(row.color)
    }

    fn write(&self, selection: &Selection, _: &Clock) -> ColorableSubgraphSolution {
        let row = |(vertex, &color)| ColorableSubgraphRow { id: self.ids.get(vertex), color };
        ColorableSubgraphSolution { schedule: selection.colors().iter().enumerate().map(row).collect() }
    }

    fn schedule(solution: &ColorableSubgraphSolution) -> &[ColorableSubgraphRow] {
        &solution.schedule
    }

    fn chart(&self, solution: &ColorableSubgraphSolution) -> Chart {
        let mut used: Vec<u32> = solution.schedule.iter().filter_map(|row| row.color).collect();
        used.sort_unstable();
        used.dedup();
        let member = |(row, &weight): (&ColorableSubgraphRow, &i64)| Member {
            id: row.id.clone(),
            group: row.color.map_or(used.len(), |color| used.partition_point(|&other| other < color)),
            weight: self.scale.number(weight).to_f64(),
        };
        Chart::Groups {
            titles: used.iter().map(|color| format!("colour {color}")).chain(["left out".into()]).collect(),
            members: solution.schedule.iter().zip(self.instance.weights()).map(member).collect(),
        }
    }
}
