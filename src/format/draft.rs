//! What a reader fills in, in whatever order its format has things. Ids are resolved only at the end.

use std::sync::Arc;

use super::answer::Warnings;
use super::error::{excerpt, pointer_step};
use super::field::canonical;
use super::id::{Key, Names};
use super::settings::Settings;
use super::{Code, Decimal, Document, Error, Id, Ids, Items, OPTIONS, Place, Plan, Schema, WEIGHT, limits, read};

/// One value for each vertex or edge that has it; it ends at the last that does.
pub(crate) type Column<T = Decimal> = Vec<Option<T>>;

/// A request as it was read.
#[derive(Debug)]
pub(crate) struct Draft {
    pub schema: &'static Schema,
    pub content: Content,
    pub names: Names,
    /// The id of each vertex. `None` if the request lists no vertices, so that its edges bring them.
    pub vertices: Option<Vec<Key>>,
    pub edge_ids: Column<Key>,
    resource_names: Names,
    resource_numbers: ahash::AHashMap<Key, u32>,
}

/// The parts of a request that resolving the ids leaves as they are, but for the ends of the edges.
#[derive(Debug, Default)]
pub(crate) struct Content {
    /// One for each of the schema's vertex fields.
    pub(crate) columns: Vec<Column>,
    pub(crate) spans: Column<[Decimal; 2]>,
    /// As `(resource, vertex)`, with resources numbered from 0.
    pub(crate) resource_uses: Vec<(u32, u32)>,
    /// The two ends: keys in a draft, positions in a document.
    pub edges: Vec<[u32; 2]>,
    pub edge_weights: Column,
    /// The labels of a matrix's rows and of its columns, where its file has them.
    pub matrix_labels: [Vec<Id>; 2],
    /// The problem's own fields.
    pub settings: Settings,
    pub(crate) options: Settings,
    /// `initial`, or in a request to verify, `solution`.
    pub(crate) plan: Option<Plan>,
    pub warnings: Warnings,
    pub(crate) origin: Origin,
}

/// Where each vertex and edge stands in the body, for the sake of errors.
#[derive(Debug, Default)]
pub(crate) struct Origin {
    /// The aliases that a JSON body uses. `None` for any other format.
    pub aliases: Option<Vec<String>>,
    /// Whether a JSON body writes its edges as objects.
    pub edges_are_objects: bool,
    pub vertex_lines: Vec<u32>,
    pub edge_lines: Vec<u32>,
}

impl Origin {
    /// The place of a vertex or an edge, or of one field of it.
    pub fn place(&self, items: Items, item: usize, field: Option<&str>) -> Place {
        let (list, lines) =
            if items == Items::Vertices { ("vertices", &self.vertex_lines) } else { ("edges", &self.edge_lines) };
        let Some(aliases) = &self.aliases else {
            return lines
                .get(item)
                .filter(|&&line| line > 0)
                .map_or(Place::Nowhere, |&line| Place::Line(line as usize));
        };
        let step = |name: &str| pointer_step(aliases.iter().find(|alias| canonical(alias) == name).map_or(name, |a| a));
        Place::Pointer(format!("{}/{item}{}", step(list), field.map(step).unwrap_or_default()))
    }
}

/// Sets one entry of a column, which must not have been set before.
fn set<T>(column: &mut Column<T>, item: usize, value: T, name: &str) -> Result<(), Error> {
    if column.len() <= item {
        column.resize_with(item + 1, || None);
    }
    match column[item].replace(value) {
        None => Ok(()),
        Some(_) => Err(Error::invalid(format!("{name} is given twice for one item; keep one of them"))),
    }
}

impl Draft {
    pub fn new(schema: &'static Schema) -> Self {
        let content = Content { columns: vec![Vec::new(); schema.vertex_fields.len()], ..Content::default() };
        let (names, resource_names, resource_numbers) = Default::default();
        Self { schema, content, names, vertices: None, edge_ids: Vec::new(), resource_names, resource_numbers }
    }

    #[inline]
    pub fn key(&mut self, id: Id<&str>) -> Result<Key, Error> {
        if let Id::Text(text) = id {
            limits::ID_BYTES.admit(text.len())?;
        }
        Ok(self.names.intern(id))
    }

    /// Adds a vertex whose id is its position until [`Self::set_id`], and returns that position.
    pub fn add_vertex(&mut self) -> Result<usize, Error> {
        let vertices = self.vertices.get_or_insert_default();
        limits::VERTICES.admit(vertices.len() + 1)?;
        vertices.push(vertices.len() as Key);
        Ok(vertices.len() - 1)
    }

    pub fn set_id(&mut self, vertex: usize, key: Key) {
        self.vertices.get_or_insert_default()[vertex] = key;
    }

    /// Sets the field at position `column` of the schema.
    pub fn set_number(&mut self, vertex: usize, column: usize, number: Decimal) -> Result<(), Error> {
        let field = &self.schema.vertex_fields[column];
        set(&mut self.content.columns[column], vertex, field.admit(number)?, field.name)
    }

    pub fn set_span(&mut self, vertex: usize, [from, to]: [Decimal; 2]) -> Result<(), Error> {
        if from > to {
            return Err(Error::invalid(format!("the span [{from}, {to}] ends before it starts; write [from, to]")));
        }
        set(&mut self.content.spans, vertex, [from, to], "span")
    }

