//! The schemas of requests, made from the same tables of fields that the readers use.

use serde_json::{Map, Value, json};

use super::operation::{Operation, reference};
use crate::format::{ALIASES, Field, Id, Items, Kind, Naming, OPTIONS, Schema, WEIGHT, limits, read};
use crate::pipeline::{Endpoint, describe};

/// `MaxColoringAnswer` for `max-coloring` and `Answer`.
pub(super) fn type_name(endpoint: &Endpoint, role: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    endpoint.name.split('-').chain([role]).map(capitalised).collect()
}

/// Names the schema of a request to solve or to verify.
pub(super) fn instance(operation: &mut Operation, endpoint: &Endpoint, to_verify: bool) -> Value {
    let id = reference(&operation.define_with(describe::<Id>));
    let plan = plan(operation, &id);
    let vertex = operation.define(&type_name(endpoint, "Vertex"), vertex(endpoint, &id));
    let edge = edge(operation, endpoint.schema, &id);
    let options = json!({"type": "object", "properties": properties(OPTIONS), "additionalProperties": false});

    let mut all = properties(endpoint.schema.top_fields());
    let about = "If it is left out, the vertices are those that the edges name.";
    all["vertices"] = json!({"type": "array", "items": vertex, "description": about});
    all["edges"] = json!({"type": "array", "items": edge});
    add_aliases(&mut all);
    all["options"] = operation.define("Options", options);
    let (role, plan_field) = if to_verify { ("Verification", "solution") } else { ("Request", "initial") };
    if endpoint.schema.prices_moves() {
        all["initial"] = plan.clone();
    }
    all[plan_field] = plan;
    let required = if to_verify { json!(["solution"]) } else { json!([]) };
    operation.define(&type_name(endpoint, role), json!({"type": "object", "properties": all, "required": required}))
}

/// The options and the problem's own scalars as query parameters, which win over the body.
pub(super) fn parameters(endpoint: &Endpoint) -> Vec<Value> {
    let parameter = |name, about, schema| json!({"name": name, "in": "query", "description": about, "schema": schema});
    let choice = |choices: Vec<&str>| json!({"type": "string", "enum": choices});
    let fields = OPTIONS
        .iter()
        .chain(endpoint.schema.top_fields())
        .chain(read::PARAMETERS)
        .filter(|field| field.kind.is_scalar());
    let schema = |field: &Field| match field.name {
        "algorithm" => choice((endpoint.algorithms)().iter().map(|algorithm| algorithm.name).collect()),
        _ if matches!(field.kind, Kind::Pool | Kind::Slots | Kind::Amounts | Kind::Limits) => of_kind(Kind::Text),
        _ => of_kind(field.kind),
    };
    fields.map(|field| parameter(field.name, field.about, schema(field))).collect()
}

fn plan(operation: &mut Operation, id: &Value) -> Value {
    let time = json!({"type": ["number", "string", "null"]});
    let label = json!({"type": ["integer", "null"], "minimum": 0, "maximum": u32::MAX});
    let stretch = json!({"type": "array", "items": of_kind(Kind::Instant), "minItems": 2, "maxItems": 2});
    let row = json!({"type": "object",
        "description": "A row of any problem's schedule. Each problem reads the fields that its own rows have. \
            The id defaults to that of the item at the row's position.",
        "properties": {"id": id, "batch": label, "start": time, "end": time, "color": label,
            "machine": {"oneOf": [id, {"type": "null"}]}, "slot": {"oneOf": [id, {"type": "null"}]},
            "start_at": {"type": ["string", "null"]}, "end_at": {"type": ["string", "null"]},
            "segments": {"type": ["array", "null"], "items": stretch}, "removed": {"type": ["boolean", "null"]}}});
    let schedule = json!({"type": "array", "items": operation.define("PlanRow", row)});
    let about = "A `solution` as it was returned. Only its `schedule` is read.";
    let plan =
        json!({"type": "object", "description": about, "required": ["schedule"], "properties": {"schedule": schedule}});
    operation.define("Plan", plan)
}

