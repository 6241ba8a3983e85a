//! The values of a request, and where each of them stood in the body.

use super::error::pointer_step;
use super::field::canonical;
use super::id::Key;
use super::settings::Settings;
use super::warning::Warnings;
use super::{Clock, Decimal, Format, Id, Input, Items, Place, Plan, Wording};

/// One value for each vertex or edge that has it; it ends at the last that does.
pub(super) type Column<T = Decimal> = Vec<Option<T>>;

/// The parts of a request that resolving the ids leaves as they are, but for the ends of the edges.
#[derive(Debug, Clone, Default)]
pub(crate) struct Content {
    /// One for each of the schema's vertex fields.
    pub columns: Vec<Column>,
    /// The same for the fields that hold names: their keys, or for resources their numbers.
    pub namings: Vec<Column<Vec<Key>>>,
    /// The costs that come with names of slots, as `(vertex, position in its list, cost)`.
    pub slot_costs: Vec<(u32, u32, Decimal)>,
    pub spans: Column<[Decimal; 2]>,
    /// As `(resource, vertex)`, with resources numbered from 0.
    pub resource_uses: Vec<(u32, u32)>,
    /// The amount of each use that has one.
    pub resource_amounts: Column,
    /// The name of each resource; where the problem does not count resources, only of the first million.
    pub resource_names: Vec<Id>,
    /// The two ends: keys in a draft, positions in a document.
    pub edges: Vec<[u32; 2]>,
    pub edge_weights: Column,
    /// The labels of a matrix's rows and of its columns, where its file has them.
    pub matrix_labels: [Vec<Id>; 2],
    /// What in the file suggests that its edges have a direction, if anything does.
    pub sign_of_direction: Option<&'static str>,
    /// The fields at the top of the request.
    pub settings: Settings,
    pub options: Settings,
    /// The plan to start from, and the one to verify.
    pub initial: Option<Plan>,
    pub solution: Option<Plan>,
    pub clock: Clock,
    pub input: Input,
    pub warnings: Warnings,
    pub places: Places,
}

impl Content {
    /// `initial`, or else `solution`.
    pub(super) fn plan_named(&mut self, name: &str) -> &mut Option<Plan> {
        if name == "initial" { &mut self.initial } else { &mut self.solution }
    }

    pub fn is_json(&self) -> bool {
        self.input.format == Format::Json
    }

    /// Whether the body is a table with a header, so that its fields are columns.
    pub fn has_columns(&self) -> bool {
        !self.input.columns.is_empty()
    }

    pub fn wording(&self) -> Wording {
        Wording::of(self.places.aliases.iter().map(String::as_str))
    }

    /// The place of a vertex or an edge, or of one field of it.
    pub fn place(&self, items: Items, item: usize, field: Option<&str>) -> Place {
        let Places { aliases, vertex_lines, edge_lines, .. } = &self.places;
        let (list, lines) = if items == Items::Vertices { ("vertices", vertex_lines) } else { ("edges", edge_lines) };
        if !self.is_json() {
            return lines
                .get(item)
                .filter(|&&line| line > 0)
                .map_or(Place::Nowhere, |&line| Place::Line(line as usize));
        }
        let step = |name: &str| pointer_step(aliases.iter().find(|alias| canonical(alias) == name).map_or(name, |a| a));
        Place::Pointer(format!("{}/{item}{}", step(list), field.map(step).unwrap_or_default()))
    }
}

/// Where each vertex and edge stands in the body, for the sake of errors.
#[derive(Debug, Clone, Default)]
pub(crate) struct Places {
    /// The aliases that a JSON body uses, or that suit a table.
    pub aliases: Vec<String>,
    /// Whether a JSON body writes its edges as objects.
    pub edges_are_objects: bool,
    pub vertex_lines: Vec<u32>,
    /// 0 for an edge that is given beside the file.
    pub edge_lines: Vec<u32>,
}
