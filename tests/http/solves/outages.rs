//! Databases that are missing, silent, full, unwilling or old.

use std::net::TcpListener;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;

use super::Database;
use crate::server::{Server, eventually, failure, small, with};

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
fn a_server_without_a_database_is_ready_and_passes_over_the_wish_for_a_long_solve() {
    let server = Server::with(&["--database", "none"]);
    assert_eq!(server.get("/readyz").status, 200);
    let answered = server.offer("max-coloring", &[], small().to_string());
    assert_eq!((answered.status, answered.header("preference-applied")), (200, ""));
    assert_eq!(answered.json()["objective"], 5);
    server.get("/v1/solves").problem(503, "no_store");
}

#[test]
fn migrate_makes_the_file_that_the_url_names_and_a_file_of_another_kind_is_refused() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("solves.db");
    let url = format!("sqlite://{}", file.display());
    assert!(failure(&["migrate", "--database", &format!("{url}?mode=rw")], &[]).contains("unable to open"));
    let arguments = ["migrate", "--database", &format!("{url}?mode=rwc\n")];
    assert!(Command::new(env!("CARGO_BIN_EXE_chromasched")).args(arguments).output().unwrap().status.success());
    assert!(file.is_file());

    std::fs::write(&file, "id,weight\n".repeat(100)).unwrap();
    assert!(failure(&["serve", "--database", &url], &[]).contains("not a database"));
}

#[test]
fn an_answer_that_the_database_refuses_fails_its_solve_with_the_cause() {
    let database = Database::new();
    let server = database.serve(&[]);
    database.meddle(
        "CREATE TRIGGER picky BEFORE INSERT ON solve_answers WHEN instr(NEW.answer, 'odd one')
            BEGIN SELECT RAISE(ABORT, 'picky'); END",
        "ALTER TABLE solve_answers ADD CONSTRAINT picky CHECK (strpos(answer, 'odd one') = 0)",
        Duration::ZERO,
    );
    let refused = server.submit("max-coloring", json!({"vertices": [{"id": "odd one"}]}));
    server.await_state(&server.submit("max-coloring", small()), "done");
    let error = server.await_state(&refused, "failed")["error"].take();
    assert!(error["detail"].as_str().unwrap().contains("picky"), "{error}");
    assert_eq!(server.get("/readyz").status, 200);
}

#[test]
fn so_does_one_that_always_looks_like_an_outage() {
    let database = Database::new();
    let server = database.serve(&[]);
    database.meddle(
        "CREATE TRIGGER broken BEFORE INSERT ON solve_answers BEGIN SELECT json('{'); END",
        "CREATE FUNCTION hang_up() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE connection_failure; END';
            CREATE TRIGGER broken BEFORE INSERT ON solve_answers FOR ROW EXECUTE FUNCTION hang_up()",
        Duration::ZERO,
    );
    let error = server.await_state(&server.submit("max-coloring", small()), "failed")["error"].take();
    assert!(error["detail"].as_str().unwrap().contains("takes other writes"), "{error}");
}

/// A file system of 24 MiB.
struct SmallDisk(TempDir);

impl SmallDisk {
    fn mount() -> Self {
        let folder = TempDir::new().unwrap();
        let mounting =
            Command::new("mount").args(["-t", "tmpfs", "-o", "size=24m", "none"]).arg(folder.path()).status();
        assert!(mounting.unwrap().success());
        Self(folder)
    }

    fn serve(&self, flags: &[&str]) -> Server {
        let url = format!("sqlite://{}/solves.db", self.0.path().display());
        Server::with(&[&["--database", &url], flags].concat())
    }

    /// Takes all the room that is left, as another program might.
    fn fill(&self) {
        let mut file = std::fs::File::options().create(true).append(true).open(self.0.path().join("other")).unwrap();
        std::io::copy(&mut std::io::repeat(1), &mut file).unwrap_err();
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        _ = Command::new("umount").arg(self.0.path()).status();
    }
}

/// Submits solves until even a small one is refused, and returns the paths of the others.
fn submit_until_full(server: &Server) -> Vec<String> {
    let mut paths = Vec::new();
    for padding in [6_000_000, 300_000, 10_000] {
        let body = with(small(), json!({"graph": {"note": "x".repeat(padding)}})).to_string();
        loop {
            let reply = server.offer("max-coloring", &[], &body);
            if reply.status != 202 {
                reply.problem(503, "store_unavailable");
                break;
            }
            paths.push(reply.header("location").into());
        }
    }
    assert!(server.get("/readyz").problem(503, "store_unavailable")["detail"].to_string().contains("disk space"));
    paths
}

#[test]
#[ignore = "needs the right to mount"]
fn deleting_frees_a_full_disk() {
    let disk = SmallDisk::mount();
    let server = disk.serve(&["--no-worker"]);
    for path in submit_until_full(&server) {
        assert_eq!(server.call("DELETE", &path, &[], "").status, 204);
    }
    server.await_ready();
    server.submit("max-coloring", small());
}

#[test]
#[ignore = "needs the right to mount"]
fn an_answer_that_is_larger_than_the_disk_fails_its_solve_and_lets_the_next_through() {
    let disk = SmallDisk::mount();
    let server = disk.serve(&["--long-solves", "1"]);
    // Each of the 14,400 transfers repeats two labels of 1,000 bytes.
    let labels: Vec<_> = (0..120).map(|label| format!("{label:x<1000}")).collect();
    let rows: String = labels.iter().map(|label| format!("\n{label}{}", ",1".repeat(labels.len()))).collect();
    let large = server.submit("edge-coloring?format=matrix&time_limit_ms=1000", format!(",{}{rows}", labels.join(",")));
    server.await_state(&server.submit("max-coloring", small()), "done");
    let error = server.get(&large).json()["error"].take();
    assert!(error["code"] == "too_large" && error["detail"].to_string().contains("disk"), "{error}");
}

#[test]
#[ignore = "needs the right to mount"]
fn expiry_frees_a_disk_that_another_program_has_filled_even_after_a_restart() {
    let disk = SmallDisk::mount();
    let mut server = disk.serve(&[]);
    let large = with(small(), json!({"graph": {"note": "x".repeat(3_000_000)}}));
    let path = server.submit("max-coloring", large);
    server.await_state(&path, "done");
    #[cfg(unix)]
    server.signal("TERM");
    server.process.wait().unwrap();
    disk.fill();

    let server = disk.serve(&["--keep-results", "1s"]);
    eventually("expiry", || (server.get(&path).status == 404).then_some(()));
    server.await_ready();
    server.submit("max-coloring", small());
}

#[test]
fn no_password_reaches_a_log_or_a_caller() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("postgres://me:hunter2@{}/solves?keepalives=hunter2", silent.local_addr().unwrap());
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
    let server = start(&["--no-worker", "--lease", "1h"]);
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
