//! What a request may look like, and what is said when it may not.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use crate::server::{Server, small, with};

const PROBLEM: &str = "max-coloring";
const DIMACS: &str = "c a path\r\np edge 4 3\r\nn 1 3\r\nn 4 3\r\ne 1 2\r\ne 2 3\r\ne 3 4\r\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn warnings(answer: &Value) -> Vec<&str> {
    answer["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

#[test]
fn reads_aliases_networkx_resources_spans_and_dimacs() {
    let server = Server::start();
    let jobs = json!({
        "conflicts": [["a", 2], [2, "a"], ["a", "a"]],
        "jobs": [
            {"id": "a", "duration": 3},
            {"id": 2, "resources": ["kiln"], "colour": "red"},
            {"id": -2, "resources": ["kiln"], "span": [0, 3], "colour": "blue"},
            {"id": "2", "size": 3, "span": [2.5, 5]},
        ],
    });
    let answer = server.solve(PROBLEM, jobs);
    assert_eq!((&answer["objective"], warnings(&answer)), (&json!(5), vec!["ignored_field", "self_loop"]));
    assert_eq!(answer["solution"]["batches"][0]["members"], json!(["a", "2"]));

    let networkx = json!({"directed": false, "multigraph": false, "graph": {}, "nodes": [{"id": 0}, {"id": 1}],
        "links": [{"source": 0, "target": 1}]});
    assert_eq!(server.solve(PROBLEM, networkx)["objective"], 2);
    assert_eq!(server.solve(PROBLEM, DIMACS)["solution"]["batches"][0]["members"], json!([1, 4]));
    assert_eq!(server.solve(PROBLEM, json!({"vertices": [{"span": [0, 3]}, {"span": [3, 5]}]}))["objective"], 1);
    assert_eq!(server.solve(PROBLEM, "{}")["status"], "optimal");
}

#[test]
fn decimals_are_exact() {
    let server = Server::start();
    let sum = |a, b| {
        server
            .post("/v1/max-coloring", format!(r#"{{"vertices":[{{"weight":{a}}},{{"weight":{b}}}],"edges":[[0,1]]}}"#))
    };
    assert!(sum("0.1", "0.2").text().contains(r#""objective":0.3,"#));
    assert!(sum("123456789012.123456", "1e-6").text().contains(r#""objective":123456789012.123457,"#));
    assert_eq!(warnings(&sum("0.1234567", "1").json()), ["rounded"]);
    sum("4e18", "4e18").problem(422, "overflow");
    sum("4e18", "0.5").problem(422, "overflow");
}

#[test]
fn gzip_works_both_ways() {
    let headers = [("content-encoding", "gzip"), ("accept-encoding", "gzip")];
    let reply = Server::start().call("POST", "/v1/max-coloring", &headers, gzip(DIMACS.as_bytes()));
    let mut text = String::new();
    GzDecoder::new(&reply.body[..]).read_to_string(&mut text).unwrap();
    assert!(text.contains(r#""objective":5,"#), "{text}");
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let server = Server::start();
    for (body, code, pointer, cause) in [
        (json!({"vertices": [{"id": "a"}], "edges": [["a", "ghost"]]}), "unknown_id", "/edges/0/1", "ghost"),
        (
            json!({"nodes": [{"id": 1}], "links": [{"source": "1", "target": 1}]}),
            "unknown_id",
            "/links/0/source",
            "as 1",
        ),
        (json!({"vertices": [{"id": "twin"}, {"id": "twin"}]}), "repeated_id", "/vertices/1/id", "twin"),
        (json!({"jobs": [{}, {"duration": -4}]}), "invalid_value", "/jobs/1/duration", "-4"),
        (json!({"vertices": [{"weight": "long"}]}), "invalid_value", "/vertices/0/weight", "long"),
        (json!({"vertices": [{"weight": 1e300}]}), "overflow", "/vertices/0/weight", "300"),
        (json!({"vertices": [{"span": [5, 2]}]}), "invalid_value", "/vertices/0/span", "[5, 2]"),
        (json!({"vertices": [{"id": true}]}), "invalid_value", "/vertices/0/id", "a string, a number or a list"),
        (json!({"vertices": [{}], "edges": [[0]]}), "invalid_value", "/edges/0", "two ends"),
        (json!({"vertices": [], "jobs": []}), "invalid_value", "/vertices", "twice"),
        (json!({"verticies": []}), "unknown_field", "/verticies", "did you mean \"vertices\""),
        (json!({"seed": 1}), "unknown_field", "/seed", "options"),
        (json!({"options": {"time_limit": 5}}), "unknown_field", "/options/time_limit", "\"time_limit_ms\""),
        (json!({"options": {"threads": 0}}), "invalid_value", "/options/threads", "from 1"),
        (json!({"options": {"algorithm": "magic"}}), "unknown_algorithm", "/options/algorithm", "magic"),
        (json!({"batch_limits": [1, -1]}), "invalid_value", "/batch_limits/1", "-1"),
        (json!({"initial": {"schedule": [{"batch": "x"}]}}), "invalid_value", "/initial/schedule/0/batch", "x"),
    ] {
        let problem = server.refusal(PROBLEM, &body, 422, code);
        assert!(problem["pointer"] == pointer && problem["detail"].as_str().unwrap().contains(cause), "{problem}");
    }
    assert_eq!(server.refusal(PROBLEM, "{\n\"vertices\": [", 400, "malformed")["line"], 2);
    assert_eq!(server.refusal(PROBLEM, "p edge 2 1\ne 1 3\n", 422, "unknown_id")["line"], 2);
    server.refusal(PROBLEM, "", 400, "malformed");
    server.refusal("max-coloring?sead=1", small(), 422, "unknown_field");
    server.get("/v1/nothing").problem(404, "not_found");
    server.get("/docs/nothing").problem(404, "not_found");
    server.get("/v1/max-coloring").problem(405, "method_not_allowed");
    server.call("POST", "/v1/max-coloring", &[("content-encoding", "br")], "{}").problem(415, "unsupported_encoding");
}

#[test]
fn a_query_parameter_wins_over_the_body() {
    let request = with(small(), json!({"max_batches": 3, "options": {"algorithm": "magic"}}));
    assert_eq!(Server::start().solve("max-coloring?max_batches=2&algorithm=auto", request)["objective"], 6);
}

#[test]
fn input_past_a_limit_is_refused() {
    let server = Server::with(&["--memory-limit-mb", "8"]);
    server.refusal(PROBLEM, "p edge 4000000000 1\ne 1 2\n", 413, "too_large");
    server.refusal(
        PROBLEM,
        format!(r#"{{"vertices":[{{"note":{}{}}}]}}"#, "[".repeat(65), "]".repeat(65)),
        413,
        "too_large",
    );
    server.refusal(PROBLEM, json!({"vertices": [{"id": "x".repeat(1025)}]}), 413, "too_large");
    server.call("POST", "/v1/max-coloring", &[], gzip(&vec![b' '; 9 << 20])).problem(413, "too_large");
    assert_eq!(server.solve(PROBLEM, small())["objective"], 5);
}
