//! The top of a JSON request, and its options.

use serde::de::MapAccess;

use super::Reader;
use super::items::{Edges, Vertices};
use super::shape::{Expect, Raw, Shape};
use crate::format::draft::Draft;
use crate::format::error::pointer_step;
use crate::format::field::canonical;
use crate::format::json::Name;
use crate::format::read::plans;
use crate::format::{Code, Error, OPTIONS};

/// What networkx writes beside its nodes and links.
const OF_NETWORKX: [&str; 2] = ["multigraph", "graph"];

pub(super) struct Body<'r> {
    pub reader: &'r mut Reader,
    pub to_verify: bool,
}

impl<'de> Shape<'de> for Body<'_> {
    const EXPECTED: &'static str = "an object with \"jobs\", or with \"vertices\" and \"edges\"";

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self { reader, to_verify } = self;
        let plan_field = if to_verify { "solution" } else { "initial" };
        let mut seen = Vec::new();
        while let Some(Name(name)) = map.next_key()? {
            if is_repeated(&mut seen, canonical(&name)) {
                return map.next_value_seed(Raw(reader, |_: &mut Draft, _| Err(repeated(&name))));
            }
            reader.draft.note_spelling(&name);
            match canonical(&name) {
                "vertices" => map.next_value_seed(Expect(Vertices(reader)))?,
                "edges" => map.next_value_seed(Expect(Edges(reader)))?,
                "options" => map.next_value_seed(Expect(Options(reader)))?,
                _ => {
                    map.next_value_seed(Raw(reader, |draft: &mut Draft, json| other(draft, &name, json, plan_field)))?
                }
            }
        }
        Ok(())
    }
}

fn other(draft: &mut Draft, name: &str, json: &str, plan_field: &str) -> Result<(), Error> {
    let pointer = pointer_step(name);
    if let Some(field) = draft.schema.top_fields().find(|field| field.name == name) {
        draft.content.settings.set_json(field, json, &pointer, &mut draft.times)
    } else if name == plan_field || name == "initial" && draft.schema.prices_moves() {
        *draft.content.plan_named(name) = plans::of_json(draft, json, &pointer)?;
        Ok(())
    } else if OF_NETWORKX.contains(&name) {
        Ok(())
    } else if OPTIONS.iter().any(|option| option.name == name) {
        Err(Error::new(Code::UnknownField, format!("{name:?} is an option; move it into \"options\"")))
    } else {
        let known = ["jobs", "conflicts", "vertices", "edges", "options", plan_field]
            .into_iter()
            .chain(draft.schema.top_fields().map(|field| field.name));
        Err(draft.unknown_top_field("field", name, known))
    }
}

struct Options<'r>(&'r mut Reader);

impl<'de> Shape<'de> for Options<'_> {
    const EXPECTED: &'static str = "an object of options";
    const OPTIONAL: bool = true;

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut seen = Vec::new();
        while let Some(Name(name)) = map.next_key()? {
            map.next_value_seed(Raw(self.0, |draft: &mut Draft, json| {
                match OPTIONS.iter().find(|option| option.name == name) {
                    _ if is_repeated(&mut seen, &name) => Err(repeated(&name)),
                    Some(option) => {
                        draft.content.options.set_json(option, json, &format!("/options/{name}"), &mut draft.times)
                    }
                    None => Err(Error::unknown(Code::UnknownField, "option", &name, OPTIONS.iter().map(|o| o.name))),
                }
            }))?;
        }
        Ok(())
    }
}

fn is_repeated(seen: &mut Vec<String>, name: &str) -> bool {
    let repeated = seen.iter().any(|earlier| earlier == name);
    seen.push(name.into());
    repeated
}

fn repeated(name: &str) -> Error {
    Error::invalid(format!("{:?} is given twice, be it under another name; keep one", name))
}
