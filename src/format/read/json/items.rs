//! The vertices and the edges of a JSON request.

use serde::de::{self, IgnoredAny, MapAccess, SeqAccess, Unexpected};
use serde_json::value::RawValue;

use super::Reader;
use super::shape::{AnId, Expect, Raw, Shape};
use crate::format::draft::Draft;
use crate::format::field::canonical;
use crate::format::json::{Name, parse_part};
use crate::format::{Decimal, Error, Id, Items, Naming, WEIGHT};

pub(super) struct Vertices<'r>(pub &'r mut Reader);

impl<'de> Shape<'de> for Vertices<'_> {
    const EXPECTED: &'static str = "a list of vertices";
    const OPTIONAL: bool = true;

    fn list<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        // Where edges are the work, an empty list of vertices says as little as none.
        if self.0.draft.schema.items == Items::Vertices {
            self.0.draft.vertices.get_or_insert_default();
        }
        while list.next_element_seed(Expect(Vertex(self.0)))?.is_some() {}
        Ok(())
    }
}

struct Vertex<'r>(&'r mut Reader);

impl<'de> Shape<'de> for Vertex<'_> {
    const EXPECTED: &'static str = "a vertex such as {\"id\": \"a\"}";

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self(reader) = self;
        let (vertex, schema) = (reader.apply(Draft::add_vertex)?, reader.draft.schema);
        let has_conflicts = schema.items == Items::Vertices;
        while let Some(Name(name)) = map.next_key()? {
            match (&*name, schema.column(&name)) {
                (_, Some(column)) if schema.vertex_fields[column].naming() == Some(Naming::Group) => {
                    map.next_value_seed(Raw(reader, |draft: &mut Draft, json| match json {
                        "null" => Ok(()),
                        _ => draft.add_name(vertex, column, one_name(Id::of_json(json)?.as_borrowed())?),
                    }))?;
                }
                (_, Some(column)) if schema.vertex_fields[column].naming().is_some() => {
                    map.next_value_seed(Expect(Names { reader, vertex, column }))?;
                }
                (_, Some(column)) => map.next_value_seed(Raw(reader, |draft: &mut Draft, json| {
                    draft.note_spelling(&name);
                    if json == "null" {
                        return Ok(());
                    }
                    let value = draft.times.json(&schema.vertex_fields[column], json)?;
                    draft.set_number(vertex, column, value)
                }))?,
                ("id", _) => {
                    let key = map.next_value_seed(AnId(reader, Draft::key))?;
                    reader.draft.set_id(vertex, key);
                }
                ("resources", _) if has_conflicts => map.next_value_seed(Expect(Resources(reader, vertex)))?,
                ("span", _) if schema.has_spans() => map.next_value_seed(Expect(Span(reader, vertex)))?,
                _ => map.next_value_seed(Raw(reader, ignoring(Items::Vertices, &name)))?,
            }
        }
        Ok(())
    }
}

fn ignoring(items: Items, name: &str) -> impl FnOnce(&mut Draft, &str) -> Result<(), Error> {
    move |draft, _| {
        draft.ignore(items, name);
        Ok(())
    }
}

fn one_name(name: Id<&str>) -> Result<Id<&str>, Error> {
    match name {
        Id::Json(list) if list.starts_with('[') => Err(Error::invalid("expected one name, not a list")),
        _ => Ok(name),
    }
}

/// A vertex's list in the field at position `column` of the schema.
struct Names<'r> {
    reader: &'r mut Reader,
    vertex: usize,
    column: usize,
}

impl<'de> Shape<'de> for Names<'_> {
    const EXPECTED: &'static str = "a list of names or ids";
    const OPTIONAL: bool = true;

    fn list<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self { reader, vertex, column } = self;
        reader.draft.names_of(vertex, column);
        if reader.draft.schema.vertex_fields[column].naming() == Some(Naming::Slots) {
            let add = |draft: &mut Draft, json: &str| add_slot(draft, vertex, column, json);
            while list.next_element_seed(Raw(reader, add))?.is_some() {}
            return Ok(());
        }
        let add = |draft: &mut Draft, name: Id<&str>| draft.add_name(vertex, column, name);
        while list.next_element_seed(AnId(reader, add))?.is_some() {}
        Ok(())
    }
}

/// Adds the name of a slot, or an object that has that and a cost.
fn add_slot(draft: &mut Draft, vertex: usize, column: usize, json: &str) -> Result<(), Error> {
    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Priced {
        id: Id,
        cost: Option<Decimal>,
    }
    let Priced { id, cost } = match json.starts_with('{') {
        true => parse_part(json, "")
            .map_err(|error| Error::invalid(format!("{}; write {{\"id\": \"mon\", \"cost\": 3}}", error.detail)))?,
        false => Priced { id: Id::of_json(json)?, cost: None },
    };
    draft.add_slot(vertex, column, id.as_borrowed(), cost.map(Decimal::to_six_places))
}

