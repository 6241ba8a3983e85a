//! The documents that are made from the code. `BLESS=1 cargo test --test http documents` writes them anew.

use std::fmt::Write;
use std::path::Path;

use crate::server::Server;

fn path(file: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn assert_current(file: &str, expected: &str) {
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(path(file), expected).unwrap();
    }
    let stored = std::fs::read_to_string(path(file)).unwrap();
    assert!(stored == expected, "{file} is stale; run `BLESS=1 cargo test --test http documents`");
}

#[test]
fn the_openapi_document_is_current() {
    assert_current("openapi/openapi.json", &format!("{:#}\n", Server::start().get("/openapi.json").json()));
}

#[test]
fn the_tables_of_algorithms_are_current() {
    const MARK: &str = "<!-- The tables below are made from the code; see tests/http/documents.rs. -->\n";
    let page = std::fs::read_to_string(path("docs/algorithms.md")).unwrap();
    let mut page = page.split_inclusive(MARK).next().unwrap().to_owned();
    let list = Server::start().get("/v1/algorithms").json();
    for rows in list["algorithms"].as_array().unwrap().chunk_by(|a, b| a["problem"] == b["problem"]) {
        writeln!(page, "\n## {}\n", rows[0]["problem"].as_str().unwrap()).unwrap();
        page += "| name | applies to | guarantee | cost | source |\n| --- | --- | --- | --- | --- |\n";
        for row in rows {
            let [name, cells @ ..] =
                ["name", "applies_to", "guarantee", "complexity", "reference"].map(|key| row[key].as_str().unwrap());
            writeln!(page, "| `{name}` | {} |", cells.join(" | ")).unwrap();
        }
    }
    assert_current("docs/algorithms.md", &page);
}

#[test]
fn every_example_is_solved_verified_and_taken_back() {
    let server = Server::start();
    let document = server.get("/openapi.json").json();
    let mut examples = 0;
    for (route, item) in document["paths"].as_object().unwrap() {
        let example = &item["post"]["requestBody"]["content"]["application/json"]["example"];
        let (Some(problem), true) = (route.strip_prefix("/v1/"), example.is_object()) else { continue };
        let answer = server.solve(&format!("{problem}?time_limit_ms=60000&max_iterations=2000"), example);
        assert_eq!(answer["warnings"], serde_json::json!([]), "{problem}");

        let mut request = example.clone();
        request["solution"] = answer["solution"].clone();
        let verdict = server.solve(&format!("{problem}/verify"), &request);
        assert_eq!((&verdict["valid"], &verdict["objective"]), (&true.into(), &answer["objective"]), "{problem}");

        let mut request = example.clone();
        request["initial"] = answer["solution"].clone();
        let again = server.solve(&format!("{problem}?time_limit_ms=60000&max_iterations=2000"), &request);
        assert_eq!(again["solution"]["schedule"], answer["solution"]["schedule"], "{problem}");
        examples += 1;
    }
    assert!(examples > 0);
}

#[test]
fn every_request_in_the_manual_is_answered() {
    let (server, mut requests) = (Server::start(), 0);
    for page in
        std::fs::read_dir(path("docs")).unwrap().filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok())
    {
        for (route, rest) in page.split("`POST ").filter_map(|section| section.split_once('`')) {
            let Some((body, _)) = rest.trim_start().strip_prefix("```json").and_then(|rest| rest.split_once("```"))
            else {
                continue;
            };
            let reply = server.post(route, body);
            assert_eq!(reply.status, 200, "{route}: {}", reply.text());
            requests += 1;
        }
    }
    assert!(requests >= 3);
}
