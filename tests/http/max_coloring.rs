//! `POST /v1/max-coloring`: its answer, its rules, warm starts and verification.

use serde_json::{Value, json};

use crate::server::{Server, hard, small, with};

const PROBLEM: &str = "max-coloring";

#[test]
fn answers_in_the_documented_shape() {
    let answer = Server::start().solve(PROBLEM, small());
    for (field, value) in [
        ("status", json!("optimal")),
        ("stopped_by", json!("proof")),
        ("objective", json!(5)),
        ("bound", json!(5)),
        ("gap", json!(0)),
    ] {
        assert_eq!(answer[field], value, "{field}");
    }
    assert_eq!(answer["solution"]["batches"][0], json!({"start": 0, "duration": 3, "members": ["a", "d"]}));
    assert_eq!(answer["solution"]["schedule"][2], json!({"id": "c", "batch": 2, "start": 4, "end": 5}));
}

#[test]
fn each_way_to_stop_is_named() {
    let server = Server::start();
    for (query, stopped_by) in [
        ("time_limit_ms=0", "time_limit"),
        ("time_limit_ms=60000&max_iterations=5", "iteration_limit"),
        ("time_limit_ms=60000&target=10000", "target"),
        ("time_limit_ms=60000&stall_ms=1", "stalled"),
        ("time_limit_ms=60000&algorithm=first-fit", "finished"),
    ] {
        let answer = server.solve(&format!("{PROBLEM}?{query}"), hard());
        assert_eq!((&answer["status"], &answer["stopped_by"]), (&json!("feasible"), &json!(stopped_by)));
    }
}

#[test]
fn a_budget_of_iterations_is_repeatable() {
    let server = Server::start();
    let run = |seed| server.solve(&format!("{PROBLEM}?time_limit_ms=600000&max_iterations=500&seed={seed}"), hard());
    assert_eq!(run(7)["solution"], run(7)["solution"]);
    assert_ne!(run(7)["solution"], run(8)["solution"]);
}

#[test]
fn rules_change_the_optimum_or_name_why_there_is_none() {
    let server = Server::start();
    let solve = |rules| server.solve(PROBLEM, with(small(), rules));
    assert_eq!(solve(json!({"max_batches": 2}))["objective"], 6);
    assert_eq!(solve(json!({"max_batch_size": 1}))["objective"], 8);
    assert_eq!(solve(json!({"together": [["a", "c"]]}))["objective"], 6);
    for (rules, named) in [
        (json!({"together": [["a", "b"]]}), "\"a\", \"b\""),
        (json!({"max_batches": 1}), "max_batches"),
        (json!({"batch_limits": [2.5, 2, 2]}), "\"a\""),
        (json!({"batch_limits": [3, 1]}), "batch_limits"),
    ] {
        let answer = solve(rules);
        assert_eq!((&answer["status"], &answer["solution"]), (&json!("infeasible"), &Value::Null));
        assert!(answer["reason"].as_str().unwrap().contains(named), "{answer}");
    }
}

fn schedule(rows: &[(&str, u32)]) -> Value {
    json!({"schedule": rows.iter().map(|(id, batch)| json!({"id": id, "batch": batch})).collect::<Vec<_>>()})
}

#[test]
fn a_valid_plan_comes_back_unchanged_and_a_stale_one_is_repaired() {
    let server = Server::start();
    let best =
        server.solve(PROBLEM, with(small(), json!({"initial": schedule(&[("a", 2), ("b", 1), ("c", 0), ("d", 2)])})));
    assert_eq!((&best["algorithm"], &best["solution"]["batches"][0]["members"]), (&json!("initial"), &json!(["c"])));

    let stale = server.solve(PROBLEM, with(small(), json!({"initial": schedule(&[("a", 0), ("b", 0), ("gone", 1)])})));
    assert_eq!((&stale["objective"], &stale["warnings"][0]["code"]), (&json!(5), &json!("initial_repaired")));
}

#[test]
fn verify_lists_each_violation_with_its_ids() {
    let server = Server::start();
    let violations = |rules, rows| {
        let verdict =
            server.solve("max-coloring/verify", with(with(small(), rules), json!({"solution": schedule(rows)})));
        assert_eq!((&verdict["valid"], &verdict["objective"]), (&json!(false), &Value::Null));
        verdict["violations"].as_array().unwrap().iter().map(|v| json!([v["code"], v["ids"]])).collect::<Value>()
    };
    assert_eq!(
        violations(json!({"max_batch_size": 2}), &[("a", 0), ("b", 0), ("c", 1), ("d", 0)]),
        json!([["conflict", ["a", "b"]], ["max_batch_size", ["a", "b", "d"]]])
    );
    assert_eq!(
        violations(json!({}), &[("a", 0), ("a", 0), ("b", 1), ("x", 0)]),
        json!([["missing", ["c", "d"]], ["unknown_id", ["x"]], ["repeated_id", ["a"]]])
    );
    server.refusal("max-coloring/verify", small(), 422, "invalid_value");
}
