//! What a reader fills in, in whatever order its format has things. Ids are resolved only at the end.

use std::sync::Arc;

use ahash::AHashMap;
use indexmap::IndexSet;
use itertools::Itertools;

use super::content::{Column, Content};
use super::error::excerpt;
use super::field::{AMOUNT, canonical};
use super::id::{Key, Names};
use super::time::Times;
use super::{
    Code, DIRECTED, Decimal, Document, Error, Field, Id, Ids, Items, Naming, Peers, Place, Pool, Schema, WEIGHT,
    limits, spelling,
};

/// Where resources are not counted, their names serve only to say why, and are kept for this many.
const MOST_NAMED_RESOURCES: u32 = 1_000_000;

/// A request as it was read.
#[derive(Debug, Clone)]
pub(super) struct Draft {
    pub schema: &'static Schema,
    pub peers: Peers,
    pub content: Content,
    pub times: Times,
    pub names: Names,
    /// The id of each vertex. `None` if the request lists no vertices, so that its edges bring them.
    pub vertices: Option<Vec<Key>>,
    edge_ids: Column<Key>,
    resource_names: Names,
    resource_numbers: AHashMap<Key, u32>,
    /// How many names the fields of all vertices hold.
    namings: usize,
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
    pub fn new(schema: &'static Schema, peers: Peers, times: Times) -> Self {
        Self {
            schema,
            peers,
            content: Content {
                columns: vec![Vec::new(); schema.vertex_fields.len()],
                namings: vec![Vec::new(); schema.vertex_fields.len()],
                ..Content::default()
            },
            times,
            names: Names::default(),
            vertices: None,
            edge_ids: Vec::new(),
            resource_names: Names::default(),
            resource_numbers: AHashMap::new(),
            namings: 0,
        }
    }

    /// Whether the problem schedules edges rather than vertices.
    pub fn edges_are_work(&self) -> bool {
        self.schema.items == Items::Edges
    }

    pub fn weighs_edges(&self) -> bool {
        self.edges_are_work() || self.schema.weighs_conflicts()
    }

    /// Whether the request says that its edges have a direction, and the problem honours that.
    pub fn is_directed(&self) -> bool {
        self.schema.honours(DIRECTED.name) && self.content.settings.flag(&DIRECTED) == Some(true)
    }

    #[inline]
    pub fn key(&mut self, id: Id<&str>) -> Result<Key, Error> {
        limits::ID_BYTES.admit(id.text_len())?;
        Ok(self.names.intern(id))
    }

    /// Adds a vertex whose id is its position until [`Self::set_id`], and returns that position.
    pub fn add_vertex(&mut self) -> Result<usize, Error> {
        let vertices = self.vertices.get_or_insert_default();
        limits::VERTICES.admit(vertices.len() + 1)?;
        vertices.push(vertices.len() as Key);
        Ok(vertices.len() - 1)
    }

    /// Lists the vertices of a file that numbers them, from `first` on.
    pub fn number_vertices(&mut self, first: u32, count: usize) -> Result<(), Error> {
        limits::VERTICES.admit(count)?;
        self.vertices = Some((first..).take(count).collect());
        Ok(())
    }

    pub fn set_id(&mut self, vertex: usize, key: Key) {
        self.vertices.get_or_insert_default()[vertex] = key;
    }

    /// Sets the field at position `column` of the schema.
    pub fn set_number(&mut self, vertex: usize, column: usize, number: Decimal) -> Result<(), Error> {
        let field = &self.schema.vertex_fields[column];
        set(&mut self.content.columns[column], vertex, field.admit(number)?, field.name)
    }

    /// Sets the weight of a vertex if the problem has such weights; otherwise warns that it is ignored.
    pub fn weigh_vertex(&mut self, vertex: usize, weight: Decimal) -> Result<(), Error> {
        match self.schema.column(WEIGHT.name) {
            Some(column) => self.set_number(vertex, column, weight)?,
            None => self.ignore(Items::Vertices, WEIGHT.name),
        }
        Ok(())
    }

    pub fn set_span(&mut self, vertex: usize, span: [Decimal; 2]) -> Result<(), Error> {
        set(&mut self.content.spans, vertex, span, "span")
    }

    pub fn add_resource(&mut self, vertex: usize, name: Id<&str>) -> Result<(), Error> {
        limits::RESOURCE_USES.admit(self.content.resource_uses.len() + 1)?;
        let resource = self.resource_number(name);
        self.content.resource_uses.push((resource, vertex as u32));
        Ok(())
    }

    pub fn add_amount_of_resource(&mut self, vertex: usize, name: &str, amount: Decimal) -> Result<(), Error> {
        let at = self.content.resource_uses.len();
        set(&mut self.content.resource_amounts, at, AMOUNT.admit(amount)?, AMOUNT.name)?;
        self.add_resource(vertex, Id::Text(name))
    }