fn vertex(endpoint: &Endpoint, id: &Value) -> Value {
    let mut all = properties(endpoint.schema.vertex_fields);
    all["id"] = id.clone();
    if endpoint.schema.counts_resources() {
        all["resources"] = json!({"oneOf": [{"type": "array", "items": id}, of_kind(Kind::Limits)],
            "description": "What it holds while it runs: a list of names for one of each, or `{name: amount}`."});
    } else if endpoint.schema.has_spans() {
        all["resources"] = json!({"type": "array", "items": id, "description": "Vertices that share one conflict."});
        all["span"] = json!({"type": "array", "items": of_kind(Kind::Instant), "minItems": 2, "maxItems": 2,
            "description": "`[from, to)`. Vertices whose spans overlap conflict."});
    }
    add_aliases(&mut all);
    let about = "The id defaults to the position, from 0. Other fields are ignored with a warning.";
    json!({"type": "object", "properties": all, "description": about})
}

fn edge(operation: &mut Operation, schema: &Schema, id: &Value) -> Value {
    let weighted = json!({"type": "array", "items": id, "minItems": 2, "maxItems": 3, "description": "`[u, v]` or `[u, v, weight]`."});
    let (name, mut all, list) = match schema.items {
        Items::Vertices if schema.weighs_conflicts() => {
            ("WeightedConflict", json!({"weight": of_kind(Kind::Amount)}), weighted)
        }
        Items::Vertices => ("Edge", json!({}), json!({"type": "array", "items": id, "minItems": 2, "maxItems": 2})),
        Items::Edges => {
            let mut all = properties(&[WEIGHT]);
            all["id"] = id.clone();
            ("WeightedEdge", all, weighted)
        }
    };
    (all["source"], all["target"]) = (id.clone(), id.clone());
    add_aliases(&mut all);
    let object = json!({"type": "object", "properties": all, "required": ["source", "target"]});
    json!({"oneOf": [list, operation.define(name, object)]})
}

fn add_aliases(properties: &mut Value) {
    for (alias, name) in ALIASES {
        if let Some(mut schema) = properties.get(name).cloned() {
            schema["description"] = format!("Another name for `{name}`. Give only one of them.").into();
            properties[alias] = schema;
        }
    }
}

fn properties<'a>(fields: impl IntoIterator<Item = &'a Field>) -> Value {
    let property = |field: &Field| {
        let mut schema = of_kind(field.kind);
        schema["description"] = field.about.into();
        (field.name.into(), schema)
    };
    fields.into_iter().map(property).collect::<Map<_, _>>().into()
}

fn of_kind(kind: Kind) -> Value {
    let list = |items: Value| json!({"type": "array", "items": items});
    match kind {
        Kind::Count(least, most) => json!({"type": "integer", "minimum": least, "maximum": most}),
        Kind::Number => json!({"type": "number"}),
        Kind::Amount => json!({"type": "number", "minimum": 0}),
        Kind::Positive => json!({"type": "number", "exclusiveMinimum": 0}),
        Kind::Fraction => json!({"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1}),
        Kind::Text => json!({"type": "string"}),
        Kind::Choice(choices) => json!({"type": "string", "enum": choices}),
        Kind::Flag => json!({"type": "boolean"}),
        Kind::Duration => json!({"type": ["number", "string"], "minimum": 0, "examples": [90, "1:30", "90 min"]}),
        Kind::Time => json!({"type": ["number", "string"], "minimum": 0, "examples": [0, "9:00", "2027-03-04T09:00"]}),
        Kind::Instant => json!({"type": ["number", "string"]}),
        Kind::Durations => list(of_kind(Kind::Duration)),
        Kind::Amounts => list(of_kind(Kind::Amount)),
        Kind::Matrix => list(of_kind(Kind::Durations)),
        Kind::IdLists => list(list(reference("Id"))),
        Kind::Pool => json!({"oneOf": [of_kind(Kind::Count(1, limits::POOL.most as u64)), list(reference("Id"))]}),
        Kind::Slots => {
            let slot =
                json!({"id": reference("Id"), "capacity": of_kind(Kind::Amount), "position": {"type": "integer"}});
            let slot = json!({"type": "object", "properties": slot, "additionalProperties": false});
            json!({"oneOf": [of_kind(Kind::Count(1, limits::SLOTS.most as u64)), list(json!({"oneOf": [reference("Id"), slot]}))]})
        }
        Kind::Naming(Naming::Slots) => {
            let priced = json!({"id": reference("Id"), "cost": of_kind(Kind::Amount)});
            let priced =
                json!({"type": "object", "properties": priced, "required": ["id"], "additionalProperties": false});
            list(json!({"oneOf": [reference("Id"), priced]}))
        }
        Kind::Limits => json!({"type": "object", "additionalProperties": of_kind(Kind::Amount)}),
        Kind::Naming(Naming::Group) => json!({"type": ["string", "number"]}),
        Kind::Naming(_) => list(reference("Id")),
    }
}
