//! Forms, as browsers and libraries send them.

use serde_json::json;

use crate::server::{Server, form};

const TABLE: &str = "id,duration\r\na,2\r\nb,3";

#[test]
fn the_headers_boundary_decides_and_an_empty_part_is_none() {
    let server = Server::start();
    let parts = form(&[("file", TABLE), ("initial", ""), ("submit", "")]).replace(": form-data", ":form-data");
    for preamble in ["", "\r\n", "This is a message in several parts.\r\n--decoy\r\n"] {
        let header = [("Content-Type", "multipart/form-data; charset=utf-8; boundary=\"cut\"")];
        let reply = server.call("POST", "/v1/job-scheduling?machines=1", &header, format!("{preamble}{parts}"));
        assert_eq!(reply.json()["objective"], 5, "{}", reply.text());
    }
    let refusal = server.refusal("job-scheduling", form(&[("file", "")]), 422, "invalid_value");
    assert!(refusal["detail"].as_str().unwrap().contains("missing or empty"));
}

#[test]
fn the_rest_of_a_request_may_stand_beside_a_table() {
    let server = Server::start();
    let with_fields = |fields: serde_json::Value| form(&[("file", TABLE), ("fields", &fields.to_string())]);
    assert_eq!(server.solve("job-scheduling", with_fields(json!({"conflicts": [["a", "b"]]})))["objective"], 5);
    assert_eq!(server.solve("job-scheduling?machines=2", with_fields(json!({"machines": 1})))["objective"], 3);
    server.refusal("job-scheduling", with_fields(json!({"jobs": [{"id": "c"}]})), 422, "invalid_value");
    assert!(
        server.refusal("job-scheduling", with_fields(json!({"conflicts": [["a", "c"]]})), 422, "unknown_id")["line"]
            .is_null()
    );
}

#[test]
fn the_route_download_gives_only_files() {
    let server = Server::start();
    assert_eq!(
        server.post("/v1/max-coloring/download", TABLE).text(),
        server.post("/v1/max-coloring?output=csv", TABLE).text()
    );
    assert!(server.post("/v1/max-coloring/download?output=svg", TABLE).text().starts_with("<svg"));
    server.refusal("max-coloring/download?output=json", TABLE, 422, "invalid_value");
    server.refusal("no-coloring/download", TABLE, 404, "not_found");
}

#[test]
fn a_plan_that_closes_more_brackets_than_it_opens_is_refused() {
    let plan = format!("{{}}]]]{{{}", " ".repeat(100));
    let refusal = Server::start().post("/v1/job-scheduling", form(&[("file", TABLE), ("initial", &plan)]));
    assert!(
        [400, 422].contains(&refusal.status) && refusal.text().contains("in the initial plan"),
        "{}",
        refusal.text()
    );
}
