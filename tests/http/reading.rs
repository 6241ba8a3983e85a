//! What an answer says of its input: what was read, times, and rules that had no effect.

use serde_json::{Value, json};

use crate::server::{Server, small, with};

const ENROLMENTS: &str = "student,course\nu1,ALG\nu1,BIO\nu1,CHE\nu2,ALG\nu2,DRA\n";

fn warnings(answer: &Value) -> String {
    answer["warnings"].as_array().unwrap().iter().map(|warning| warning["detail"].as_str().unwrap()).collect()
}

#[test]
fn every_answer_says_what_was_read() {
    let server = Server::start();
    let answer = server.solve("max-coloring?columns=course:id,student:resources", ENROLMENTS);
    let columns = json!({"student": "resources", "course": "id"});
    assert_eq!(
        answer["input"],
        json!({"format": "csv", "vertices": 4, "edges": 0, "resources": 2, "columns": columns})
    );
    assert_eq!(answer["objective"], 3);
    let input = server.solve("max-coloring", "p edge 3 4\ne 1 2\ne 2 1\n")["input"].take();
    assert_eq!(input, json!({"format": "dimacs", "vertices": 3, "edges": 1, "resources": 0}));
    let input = server.solve("edge-coloring", "5,0,2,0\n0,4,1,6\n")["input"].take();
    assert_eq!(input, json!({"format": "matrix", "vertices": 6, "edges": 5, "resources": 0}));
    let verdict = server.solve("max-coloring/verify", with(small(), json!({"solution": {"schedule": []}})));
    assert_eq!(verdict["input"]["vertices"], 4);
}

#[test]
fn times_go_out_as_they_came_in() {
    let server = Server::start();
    let request = json!({"jobs": [{"duration": "1:30", "release": "2027-03-04T23:00+01:00"}]});
    let answer = server.solve("sum-multicoloring", &request);
    let row = json!({"id": 0, "start": 0, "end": 90, "start_at": "2027-03-04T23:00:00+01:00", "end_at": "2027-03-05T00:30:00+01:00"});
    assert_eq!((&answer["solution"]["schedule"][0], &answer["input"]["time_unit"]), (&row, &json!("minutes")));
    let later = json!({"solution": {"schedule": [{"start": "2027-03-04T22:10Z"}]}});
    assert_eq!(server.solve("sum-multicoloring/verify", with(request, later))["objective"], 100);

    let table =
        server.post("/v1/max-coloring?origin=2027-03-04&time_unit=days&output=csv", "id,size\na,2\nb,1e9\n").text();
    assert!(table.ends_with("\"2027-03-06T00:00:00\"\n\"b\",0,0,1000000000,\"2027-03-04T00:00:00\",\"\"\n"), "{table}");
    assert_eq!(server.solve("max-coloring", small())["solution"]["schedule"][0].get("start_at"), None);
}

#[test]
fn tuples_and_decimals_are_echoed_and_taken_back() {
    let server = Server::start();
    let request = json!({"edges": [[[0, 0], 0.5]]});
    let solution = server.solve("max-coloring", &request)["solution"].take();
    assert_eq!((&solution["schedule"][0]["id"], &solution["schedule"][1]["id"]), (&json!([0, 0]), &json!(0.5)));
    assert_eq!(server.solve("max-coloring/verify", with(request, json!({"solution": solution})))["valid"], true);
}

