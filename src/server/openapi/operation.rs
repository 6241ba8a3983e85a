//! The description of one route.

use axum::http::Method;
use itertools::Itertools;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::format::{Code, Output};
use crate::pipeline::{Components, describe};
use crate::server::errors::{self, ProblemDetails};

/// An OpenAPI operation, with the named schemas that it refers to.
pub(in crate::server) struct Operation {
    pub(super) method: Method,
    pub(super) path: String,
    pub(super) is_open: bool,
    pub(super) description: Value,
    pub(super) schemas: Vec<(String, Value)>,
}

/// A reference to a named schema.
pub(super) fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

impl Operation {
    pub fn new(method: Method, path: &str, id: &str, summary: &str) -> Self {
        let description = json!({"operationId": id, "summary": summary});
        Self { method, path: path.into(), is_open: false, description, schemas: Vec::new() }
    }

    pub fn get(path: &str, id: &str, summary: &str) -> Self {
        Self::new(Method::GET, path, id, summary)
    }

    /// Needs no API key.
    pub fn open(self) -> Self {
        Self { is_open: true, ..self }
    }

    pub fn tagged(self, tag: &str) -> Self {
        self.with("tags", json!([tag]))
    }

    /// Sets one member of the operation object.
    pub fn with(mut self, member: &str, value: Value) -> Self {
        self.description[member] = value;
        self
    }

    /// Adds an optional parameter of the `query` or a `header`, or one of the `path`.
    pub fn takes(mut self, place: &str, name: &str, about: &str, schema: Value) -> Self {
        let mut all = self.description["parameters"].as_array().cloned().unwrap_or_default();
        all.push(
            json!({"name": name, "in": place, "required": place == "path", "description": about, "schema": schema}),
        );
        self.description["parameters"] = all.into();
        self
    }

    /// Adds a header that the response of a status always has.
    pub fn sends(mut self, status: u16, header: &str, about: &str, kind: &str) -> Self {
        let described = json!({"description": about, "required": true, "schema": {"type": kind}});
        self.description["responses"][status.to_string()]["headers"][header] = described;
        self
    }

    /// Adds a header that the response of a status has only at times.
    pub fn may_send(self, status: u16, header: &str, about: &str) -> Self {
        let mut operation = self.sends(status, header, about, "string");
        operation.description["responses"][status.to_string()]["headers"][header]["required"] = false.into();
        operation
    }

    /// Adds every form of an answer. `json` is the schema of the default one.
    pub fn answers_in_any_form(self, json: &Value) -> Self {
        let about = "The answer's form; wins over `Accept`. A generated client that expects JSON here gets the others \
            from the route `download`.";
        self.answers_as(Output::ALL, about, json)
    }

    /// Adds the forms other than JSON. Generators of clients parse only one form of a response, so these have routes of
    /// their own too.
    pub fn answers_with_a_file(self) -> Self {
        let files = Output::ALL.iter().copied().filter(|&output| output != Output::Json).collect_vec();
        self.answers_as(&files, "The answer's form; `csv` by default.", &Value::Null)
    }

    fn answers_as(self, outputs: &[Output], about: &str, json: &Value) -> Self {
        let names: Vec<_> = outputs.iter().map(|output| output.row().0).collect();
        let operation = self.takes("query", "output", about, json!({"type": "string", "enum": names}));
        outputs.iter().fold(operation, |operation, &output| {
            let schema = if output == Output::Json { json.clone() } else { json!({"type": "string"}) };
            let essence = output.row().1.split(';').next().unwrap_or_default();
            operation.answers(200, "The answer.", essence, schema)
        })
    }

    /// Adds one media type to the response of a status.
    pub fn answers(mut self, status: u16, about: &str, media_type: &str, schema: Value) -> Self {
        let response = &mut self.description["responses"][status.to_string()];
        response["description"] = about.into();
        response["content"][media_type] = json!({"schema": schema});
        self
    }

    pub fn answers_json<T: ToSchema>(mut self, status: u16) -> Self {
        let name = self.define_with(describe::<T>);
        let about = self.schema(&name)["description"].as_str().unwrap_or(&name).to_owned();
        self.answers(status, &about, "application/json", reference(&name))
    }

    pub fn answers_text(self, media_type: &str) -> Self {
        self.answers(200, "Text.", media_type, json!({"type": "string"}))
    }

    /// Adds error responses, each described by the codes that have its status.
    pub fn fails_with(mut self, statuses: &[u16]) -> Self {
        let details = reference(&self.define_with(describe::<ProblemDetails>));
        statuses.iter().fold(self, |operation, &status| {
            let codes = Code::ALL.iter().map(|code| code.row()).filter(|row| row.0 == status);
            let about = codes.map(|(_, code, title)| format!("{title} (`{code}`).")).join(" ");
            let operation = operation.answers(status, &about, errors::MEDIA_TYPE, details.clone());
            match status {
                401 => operation.sends(status, "WWW-Authenticate", "`Bearer`.", "string"),
                503 => operation.sends(status, "Retry-After", "Seconds to wait before trying again.", "integer"),
                _ => operation,
            }
        })
    }

    /// Names a schema, and returns a reference to it.
    pub(super) fn define(&mut self, name: &str, schema: Value) -> Value {
        self.schemas.push((name.into(), schema));
        reference(name)
    }

    /// Names the schemas of a Rust type, and returns the name of the outermost.
    pub(super) fn define_with(&mut self, describe: fn(&mut Components) -> String) -> String {
        let mut components = Components::new();
        let name = describe(&mut components);
        self.schemas.extend(components.into_iter().map(|(name, schema)| (name, json!(schema))));
        name
    }

    /// The schema of an object that has all the members of `base` and one more.
    pub(super) fn extend(
        &mut self,
        base: fn(&mut Components) -> String,
        about: &str,
        member: &str,
        of: Value,
    ) -> Value {
        let base = self.define_with(base);
        let mut schema = self.schema(&base);
        schema["description"] = about.into();
        schema["properties"][member] = of;
        if let Some(required) = schema["required"].as_array_mut() {
            required.push(member.into());
        }
        schema
    }

    /// A schema that has been named.
    fn schema(&self, name: &str) -> Value {
        self.schemas.iter().find(|(other, _)| other == name).map(|(_, schema)| schema.clone()).unwrap_or_default()
    }

    pub(super) fn finish(self) -> Self {
        if self.is_open {
            return self.fails_with(&[403]);
        }
        self.with("security", json!([{}, {"apiKey": []}])).fails_with(&[401, 403])
    }
}