    fn resource_number(&mut self, name: Id<&str>) -> u32 {
        let is_counted = self.schema.counts_resources();
        let name = if is_counted { name.into_name() } else { name };
        let next = self.resource_numbers.len() as u32;
        let key = self.resource_names.intern(name);
        let resource = *self.resource_numbers.entry(key).or_insert(next);
        if resource == next && (is_counted || next < MOST_NAMED_RESOURCES) {
            self.content.resource_names.push(self.resource_names.id(key));
        }
        resource
    }

    /// The names that a vertex has so far in the field at position `column`. From now on it has that field, be it empty.
    pub fn names_of(&mut self, vertex: usize, column: usize) -> &mut Vec<Key> {
        let lists = &mut self.content.namings[column];
        if lists.len() <= vertex {
            lists.resize(vertex + 1, None);
        }
        lists[vertex].get_or_insert_default()
    }

    /// Adds a name to the field at position `column` of the schema.
    pub fn add_name(&mut self, vertex: usize, column: usize, name: Id<&str>) -> Result<(), Error> {
        self.namings += 1;
        limits::NAMINGS.admit(self.namings)?;
        let field = &self.schema.vertex_fields[column];
        let key = match field.naming() {
            Some(Naming::Vertices) => self.key(name)?,
            Some(Naming::Resources) => self.resource_number(name),
            _ => self.key(name.into_name())?,
        };
        let names = self.names_of(vertex, column);
        if field.naming() == Some(Naming::Group) && !names.is_empty() {
            return Err(Error::invalid(format!("{} is given twice for one item; keep one of them", field.name)));
        }
        names.push(key);
        Ok(())
    }

    /// The same for the name of a slot, which may come with a cost.
    pub fn add_slot(
        &mut self,
        vertex: usize,
        column: usize,
        name: Id<&str>,
        cost: Option<Decimal>,
    ) -> Result<(), Error> {
        if let Some(cost) = cost {
            let position = self.names_of(vertex, column).len();
            self.content.slot_costs.push((
                vertex as u32,
                position as u32,
                Field { name: "cost", ..AMOUNT }.admit(cost)?,
            ));
        }
        self.add_name(vertex, column, name)
    }

    /// The limit on this problem's edges.
    pub fn edge_limit(&self) -> limits::Limit {
        if self.edges_are_work() { limits::EDGES_AS_WORK } else { limits::EDGES }
    }

    /// Adds an edge and returns its position.
    #[inline]
    pub fn add_edge(&mut self, ends: [Key; 2]) -> Result<usize, Error> {
        self.edge_limit().admit(self.content.edges.len() + 1)?;
        self.content.edges.push(ends);
        Ok(self.content.edges.len() - 1)
    }

    /// Adds an edge between the ids that two words on a line stand for.
    #[inline]
    pub fn add_edge_of_words(&mut self, [source, target]: [&str; 2], line: usize) -> Result<usize, Error> {
        let ends = [self.key(Id::of_word(source))?, self.key(Id::of_word(target))?];
        self.content.places.edge_lines.push(line as u32);
        self.add_edge(ends)
    }

    /// Reads and sets the weight of an edge if the problem has such weights; otherwise warns that `name` is ignored.
    pub fn weigh_edge(
        &mut self,
        edge: usize,
        name: &str,
        read: impl FnOnce(&mut Times) -> Result<Decimal, Error>,
    ) -> Result<(), Error> {
        if !self.weighs_edges() {
            self.ignore(Items::Edges, name);
            return Ok(());
        }
        set(&mut self.content.edge_weights, edge, WEIGHT.admit(read(&mut self.times)?)?, "weight")
    }

    pub fn set_edge_id(&mut self, edge: usize, key: Key) -> Result<(), Error> {
        set(&mut self.edge_ids, edge, key, "id")
    }

    /// Warns, once for each name, that a field of vertices or of edges is the caller's own.
    pub fn ignore(&mut self, items: Items, name: &str) {
        let owner = if items == Items::Vertices { "vertices" } else { "edges" };
        if !self.content.warnings.is_first_about(owner, name) {
            return;
        }
        let name = excerpt(name);
        let advice = self.peers.advice_on_item_field(self.schema, items, &name);
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        self.content.warnings.ignored(if self.content.has_columns() {
            format!("the column {name:?} was ignored (say what it means with ?columns=HEADING:FIELD){advice}")
        } else {
            format!("the field {name:?} of {owner} has no meaning here and was ignored{advice}")
        });
    }

