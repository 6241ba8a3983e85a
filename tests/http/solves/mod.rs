//! Long solves. These run on SQLite, or with `TEST_ON_POSTGRES=1` on the server that `pg_virtualenv` starts.

mod memory;
mod outages;
#[cfg(unix)]
mod postgres;
mod recovery;
mod routes;

use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use sqlx::{Connection, Executor, PgConnection, SqliteConnection};
use tempfile::TempDir;

use crate::server::{Reply, Server, eventually, hard, with};

const ALL_DAY: &str = "max-coloring?time_limit_ms=86400000";

/// An empty database, which outlives the processes that use it.
struct Database {
    url: String,
    _folder: TempDir,
}

impl Database {
    fn new() -> Self {
        if std::env::var_os("TEST_ON_POSTGRES").is_some() {
            return Self::on_postgres(&[]);
        }
        let folder = TempDir::new().unwrap();
        Self { url: format!("sqlite://{}/solves.db", folder.path().display()), _folder: folder }
    }

    /// The flags are those of `createdb`.
    fn on_postgres(flags: &[&str]) -> Self {
        let folder = TempDir::with_prefix("solves").unwrap();
        let name = folder.path().file_name().unwrap();
        assert!(Command::new("createdb").args(flags).arg(name).status().unwrap().success());
        Self { url: format!("postgres:///{}", name.display()), _folder: folder }
    }

    /// Runs statements as another client of the database, and stays connected for a time.
    fn meddle(&self, on_sqlite: &'static str, on_postgres: &'static str, stay: Duration) {
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
            if self.url.starts_with("sqlite") {
                let mut connection = SqliteConnection::connect(&self.url).await.unwrap();
                connection.execute(on_sqlite).await.unwrap();
                tokio::time::sleep(stay).await;
            } else {
                let mut connection = PgConnection::connect(&self.url).await.unwrap();
                connection.execute(on_postgres).await.unwrap();
                tokio::time::sleep(stay).await;
            }
        });
    }

    fn start(&self, command: &str, flags: &[&str]) -> Server {
        let server = Server::command(command, &[&["--database", &self.url, "--solver-threads", "1"], flags].concat());
        server.await_ready();
        server
    }

    fn serve(&self, flags: &[&str]) -> Server {
        self.start("serve", flags)
    }
}

impl Server {
    fn await_ready(&self) {
        eventually("readiness", || (self.get("/readyz").status == 200).then_some(()));
    }

    fn offer(&self, problem: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Reply {
        self.call("POST", &format!("/v1/{problem}"), &[&[("prefer", "respond-async")], headers].concat(), body)
    }

    /// The path of the new solve.
    #[track_caller]
    fn submit(&self, problem: &str, body: impl ToString) -> String {
        let reply = self.offer(problem, &[], body.to_string());
        assert_eq!(reply.status, 202, "{}", reply.text());
        reply.header("location").into()
    }

    #[track_caller]
    fn await_solve(&self, path: &str, holds: impl Fn(&Value) -> bool) -> Value {
        eventually(path, || Some(self.get(path).json()).filter(&holds))
    }

    #[track_caller]
    fn await_state(&self, path: &str, state: &str) -> Value {
        self.await_solve(path, |solve| solve["state"] == state)
    }

    /// Starts a solve that would take a day. Returns its path, and its result once it has one.
    fn start_long(&self) -> (String, Value) {
        let path = self.submit(ALL_DAY, hard());
        let result = self.await_solve(&path, |solve| solve["result"]["objective"].is_number())["result"].take();
        (path, result)
    }

    /// Cancels such a solve, which must leave a valid result that is no worse than the earlier one.
    #[track_caller]
    fn cancel_long(&self, path: &str, earlier: &Value) -> Value {
        let solve = self.post(&format!("{path}/cancel"), "").json();
        let result = &solve["result"];
        assert_eq!([&solve["state"], &result["stopped_by"]], ["cancelled"; 2]);
        assert!(result["objective"].as_u64() <= earlier["objective"].as_u64());
        assert!(result["bound"].as_u64() >= earlier["bound"].as_u64());
        let plan = with(hard(), serde_json::json!({"solution": result["solution"]}));
        assert_eq!(self.solve("max-coloring/verify?time_limit_ms=60000", plan)["objective"], result["objective"]);
        solve
    }
}