    pub fn add_resource(&mut self, vertex: usize, name: Id<&str>) -> Result<(), Error> {
        limits::RESOURCE_USES.admit(self.content.resource_uses.len() + 1)?;
        let next = self.resource_numbers.len() as u32;
        let resource = *self.resource_numbers.entry(self.resource_names.intern(name)).or_insert(next);
        self.content.resource_uses.push((resource, vertex as u32));
        Ok(())
    }

    /// The limit on this problem's edges.
    pub fn edge_limit(&self) -> limits::Limit {
        if self.schema.items == Items::Edges { limits::EDGES_AS_WORK } else { limits::EDGES }
    }

    /// Adds an edge and returns its position.
    #[inline]
    pub fn add_edge(&mut self, ends: [Key; 2]) -> Result<usize, Error> {
        self.edge_limit().admit(self.content.edges.len() + 1)?;
        self.content.edges.push(ends);
        Ok(self.content.edges.len() - 1)
    }

    /// Reads and sets the weight of an edge if the problem schedules edges; otherwise warns that `name` is ignored.
    pub fn weigh_edge(
        &mut self,
        edge: usize,
        name: &str,
        read: impl FnOnce() -> Result<Decimal, Error>,
    ) -> Result<(), Error> {
        if self.schema.items == Items::Vertices {
            self.ignore(Items::Edges, name);
            return Ok(());
        }
        set(&mut self.content.edge_weights, edge, WEIGHT.admit(read()?)?, "weight")
    }

    pub fn set_edge_id(&mut self, edge: usize, key: Key) -> Result<(), Error> {
        set(&mut self.edge_ids, edge, key, "id")
    }

    /// Warns, once for each name, that a field of vertices or of edges is the caller's own.
    pub fn ignore(&mut self, items: Items, name: &str) {
        self.content.warnings.ignored_field(items, name);
    }

    /// Warns, once for each column, that an empty cell takes the field's default.
    pub fn note_empty_cell(&mut self, column: &str, line: usize) {
        let start = format!("the column {:?} has empty cells, which take its default", excerpt(column));
        if !self.content.warnings.list.iter().any(|warning| warning.detail.starts_with(&start)) {
            self.content.warnings.add("empty_cell", format!("{start}; the first is on line {line}"));
        }
    }

    /// Remembers an alias, so that pointers use the caller's own spelling.
    #[inline]
    pub fn note_spelling(&mut self, name: &str) {
        if let Some(aliases) = &mut self.content.origin.aliases
            && canonical(name) != name
            && !aliases.iter().any(|alias| alias == name)
        {
            aliases.push(name.into());
        }
    }

    /// Applies a query parameter: an option, or one of the problem's own scalars.
    pub fn set_parameter(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let own = self.schema.fields.iter().filter(|field| field.kind.is_scalar());
        if let Some(option) = OPTIONS.iter().find(|option| option.name == name) {
            self.content.options.set_text(option, value)
        } else if let Some(field) = own.clone().find(|field| field.name == name) {
            self.content.settings.set_text(field, value)
        } else {
            let known = OPTIONS.iter().chain(own).chain(read::PARAMETERS).map(|field| field.name).chain(["output"]);
            Err(Error::unknown(Code::UnknownField, "parameter", name, known))
        }
    }

    /// Turns ids into positions.
    pub fn resolve(self) -> Result<Document, Error> {
        let Self { schema, mut content, names, vertices: listed, edge_ids, .. } = self;
        let names = Arc::new(names);
        let mut vertices = distinct(&names, listed.iter().flatten().copied(), Items::Vertices, &content.origin)?;
        let sides = if content.origin.edges_are_objects { ["source", "target"] } else { ["0", "1"] };
        for (edge, ends) in content.edges.iter_mut().enumerate() {
            for (side, end) in sides.into_iter().zip(ends) {
                *end = match vertices.position_of_key(*end) {
                    Some(position) => position,
                    None if listed.is_none() => {
                        limits::VERTICES.admit(vertices.len() + 1).map(|()| vertices.push(*end))?
                    }
                    None => {
                        let error = Error::new(Code::UnknownId, vertices.explain_unknown(&names.id(*end)));
                        return Err(error.at(content.origin.place(Items::Edges, edge, Some(side))));
                    }
                } as u32;
            }
        }
        let scheduled = if schema.items == Items::Edges { content.edges.len() } else { 0 };
        let keys = (0..scheduled).map(|edge| edge_ids.get(edge).copied().flatten().unwrap_or(edge as Key));
        let edge_ids = distinct(&names, keys, Items::Edges, &content.origin)?;
        Ok(Document::new(schema, content, vertices, edge_ids))
    }
}

fn distinct(names: &Arc<Names>, keys: impl Iterator<Item = Key>, items: Items, origin: &Origin) -> Result<Ids, Error> {
    let mut ids = Ids::new(names.clone());
    for key in keys {
        if let Some(first) = ids.position_of_key(key) {
            let (id, second) = (names.id(key).quoted(), ids.len());
            let detail = format!("the id {id} is used at positions {first} and {second}; give each its own");
            return Err(Error::new(Code::RepeatedId, detail).at(origin.place(items, second, Some("id"))));
        }
        ids.push(key);
    }
    Ok(ids)
}
