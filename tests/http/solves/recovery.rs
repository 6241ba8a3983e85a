//! Processes that stop, die, or freeze and come back.

use std::time::Duration;

use super::Database;
use crate::server::{eventually, hard, small};

const SHORT_LEASE: [&str; 2] = ["--lease", "3s"];

#[test]
fn a_killed_server_goes_on_from_the_saved_solution() {
    let database = Database::new();
    let server = database.serve(&[]);
    let (path, saved) = server.start_long();
    let behind = server.submit("max-coloring", small());
    server.kill();

    let server = database.serve(&[&SHORT_LEASE[..], &["--long-solves", "2"]].concat());
    assert_eq!(server.await_state(&behind, "done")["result"]["objective"], 5);
    server.await_solve(&path, |solve| solve["crashes"] != 0);
    let result = server.cancel_long(&path, &saved)["result"].take();
    assert!(result["elapsed_ms"].as_u64() >= saved["elapsed_ms"].as_u64() && result["algorithm"] != "initial");
}

#[test]
fn a_solve_fails_with_its_best_so_far_when_its_worker_is_lost_too_often() {
    let database = Database::new();
    let server = database.serve(&[]);
    let (path, _) = server.start_long();
    server.kill();
    let failed = database.serve(&[&SHORT_LEASE[..], &["--max-crashes", "1"]].concat()).await_state(&path, "failed");
    assert_eq!((&failed["error"]["code"], &failed["result"]["status"]), (&"worker_lost".into(), &"feasible".into()));
}

#[test]
fn a_server_queues_the_solve_of_the_last_worker_again() {
    let database = Database::new();
    let front = database.serve(&[&SHORT_LEASE[..], &["--no-worker"]].concat());
    let worker = database.start("worker", &[]);
    let (path, _) = front.start_long();
    worker.kill();
    assert_eq!(front.await_state(&path, "queued")["crashes"], 1);
    assert!(front.get("/metrics").text().contains("chromasched_queue_depth 1\n"));
}

#[test]
fn a_lock_that_outlasts_the_lease_is_no_crash() {
    let database = Database::new();
    let front = database.serve(&[&SHORT_LEASE[..], &["--no-worker"]].concat());
    let _worker = database.start("worker", &SHORT_LEASE);
    let (path, saved) = front.start_long();
    for on_postgres in ["BEGIN; LOCK solves IN SHARE MODE", "BEGIN; SELECT 1 FROM solves FOR UPDATE"] {
        database.meddle("BEGIN IMMEDIATE", on_postgres, Duration::from_secs(6));
    }
    // Time for a wrong verdict to be passed.
    std::thread::sleep(Duration::from_secs(3));
    assert_eq!(front.cancel_long(&path, &saved)["crashes"], 0);
}

#[test]
#[cfg(unix)]
fn sigterm_hands_a_solve_back_and_a_repeatable_one_still_ends_the_same() {
    let database = Database::new();
    let (front, mut worker) = (database.serve(&["--no-worker"]), database.start("worker", &[]));
    let query = "max-coloring?time_limit_ms=600000&max_iterations=8000";
    let path = front.submit(query, hard());
    front.await_solve(&path, |solve| solve["result"].is_object());
    worker.signal("TERM");
    assert!(worker.process.wait().unwrap().success());
    let solve = front.get(&path).json();
    assert!(solve["state"] != "running" && solve["result"]["stopped_by"] != "cancelled", "{}", solve["state"]);

    let _next = database.start("worker", &[]);
    let (undisturbed, solve) = (front.solve(query, hard()), front.await_state(&path, "done"));
    assert_eq!((&solve["crashes"], &solve["result"]["solution"]), (&0.into(), &undisturbed["solution"]));
}

#[test]
#[cfg(unix)]
fn a_frozen_worker_is_replaced_and_changes_nothing_when_it_wakes() {
    let database = Database::new();
    let (front, frozen) = (database.serve(&["--no-worker"]), database.start("worker", &[]));
    let (path, saved) = front.start_long();
    // Frozen in the middle of a write, it would hold all of SQLite: the test wakes it then, and tries again.
    eventually("a freeze between writes", || {
        frozen.signal("CONT");
        frozen.signal("STOP");
        std::thread::sleep(std::time::Duration::from_millis(600));
        (front.get("/readyz").status == 200).then_some(())
    });
    let other = database.start("worker", &SHORT_LEASE);
    front.await_solve(&path, |solve| solve["crashes"] != 0);
    let ended = front.cancel_long(&path, &saved);
    other.kill();

    frozen.signal("CONT");
    front.await_state(&front.submit("max-coloring", small()), "done");
    assert_eq!(front.get(&path).json(), ended);
}
