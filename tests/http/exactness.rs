//! Every proof is about the caller's own numbers and names, and our own plans read back.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::server::{Server, codes, form, with};

fn three_jobs(duration: &str, deadline: &str) -> String {
    let row = |id| format!("{id},{duration},10:00:00,{deadline}\n");
    format!("id,duration,release,deadline\n{}", ["a", "b", "c"].map(row).concat())
}

#[test]
fn thirds_add_up_and_their_plan_verifies() {
    let server = Server::start();
    for (problem, query, table) in [
        ("job-scheduling", "machines=1", three_jobs("40 s", "10:02:00")),
        ("job-scheduling", "machines=1&time_unit=hours", three_jobs("40 min", "12:00:00")),
        ("batch-scheduling", "max_batch_size=1", three_jobs("0:00:40", "10:02:00")),
        ("interval-coloring", "", "id,duration,resources\na,40 s,r\nb,40 s,r\nc,40 s,r\n".into()),
        ("max-coloring", "", "id,duration,resources\na,40 s,r\nb,40 s,r\nc,40 s,r\n".into()),
        ("sum-multicoloring", "", "id,duration,resources\na,20 s,r\nb,20 s,r\nc,20 s,r\n".into()),
        ("edge-coloring", "", "source,target,duration\na,b,40 s\na,c,40 s\na,d,40 s\n".into()),
    ] {
        let answer = server.solve(&format!("{problem}?{query}"), &table);
        assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(2)), "{problem}");
        assert_eq!(codes(&answer["warnings"]), [""; 0], "{problem}");
        for output in ["json", "csv"] {
            let plan = server.post(&format!("/v1/{problem}?{query}&output={output}"), &table).text();
            let verdict =
                server.solve(&format!("{problem}/verify?{query}"), form(&[("file", &table), ("solution", &plan)]));
            assert_eq!((&verdict["valid"], &verdict["objective"]), (&json!(true), &json!(2)), "{problem}: {verdict}");
        }
    }
    assert_eq!(server.solve("job-scheduling?machines=1", three_jobs("20 s", "10:00:59"))["status"], "infeasible");
}

#[test]
fn only_a_stated_limit_of_one_is_a_lock() {
    let server = Server::start();
    let request = |amounts: [f64; 2], limit: f64| {
        let jobs = amounts.map(|amount| json!({"resources": {"r": amount}}));
        json!({"slots": 1, "clash_cost": 1, "jobs": jobs, "resource_limits": {"r": limit}})
    };
    let both = json!({"solution": {"schedule": [{"slot": 0}, {"slot": 0}]}});
    for (amounts, limit, objective) in [
        ([1.0, 1.0], 1.0, json!(1)),
        ([1.0, 0.5], 1.0, json!(1)),
        ([1.0, 1.0], 1.5, Value::Null),
        ([0.1, 0.1], 0.1, Value::Null),
        ([1.0, 0.5], 1.5, json!(0)),
    ] {
        let answer = server.solve("timetabling", request(amounts, limit));
        let status = if objective.is_null() { "infeasible" } else { "optimal" };
        assert_eq!((&answer["status"], &answer["objective"]), (&json!(status), &objective), "{amounts:?} of {limit}");
        let verdict = server.solve("timetabling/verify", with(request(amounts, limit), both.clone()));
        assert_eq!(verdict["objective"], objective, "{amounts:?} of {limit}");
    }
    assert_eq!(codes(&server.solve("timetabling", request([0.5, 0.5], 1.0))["warnings"]), ["ambiguous_input"]);
}

#[test]
fn parts_of_a_lock_are_spread_only_if_they_do_not_fit_together() {
    let server = Server::start();
    for (amounts, objective) in [([0.5, 0.5], 0), ([0.5, 0.6], 8), ([1.0, 0.5], 8)] {
        let jobs = amounts.map(|amount| json!({"resources": {"r": amount}}));
        let answer = server.solve("timetabling", json!({"slots": 2, "spread": [8], "jobs": jobs}));
        assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(objective)), "{amounts:?}");
    }
}

#[test]
fn a_slot_is_found_though_a_spreadsheet_has_respelled_it() {
    let table = "id,slots\na,2027-03-05T00:00:00\nb,9:00:00\nc,1.1\n";
    let answer = Server::start().solve("timetabling?slots=4.3.2027,5.3.2027,09:00,1.10", table);
    let slots: Vec<_> = answer["solution"]["schedule"].as_array().unwrap().iter().map(|row| &row["slot"]).collect();
    assert_eq!(json!(slots), json!(["5.3.2027", "09:00", "1.10"]));
}

#[test]
fn a_table_with_no_plan_has_its_header() {
    let reply =
        Server::start().post("/v1/job-scheduling?output=csv", json!({"jobs": [{"duration": 5, "deadline": 2}]}));
    assert_eq!(reply.header("chromasched-status"), "infeasible");
    assert!(reply.text().starts_with("\"id\",\"start\",\"end\""), "{}", reply.text());
}

#[test]
fn our_own_table_reads_back_whatever_the_ids() {
    let server = Server::start();
    let ids = prop::collection::btree_set("[\"'=+#%;,|(aé7]([\"'=;,|\t a)]{0,3}[\"'=;a)])?", 1..4);
    proptest!(ProptestConfig { cases: 100, failure_persistence: None, ..ProptestConfig::default() }, |(ids in ids)| {
        let request = json!({"jobs": ids.iter().map(|id| json!({"id": id})).collect::<Value>()}).to_string();
        let plan = server.post("/v1/job-scheduling?output=csv", &request).text();
        let verdict = server.solve("job-scheduling/verify", form(&[("file", &request), ("solution", &plan)]));
        prop_assert_eq!(&verdict["valid"], true, "{}{}", plan, verdict);
    });
}
