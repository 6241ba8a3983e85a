//! GraphML, in which `key` elements name the attributes that `data` elements give to nodes and edges.
//!
//! Nothing is fetched and no entity is expanded: only XML's five own entities and character references are read.

use std::borrow::Cow;

use ahash::{AHashMap, AHashSet};
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::field::{SPAN, canonical};
use crate::format::id::Key;
use crate::format::read::parameters::Reading;
use crate::format::read::{holdings, literal};
use crate::format::{DIRECTED, Decimal, Error, Id, Items, Naming, Place, WEIGHT, limits};

/// The most attributes that a file may declare.
const KEYS: limits::Limit = limits::Limit::new(1000, "keys in GraphML");

pub(in crate::format::read) fn recognises(text: &str) -> bool {
    ["<?xml", "<graphml", "<!DOCTYPE", "<!--", "<html"].iter().any(|start| text.trim_start().starts_with(start))
}

pub(in crate::format::read) fn read(draft: &mut Draft, text: &str, reading: &Reading) -> Result<(), Error> {
    let mut xml = quick_xml::Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let mut reader = Reader::new(draft, reading.list_separator.as_deref());
    let mut read_to = 0;
    loop {
        let position = (xml.buffer_position() as usize).clamp(read_to, text.len());
        reader.line += text.as_bytes()[read_to..position].iter().filter(|&&byte| byte == b'\n').count();
        read_to = position;
        let place = Place::Line(reader.line);
        match xml.read_event().map_err(not_xml) {
            Ok(Event::Eof) => return reader.finish().map_err(|error| error.at(place)),
            event => event.and_then(|event| reader.event(event)).map_err(|error| error.at(place))?,
        }
    }
}

fn not_xml(error: impl std::fmt::Display) -> Error {
    Error::malformed(format!("the body is not valid XML ({}); write the GraphML again", excerpt(&error.to_string())))
}

fn attribute<'a>(element: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>, Error> {
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(not_xml)?;
        if attribute.key.as_ref() == name {
            return attribute.normalized_value(XmlVersion::Implicit1_0).map(Some).map_err(not_xml);
        }
    }
    Ok(None)
}

fn required<'a>(element: &'a BytesStart, name: &str) -> Result<Cow<'a, str>, Error> {
    attribute(element, name)?.ok_or_else(|| Error::malformed(format!("the element has no {name}; give it one")))
}

/// What a `key` element declares.
struct Attribute {
    name: String,
    /// `node`, `edge`, or something else.
    domain: String,
    default: Option<String>,
}

/// What an open element is.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    Key(usize),
    Default(usize),
    Graph,
    Item(Items, usize),
    Data(usize),
    /// Anything else, which is passed over with all that it holds.
    Other,
}

struct Reader<'a> {
    draft: &'a mut Draft,
    list_separator: Option<&'a str>,
    line: usize,
    open: Vec<Element>,
    attributes: Vec<Attribute>,
    attribute_of_key: AHashMap<String, usize>,
    /// `None` until the graph starts.
    is_directed: Option<bool>,
    /// The text of the open `data` or `default`, and the data of the open node or edge.
    text: String,
    data: Vec<(usize, String)>,
    edge_ids: Vec<Key>,
}

impl<'a> Reader<'a> {
    fn new(draft: &'a mut Draft, list_separator: Option<&'a str>) -> Self {
        Self {
            draft,
            list_separator,
            line: 1,
            open: Vec::new(),
            attributes: Vec::new(),
            attribute_of_key: AHashMap::new(),
            is_directed: None,
            text: String::new(),
            data: Vec::new(),
            edge_ids: Vec::new(),
        }
    }

