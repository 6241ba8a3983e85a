//! A request with its ids resolved, from which a problem takes its instance.

use itertools::Itertools;

use super::content::Content;
use super::id::Key;
use super::{Code, DIRECTED, Decimal, Error, Field, Id, Ids, Items, Peers, Place, Plan, Scale, Schema, WEIGHT};
use crate::graph::{Conflicts, Graph, Lists};
use crate::solve::{self, Finding};

/// A span, or a job with its rules, takes as much memory as this many entries of a list.
const ENTRIES_PER_SPAN: usize = 20;

/// A request in any format, with every value within its field's range.
#[derive(Debug)]
pub(crate) struct Document {
    schema: &'static Schema,
    peers: Peers,
    pub content: Content,
    pub vertices: Ids,
    /// Empty unless the problem schedules edges.
    pub edge_ids: Ids,
}

impl Document {
    /// Checks what could not be checked before all values were known.
    pub(super) fn new(
        schema: &'static Schema,
        peers: Peers,
        mut content: Content,
        vertices: Ids,
        edge_ids: Ids,
    ) -> Result<Self, Error> {
        content.input.vertices = vertices.len();
        content.input.edges = content.edges.len();
        content.input.time_unit = content.clock.unit_name();
        content.input.origin = content.clock.stamp(Decimal::ZERO).and_then(|origin| origin.text());
        for plan in content.initial.iter_mut().chain(&mut content.solution) {
            plan.align(&content.clock, &mut content.warnings);
        }
        let mut document = Self { schema, peers, content, vertices, edge_ids };
        document.refuse_reversed_spans()?;
        document.warn_of_rounding();
        Ok(document)
    }

    fn refuse_reversed_spans(&self) -> Result<(), Error> {
        let mut spans = self.content.spans.iter().enumerate().filter_map(|(vertex, span)| Some((vertex, (*span)?)));
        let Some((vertex, span)) = spans.find(|(_, [from, to])| from > to) else { return Ok(()) };
        let clock = self.content.clock;
        let [from, to] = span.map(|time| clock.stamp(time).and_then(|at| at.text()).unwrap_or(time.to_string()));
        let cure =
            if self.content.input.origin.is_some() { "past midnight, give both their dates" } else { "swap them" };
        let detail = format!("the span [{from}, {to}] ends before it starts; {cure}");
        Err(Error::invalid(detail).at(self.place(vertex, Some("span"))))
    }

    fn warn_of_rounding(&mut self) {
        let Content { columns, edge_weights, resource_amounts, slot_costs, spans, settings, warnings, input, .. } =
            &mut self.content;
        let numbers = columns.iter().chain([&*edge_weights, &*resource_amounts]).flatten().flatten();
        let costs = slot_costs.iter().map(|(.., cost)| cost);
        let is_rounded =
            numbers.chain(spans.iter().flatten().flatten()).chain(costs).any(|number| number.was_rounded());
        if is_rounded || settings.any_rounded() {
            let times = if input.time_unit.is_some() { ", and times to the microsecond" } else { "" };
            warnings.add("rounded", format!("numbers with more than six decimal places were rounded to six{times}"));
        }
    }

    /// Warns if the request gives its edges a direction that the problem does not have.
    pub fn ignore_direction(&mut self, cure: &str) {
        if self.content.settings.flag(&DIRECTED) == Some(true) {
            let advice = self.peers.advice_on_top_field(DIRECTED.name).unwrap_or_default();
            let detail = format!("the edges are directed, but their direction was ignored; {advice}{cure}");
            self.content.warnings.ignored(detail);
        }
    }

    /// A field of vertices as the caller's format has it: `a column "demand"` in a table.
    pub fn a_field(&self, name: &str) -> String {
        format!("a {} {name:?}", if self.content.has_columns() { "column" } else { "field" })
    }

    /// Warns that some vertices have a rule with no effect. `fate` follows their number, and the first is named.
    pub fn warn_of_vertices(&mut self, code: &'static str, vertices: &[usize], fate: &str) {
        if let Some(&first) = vertices.first() {
            let first = self.vertices.get(first).quoted();
            self.content.warnings.add(code, format!("{} {fate}, the first at {first}", vertices.len()));
        }
    }

    /// Warns of the spans that end as they start.
    pub fn warn_of_empty_spans(&mut self) {
        let empty = self.content.spans.iter().positions(|span| span.is_some_and(|[from, to]| from == to)).collect_vec();
        self.warn_of_vertices("empty_span", &empty, "span(s) end as they start, and so overlap no other");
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

    /// Each vertex's names in a field that holds those.
    pub(super) fn names(&self, field: &Field) -> impl Iterator<Item = Option<&[Key]>> {
        let column = self.schema.column(field.name).map_or(&[][..], |column| &self.content.namings[column]);
        (0..self.vertices.len()).map(move |vertex| column.get(vertex).and_then(Option::as_deref))
    }

    /// The scale that holds the vertices' values of all these fields.
    pub fn scale(&self, fields: &[Field]) -> Scale {
        Scale::fitting(fields.iter().flat_map(|field| self.values(field).flatten()))
    }

    /// The scale that holds the request's times, which are on `own`, and those of the caller's plans, which may be finer.
    pub fn scale_with_plans(&mut self, own: Scale) -> Scale {
        let mut scale = own;
        for time in self.content.initial.iter_mut().chain(&mut self.content.solution).flat_map(Plan::times_mut) {
            *time = own.intended(*time);
            scale = scale.join(Scale::fitting([*time]));
        }
        scale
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

    /// The entries of all its lists, and the stretches of time that a checker must sort and sweep.
    pub fn sizes(&self) -> (usize, usize) {
        let Content { edges, resource_uses, spans, namings, .. } = &self.content;
        let listed = edges.len() + resource_uses.len();
        if !self.schema.counts_resources() {
            return (listed + ENTRIES_PER_SPAN * spans.len(), spans.len());
        }
        let names: usize = namings.iter().flatten().flatten().map(Vec::len).sum();
        let jobs = self.vertices.len();
        (listed + names + ENTRIES_PER_SPAN * jobs, jobs + resource_uses.len())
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
        let loops = self.take_self_loops();
        self.warn_of_vertices("self_loop", &loops, "self-loop(s) were dropped");
        self.warn_of_empty_spans();
        self.ignore_direction("");
        let graph = Graph::new(self.vertices.len(), &std::mem::take(&mut self.content.edges));
        self.content.input.edges = graph.edge_count();
        let uses = std::mem::take(&mut self.content.resource_uses);
        let users = Lists::grouped(self.content.input.resources, uses.iter().copied());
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
        self.content.place(self.schema.items, item, field)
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
