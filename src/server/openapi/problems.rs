//! The operations of each problem.

use axum::http::Method;
use itertools::Itertools;
use serde_json::{Value, json};

use super::operation::{Operation, reference};
use super::requests;
use crate::format::{Summary, Verdict};
use crate::pipeline::{Components, ENDPOINTS, Endpoint, describe};
use crate::server::solve::ENDING_HEADERS;
use crate::server::solves::SolveSummary;

const REFUSALS: &[u16] = &[400, 408, 413, 415, 422, 500, 503];

pub(in crate::server) fn solving(endpoint: &Endpoint) -> Operation {
    let (path, id) = (format!("/v1/{}", endpoint.name), endpoint.name.replace('-', "_"));
    let mut operation = Operation::new(Method::POST, &path, &id, endpoint.summary).tagged("solve");
    let request = requests::instance(&mut operation, endpoint, false);
    let example: Value = serde_json::from_str(endpoint.example).expect("a test solves every example");
    let body = any_body(json!({"schema": request, "example": example}));
    let answer = with_solution(&mut operation, endpoint, describe::<Summary>, "Answer");
    let key = "With `Prefer`: the same key and request give the same solve, so sending it again is safe.";
    with_ending_headers(operation)
        .with("parameters", requests::parameters(endpoint).into())
        .takes(
            "header",
            "Prefer",
            "`respond-async` makes it a long solve.",
            json!({"type": "string", "examples": ["respond-async"]}),
        )
        .takes("header", "Idempotency-Key", key, json!({"type": "string"}))
        .with("requestBody", body)
        .answers_in_any_form(&answer)
        .answers_json::<SolveSummary>(202)
        .sends(202, "Location", "The path of the long solve, which is now stored.", "string")
        .fails_with(REFUSALS)
}

fn with_ending_headers(operation: Operation) -> Operation {
    ENDING_HEADERS.iter().fold(operation, |operation, (name, about)| operation.may_send(200, name, about))
}

/// One operation for all problems, with the parameters of any. Those that differ between problems are given as text.
pub(in crate::server) fn downloading() -> Operation {
    let summary = "Solve any problem, and get the plan as a table or a chart";
    let operation = Operation::new(Method::POST, "/v1/{problem}/download", "download", summary).tagged("download");
    let each = ENDPOINTS.iter().flat_map(requests::parameters).into_group_map_by(|one| one["name"].to_string());
    let shared =
        each.into_iter().sorted_by(|one, other| one.0.cmp(&other.0)).map(|(_, all)| match all.iter().all_equal() {
            true => all[0].clone(),
            false => json!({"name": all[0]["name"], "in": "query", "schema": {"type": "string"},
            "description": "As on the problem's own route."}),
        });
    let names: Value = ENDPOINTS.iter().map(|endpoint| endpoint.name).collect();
    let requests: Value =
        ENDPOINTS.iter().map(|endpoint| reference(&requests::type_name(endpoint, "Request"))).collect();
    with_ending_headers(operation)
        .with("parameters", shared.collect())
        .takes("path", "problem", "The problem's own route, without `/v1/`.", json!({"type": "string", "enum": names}))
        .with("requestBody", any_body(json!({"schema": {"anyOf": requests}})))
        .answers_with_a_file()
        .fails_with(REFUSALS)
        .fails_with(&[404])
}

/// A request as JSON, as a file or as a form.
fn any_body(json: Value) -> Value {
    let file = "A file, gzipped or not. It is recognised by its content, whatever the media type says.";
    json!({"required": true, "content": {
        "application/json": json,
        "application/octet-stream": {"schema": {"type": "string", "format": "binary", "description": file}},
        "multipart/form-data": form(&["initial"]),
    }})
}

pub(in crate::server) fn verifying(endpoint: &Endpoint) -> Operation {
    let (path, id) = (format!("/v1/{}/verify", endpoint.name), format!("verify_{}", endpoint.name.replace('-', "_")));
    let summary = format!("Check a plan for {}, and give its cost", endpoint.name);
    let mut operation = Operation::new(Method::POST, &path, &id, &summary).tagged("verify");
    let request = requests::instance(&mut operation, endpoint, true);
    let plans: &[&str] = if endpoint.schema.prices_moves() { &["solution", "initial"] } else { &["solution"] };
    let content = json!({"application/json": {"schema": request}, "multipart/form-data": form(plans)});
    let verdict = with_solution(&mut operation, endpoint, describe::<Verdict>, "Verdict");
    operation
        .with("parameters", requests::parameters(endpoint).into())
        .with("requestBody", json!({"required": true, "content": content}))
        .answers(200, "The verdict, valid or not.", "application/json", verdict)
        .fails_with(REFUSALS)
}

/// A form with an instance and some plans.
fn form(plans: &[&str]) -> Value {
    let file = |about: &str| json!({"type": "string", "format": "binary", "description": about});
    let fields = json!({"type": "string", "description": "Beside a table of jobs, the rest of the request as JSON."});
    let mut parts = json!({"file": file("The instance, in any format."), "fields": fields});
    for &plan in plans {
        parts[plan] = file("A plan: an earlier answer, as JSON or as a table.");
    }
    json!({"schema": {"type": "object", "properties": parts, "required": ["file"], "additionalProperties": false}})
}

/// Names the object that has all the members of `base` and this problem's `solution`.
fn with_solution(
    operation: &mut Operation,
    endpoint: &Endpoint,
    base: fn(&mut Components) -> String,
    role: &str,
) -> Value {
    let solution = json!({"oneOf": [reference(&operation.define_with(endpoint.describe_solution)), {"type": "null"}]});
    let about = format!("The {} of {}.", role.to_lowercase(), endpoint.name);
    let mut schema = operation.extend(base, &about, "solution", solution);
    if let Some(problem) = schema["properties"].get_mut("problem") {
        problem["enum"] = json!([endpoint.name]);
    }
    operation.define(&requests::type_name(endpoint, role), schema)
}