    /// The error for a name that is none of `known`, and means nothing at the top of this problem's requests.
    pub fn unknown_top_field<'a>(&self, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
        match self.peers.advice_on_top_field(name).filter(|_| !self.schema.honours(name)) {
            Some(advice) => Error::new(Code::UnknownField, format!("this problem has no {what} {name:?}; {advice}")),
            None => Error::unknown(Code::UnknownField, what, name, known),
        }
    }

    /// Warns, once for each column, that an empty cell takes the field's default.
    pub fn note_empty_cell(&mut self, column: &str, line: usize) {
        if self.content.warnings.is_first_about("column", column) {
            let column = excerpt(column);
            let detail =
                format!("the column {column:?} has empty cells, which take its default; the first is on line {line}");
            self.content.warnings.add("empty_cell", detail);
        }
    }

    /// Warns if a file has fewer edges than its first line promises. Some files count each edge twice there.
    pub fn expect_edges(&mut self, promised: usize) {
        let found = self.content.edges.len();
        if found < promised && 2 * found != promised {
            let detail = format!("the file promises {promised} edges, but has {found}; was it cut short?");
            self.content.warnings.add("edge_count", detail);
        }
    }

    /// Remembers an alias, so that pointers use the caller's own spelling.
    #[inline]
    pub fn note_spelling(&mut self, name: &str) {
        let aliases = &mut self.content.places.aliases;
        if canonical(name) != name && !aliases.iter().any(|alias| alias == name) {
            aliases.push(name.into());
        }
    }

    /// Turns ids into positions.
    pub fn resolve(mut self) -> Result<Document, Error> {
        self.question_resource_names();
        self.question_groups_and_pools();
        let Self { schema, peers, mut content, names, vertices: listed, edge_ids, .. } = self;
        let names = Arc::new(names);
        let mut vertices = distinct(&names, listed.iter().flatten().copied(), Items::Vertices, &content)?;
        let mut edges = std::mem::take(&mut content.edges);
        let sides = if content.places.edges_are_objects { ["source", "target"] } else { ["0", "1"] };
        for (edge, ends) in edges.iter_mut().enumerate() {
            for (side, end) in sides.into_iter().zip(ends) {
                *end = match vertices.position_of_key(*end) {
                    Some(position) => position,
                    None if listed.is_none() => {
                        limits::VERTICES.admit(vertices.len() + 1)?;
                        vertices.push(*end)
                    }
                    None => {
                        let error = Error::new(Code::UnknownId, vertices.explain_unknown(&names.id(*end)));
                        return Err(error.at(content.place(Items::Edges, edge, Some(side))));
                    }
                } as u32;
            }
        }
        content.edges = edges;
        // A list of vertices in JSON declares each on purpose.
        if (listed.is_none() || !content.is_json())
            && let Some(pair) = spelling::look_alikes(vertices.texts(), |id| vertices.contains(id))
        {
            warn_of_look_alikes(&mut content, "ids", pair);
        }
        let scheduled = if schema.items == Items::Edges { content.edges.len() } else { 0 };
        let keys = (0..scheduled).map(|edge| edge_ids.get(edge).copied().flatten().unwrap_or(edge as Key));
        let edge_ids = distinct(&names, keys, Items::Edges, &content)?;
        Document::new(schema, peers, content, vertices, edge_ids)
    }

    fn question_groups_and_pools(&mut self) {
        let Self { schema, content, names, .. } = self;
        for field in schema.fields {
            if let Some(pair) = content.settings.pool(field).and_then(Pool::look_alikes) {
                warn_of_look_alikes(content, field.name, pair);
            }
        }
        for column in schema.vertex_fields.iter().positions(|field| field.naming() == Some(Naming::Group)) {
            let keys: IndexSet<Key> = content.namings[column].iter().flatten().flatten().copied().collect();
            let ids = keys.iter().map(|&key| names.id(key)).collect_vec();
            let texts = ids.iter().filter_map(|id| if let Id::Text(text) = id { Some(&**text) } else { None });
            if let Some(pair) = spelling::look_alikes(texts, |id| names.find(id).is_some_and(|key| keys.contains(&key)))
            {
                warn_of_look_alikes(content, "families", pair);
            }
        }
    }

    fn question_resource_names(&mut self) {
        let Self { content, resource_names: names, resource_numbers: numbers, .. } = self;
        content.input.resources = numbers.len();
        let contains = |id: &Id<&str>| names.find(id).is_some_and(|key| numbers.contains_key(&key));
        if let Some(pair) = spelling::look_alikes(names.texts(), contains) {
            warn_of_look_alikes(content, "resources", pair);
        }
        for name in names.texts().filter(|name| spelling::is_placeholder(name)).take(limits::WARNINGS) {
            let detail = format!(
                "the resource {:?} looks like a placeholder, but all that have it conflict; remove it if it means none",
                excerpt(name)
            );
            content.warnings.add("placeholder", detail);
        }
    }
}

fn warn_of_look_alikes(content: &mut Content, what: &str, pair: [Id; 2]) {
    let [one, other] = pair.map(|id| id.quoted());
    let detail = format!("the {what} {one} and {other} count as different; spell them alike if they are one");
    content.warnings.add("similar_names", detail);
}

fn distinct(
    names: &Arc<Names>,
    keys: impl Iterator<Item = Key>,
    items: Items,
    content: &Content,
) -> Result<Ids, Error> {
    let mut ids = Ids::new(names.clone());
    for key in keys {
        if let Some(first) = ids.position_of_key(key) {
            let id = names.id(key).quoted();
            let detail = match content.place(items, first, None) {
                Place::Line(line) => format!("the id {id} is also on line {line}; give each its own"),
                _ => format!("the id {id} is used at positions {first} and {}; give each its own", ids.len()),
            };
            return Err(Error::new(Code::RepeatedId, detail).at(content.place(items, ids.len(), Some("id"))));
        }
        ids.push(key);
    }
    Ok(ids)
}