#[test]
fn direction_is_honoured_or_questioned() {
    let server = Server::start();
    let waits = "from,to\nt1,t2\nt2,t1\nt3,t1\n";
    assert_eq!(server.solve("feedback-vertex-set?directed=true", waits)["objective"], 1);
    assert!(warnings(&server.solve("feedback-vertex-set", waits)).contains("directed=true"));
    assert_eq!(warnings(&server.solve("feedback-vertex-set?directed=false", waits)), "");
    let shared = json!({"directed": true, "jobs": [{"resources": ["db"]}]});
    server.refusal("feedback-vertex-set", shared, 422, "invalid_instance");

    let relay = json!({"edges": [["a", "b", 5], ["b", "a", 5], ["b", "c", 3]]});
    assert_eq!(server.solve("edge-coloring", &relay)["objective"], 13);
    let answer = server.solve("edge-coloring?full_duplex=true", &relay);
    assert_eq!((&answer["objective"], &answer["solution"]["schedule"][2]["target"]), (&json!(8), &json!("c")));
    let answer = server.solve("edge-coloring?full_duplex=false", ",A,B,C\nA,0,5,1\nB,5,0,0\nC,1,0,0\n");
    assert_eq!((&answer["objective"], &answer["input"]["edges"]), (&json!(6), &json!(2)));
}

#[test]
fn a_rule_with_no_effect_is_never_silent() {
    let server = Server::start();
    let buffers =
        |scratch: Value| json!({"vertices": [{"span": [0, 5]}, with(json!({"id": "scratch"}), scratch)]}).to_string();
    for (route, body, words) in [
        ("max-coloring?capacity=40", "id,size\na,30\n".into(), "a column \"demand\""),
        ("max-coloring?epsilon=0.5", "{}".into(), "tree-ptas"),
        ("max-coloring", json!({"jobs": [{"release": 5}]}).to_string(), "honoured by sum-multicoloring"),
        ("max-coloring", json!({"jobs": [{"duraton": 5}]}).to_string(), "did you mean \"duration\""),
        ("interval-coloring", buffers(json!({"span": [2, 2]})), "\"scratch\""),
        ("interval-coloring", buffers(json!({})), "\"scratch\""),
        ("online-coloring", buffers(json!({"span": [2, 2]})), "\"scratch\""),
        ("interval-coloring", json!({"directed": true}).to_string(), "honoured by feedback-vertex-set"),
        ("edge-coloring", json!({"directed": true}).to_string(), "full_duplex=true"),
    ] {
        let warnings = warnings(&server.solve(route, body));
        assert!(warnings.contains(words), "{route}: {warnings}");
    }
}

#[test]
fn verify_holds_the_times_of_a_plan_against_its_batches() {
    let server = Server::start();
    let jobs = json!({"vertices": [{"weight": 3}, {"weight": 2}, {"weight": 1}], "edges": [[0, 1]]});
    let transfers = json!({"edges": [["a", "b", 3], ["b", "c", 2], ["d", "e", 1]]});
    for (route, request) in [("max-coloring", jobs), ("edge-coloring", transfers)] {
        let plan = |[first, second, third]: [i64; 3], end: Option<i64>| json!({"schedule": [{"batch": 0, "start": first, "end": end}, {"batch": 1, "start": second}, {"batch": 0, "start": third}]});
        let code = |plan: Value| {
            let verdict = server.solve(&format!("{route}/verify"), with(request.clone(), json!({"solution": plan})));
            verdict["violations"][0]["code"].as_str().unwrap_or("valid").to_owned()
        };
        assert_eq!([code(plan([0, 3, 0], Some(3))), code(plan([2, 0, 2], None))], ["valid"; 2]);
        assert_eq!([[0, 0, 0], [0, 3, 1], [0, 9, 0]].map(|starts| code(plan(starts, None))), ["wrong_start"; 3]);
        assert_eq!(code(plan([0, 3, 0], Some(2))), "wrong_length");
        let stale = server.solve(route, with(request.clone(), json!({"initial": plan([0, 0, 0], None)})));
        assert_eq!(warnings(&stale), "");
    }
}

#[test]
fn an_answer_that_would_repeat_long_ids_past_the_memory_limit_is_refused() {
    let labels: Vec<String> = (0..200).map(|at| format!("{at:x<1000}")).collect();
    let rows: String = labels.iter().map(|label| format!("{label}{}\n", ",1".repeat(200))).collect();
    let server = Server::with(&["--memory-limit-mb", "400"]);
    server.refusal("edge-coloring", format!(",{}\n{rows}", labels.join(",")), 413, "too_large");
}
