//! `POST /v1/interval-coloring`: its answer, its rules, warm starts and verification.

use serde_json::{Value, json};

use crate::server::{Server, with};

const PROBLEM: &str = "interval-coloring";

/// Three buffers, of which the first and the last can share their memory.
fn buffers([a, b, c]: [Value; 3]) -> Value {
    json!({"vertices": [
        with(json!({"id": "a", "size": 6, "span": [0, 2]}), a),
        with(json!({"id": "b", "size": 3, "span": [1, 4]}), b),
        with(json!({"id": "c", "size": 5, "span": [2, 5]}), c),
    ]})
}

fn plain() -> Value {
    buffers([json!({}), json!({}), json!({})])
}

fn ring() -> Value {
    json!({"vertices": [{}, {}, {}, {}, {}], "edges": [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]})
}

fn plan(rows: &[(&str, f64)]) -> Value {
    json!({"schedule": rows.iter().map(|(id, start)| json!({"id": id, "start": start})).collect::<Vec<_>>()})
}

#[test]
fn pins_and_alignment_move_the_optimum() {
    let server = Server::start();
    let answer = server.solve(PROBLEM, plain());
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(9)));

    let answer = server.solve(PROBLEM, buffers([json!({"start": 0.5}), json!({"alignment": 4}), json!({})]));
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(11)));
    assert_eq!(answer["solution"]["schedule"][0], json!({"id": "a", "start": 0.5, "end": 6.5}));
    assert_eq!(answer["solution"]["schedule"][1], json!({"id": "b", "start": 8, "end": 11}));
}

#[test]
fn infeasibility_names_the_vertices() {
    let server = Server::start();
    let triangle = json!({"vertices": [{}, {}, {}, {}], "edges": [[0, 1], [1, 2], [2, 3], [3, 1]], "capacity": 2});
    for (request, ending) in [
        (with(plain(), json!({"capacity": 8.9})), "larger than the capacity: \"a\", \"b\""),
        (buffers([json!({}), json!({"start": 4}), json!({"start": 0})]), "overlap: \"b\", \"c\""),
        (buffers([json!({"start": 3, "alignment": 2}), json!({}), json!({})]), "alignment: \"a\""),
        (triangle, "larger than the capacity: 1, 2, 3"),
        (with(ring(), json!({"capacity": 2})), "within the capacity: 0, 1, 2, 3, 4"),
    ] {
        let answer = server.solve(PROBLEM, request);
        assert_eq!(answer["status"], "infeasible");
        assert!(answer["reason"].as_str().unwrap().ends_with(ending), "{answer}");
    }
}

#[test]
fn named_algorithms_answer_alone_or_say_why_not() {
    let server = Server::start();
    for (name, guarantee) in [("first-fit", json!(16.0)), ("best-fit", Value::Null), ("weight-partition", json!(4.0))] {
        let answer = server.solve(&format!("{PROBLEM}?algorithm={name}"), plain());
        assert_eq!((&answer["algorithm"], &answer["guarantee"]), (&json!(name), &guarantee));
        let clashing = buffers([json!({"start": 0}), json!({"start": 0}), json!({})]);
        assert_eq!(server.solve(&format!("{PROBLEM}?algorithm={name}"), clashing)["status"], "infeasible");
    }
    let refusal = server.refusal(&format!("{PROBLEM}?algorithm=best-fit"), ring(), 422, "not_applicable");
    assert!(refusal["detail"].as_str().unwrap().contains("no chord"), "{refusal}");
}

#[test]
fn bad_rules_are_refused_at_their_place() {
    let server = Server::start();
    for (fields, code, pointer) in [
        (json!({"alignment": 0}), "invalid_value", "/vertices/1/alignment"),
        (json!({"start": -1}), "invalid_value", "/vertices/1/start"),
        (json!({"start": i64::MAX}), "overflow", "/vertices/1"),
    ] {
        assert_eq!(server.refusal(PROBLEM, buffers([json!({}), fields, json!({})]), 422, code)["pointer"], pointer);
    }
}

#[test]
fn a_valid_plan_comes_back_unchanged_and_a_partial_one_keeps_its_starts() {
    let server = Server::start();
    let solve = |rows| server.solve(PROBLEM, with(plain(), json!({"initial": plan(rows)})));
    let kept = solve(&[("a", 3.0), ("b", 0.0), ("c", 3.5)]);
    assert_eq!((&kept["algorithm"], &kept["solution"]["schedule"][2]["start"]), (&json!("initial"), &json!(3.5)));
    let mended = solve(&[("b", 0.0), ("c", 4.0), ("gone", 0.0)]);
    assert_eq!(mended["warnings"][0]["code"], "initial_repaired");
    assert_eq!((&mended["objective"], &mended["solution"]["schedule"][2]["start"]), (&json!(9), &json!(4)));
}

#[test]
fn verify_lists_each_violation_with_its_ids() {
    let server = Server::start();
    let request = with(buffers([json!({"start": 0}), json!({"alignment": 4}), json!({})]), json!({"capacity": 12}));
    let violations = |solution: Value| {
        let verdict = server.solve("interval-coloring/verify", with(request.clone(), json!({"solution": solution})));
        verdict["violations"].as_array().unwrap().iter().map(|v| json!([v["code"], v["ids"]])).collect::<Value>()
    };
    assert_eq!(
        violations(plan(&[("a", 1.0), ("b", 5.0), ("c", 8.0)])),
        json!([["conflict", ["a", "b"]], ["alignment", ["b"]], ["pin", ["a"]], ["capacity", ["c"]]])
    );
    let mut short = plan(&[("a", 0.0), ("b", 8.0), ("c", 0.0)]);
    assert_eq!(violations(short.clone()), json!([]));
    short["schedule"][2]["end"] = json!(4);
    assert_eq!(violations(short), json!([["wrong_length", ["c"]]]));
}
