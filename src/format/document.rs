//! A request with its ids resolved, from which a problem takes its instance.

use super::draft::Content;
use super::{Code, Decimal, Error, Field, Id, Ids, Items, Place, Scale, Schema, WEIGHT};
use crate::graph::{Conflicts, Graph, Lists};
use crate::solve::{self, Finding};

/// A request in any format, with every value within its field's range.
#[derive(Debug)]
pub(crate) struct Document {
    schema: &'static Schema,
    pub content: Content,
    pub vertices: Ids,
    /// Empty unless the problem schedules edges.
    pub edge_ids: Ids,
}

impl Document {
    pub(crate) fn new(schema: &'static Schema, mut content: Content, vertices: Ids, edge_ids: Ids) -> Self {
        let columns = content.columns.iter().chain([&content.edge_weights]).flatten().flatten();
        let rounded = columns.chain(content.spans.iter().flatten().flatten()).any(|number| number.was_rounded());
        if rounded || content.settings.any_rounded() {
            content.warnings.add("rounded", "numbers with more than six decimal places were rounded to six");
        }
        Self { schema, content, vertices, edge_ids }
    }

    /// The ids of what the problem schedules.
    pub fn items(&self) -> &Ids {
        if self.schema.items == Items::Edges { &self.edge_ids } else { &self.vertices }
    }

    /// Each vertex's value of a field.
    pub fn values(&self, field: &Field) -> impl Iterator<Item = Option<Decimal>> {
        let column = self.schema.column(field.name).map_or(&[][..], |column| &self.content.columns[column]);
        (0..self.vertices.len()).map(move |vertex| column.get(vertex).copied().flatten())
    }

    /// The scale that holds the vertices' values of all these fields.
    pub fn scale(&self, fields: &[Field]) -> Scale {
        Scale::fitting(fields.iter().flat_map(|field| self.values(field).flatten()))
    }

    /// The scale that holds the times of the caller's plan, which may be finer than the instance's.
    pub fn plan_scale(&self) -> Scale {
        Scale::fitting(self.content.plan.iter().flat_map(|plan| plan.times()))
    }

    /// Each vertex's value of a field, in the units of a scale that holds them.
    pub fn optional_amounts(&self, field: &Field, scale: Scale) -> Result<Vec<Option<i64>>, Error> {
        let units = |(vertex, value): (_, Option<_>)| value.map(|value| self.units(vertex, field.name, value, scale));
        self.values(field).enumerate().map(|value| units(value).transpose()).collect()
    }

    /// The same with a default for the vertices that have none.
    pub fn amounts(&self, field: &Field, scale: Scale, default: Decimal) -> Result<Vec<i64>, Error> {
        let values = self.values(field).map(|value| value.unwrap_or(default));
        values.enumerate().map(|(vertex, value)| self.units(vertex, field.name, value, scale)).collect()
    }

    /// The weights of the vertices on the scale that fits them.
    pub fn weights(&self) -> Result<(Vec<i64>, Scale), Error> {
        let scale = self.scale(&[WEIGHT]);
        Ok((self.amounts(&WEIGHT, scale, Decimal::ONE)?, scale))
    }

    /// The span of each vertex that has one, on a scale of their own.
    pub fn spans(&self) -> Result<Vec<(usize, std::ops::Range<i64>)>, Error> {
        let scale = Scale::fitting(self.content.spans.iter().flatten().flatten().copied());
        let spans = self.content.spans.iter().enumerate().filter_map(|(vertex, span)| Some((vertex, (*span)?)));
        let units = |vertex, end| self.units(vertex, "span", end, scale);
        spans.map(|(vertex, [from, to])| Ok((vertex, units(vertex, from)?..units(vertex, to)?))).collect()
    }

    /// Whether any vertex names a resource.
    pub fn has_resources(&self) -> bool {
        !self.content.resource_uses.is_empty()
    }

    /// Removes the self-loops, and returns their vertices.
    pub fn take_self_loops(&mut self) -> Vec<usize> {
        self.content.edges.extract_if(.., |[u, v]| u == v).map(|[vertex, _]| vertex as usize).collect()
    }

    /// Takes the edges, resources and spans. Self-loops are dropped with a warning.
    pub fn conflicts(&mut self) -> Result<Conflicts, Error> {
        if let loops @ [first, ..] = &self.take_self_loops()[..] {
            let first = self.vertices.get(*first).quoted();
            let detail = format!("{} self-loop(s) were dropped, the first at {first}", loops.len());
            self.content.warnings.add("self_loop", detail);
        }
        let graph = Graph::new(self.vertices.len(), &std::mem::take(&mut self.content.edges));
        let uses = std::mem::take(&mut self.content.resource_uses);
        let resources = uses.iter().map(|&(resource, _)| resource as usize + 1).max().unwrap_or(0);
        let users = Lists::grouped(resources, uses.iter().copied());
        Ok(Conflicts::from_graph(graph).with_users(users).with_spans(self.spans()?))
    }

    /// The vertices that a field of kind `IdLists` names.
    pub fn vertex_lists(&self, field: &Field) -> Result<Vec<Vec<usize>>, Error> {
        let position = |list: usize, (at, id): (usize, &Id)| {
            self.vertices.position(id).ok_or_else(|| {
                let place = Place::Pointer(format!("/{}/{list}/{at}", field.name));
                Error::new(Code::UnknownId, self.vertices.explain_unknown(id)).at(place)
            })
        };
        let lists = self.content.settings.id_lists(field).unwrap_or_default().iter().enumerate();
        lists.map(|(list, ids)| ids.iter().enumerate().map(|id| position(list, id)).collect()).collect()
    }

    /// The place of one of the things scheduled, or of one field of it.
    pub fn place(&self, item: usize, field: Option<&str>) -> Place {
        self.content.origin.place(self.schema.items, item, field)
    }

    /// The error for an instance that the problem refused.
    pub fn refusal(&self, error: solve::Error) -> Error {
        Error::of_solver(error, |finding: &Finding| {
            let place = finding.items.first().map(|&item| self.place(item, None)).unwrap_or_default();
            (finding.naming(|item| self.items().get(item).quoted()), place)
        })
    }

    /// One field of one of the things scheduled, in the units of a scale that is fine enough for it.
    pub fn units(&self, item: usize, field: &str, value: Decimal, scale: Scale) -> Result<i64, Error> {
        scale.units(value).ok_or_else(|| {
            let unit = scale.number(1);
            let detail = format!("{field} {value} is too large to hold exactly in steps of {unit}; use fewer decimals");
            Error::new(Code::Overflow, detail).at(self.place(item, Some(field)))
        })
    }
}