    fn event(&mut self, event: Event) -> Result<(), Error> {
        let wants_text = matches!(self.open.last(), Some(Element::Data(_) | Element::Default(_)));
        match event {
            Event::Start(element) => {
                limits::NESTING.admit(self.open.len() + 1)?;
                let element = self.start(&element)?;
                self.open.push(element);
            }
            Event::End(_) => self.end()?,
            Event::Text(text) if wants_text => self.text += &text.xml10_content(),
            Event::CData(text) if wants_text => self.text += &text.xml10_content(),
            Event::GeneralRef(reference) if wants_text => self.text += &resolve(&reference)?,
            Event::DocType(declaration) if declaration.xml10_content().contains("<!ENTITY") => {
                return Err(Error::malformed(
                    "the file declares entities, which are never expanded; write their text out",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &BytesStart) -> Result<Element, Error> {
        Ok(match (self.open.last().copied(), element.local_name().as_ref()) {
            (None, "graphml") => Element::Root,
            (None, other) => {
                let other = excerpt(other);
                return Err(Error::malformed(format!(
                    "the body is XML of the kind {other:?}; send GraphML, or a table"
                )));
            }
            (Some(Element::Root), "key") => self.key(element)?,
            (Some(Element::Key(attribute)), "default") => Element::Default(attribute),
            (Some(Element::Root | Element::Item(..)), "graph") => self.graph(element)?,
            (Some(Element::Graph), "node") => {
                let vertex = self.draft.add_vertex()?;
                let key = self.draft.key(Id::of_word(&required(element, "id")?))?;
                self.draft.set_id(vertex, key);
                self.draft.content.places.vertex_lines.push(self.line as u32);
                Element::Item(Items::Vertices, vertex)
            }
            (Some(Element::Graph), "edge") => self.edge(element)?,
            (Some(Element::Graph), "hyperedge") => {
                return Err(Error::invalid("hyperedges are not read; give their nodes a shared name in `resources`"));
            }
            (Some(Element::Item(..)), "data") => {
                let key = required(element, "key")?;
                let undeclared = || Error::malformed(format!("no key element has the id {:?}; add one", excerpt(&key)));
                Element::Data(*self.attribute_of_key.get(&*key).ok_or_else(undeclared)?)
            }
            _ => Element::Other,
        })
    }

    fn key(&mut self, element: &BytesStart) -> Result<Element, Error> {
        KEYS.admit(self.attributes.len() + 1)?;
        let id = required(element, "id")?;
        let name = attribute(element, "attr.name")?.unwrap_or(id.clone()).into();
        let domain = attribute(element, "for")?.unwrap_or("all".into()).into();
        self.attribute_of_key.insert(id.into(), self.attributes.len());
        self.attributes.push(Attribute { name, domain, default: None });
        Ok(Element::Key(self.attributes.len() - 1))
    }

    fn graph(&mut self, element: &BytesStart) -> Result<Element, Error> {
        let is_directed = attribute(element, "edgedefault")?.is_some_and(|default| default == "directed");
        if self.is_directed.replace(is_directed).is_some() {
            return Err(Error::invalid("the file has more than one graph, or one inside a node; keep one flat graph"));
        }
        if is_directed {
            self.draft.content.settings.set_flag(&DIRECTED, true);
        }
        Ok(Element::Graph)
    }

    fn edge(&mut self, element: &BytesStart) -> Result<Element, Error> {
        if attribute(element, "directed")?.is_some_and(|own| Some(own == "true" || own == "1") != self.is_directed) {
            return Err(Error::invalid("this edge differs in direction from the graph's edgedefault; make them agree"));
        }
        let edge =
            self.draft.add_edge_of_words([&required(element, "source")?, &required(element, "target")?], self.line)?;
        if self.draft.edges_are_work()
            && let Some(id) = attribute(element, "id")?
        {
            self.edge_ids.push(self.draft.key(Id::of_word(&id))?);
        }
        Ok(Element::Item(Items::Edges, edge))
    }

    fn end(&mut self) -> Result<(), Error> {
        match self.open.pop() {
            Some(Element::Default(attribute)) => {
                limits::ID_BYTES.admit(self.text.trim().len())?;
                self.attributes[attribute].default = Some(std::mem::take(&mut self.text).trim().into());
            }
            Some(Element::Data(attribute)) => {
                KEYS.admit(self.data.len() + 1)?;
                self.data.push((attribute, std::mem::take(&mut self.text)));
            }
            Some(Element::Item(items, item)) => return self.describe(items, item),
            _ => {}
        }
        Ok(())
    }

    /// Gives a node or an edge its data, and the defaults of the attributes that it has none for.
    fn describe(&mut self, items: Items, item: usize) -> Result<(), Error> {
        let Self { draft, attributes, data, list_separator, .. } = self;
        let domains = [if items == Items::Vertices { "node" } else { "edge" }, "all"];
        let defaults = attributes.iter().enumerate().filter_map(|(at, attribute)| {
            let default = attribute.default.as_deref().filter(|_| domains.contains(&&*attribute.domain))?;
            data.iter().all(|&(given, _)| given != at).then_some((at, default))
        });
        let mut span = [None; 2];
        for (attribute, text) in data.iter().map(|(at, text)| (*at, text.trim())).chain(defaults) {
            let name = &attributes[attribute].name;
            let read = if items == Items::Vertices {
                describe_node(draft, item, name, text, &mut span, *list_separator)
            } else if canonical(name) == WEIGHT.name {
                draft.weigh_edge(item, name, |times| times.word(&WEIGHT, text))
            } else {
                draft.ignore(Items::Edges, name);
                Ok(())
            };
            read.map_err(|error| error.within(&format!("in the attribute {:?}", excerpt(name))))?;
        }
        data.clear();
        match span {
            [Some(from), Some(to)] => draft.set_span(item, [from, to]),
            [None, None] => Ok(()),
            _ => Err(Error::invalid("a span needs both `lower` and `upper`; give the node the other")),
        }
    }

    fn finish(self) -> Result<(), Error> {
        if !self.open.is_empty() || self.is_directed.is_none() {
            return Err(Error::malformed("the file ends before its graph does; send all of it"));
        }
        // networkx numbers each bundle of parallel edges from 0, and such ids name nothing.
        if self.edge_ids.iter().collect::<AHashSet<_>>().len() == self.draft.content.edges.len() {
            for (edge, key) in self.edge_ids.into_iter().enumerate() {
                self.draft.set_edge_id(edge, key)?;
            }
        }
        Ok(())
    }
}

fn describe_node(
    draft: &mut Draft,
    vertex: usize,
    name: &str,
    text: &str,
    span: &mut [Option<Decimal>; 2],
    list_separator: Option<&str>,
) -> Result<(), Error> {
    if let Some(column) = draft.schema.column(name) {
        let field = &draft.schema.vertex_fields[column];
        return match field.naming() {
            Some(Naming::Group) => draft.add_name(vertex, column, Id::of_word(text)),
            Some(_) => {
                names_in(text, list_separator).try_for_each(|name| draft.add_name(vertex, column, Id::of_word(&name)))
            }
            None => {
                let value = draft.times.word(field, text)?;
                draft.set_number(vertex, column, value)
            }
        };
    }
    match name {
        "lower" | "upper" if draft.schema.has_spans() => {
            span[usize::from(name == "upper")] = Some(draft.times.word(&SPAN, text)?);
        }
        "resources" if !draft.edges_are_work() => {
            if !holdings::add_dictionary(draft, vertex, text)? {
                names_in(text, list_separator).try_for_each(|name| holdings::add(draft, vertex, &name, str::parse))?;
            }
        }
        _ => draft.ignore(Items::Vertices, name),
    }
    Ok(())
}

fn names_in<'a>(text: &'a str, list_separator: Option<&str>) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
    let names = match (literal::members(text), list_separator) {
        (Some(members), _) => members,
        (None, Some(separator)) => text.split(separator).collect(),
        (None, None) => text.split([';', '|', ',']).collect(),
    };
    names.into_iter().map(str::trim).filter(|name| !name.is_empty()).map(literal::value)
}

fn resolve(reference: &BytesRef) -> Result<String, Error> {
    if let Some(character) = reference.resolve_char_ref().map_err(not_xml)? {
        return Ok(character.into());
    }
    let name = reference.xml10_content();
    let unknown = || Error::malformed(format!("the entity {:?} is never expanded; write its text out", excerpt(&name)));
    resolve_xml_entity(&name).map(String::from).ok_or_else(unknown)
}
