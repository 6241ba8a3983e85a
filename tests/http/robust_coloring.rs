//! `POST /v1/robust-coloring`: the answer's evidence, bad ranges, and the worst case of a caller's plan.

use serde_json::{Value, json};

use crate::server::{Server, with};

const PROBLEM: &str = "robust-coloring?time_limit_ms=60000";

/// Dahal's table 5.1: two alternating batches regret 3, and any three batches 5.
fn path() -> Value {
    json!({"vertices": vec![json!({"min_weight": 1, "max_weight": 5}); 4], "edges": [[0, 1], [1, 2], [2, 3]]})
}

fn plan(batches: [u32; 4]) -> Value {
    json!({"schedule": batches.map(|batch| json!({"batch": batch}))})
}

#[test]
fn the_answer_shows_its_worst_case() {
    let answer = Server::start().solve(PROBLEM, path());
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(3)));
    assert_eq!(answer["solution"]["batches"][0], json!({"min_duration": 1, "max_duration": 5, "members": [0, 2]}));
    assert_eq!(
        answer["solution"]["worst_case"],
        json!({"regret": 3, "weights": [5, 1, 1, 5], "better_batches": [[0, 3], [1], [2]]})
    );
}

#[test]
fn certain_weights_leave_no_regret() {
    let server = Server::start();
    for request in [crate::server::small(), json!({"vertices": []})] {
        let answer = server.solve(PROBLEM, request);
        assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(0)));
    }
}

#[test]
fn a_bad_range_is_refused_with_its_vertex() {
    let server = Server::start();
    for (range, field) in [
        (json!({"min_weight": 3, "max_weight": 2.5}), "min_weight"),
        (json!({"min_weight": 3}), "min_weight"),
        (json!({"max_weight": 3, "weight": 2}), "max_weight"),
    ] {
        let request = json!({"vertices": [{"id": "fine"}, with(range, json!({"id": "odd"}))]});
        let refusal = server.refusal(PROBLEM, request, 422, "invalid_value");
        assert_eq!(refusal["pointer"], format!("/vertices/1/{field}"));
        assert!(refusal["detail"].as_str().unwrap().contains("\"odd\""), "{refusal}");
    }
}

#[test]
fn verify_finds_the_worst_case_of_a_plan() {
    let server = Server::start();
    let verify = |batches| {
        server.solve("robust-coloring/verify?time_limit_ms=60000", with(path(), json!({"solution": plan(batches)})))
    };
    let verdict = verify([0, 1, 2, 0]);
    assert_eq!((&verdict["objective"], &verdict["solution"]["worst_case"]["regret"]), (&json!(5), &json!(5)));
    assert_eq!(verify([0, 0, 1, 2])["violations"][0]["ids"], json!([0, 1]));
}

#[test]
fn a_valid_plan_comes_back_unchanged_and_a_clashing_one_is_repaired() {
    let server = Server::start();
    let best = server.solve(PROBLEM, with(path(), json!({"initial": plan([1, 0, 1, 0])})));
    assert_eq!((&best["status"], &best["solution"]["batches"][0]["members"]), (&json!("optimal"), &json!([1, 3])));
    let repaired = server.solve(PROBLEM, with(path(), json!({"initial": plan([0; 4])})));
    assert_eq!((&repaired["objective"], &repaired["warnings"][0]["code"]), (&json!(3), &json!("initial_repaired")));
}
