//! Tables and charts as answers, and the command line.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

use crate::server::{Server, small, with};

const TABLE: &str = "id,duration,conflicts\na,3,b\nb,1,c\nc,1,d\nd,3,\n";

fn run(arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_chromasched"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

#[test]
fn no_id_runs_as_a_formula_or_as_markup() {
    let server = Server::start();
    let request = json!({"vertices": [{"id": "=1+1", "weight": 0.5}, {"id": "<b>&\u{1}"}, {"id": -2}, {"id": " @é"}]})
        .to_string();
    let table = server.call("POST", "/v1/max-coloring", &[("accept", "text/csv")], &request);
    assert_eq!(table.header("content-type"), "text/csv; charset=utf-8");
    assert_eq!(["chromasched-status", "chromasched-objective"].map(|name| table.header(name)), ["optimal", "1"]);
    assert_eq!(
        table.text(),
        "\u{feff}\"id\",\"batch\",\"start\",\"end\"\n\"'=1+1\",0,0,0.5\n\"<b>&\u{1}\",0,0,1\n-2,0,0,1\n\"' @é\",0,0,1\n"
    );
    let chart = server.post("/v1/max-coloring?output=svg", request);
    assert_eq!(chart.header("content-type"), "image/svg+xml");
    assert!(chart.text().contains(">&lt;b&gt;&amp; </text>") && !chart.text().contains("<b>"));
}

#[test]
fn a_chart_stays_small_and_explains_a_missing_solution() {
    let server = Server::start();
    let chart = server.post("/v1/max-coloring?output=svg", "p edge 100000 1\ne 1 2\n");
    assert!(chart.body.len() < 200_000 && chart.text().contains("100000 items"));
    assert!(
        server
            .post("/v1/max-coloring?output=svg", with(small(), json!({"max_batches": 1})))
            .text()
            .contains("max_batches is 1")
    );
}

#[test]
fn the_command_line_gives_the_servers_answer() {
    let output = run(&["solve", "max-coloring", "-", "--max-batches", "2"], TABLE);
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(answer["solution"], Server::start().solve("max-coloring?max_batches=2", TABLE)["solution"]);
    assert!(run(&["solve", "max-coloring", "-", "--output", "csv"], TABLE).stdout.ends_with(b"\"d\",0,0,3\n"));
}

#[test]
fn exit_codes_tell_bad_input_from_infeasibility() {
    let code = |arguments: &[&str], input| run(&[&["solve", "max-coloring"], arguments].concat(), input).status.code();
    assert_eq!(code(&["-"], TABLE), Some(0));
    assert_eq!(
        [code(&["-"], "id,weight\na,-1\n"), code(&["no such file"], ""), code(&["-", "--seed", "x"], TABLE)],
        [Some(2); 3]
    );
    assert_eq!(code(&["-", "--max-batches", "1"], TABLE), Some(3));
}

#[test]
fn bench_holds_a_folder_against_its_records() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("path.csv", TABLE), ("path.1.col", "p edge 2 1\ne 1 2\n"), ("records", "name,best_known\npath,4\npath.1,2\n")]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (folder, records) = (folder.path().to_str().unwrap(), folder.path().join("records"));
    let report =
        String::from_utf8(run(&["bench", "max-coloring", folder, records.to_str().unwrap()], "").stdout).unwrap();
    assert!(report.contains("mean gap 12.500%, best known on 1 of 2, proved 2"), "{report}");
}

#[test]
fn the_command_line_speaks_of_flags() {
    let crews = "id,duration,resources\na,4,Crew A\nb,3,Crew B\n";
    let warned = run(&["solve", "max-coloring", "-"], crews);
    assert!(
        [warned.stdout, warned.stderr].iter().all(|text| String::from_utf8_lossy(text).contains("--list-separator="))
    );
    let cured = run(&["solve", "max-coloring", "-", "--list-separator", ";"], crews);
    assert_eq!(serde_json::from_slice::<Value>(&cured.stdout).unwrap()["objective"], 4);
    let deadlock = run(&["solve", "feedback-vertex-set", "-", "--directed"], "a b\nb a\n");
    assert_eq!(serde_json::from_slice::<Value>(&deadlock.stdout).unwrap()["objective"], 1);
}
