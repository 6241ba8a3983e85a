//! The operations on long solves.

use axum::http::Method;
use serde_json::{Map, Value, json};

use super::operation::{Operation, reference};
use super::requests::type_name;
use crate::pipeline::{ENDPOINTS, describe};
use crate::server::solves::{LARGEST_PAGE, SolvePage, SolveSummary, USUAL_PAGE};
use crate::solves::Progress;

const TAG: &str = "long solves";

pub(in crate::server) fn listing() -> Operation {
    let limit = json!({"type": "integer", "minimum": 1, "maximum": LARGEST_PAGE, "default": USUAL_PAGE});
    Operation::get("/v1/solves", "list_solves", "List the long solves, newest first")
        .tagged(TAG)
        .takes("query", "state", "Only those in this state.", reference("SolveState"))
        .takes("query", "limit", "The most on one page.", limit)
        .takes("query", "cursor", "The `next` of the page before.", json!({"type": "string"}))
        .answers_json::<SolvePage>(200)
        .fails_with(&[422, 503])
}

pub(in crate::server) fn reading() -> Operation {
    with_result(on_one(Method::GET, "", "get_solve", "Look at a long solve, with its best so far"))
}

pub(in crate::server) fn cancelling() -> Operation {
    with_result(on_one(Method::POST, "/cancel", "cancel_solve", "Stop a long solve, and keep its best so far"))
}

pub(in crate::server) fn deleting() -> Operation {
    let mut operation = on_one(Method::DELETE, "", "delete_solve", "Remove a long solve, stopping it if it runs");
    operation.description["responses"]["204"] = json!({"description": "It is gone."});
    operation
}

pub(in crate::server) fn following() -> Operation {
    let mut operation = on_one(Method::GET, "/events", "follow_solve", "Follow a long solve as server-sent events");
    let mut event = |name, data| {
        let schema = reference(&operation.define_with(data));
        let data = json!({"type": "string", "contentMediaType": "application/json", "contentSchema": schema});
        json!({"type": "object", "properties": {"event": {"const": name}, "data": data}, "required": ["event", "data"]})
    };
    // Some tools hold each event against the schema, and others the whole stream.
    let stream = json!({"type": "string"});
    let events =
        json!({"oneOf": [event("progress", describe::<Progress>), event("done", describe::<SolveSummary>), stream]});
    let about = "A `progress` event for each improvement, past ones first, and then one `done`.";
    operation.description["responses"]["204"] = json!({"description": "`Last-Event-ID` is that of `done`."});
    operation
        .takes("header", "Last-Event-ID", "Leave out the events up to this one.", json!({"type": "string"}))
        .answers(200, about, "text/event-stream", events)
}

pub(in crate::server) fn exporting() -> Operation {
    on_one(Method::GET, "/result", "get_solve_result", "The result of a long solve alone, in any form")
        .answers_in_any_form(&reference("Answer"))
        .fails_with(&[409, 413, 422, 500])
}

pub(in crate::server) fn downloading() -> Operation {
    on_one(Method::GET, "/download", "download_solve_result", "The result of a long solve as a table or a chart")
        .answers_with_a_file()
        .fails_with(&[409, 413, 422, 500])
}

fn on_one(method: Method, suffix: &str, id: &str, summary: &str) -> Operation {
    Operation::new(method, &format!("/v1/solves/{{id}}{suffix}"), id, summary)
        .tagged(TAG)
        .takes("path", "id", "From the 202 that accepted it.", json!({"type": "string"}))
        .fails_with(&[404, 503])
}

fn with_result(mut operation: Operation) -> Operation {
    let answers = ENDPOINTS.iter().map(|endpoint| (endpoint.name, reference(&type_name(endpoint, "Answer"))));
    let mapping: Map<_, _> = answers.clone().map(|(name, answer)| (name.into(), answer["$ref"].clone())).collect();
    let any_answer = json!({
        "description": "The answer of any problem.",
        "oneOf": answers.map(|(_, answer)| answer).collect::<Value>(),
        "discriminator": {"propertyName": "problem", "mapping": mapping},
    });
    let result = json!({
        "description": "The answer, or the best so far; `null` until there is one.",
        "oneOf": [operation.define("Answer", any_answer), {"type": "null"}],
    });
    let solve = operation.extend(describe::<SolveSummary>, "A long solve with its result.", "result", result);
    let solve = operation.define("Solve", solve);
    operation.answers(200, "The solve.", "application/json", solve).fails_with(&[413])
}
