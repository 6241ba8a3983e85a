//! The routes, on a server that is well.

use std::io::Write;

use flate2::{Compression, GzBuilder};
use serde_json::{Value, json};

use super::{ALL_DAY, Database};
use crate::server::{eventually, hard, small};

const REPEATABLE: &str = "time_limit_ms=600000&max_iterations=300";

/// The name, the id and the data of each event.
fn events(stream: &str) -> Vec<(String, String, Value)> {
    let field = |event: &str, name| event.lines().find_map(|line| line.strip_prefix(name)).map(String::from);
    let parsed = |event| {
        let data = serde_json::from_str(&field(event, "data: ")?).unwrap();
        Some((field(event, "event: ")?, field(event, "id: ").unwrap_or_default(), data))
    };
    stream.split("\n\n").filter_map(parsed).collect()
}

#[test]
fn every_problem_gives_the_same_answer_stored_as_at_once_in_every_form() {
    let database = Database::new();
    let server = database.serve(&[]);
    let mut compared = 0;
    for (route, item) in server.get("/openapi.json").json()["paths"].as_object().unwrap() {
        let example = &item["post"]["requestBody"]["content"]["application/json"]["example"];
        let (Some(problem), true) = (route.strip_prefix("/v1/"), example.is_object()) else { continue };
        let query = format!("{problem}?time_limit_ms=600000&max_iterations=2000");
        let path = server.submit(&query, example);
        let solve = server.await_state(&path, "done");
        assert_eq!(
            (&solve["problem"], &solve["result"]["solution"]),
            (&problem.into(), &server.solve(&query, example)["solution"])
        );
        assert_eq!(server.get(&format!("{path}/result")).json(), solve["result"]);
        for output in ["csv", "svg"] {
            let stored = server.get(&format!("{path}/result?output={output}"));
            let direct = server.post(&format!("/v1/{query}&output={output}"), example);
            assert_eq!((stored.status, stored.text()), (200, direct.text()), "{problem}");
        }
        compared += 1;
    }
    assert!(compared > 0);
}

#[test]
fn a_key_stands_for_one_request_however_it_is_compressed() {
    let database = Database::new();
    let server = database.serve(&[]);
    let (key, body) = ([("idempotency-key", "plan '1'")], small().to_string());
    let mut compressed = GzBuilder::new().mtime(7).write(Vec::new(), Compression::fast());
    compressed.write_all(body.as_bytes()).unwrap();
    let first = server.offer("max-coloring", &key, compressed.finish().unwrap());
    assert_eq!(server.await_state(first.header("location"), "done")["result"]["objective"], 5);

    let again = server.offer("max-coloring", &key, &body);
    assert_eq!((again.status, &again.json()["id"], &again.json()["state"]), (202, &first.json()["id"], &"done".into()));
    server.offer("max-coloring?seed=1", &key, &body).problem(422, "idempotency_key_reused");
    server.offer("max-coloring", &key, "{}").problem(422, "idempotency_key_reused");
}

