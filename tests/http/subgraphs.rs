//! `POST /v1/colorable-subgraph` and `POST /v1/feedback-vertex-set`.

use serde_json::{Value, json};

use crate::server::{Server, hard, with};

const PROBLEMS: [&str; 2] = ["colorable-subgraph", "feedback-vertex-set"];

/// Two triangles that share the vertex "c".
fn bow_tie() -> Value {
    let vertices =
        [("a", 2), ("b", 5), ("c", 4), ("d", 3), ("e", 5)].map(|(id, weight)| json!({"id": id, "weight": weight}));
    json!({"vertices": vertices, "edges": [["a", "b"], ["b", "c"], ["c", "a"], ["c", "d"], ["d", "e"], ["e", "c"]]})
}

#[test]
fn the_shared_vertex_of_a_bow_tie_is_left_out() {
    let server = Server::start();
    let [colored, broken] =
        PROBLEMS.map(|problem| server.solve(&format!("{problem}?algorithm=cactus-exact"), bow_tie()));
    assert_eq!((&colored["status"], &colored["objective"]), (&json!("optimal"), &json!(15)));
    assert_eq!(colored["solution"]["schedule"][2], json!({"id": "c", "color": null}));
    assert_eq!((&broken["status"], &broken["objective"]), (&json!("optimal"), &json!(4)));
    assert_eq!(broken["solution"]["schedule"][2], json!({"id": "c", "removed": true}));
}

#[test]
fn the_number_of_colours_is_a_parameter() {
    let server = Server::start();
    let weight =
        |colors: u64| server.solve(&format!("colorable-subgraph?colors={colors}"), bow_tie())["objective"].clone();
    assert_eq!([1, 3, 1 << 40].map(weight), [10, 19, 19]);
    server.refusal("colorable-subgraph?colors=0", bow_tie(), 422, "invalid_value");
}

#[test]
fn a_self_loop_is_a_cycle_but_no_conflict() {
    let server = Server::start();
    let [colored, broken] = PROBLEMS.map(|problem| server.solve(problem, json!({"edges": [[0, 0], [0, 1]]})));
    assert_eq!((&colored["objective"], &colored["warnings"][0]["code"]), (&json!(2), &json!("self_loop")));
    assert_eq!((&broken["objective"], &broken["warnings"]), (&json!(1), &json!([])));
}

#[test]
fn cactus_exact_shows_an_edge_on_two_cycles() {
    let (server, mut request) = (Server::start(), bow_tie());
    request["edges"].as_array_mut().unwrap().push(json!(["b", "d"]));
    for problem in PROBLEMS {
        let refusal = server.refusal(&format!("{problem}?algorithm=cactus-exact"), &request, 422, "not_applicable");
        assert!(refusal["detail"].as_str().unwrap().contains(r#"two cycles: "a", "b""#), "{refusal}");
    }
}

#[test]
fn a_plan_is_verified_kept_or_repaired() {
    let server = Server::start();
    for problem in PROBLEMS {
        let solve = |iterations, request| {
            server.solve(&format!("{problem}?time_limit_ms=60000&max_iterations={iterations}"), request)
        };
        let first = solve(300, hard());
        assert_eq!(solve(0, with(hard(), json!({"initial": first["solution"]})))["solution"], first["solution"]);

        let all_stay = json!({"schedule": vec![json!({"color": 0, "removed": false}); 300]});
        let verdict = server.solve(&format!("{problem}/verify"), with(hard(), json!({"solution": all_stay})));
        assert_eq!(verdict["violations"][0]["ids"].as_array().unwrap().len(), 2);
        assert_eq!(solve(0, with(hard(), json!({"initial": all_stay})))["warnings"][0]["code"], "initial_repaired");
    }
}
