//! Starts the binary on a free loopback port, and talks to it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request};

pub struct Server {
    pub process: Child,
    pub address: String,
    log: Option<JoinHandle<String>>,
    _folder: TempDir,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Server {
    pub fn start() -> Self {
        Self::with(&[])
    }

    pub fn with(flags: &[&str]) -> Self {
        Self::command("serve", flags)
    }

    /// Starts `serve` or `worker` in an empty folder of its own.
    pub fn command(command: &str, flags: &[&str]) -> Self {
        Self::with_variables(command, flags, &[])
    }

    pub fn with_variables(command: &str, flags: &[&str], variables: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_chromasched"))
            .args([command, "--bind", "127.0.0.1:0"])
            .args(flags)
            .env_remove("CHROMASCHED_DATABASE")
            .envs(variables.iter().copied())
            .current_dir(&folder)
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let (mut address, mut start) = (None, String::new());
        while address.is_none() {
            let line = log.next().unwrap_or_else(|| panic!("it did not start: {start}"));
            address =
                serde_json::from_str::<Value>(&line).ok().and_then(|line| line["address"].as_str().map(String::from));
            start += &line;
        }
        let log = Some(std::thread::spawn(move || log.fold(start, |all, line| all + "\n" + &line)));
        Self { process, address: address.unwrap(), log, _folder: folder }
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Kills it without warning, and returns all that it logged.
    pub fn kill(mut self) -> String {
        self.process.kill().unwrap();
        self.log.take().unwrap().join().unwrap()
    }

    pub fn call(&self, method: &str, path: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Reply {
        let request = Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().new_agent();
        let (head, mut body) = agent.run(request.body(body.as_ref()).unwrap()).unwrap().into_parts();
        Reply { status: head.status.as_u16(), headers: head.headers, body: body.with_config().read_to_vec().unwrap() }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.call("GET", path, &[], "")
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Reply {
        self.call("POST", path, &[], body.to_string())
    }

    /// The answer to a request that must succeed. `problem` may have a query or `/verify` after it.
    #[track_caller]
    pub fn solve(&self, problem: &str, body: impl ToString) -> Value {
        let reply = self.post(&format!("/v1/{problem}"), body);
        assert_eq!(reply.status, 200, "{}", reply.text());
        reply.json()
    }

    /// The error for a request that must be refused with this status and code.
    #[track_caller]
    pub fn refusal(&self, problem: &str, body: impl ToString, status: u16, code: &str) -> Value {
        self.post(&format!("/v1/{problem}"), body).problem(status, code)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The body, which must be problem+json with this status and code.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> Value {
        assert_eq!((self.status, self.header("content-type")), (status, "application/problem+json"), "{}", self.text());
        let problem = self.json();
        assert_eq!((&problem["status"], &problem["code"]), (&json!(status), &json!(code)), "{problem}");
        problem
    }
}

/// What a command says as it fails. It runs in an empty folder of its own.
#[track_caller]
pub fn failure(arguments: &[&str], variables: &[(&str, &str)]) -> String {
    let folder = TempDir::new().unwrap();
    let mut process = Command::new(env!("CARGO_BIN_EXE_chromasched"))
        .args(arguments)
        .env_remove("CHROMASCHED_DATABASE")
        .env("CHROMASCHED_BIND", "127.0.0.1:0")
        .envs(variables.iter().copied())
        .current_dir(&folder)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut said = String::new();
    for line in BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok) {
        if line.contains(r#""message":"listening""#) {
            process.kill().unwrap();
        }
        said += &line;
    }
    assert_eq!(process.wait().unwrap().code(), Some(1), "{said}");
    said
}

/// Looks again and again until there is something to see.
#[track_caller]
pub fn eventually<T>(awaited: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(seen) = look() {
            return seen;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "this never came: {awaited}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The path of four from the README: its optimum is 5.
pub fn small() -> Value {
    json!({
        "vertices": [{"id": "a", "weight": 3}, {"id": "b", "weight": 1}, {"id": "c", "weight": 1}, {"id": "d", "weight": 3}],
        "edges": [["a", "b"], ["b", "c"], ["c", "d"]],
    })
}

/// A dense graph that no search proves.
pub fn hard() -> Value {
    let mixed = |seed: u64| (seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 20).wrapping_mul(seed | 1 << 40) >> 40;
    let pairs = (0..300).flat_map(|v| (0..v).map(move |u| [u, v]));
    json!({
        "vertices": (0..300).map(|v| json!({"weight": 1 + mixed(v) % 20})).collect::<Vec<_>>(),
        "edges": pairs.filter(|[u, v]| mixed(u * 300 + v).count_ones() % 2 == 0).collect::<Vec<_>>(),
    })
}

/// A request with some of its top-level fields set.
pub fn with(mut request: Value, fields: Value) -> Value {
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

/// The codes of a list of warnings or of violations.
pub fn codes(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|entry| entry["code"].as_str().unwrap()).collect()
}

/// A form with the boundary `cut`.
pub fn form(parts: &[(&str, &str)]) -> String {
    let part = |(name, text): &(&str, &str)| {
        format!("--cut\r\nContent-Disposition: form-data; name=\"{name}\"; filename=\"x\"\r\n\r\n{text}\r\n")
    };
    parts.iter().map(part).collect::<String>() + "--cut--\r\n"
}
