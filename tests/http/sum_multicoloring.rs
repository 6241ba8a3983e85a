//! `POST /v1/sum-multicoloring`: its three models, its rules, warm starts and verification.

use serde_json::{Value, json};

use crate::server::{Server, hard, with};

const PROBLEM: &str = "sum-multicoloring";

/// A star in which the hub waits for the short jobs, and the long job waits or pauses for the hub.
fn star() -> Value {
    json!({
        "vertices": [{"id": "hub", "weight": 2}, {"id": "a"}, {"id": "b"}, {"id": "long", "weight": 9}],
        "edges": [["hub", "a"], ["hub", "b"], ["hub", "long"]],
    })
}

#[test]
fn each_model_answers_in_its_own_shape() {
    let server = Server::start();
    let solve = |model| server.solve(&format!("{PROBLEM}?model={model}"), star());

    let plain = server.solve(PROBLEM, star());
    assert_eq!((&plain["status"], &plain["objective"]), (&json!("optimal"), &json!(17)));
    assert_eq!(plain["solution"]["schedule"][3], json!({"id": "long", "start": 3, "end": 12}));
    assert_eq!((&plain["solution"]["mean_completion"], &plain["solution"]["makespan"]), (&json!(4.25), &json!(12)));

    let paused = json!({"id": "long", "start": 0, "end": 11, "segments": [[0, 1], [3, 11]]});
    assert_eq!(solve("preemptive")["solution"]["schedule"][3], paused);

    let batched = &solve("co_scheduling")["solution"];
    assert_eq!(batched["batches"][1], json!({"start": 1, "duration": 2, "members": ["hub"]}));
    assert_eq!(batched["schedule"][3], json!({"id": "long", "batch": 2, "start": 3, "end": 12}));
}

#[test]
fn decimal_times_and_priorities_are_exact() {
    let vertices = json!([{"weight": 0.1, "priority": 0.5}, {"weight": 0.2, "release": 0.05, "priority": 3}]);
    let answer = Server::start().solve(PROBLEM, json!({"vertices": vertices, "machines": 1}));
    assert_eq!((&answer["objective"], &answer["bound"]), (&json!(0.925), &json!(0.925)));
}

#[test]
fn the_empty_instance_is_optimal_for_every_model_and_algorithm() {
    let server = Server::start();
    for model in ["non_preemptive", "preemptive", "co_scheduling"] {
        for algorithm in ["auto", "greedy", "max-is", "star-exact", "local-search"] {
            let answer =
                server.solve(&format!("{PROBLEM}?model={model}&algorithm={algorithm}"), json!({"vertices": []}));
            assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(0)));
        }
    }
}

#[test]
fn nonsense_is_refused_with_its_place() {
    let server = Server::start();
    let huge = json!({"weight": 1e12, "priority": 1e12});
    for (fields, code, pointer) in [
        (json!({"model": "pre-emptive"}), "invalid_value", json!("/model")),
        (json!({"machines": 0}), "invalid_value", json!("/machines")),
        (json!({"vertices": [{"release": -1}], "edges": []}), "invalid_value", json!("/vertices/0/release")),
        (json!({"vertices": [huge], "edges": []}), "overflow", Value::Null),
    ] {
        assert_eq!(server.refusal(PROBLEM, with(star(), fields), 422, code)["pointer"], pointer);
    }
}

#[test]
fn an_exact_algorithm_says_why_it_does_not_apply() {
    let server = Server::start();
    let cycle = json!({"edges": [["hub", "a"], ["a", "b"], ["b", "hub"]]});
    for (algorithm, fields, named) in [
        ("tree-exact", cycle.clone(), "cycle"),
        ("tree-exact", json!({"model": "preemptive"}), "non_preemptive"),
        ("star-exact", cycle, "no star"),
        ("star-exact", json!({"machines": 2}), "machines"),
    ] {
        let route = format!("{PROBLEM}?algorithm={algorithm}");
        let refusal = server.refusal(&route, with(star(), fields), 422, "not_applicable");
        assert!(refusal["detail"].as_str().unwrap().contains(named), "{refusal}");
    }
}

#[test]
fn a_valid_plan_is_never_made_worse_and_a_partial_one_is_repaired() {
    let server = Server::start();
    for model in ["non_preemptive", "preemptive", "co_scheduling"] {
        let route = |iterations| format!("{PROBLEM}?model={model}&time_limit_ms=600000&max_iterations={iterations}");
        let first = server.solve(&route(300), hard());
        assert_eq!(first["stopped_by"], "iteration_limit");
        let rows = first["solution"]["schedule"].as_array().unwrap();

        let again = server.solve(&route(5), with(hard(), json!({"initial": {"schedule": rows}})));
        assert!(again["objective"].as_i64() <= first["objective"].as_i64(), "{model}");
        let mended = server.solve(&route(5), with(hard(), json!({"initial": {"schedule": rows[5..]}})));
        assert_eq!(mended["warnings"][0]["code"], "initial_repaired");
    }
}

#[test]
fn verify_names_each_broken_rule() {
    let server = Server::start();
    let vertices = json!([{"id": "a", "weight": 2}, {"id": "b", "release": 1}, {"id": "c"}]);
    let verify = |fields: Value, rows: Value| {
        let request = json!({"vertices": vertices, "edges": [["a", "b"]], "solution": {"schedule": rows}});
        let verdict = server.solve(&format!("{PROBLEM}/verify"), with(request, fields));
        let violations = verdict["violations"].as_array().unwrap().iter().map(|v| json!([v["code"], v["ids"]]));
        (verdict["objective"].clone(), violations.collect::<Value>())
    };
    let starts = |times: [f64; 3]| json!(times.map(|start| json!({"start": start})));
    assert_eq!(verify(json!({}), starts([0.5, 2.5, 0.0])), (json!(7), json!([])));
    assert_eq!(
        verify(json!({"machines": 2}), starts([0.0; 3])).1,
        json!([["conflict", ["a", "b"]], ["release", ["b"]], ["machines", ["a", "b", "c"]]])
    );

    let paused = json!([{"segments": [[0, 1], [2, 3]]}, {"start": 1}, {"start": 0, "end": 1}]);
    assert_eq!(verify(json!({"model": "preemptive"}), paused.clone()), (json!(6), json!([])));
    assert_eq!(verify(json!({}), paused).1, json!([["interrupted", ["a"]]]));
    let short = json!([{"start": 0, "end": 1}, {"start": 1}, {"start": 0}]);
    assert_eq!(verify(json!({}), short).1, json!([["wrong_duration", ["a"]]]));

    let batched = |rows| verify(json!({"model": "co_scheduling"}), rows);
    assert_eq!(batched(json!([{"batch": 0}, {"batch": 7}, {"batch": 0}])), (json!(6), json!([])));
    let rows = json!([{"batch": 0, "start": 0}, {"batch": 1, "start": 1}, {"batch": 0, "start": 1}]);
    assert_eq!(batched(rows).1, json!([["batch_start", ["a", "c"]], ["batch_order", ["b"]]]));
}
