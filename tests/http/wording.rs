//! Messages use the caller's own words, and blame only the jobs that are to blame.

use serde_json::{Value, json};

use crate::server::Server;

#[test]
fn errors_and_warnings_speak_of_jobs_to_those_who_do() {
    let server = Server::start();
    for (body, words) in [
        (json!({"jobs": [{"duration": -1}]}).to_string(), "duration must be 0 or more"),
        (json!({"vertices": [{"weight": -1}]}).to_string(), "weight must be 0 or more"),
        (
            json!({"jobs": [{"id": "vertex"}], "conflicts": [["vertex", "weight"]]}).to_string(),
            "no job has the id \"weight\"",
        ),
        (json!({"jobs": [{}], "conflicts": [[0]]}).to_string(), "a conflict has two ends"),
        (json!({"jobs": [{"after": [5]}]}).to_string(), "add that job"),
        (json!({"jobs": [{"colour": 1}]}).to_string(), "\"colour\" of jobs"),
        ("id,Duration\na,-1\n".into(), "duration must be 0 or more"),
        ("task,after\na,b\n".into(), "no job has the id"),
    ] {
        let reply = server.post("/v1/job-scheduling", &body).json();
        let detail = reply["detail"].as_str().or(reply["warnings"][0]["detail"].as_str()).unwrap();
        assert!(detail.contains(words), "{body}: {detail}");
    }
}

#[test]
fn a_reason_names_no_job_outside_its_bottleneck() {
    let innocent = (0..25).map(|job| json!({"id": format!("innocent {job}"), "deadline": 500, "resources": ["saw"]}));
    let pinned = [("x", 10), ("y", 12)].map(|(id, start)| json!({"id": id, "duration": 5, "start": start}));
    let jobs: Value = innocent.chain(pinned).collect();
    let server = Server::start();
    let answer = server.solve("job-scheduling?time_limit_ms=60000", json!({"jobs": jobs, "machines": 1}));
    assert_eq!(answer["bottleneck"]["ids"], json!(["x", "y"]));
    assert!(!answer["reason"].as_str().unwrap().contains("innocent"), "{}", answer["reason"]);
    assert!(answer["bottleneck"]["detail"].as_str().unwrap().contains("they are pinned to times that overlap"));

    let buffers = json!({"vertices": [{"size": 5, "start": 0}, {"size": 5, "start": 4}], "edges": [[0, 1]]});
    let answer = server.solve("interval-coloring?time_limit_ms=60000", buffers);
    assert!(answer["bottleneck"]["detail"].as_str().unwrap().contains("pinned to ranges that overlap"));
}
