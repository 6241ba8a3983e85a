//! Long solves under the memory limit.

use super::{ALL_DAY, Database};
use crate::server::{Server, eventually, hard};

fn metric(server: &Server, name: &str) -> Option<u64> {
    server.get("/metrics").text().lines().find_map(|line| line.strip_prefix(name)?.trim().parse().ok())
}

#[test]
fn a_solve_waits_in_the_queue_while_another_holds_the_memory() {
    let database = Database::new();
    let server = database.serve(&[]);
    let (first, _) = server.start_long();
    let needed = metric(&server, "chromasched_booked_memory_bytes").unwrap();
    assert_eq!(server.call("DELETE", &first, &[], "").status, 204);
    server.kill();

    let room_for_one = (needed * 3 / 2).div_ceil(1 << 20).to_string();
    let server = database.serve(&["--long-solves", "2", "--memory-limit-mb", &room_for_one]);
    let (first, saved) = server.start_long();
    let second = server.submit(ALL_DAY, hard());
    eventually("a deferral", || metric(&server, r#"chromasched_long_solve_runs_total{ending="handed_back"}"#));
    assert!(server.await_state(&second, "queued")["result"].is_null());

    server.post(&format!("{first}/cancel"), "");
    let second = server.await_solve(&second, |solve| solve["result"].is_object());
    assert_eq!((&second["crashes"], &second["result"]["problem"]), (&0.into(), &saved["problem"]));
}

#[test]
fn a_solve_that_can_never_fit_its_worker_fails_and_lets_the_next_through() {
    let database = Database::new();
    let front = database.serve(&["--no-worker"]);
    let _worker = database.start("worker", &["--memory-limit-mb", "2"]);
    let large = front.submit(ALL_DAY, hard());
    front.await_state(&front.submit("max-coloring", "{}"), "done");
    let error = front.get(&large).json()["error"].take();
    assert!(error["code"] == "too_large" && error["detail"].to_string().contains("--memory-limit-mb"), "{error}");
}
