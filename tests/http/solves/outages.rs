//! Databases that are missing, silent or old.

use std::net::TcpListener;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::server::{Server, small};

#[test]
fn without_a_writable_file_only_long_solves_are_refused_until_there_is_one() {
    let folder = TempDir::new().unwrap();
    let server = Server::with(&["--database", &format!("sqlite://{}/later/solves.db", folder.path().display())]);
    assert_eq!(
        (server.solve("max-coloring", small())["objective"].as_u64(), server.get("/healthz").status),
        (Some(5), 200)
    );
    server.get("/readyz").problem(503, "store_unavailable");
    server.offer("max-coloring", &[], "{}").problem(503, "store_unavailable");

    std::fs::create_dir(folder.path().join("later")).unwrap();
    server.await_ready();
    server.await_state(&server.submit("max-coloring", small()), "done");
}

#[test]
fn a_server_without_a_database_is_ready() {
    let server = Server::with(&["--database", "none"]);
    assert_eq!(server.get("/readyz").status, 200);
    server.offer("max-coloring", &[], "{}").problem(503, "no_store");
}

#[test]
fn no_password_reaches_a_log_or_a_caller() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("postgres://me:hunter2@{}/solves?passwd=hunter2", silent.local_addr().unwrap());
    let server = Server::with(&["--database", &url, "--log", "trace"]);
    let refusal = server.offer("max-coloring", &[], "{}").problem(503, "store_unavailable");
    let log = server.kill();
    assert!(log.contains("the database fails"), "{log}");

    let misspelt = url.replace("postgres", "postgre");
    let printed = ["--help", "--log=info"].map(|flag| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chromasched"));
        let output = command.args(["worker", flag]).env("CHROMASCHED_DATABASE", &misspelt).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    });
    assert!(printed.iter().all(|text| text.contains("--database")));
    assert!(!format!("{refusal}{log}{printed:?}").contains("hunter2"));
}

/// Never write this file anew: it is what the first release left on users' disks, after a `kill -9`.
#[test]
fn the_database_of_the_first_release_still_opens() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("solves.db");
    std::fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/solves-0.1.0.db"), &file).unwrap();
    let url = format!("sqlite://{}", file.display());
    let start = |flags: &[&str]| {
        let server = Server::with(&[&["--database", &url, "--keep-results", "100y"], flags].concat());
        server.await_ready();
        server
    };
    let server = start(&["--no-worker"]);
    let page = server.get("/v1/solves").json();
    let solves = page["solves"].as_array().unwrap();
    let states: Vec<_> = solves.iter().map(|solve| &solve["state"]).collect();
    assert_eq!(states, ["queued", "running", "cancelled", "failed", "done"]);
    let [queued, running, _, failed, done] =
        [0, 1, 2, 3, 4].map(|at| format!("/v1/solves/{}", solves[at]["id"].as_str().unwrap()));

    assert_eq!(server.get(&done).json()["result"]["objective"], 5);
    assert!(server.get(&format!("{done}/events")).text().contains("event: progress"));
    assert!(server.get(&format!("{done}/result?output=csv")).text().ends_with("\n3,0,0,3\n"));
    let body = r#"{"vertices": [{"weight": 3}, {}, {}, {"weight": 3}], "edges": [[0, 1], [1, 2], [2, 3]]}"#;
    assert_eq!(server.offer("max-coloring", &[("idempotency-key", "first")], body).header("location"), done);
    assert_eq!(server.get(&failed).json()["error"]["code"], "worker_lost");
    let saved = server.get(&running).json()["result"]["objective"].as_u64().unwrap();
    server.kill();

    let server = start(&["--lease", "3s"]);
    assert_eq!(server.await_state(&queued, "done")["result"]["objective"], 5);
    assert!(server.await_state(&running, "done")["result"]["objective"].as_u64().unwrap() <= saved);
}
