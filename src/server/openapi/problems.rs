//! The operations of each problem.

use axum::http::Method;
use serde_json::{Value, json};

use super::operation::{Operation, reference};
use super::requests;
use crate::format::{Components, Endpoint, Output, Summary, Verdict, describe};

const REFUSALS: &[u16] = &[400, 408, 413, 415, 422, 500, 503];

pub(in crate::server) fn solving(endpoint: &Endpoint) -> Operation {
    let (path, id) = (format!("/v1/{}", endpoint.name), endpoint.name.replace('-', "_"));
    let mut operation = Operation::new(Method::POST, &path, &id, endpoint.summary).tagged("solve");
    let request = requests::instance(&mut operation, endpoint, false);
    let example: Value = serde_json::from_str(endpoint.example).expect("a test solves every example");
    let content = json!({
        "application/json": {"schema": request, "example": example},
        "text/plain": {"schema": {"type": "string", "description": "A file, recognised by its content."}},
    });
    let answer = with_solution(&mut operation, endpoint, describe::<Summary>, "Answer");
    let schema = |output| if output == Output::Json { answer.clone() } else { json!({"type": "string"}) };
    let answers =
        |operation: Operation, &output: &Output| operation.answers(200, "The answer.", output.row().1, schema(output));
    (Output::ALL.iter().fold(operation, answers))
        .with("parameters", requests::parameters(endpoint))
        .with("requestBody", json!({"required": true, "content": content}))
        .fails_with(REFUSALS)
}

pub(in crate::server) fn verifying(endpoint: &Endpoint) -> Operation {
    let (path, id) = (format!("/v1/{}/verify", endpoint.name), format!("verify_{}", endpoint.name.replace('-', "_")));
    let summary = format!("Check a plan for {}, and give its cost", endpoint.name);
    let mut operation = Operation::new(Method::POST, &path, &id, &summary).tagged("verify");
    let request = requests::instance(&mut operation, endpoint, true);
    let verdict = with_solution(&mut operation, endpoint, describe::<Verdict>, "Verdict");
    operation
        .with("requestBody", json!({"required": true, "content": {"application/json": {"schema": request}}}))
        .answers(200, "The verdict, valid or not.", "application/json", verdict)
        .fails_with(REFUSALS)
}

/// Names the object that has all the members of `base` and this problem's `solution`.
fn with_solution(
    operation: &mut Operation,
    endpoint: &Endpoint,
    base: fn(&mut Components) -> String,
    role: &str,
) -> Value {
    let (base, solution) = (operation.define_with(base), operation.define_with(endpoint.describe_solution));
    let mut schema = operation.schema(&base);
    schema["description"] = format!("The {} of {}.", role.to_lowercase(), endpoint.name).into();
    schema["properties"]["solution"] = json!({"oneOf": [reference(&solution), {"type": "null"}]});
    if let Some(required) = schema["required"].as_array_mut() {
        required.push("solution".into());
    }
    operation.define(&requests::type_name(endpoint, role), schema)
}
