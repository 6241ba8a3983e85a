//! The server under callers that are many, slow, gone or unknown.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use crate::server::{Server, eventually, failure, hard, small};

/// Starts a solve that would take a day, and returns once it runs.
fn occupy(server: &Server) -> TcpStream {
    let (mut line, body) = (TcpStream::connect(&server.address).unwrap(), hard().to_string());
    let head = format!(
        "POST /v1/max-coloring?time_limit_ms=86400000 HTTP/1.1\r\nHost: test\r\nContent-Length: {}",
        body.len()
    );
    write!(line, "{head}\r\n\r\n{body}").unwrap();
    await_running(server, 1);
    line
}

fn await_running(server: &Server, solves: usize) {
    let gauge = format!("chromasched_running_solves {solves}\n");
    eventually(&gauge, || server.get("/metrics").text().contains(&gauge).then_some(()));
}

#[test]
fn a_busy_server_answers_small_requests_and_refuses_large_ones() {
    let server = Server::with(&["--solver-threads", "1"]);
    let _long = occupy(&server);
    assert_eq!(server.solve("max-coloring", small())["objective"], 5);
    let refused = server.post("/v1/max-coloring?time_limit_ms=50", hard());
    refused.problem(503, "overloaded");
    assert_eq!(refused.header("retry-after"), "1");
}

#[test]
fn a_caller_that_hangs_up_takes_its_solve_along() {
    let server = Server::start();
    drop(occupy(&server));
    await_running(&server, 0);
    assert!(server.get("/metrics").text().contains(r#"{route="/v1/max-coloring",status="499"} 1"#));
    assert!(server.kill().contains(r#""error":"hung_up""#));
}

#[test]
fn an_early_refusal_reaches_a_client_that_sends_all_before_it_reads() {
    let server = Server::with(&["--api-key", "right", "--memory-limit-mb", "1"]);
    let body = vec![b' '; 16 << 20];
    for (key, status) in [("wrong", "401"), ("right", "413")] {
        let mut line = TcpStream::connect(&server.address).unwrap();
        let headers = format!("Host: test\r\nAuthorization: Bearer {key}\r\nContent-Length: {}", body.len());
        write!(line, "POST /v1/max-coloring HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        line.write_all(&body).unwrap();
        let mut reply = String::new();
        line.read_to_string(&mut reply).unwrap();
        assert!(reply.starts_with(&format!("HTTP/1.1 {status}")), "{reply}");
    }
}

#[test]
fn a_refused_client_cannot_go_on_sending_for_ever() {
    let server = Server::with(&["--client-timeout-ms", "500"]);
    let mut line = TcpStream::connect(&server.address).unwrap();
    line.write_all(b"POST /v1/max-coloring HTTP/1.1\r\nHost: test\r\nContent-Length: 999999999\r\n\r\n").unwrap();
    eventually("a broken pipe", || line.write_all(b" ").err());
}

#[test]
#[cfg(unix)]
fn sigterm_answers_with_the_best_so_far_and_exits() {
    let mut server = Server::start();
    let mut line = occupy(&server);
    server.signal("TERM");
    let mut reply = String::new();
    line.read_to_string(&mut reply).unwrap();
    assert!(reply.contains(r#""status":"feasible","stopped_by":"cancelled""#), "{reply}");
    assert!(server.process.wait().unwrap().success());
}

#[test]
fn a_slow_client_is_cut_off() {
    let server = Server::with(&["--client-timeout-ms", "500"]);
    let reply_to = |sent: &str| {
        let (mut line, mut reply) = (TcpStream::connect(&server.address).unwrap(), String::new());
        line.write_all(sent.as_bytes()).unwrap();
        line.read_to_string(&mut reply).unwrap();
        reply
    };
    assert!(
        reply_to("POST /v1/max-coloring HTTP/1.1\r\nHost: test\r\nContent-Length: 9\r\n\r\n{").contains("slow_client")
    );
    assert!(
        reply_to("POST /v1/max-coloring HTTP/1.1\r\nHost: test\r\nContent-Length: 999999999\r\n\r\n")
            .contains("too_large")
    );
    assert_eq!(reply_to("POST /v1/max-col"), "");
}

#[test]
fn api_keys_guard_all_but_health_and_documentation() {
    let server = Server::with(&["--api-key", "first,second"]);
    let bearing = |key| server.call("POST", "/v1/max-coloring", &[("authorization", key)], small().to_string());
    server.refusal("max-coloring", small(), 401, "unauthorized");
    server.get("/metrics").problem(401, "unauthorized");
    bearing("Bearer firs").problem(401, "unauthorized");
    assert_eq!(["Bearer first", "bearer second"].map(|key| bearing(key).status), [200; 2]);
    assert_eq!(["/healthz", "/openapi.json", "/docs", "/"].map(|path| server.get(path).status), [200; 4]);
    eventually("readiness", || (server.get("/readyz").status == 200).then_some(()));
    for (route, item) in server.get("/openapi.json").json()["paths"].as_object().unwrap() {
        for method in item.as_object().unwrap().keys().filter(|_| route.starts_with("/v1/")) {
            server.call(&method.to_uppercase(), &route.replace("{id}", "0"), &[], "").problem(401, "unauthorized");
        }
    }
}

#[test]
fn keys_are_trimmed_and_a_list_without_any_is_refused() {
    let server = Server::with_variables("serve", &[], &[("CHROMASCHED_API_KEY", "first, second\r\nthird,\n")]);
    let bearing = |key| server.call("GET", "/metrics", &[("authorization", &format!("Bearer {key}"))], "").status;
    assert_eq!(["first", "second", "third", ""].map(bearing), [200, 200, 200, 401]);
    for keys in ["", " ,\n", "clé"] {
        assert!(failure(&["serve", "--api-key", keys], &[]).contains("--api-key"));
    }
}

#[test]
fn requests_have_ids_and_are_counted() {
    let server = Server::start();
    assert_eq!(server.post("/v1/max-coloring", small()).header("x-request-id").len(), 36);
    assert_eq!(server.call("GET", "/healthz", &[("x-request-id", "mine")], "").header("x-request-id"), "mine");
    assert!(
        server
            .get("/metrics")
            .text()
            .contains(r#"chromasched_solves_total{problem="max-coloring",status="optimal"} 1"#)
    );
}

#[test]
fn the_health_command_tells_a_living_server_from_a_dead_one() {
    let server = Server::start();
    // Its own end is a port that is held, but that nothing listens on.
    let line = TcpStream::connect(&server.address).unwrap();
    let is_healthy = |address: std::net::SocketAddr| {
        let arguments = ["health", "--bind", &address.to_string()];
        Command::new(env!("CARGO_BIN_EXE_chromasched")).args(arguments).output().unwrap().status.success()
    };
    assert_eq!([line.peer_addr().unwrap(), line.local_addr().unwrap()].map(is_healthy), [true, false]);
}