#[test]
fn bad_input_is_refused_before_the_queue_and_so_is_too_much() {
    let database = Database::new();
    let server = database.serve(&["--no-worker", "--queue-limit", "1"]);
    server.offer("max-coloring", &[], r#"{"vertices": [{"weight": -1}]}"#).problem(422, "invalid_value");
    let waiting = server.call("POST", "/v1/max-coloring", &[("prefer", "wait=5, Respond-Async; x")], "{}");
    assert_eq!((waiting.status, waiting.header("preference-applied")), (202, "respond-async"));
    server.offer("max-coloring", &[], "{}").problem(503, "queue_full");
    assert!(server.get("/metrics").text().contains("chromasched_queue_depth 1\n"));

    let path = waiting.header("location");
    server.get(&format!("{path}/result")).problem(409, "no_result");
    let cancelled = server.post(&format!("{path}/cancel"), "").json();
    assert_eq!((&cancelled["state"], &cancelled["result"]), (&"cancelled".into(), &Value::Null));
    server.submit("max-coloring", "{}");
}

#[test]
fn the_list_is_paged_newest_first() {
    let database = Database::new();
    let server = database.serve(&["--no-worker"]);
    let mut paths: Vec<_> = (0..5).map(|_| server.submit("max-coloring", small())).collect();
    let (mut page, mut listed) = (server.get("/v1/solves?limit=2").json(), Vec::new());
    assert_eq!(server.call("DELETE", &paths.remove(1), &[], "").status, 204);
    loop {
        let ids = page["solves"].as_array().unwrap().iter().map(|solve| solve["id"].as_str().unwrap());
        listed.extend(ids.map(|id| format!("/v1/solves/{id}")));
        let Some(next) = page["next"].as_str() else { break };
        page = server.get(&format!("/v1/solves?limit=2&cursor={next}")).json();
    }
    listed.reverse();
    assert_eq!(listed, paths);
    assert_eq!(server.get("/v1/solves?state=done").json(), json!({"solves": [], "next": null}));
    for wrong in ["limit=0", "state=idle", "cursor=x"] {
        server.get(&format!("/v1/solves?{wrong}")).problem(422, "invalid_value");
    }
    for unknown in ["0".repeat(26), "%00".into(), "%ff".into()] {
        server.get(&format!("/v1/solves/{unknown}/events")).problem(404, "not_found");
    }
}

#[test]
fn events_tell_each_improvement_and_can_be_taken_up_midway() {
    let database = Database::new();
    let server = database.serve(&[]);
    let path = server.submit(&format!("max-coloring?{REPEATABLE}"), hard());
    let all = events(&server.get(&format!("{path}/events")).text());
    let ((name, _, end), progress) = all.split_last().unwrap();
    assert_eq!((&**name, &end["state"]), ("done", &"done".into()));
    let gap = |data: &Value| data["objective"].as_i64().unwrap_or(i64::MAX) - data["bound"].as_i64().unwrap();
    assert!(
        progress.len() > 1 && progress.is_sorted_by(|before, after| gap(&before.2) > gap(&after.2)),
        "{progress:?}"
    );
    assert_eq!(gap(&progress.last().unwrap().2), gap(&server.get(&path).json()["result"]));

    let rest = server.call("GET", &format!("{path}/events"), &[("last-event-id", &all[0].1)], "");
    assert_eq!(events(&rest.text()), all[1..]);
    let after = |last: &str| server.call("GET", &format!("{path}/events"), &[("last-event-id", last)], "");
    assert_eq!(events(&after(&progress.last().unwrap().1).text()), all[progress.len()..]);
    assert_eq!(after(&all[progress.len()].1).status, 204);
    assert!(server.get("/metrics").text().contains("chromasched_queue_wait_seconds_count 1\n"));
}

#[test]
fn every_metric_has_its_help() {
    let database = Database::new();
    let server = database.serve(&[]);
    server.solve("max-coloring", small());
    server.submit("max-coloring", small());
    let metrics = eventually("the end of a run", || {
        Some(server.get("/metrics").text()).filter(|metrics| metrics.contains("long_solve_runs_total"))
    });
    let names = |kind| {
        let lines = metrics.lines().filter_map(|line| line.strip_prefix(kind)?.split(' ').next());
        lines.collect::<Vec<_>>()
    };
    assert_eq!(names("# HELP "), names("# TYPE "));
}

#[test]
fn a_long_solve_leaves_room_and_stops_when_cancelled_or_deleted() {
    let database = Database::new();
    let server = database.serve(&[]);
    let (path, so_far) = server.start_long();
    assert!(so_far.get("stopped_by").is_none());
    server.solve(&format!("max-coloring?{REPEATABLE}"), hard());
    let cancelled = server.cancel_long(&path, &so_far);
    assert_eq!(server.post(&format!("{path}/cancel"), "").json(), cancelled);

    let path = server.submit(ALL_DAY, hard());
    server.await_state(&path, "running");
    assert_eq!(server.call("DELETE", &path, &[], "").status, 204);
    server.call("DELETE", &path, &[], "").problem(404, "not_found");
    server.await_state(&server.submit("max-coloring", small()), "done");
}

#[test]
fn an_algorithm_that_does_not_apply_fails_the_solve_with_the_reason() {
    let database = Database::new();
    let server = database.serve(&[]);
    let failed =
        server.await_state(&server.submit("max-coloring?algorithm=path-exact&time_limit_ms=600000", hard()), "failed");
    assert_eq!((&failed["error"]["code"], &failed["error"]["status"]), (&"not_applicable".into(), &422.into()));
}

#[test]
fn results_expire() {
    let database = Database::new();
    let server = database.serve(&["--keep-results", "1s"]);
    let path = server.submit("max-coloring", small());
    eventually("expiry", || (server.get(&path).status == 404).then_some(()));
}