struct Resources<'r>(&'r mut Reader, usize);

impl<'de> Shape<'de> for Resources<'_> {
    const EXPECTED: &'static str = "a list of names";
    const OPTIONAL: bool = true;

    fn list<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self(reader, vertex) = self;
        let add = |draft: &mut Draft, name: Id<&str>| match name {
            Id::Json(list) if list.starts_with('[') => {
                Err(Error::invalid("expected the name of a resource, not a list"))
            }
            _ => draft.add_resource(vertex, name),
        };
        while list.next_element_seed(AnId(reader, add))?.is_some() {}
        Ok(())
    }

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self(reader, vertex) = self;
        if !reader.draft.schema.counts_resources() {
            return Err(de::Error::invalid_type(Unexpected::Other("an object"), &Self::EXPECTED));
        }
        while let Some(Name(name)) = map.next_key()? {
            let add = |draft: &mut Draft, json: &str| draft.add_amount_of_resource(vertex, &name, json.parse()?);
            map.next_value_seed(Raw(reader, add))?;
        }
        Ok(())
    }
}

struct Span<'r>(&'r mut Reader, usize);

impl<'de> Shape<'de> for Span<'_> {
    const EXPECTED: &'static str = "a span of two numbers or times, [from, to]";
    const OPTIONAL: bool = true;

    fn list<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self(reader, vertex) = self;
        let (Some(from), Some(to), None::<IgnoredAny>) =
            (list.next_element::<&RawValue>()?, list.next_element::<&RawValue>()?, list.next_element()?)
        else {
            return Err(de::Error::custom(format_args!("expected {}", Self::EXPECTED)));
        };
        reader.apply(|draft| {
            let span = draft.times.json_span([from.get(), to.get()])?;
            draft.set_span(vertex, span)
        })
    }
}

pub(super) struct Edges<'r>(pub &'r mut Reader);

impl<'de> Shape<'de> for Edges<'_> {
    const EXPECTED: &'static str = "a list of edges";
    const OPTIONAL: bool = true;

    fn list<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(Expect(Edge(self.0)))?.is_some() {}
        Ok(())
    }
}

struct Edge<'r>(&'r mut Reader);

impl<'de> Shape<'de> for Edge<'_> {
    const EXPECTED: &'static str = "an edge, [u, v] or {\"source\": u, \"target\": v}";

    #[inline]
    fn list<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self(reader) = self;
        let source = list.next_element_seed(AnId(reader, Draft::key))?.ok_or_else(misshapen)?;
        let target = list.next_element_seed(AnId(reader, Draft::key))?.ok_or_else(misshapen)?;
        let edge = reader.apply(|draft| draft.add_edge([source, target]))?;
        let weighted = list.next_element_seed(Raw(reader, weighing(edge, "weight")))?.is_some();
        if weighted && list.next_element::<IgnoredAny>()?.is_some() { Err(misshapen()) } else { Ok(()) }
    }

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self(reader) = self;
        let (edge, mut source, mut target) = (reader.draft.content.edges.len(), None, None);
        reader.draft.content.places.edges_are_objects = true;
        while let Some(Name(name)) = map.next_key()? {
            match canonical(&name) {
                "source" => source = Some(map.next_value_seed(AnId(reader, Draft::key))?),
                "target" => target = Some(map.next_value_seed(AnId(reader, Draft::key))?),
                "weight" => map.next_value_seed(Raw(reader, weighing(edge, &name)))?,
                "id" if reader.draft.schema.items == Items::Edges => {
                    let key = map.next_value_seed(AnId(reader, Draft::key))?;
                    reader.apply(|draft| draft.set_edge_id(edge, key))?;
                }
                _ => map.next_value_seed(Raw(reader, ignoring(Items::Edges, &name)))?,
            }
        }
        let ends = source.zip(target).ok_or_else(misshapen)?;
        reader.apply(|draft| draft.add_edge(ends.into()).map(drop))
    }
}

fn weighing(edge: usize, name: &str) -> impl FnOnce(&mut Draft, &str) -> Result<(), Error> {
    move |draft, json| {
        if json == "null" { Ok(()) } else { draft.weigh_edge(edge, name, |times| times.json(&WEIGHT, json)) }
    }
}

fn misshapen<E: de::Error>() -> E {
    E::custom("an edge has two ends and at most a weight; write [u, v] or {\"source\": u, \"target\": v}")
}
