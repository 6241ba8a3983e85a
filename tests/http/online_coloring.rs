//! `POST /v1/online-coloring`: its answer, its refusals, warm starts and verification.

use serde_json::{Value, json};

use crate::server::{Server, with};

const PROBLEM: &str = "online-coloring";

/// Two colours do, but first-fit pairs the light requests and needs three.
fn requests() -> Value {
    let request = |(id, weight)| json!({"id": id, "weight": weight, "span": [0, 1]});
    json!({"vertices": ([("a", 0.3), ("b", 0.3), ("c", 0.7), ("d", 0.7)].map(request))})
}

fn colors(answer: &Value) -> Value {
    answer["solution"]["schedule"].as_array().unwrap().iter().map(|row| row["color"].clone()).collect()
}

fn plan(colors: &[u32]) -> Value {
    json!({"schedule": colors.iter().map(|color| json!({"color": color})).collect::<Vec<_>>()})
}

#[test]
fn each_algorithm_colours_by_its_own_rule() {
    let server = Server::start();
    for (query, expected) in [
        ("algorithm=first-fit", [0, 0, 1, 2]),
        ("algorithm=first-fit&capacity=1.35", [0, 0, 0, 1]),
        ("algorithm=kierstead-trotter", [0, 1, 2, 3]),
        ("algorithm=adamy-erlebach", [0, 0, 1, 2]),
        ("algorithm=adamy-erlebach&alpha=0.25", [0, 1, 2, 3]),
    ] {
        assert_eq!(colors(&server.solve(&format!("{PROBLEM}?{query}"), requests())), json!(expected), "{query}");
    }
    let best = server.solve(PROBLEM, requests());
    assert_eq!((&best["status"], &best["objective"]), (&json!("optimal"), &json!(2)));
}

#[test]
fn a_request_that_no_colour_can_take_is_named() {
    let server = Server::start();
    for second in [json!({"id": "late", "weight": 1.5, "span": [0, 1]}), json!({"id": "late"})] {
        let request = json!({"vertices": [{"span": [0, 1]}, second, {"span": [0, 1]}]});
        let refusal = server.refusal(PROBLEM, request, 422, "invalid_instance");
        assert_eq!(refusal["pointer"], "/vertices/1");
        assert!(refusal["detail"].as_str().unwrap().contains("\"late\""), "{refusal}");
    }
    server.refusal(PROBLEM, with(requests(), json!({"edges": [["a", "b"]]})), 422, "invalid_instance");
}

#[test]
fn a_valid_plan_comes_back_unchanged_and_a_partial_one_is_completed() {
    let server = Server::start();
    let solve = |given| server.solve(PROBLEM, with(requests(), json!({"initial": plan(given)})));
    assert_eq!(colors(&solve(&[1, 0, 0, 1])), json!([1, 0, 0, 1]));
    let mended = solve(&[1, 0, 1]);
    assert_eq!((colors(&mended), &mended["warnings"][0]["code"]), (json!([1, 0, 1, 0]), &json!("initial_repaired")));
}

#[test]
fn verify_finds_full_and_skipped_colours() {
    let request = with(requests(), json!({"solution": plan(&[2, 2, 0, 0])}));
    let verdict = Server::start().solve("online-coloring/verify", request);
    let found: Value = verdict["violations"].as_array().unwrap().iter().map(|v| json!([v["code"], v["ids"]])).collect();
    assert_eq!(found, json!([["capacity", ["c", "d"]], ["skipped_color", ["a", "b"]]]));
}
