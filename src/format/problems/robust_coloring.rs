//! `POST /v1/robust-coloring`.

use serde::Serialize;
use utoipa::ToSchema;

use crate::format::write::{Chart, Member};
use crate::format::{
    Clock, Decimal, Document, Error, Field, Id, Ids, Items, Kind, PlanRow, Scale, Schema, WEIGHT, Wire,
};
use crate::graph::Lists;
use crate::problems::robust_coloring::{Batching, Certified, Instance};
use crate::solve::Finding;

const MIN_WEIGHT: Field = Field {
    name: "min_weight",
    kind: Kind::Duration,
    about: "The shortest that it may take. Comes with `max_weight`; without them, `weight` sets both.",
};
const MAX_WEIGHT: Field = Field { name: "max_weight", kind: Kind::Duration, about: "The longest that it may take." };
const WEIGHTS: &[Field] = &[MIN_WEIGHT, MAX_WEIGHT, WEIGHT];

pub(crate) struct RobustColoring {
    instance: Instance,
    ids: Ids,
    scale: Scale,
}

/// Batches, and the scenario in which they were found to do worst.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct RobustColoringSolution {
    batches: Vec<UncertainBatch>,
    /// One row for each vertex, in input order.
    schedule: Vec<RobustColoringRow>,
    worst_case: WorstCase,
}

/// Work that starts together, and takes an uncertain time.
#[derive(Debug, Serialize, ToSchema)]
struct UncertainBatch {
    min_duration: Decimal,
    max_duration: Decimal,
    members: Vec<Id>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct RobustColoringRow {
    id: Id,
    batch: u32,
}

/// The worst scenario found. If its `regret` equals the `objective`, there is no worse one.
#[derive(Debug, Serialize, ToSchema)]
struct WorstCase {
    /// The cost of `batches` under `weights`, less that of `better_batches`.
    regret: Decimal,
    /// One for each vertex, in input order.
    weights: Vec<Decimal>,
    better_batches: Vec<Vec<Id>>,
}

impl Wire for RobustColoring {
    type Problem = Instance;
    type Solution = RobustColoringSolution;
    type Row = RobustColoringRow;

    const SCHEMA: Schema = Schema { items: Items::Vertices, fields: &[], vertex_fields: WEIGHTS };
    const SUMMARY: &'static str = "Put jobs of uncertain duration into batches with the least regret";
    const EXAMPLE: &'static str = include_str!("../../../examples/robust-coloring.json");
    const COLUMNS: &'static [&'static str] = &["id", "batch"];
    const OBJECTIVE_IS_SEARCHED_FOR: bool = true;

    fn read(document: &mut Document) -> Result<Self, Error> {
        let scale = document.scale(WEIGHTS);
        let (low, high) = ranges(document, scale)?;
        let instance = Instance::new(document.conflicts()?, low, high).map_err(|error| document.refusal(error))?;
        Ok(Self { instance, ids: document.vertices.clone(), scale })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scale)
    }

    fn placement(&self, vertex: usize, row: &PlanRow) -> Result<u32, Finding> {
        PlanRow::needs("batch", row.batch, vertex)
    }

    fn write(&self, certified: &Certified, _: &Clock) -> RobustColoringSolution {
        let (batching, worst) = (certified.batching(), certified.worst_case());
        let [low, high] = [self.instance.low(), self.instance.high()].map(|weights| batching.durations(weights));
        let batch = |(at, members): (usize, Vec<Id>)| UncertainBatch {
            min_duration: self.scale.number(low[at]),
            max_duration: self.scale.number(high[at]),
            members,
        };
        let row = |(vertex, &batch)| RobustColoringRow { id: self.ids.get(vertex), batch };
        RobustColoringSolution {
            batches: self.members(batching).into_iter().enumerate().map(batch).collect(),
            schedule: batching.labels().iter().enumerate().map(row).collect(),
            worst_case: WorstCase {
                regret: self.scale.number(certified.regret_found()),
                weights: worst.weights().iter().map(|&weight| self.scale.number(weight)).collect(),
                better_batches: self.members(worst.rival()),
            },
        }
    }

    fn schedule(solution: &RobustColoringSolution) -> &[RobustColoringRow] {
        &solution.schedule
    }

    fn chart(&self, solution: &RobustColoringSolution) -> Chart {
        let title = |(at, batch): (usize, &UncertainBatch)| {
            format!("batch {at}: {} to {}", batch.min_duration, batch.max_duration)
        };
        let member = |(row, &high): (&RobustColoringRow, &i64)| Member {
            id: row.id.clone(),
            group: row.batch as usize,
            weight: self.scale.number(high).to_f64(),
        };
        Chart::Groups {
            titles: solution.batches.iter().enumerate().map(title).collect(),
            members: solution.schedule.iter().zip(self.instance.high()).map(member).collect(),
        }
    }
}

impl RobustColoring {
    fn members(&self, batching: &Batching) -> Vec<Vec<Id>> {
        Lists::by_label(batching.len(), batching.labels()).iter().map(|members| self.ids.of(members)).collect()
    }
}

/// The least and the greatest weight of each vertex.
fn ranges(document: &mut Document, scale: Scale) -> Result<(Vec<i64>, Vec<i64>), Error> {
    let given = itertools::izip!(document.values(&MIN_WEIGHT), document.values(&MAX_WEIGHT), document.values(&WEIGHT));
    let (mut low, mut high, mut overruled) = (Vec::new(), Vec::new(), false);
    for (vertex, (min, max, weight)) in given.enumerate() {
        let refuse = |field: &Field, flaw: String| {
            let detail = format!("the vertex {} has {flaw}", document.vertices.get(vertex).quoted());
            Err(Error::invalid(detail).at(document.place(vertex, Some(field.name))))
        };
        let alone = |has: &Field, lacks: &Field| {
            refuse(has, format!("a {} but no {}; give both, or a plain weight", has.name, lacks.name))
        };
        let [(min, min_field), (max, max_field)] = match (min, max) {
            (None, None) => [(weight.unwrap_or(Decimal::ONE), WEIGHT.name); 2],
            (Some(_), None) => return alone(&MIN_WEIGHT, &MAX_WEIGHT),
            (None, Some(_)) => return alone(&MAX_WEIGHT, &MIN_WEIGHT),
            (Some(min), Some(max)) if min > max => {
                return refuse(
                    &MIN_WEIGHT,
                    format!("the min_weight {min} above its max_weight {max}; swap or correct them"),
                );
            }
            (Some(min), Some(max)) => {
                overruled |= weight.is_some();
                [(min, MIN_WEIGHT.name), (max, MAX_WEIGHT.name)]
            }
        };
        low.push(document.units(vertex, min_field, min, scale)?);
        high.push(document.units(vertex, max_field, max, scale)?);
    }
    if overruled {
        document.content.warnings.ignored("\"weight\" was ignored where a vertex has a range");
    }
    Ok((low, high))
}
