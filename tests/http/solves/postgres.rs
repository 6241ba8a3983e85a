//! PostgreSQL as it is deployed: with roles, behind PgBouncer, and over TLS. `.ci/run` runs these under `pg_virtualenv`.

use std::fs::{self, File, Permissions};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;

use super::Database;
use crate::server::{Server, eventually, failure, small};

fn run(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn migrate(url: &str, variables: &[(&str, &str)]) {
    run(Command::new(env!("CARGO_BIN_EXE_chromasched")).args(["migrate", "--database", url]).envs(variables.to_vec()));
}

/// A folder that PgBouncer can read, which does not run as root.
fn open_folder() -> TempDir {
    tempfile::Builder::new().permissions(Permissions::from_mode(0o755)).tempdir().unwrap()
}

impl Database {
    fn name(&self) -> &str {
        self.url.trim_start_matches("postgres:///")
    }

    fn psql(&self, statements: &str) {
        run(Command::new("psql").args(["--dbname", self.name(), "--command", statements]));
    }
}

/// PgBouncer in transaction mode, which takes turns between two sessions.
struct Pooler {
    process: Child,
    url: String,
    _folder: TempDir,
}

impl Pooler {
    fn start(database: &Database, settings: &str) -> Self {
        let folder = open_folder();
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let [port, user, password] = ["PGPORT", "PGUSER", "PGPASSWORD"].map(|name| std::env::var(name).unwrap());
        let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
        let configuration = format!(
            "[databases]\nsolves = host=127.0.0.1 port={port} user={user} password={password} dbname={}\n\
            [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {}\nunix_socket_dir =\nauth_type = any\n\
            pool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\n{}\n{settings}\n",
            database.name(),
            address.port(),
            if is_root { "user = nobody" } else { "" },
        );
        let (file, log) = (folder.path().join("pgbouncer.ini"), folder.path().join("log"));
        fs::write(&file, configuration).unwrap();
        let mut process =
            Command::new("/usr/sbin/pgbouncer").arg(file).stderr(File::create(&log).unwrap()).spawn().unwrap();
        eventually("PgBouncer", || {
            assert!(process.try_wait().unwrap().is_none(), "{}", fs::read_to_string(&log).unwrap());
            TcpStream::connect(address).ok()
        });
        Self {
            process,
            url: format!("postgres://localhost:{}/solves?hostaddr=127.0.0.1", address.port()),
            _folder: folder,
        }
    }

    /// Takes only TLS, with `NAME.crt` and `NAME.key`.
    fn with_certificate(database: &Database, name: &Path) -> Self {
        let name = name.display();
        let files = format!("client_tls_cert_file = {name}.crt\nclient_tls_key_file = {name}.key");
        Self::start(database, &format!("client_tls_sslmode = require\n{files}"))
    }
}

impl Drop for Pooler {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn a_misspelt_wish_for_tls_stops_the_start() {
    let url = "postgres://127.0.0.1:1/solves";
    assert!(failure(&["serve", "--database", &format!("{url}?ssl_mode=require")], &[]).contains("ssl_mode"));
    assert!(failure(&["worker", "--database", url], &[("PGSSLMODE", "verify_full")]).contains("PGSSLMODE"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn an_encoding_that_cannot_hold_every_id_stops_the_start() {
    let encoded =
        |encoding| Database::on_postgres(&["--encoding", encoding, "--locale", "C", "--template", "template0"]);
    let refusal = failure(&["serve", "--database", &encoded("LATIN1").url], &[]);
    assert!(refusal.contains("LATIN1") && refusal.contains("--encoding UTF8"), "{refusal}");
    for encoding in ["UTF8", "SQL_ASCII"] {
        let server = encoded(encoding).serve(&[]);
        let solve = server.await_state(&server.submit("max-coloring", json!({"vertices": [{"id": "炉"}]})), "done");
        assert_eq!(solve["result"]["solution"]["schedule"][0]["id"], "炉");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_role_with_only_data_rights_waits_for_migrate_and_then_does_everything() {
    let database = Database::on_postgres(&[]);
    let role = database.name();
    database.psql(&format!(r#"CREATE ROLE "{role}" LOGIN PASSWORD 'data'"#));
    let server = Server::with(&["--database", &format!("{}?user={role}&password=data", database.url)]);
    assert!(server.get("/readyz").problem(503, "store_unavailable").to_string().contains("chromasched migrate"));

    migrate(&database.url, &[]);
    let manual = include_str!("../../../docs/deployment.md");
    let grants: String = manual.lines().filter(|line| line.starts_with("GRANT")).collect();
    database.psql(&grants.replace("chromasched", &format!(r#""{role}""#)));
    server.await_ready();
    let (path, saved) = server.start_long();
    server.cancel_long(&path, &saved);
    assert_eq!(server.call("DELETE", &path, &[], "").status, 204);
}

#[test]
#[ignore = "needs PostgreSQL and PgBouncer"]
fn processes_share_a_pooler_in_transaction_mode_whatever_the_default_isolation_is() {
    let mut database = Database::on_postgres(&[]);
    database.psql(&format!(r#"ALTER DATABASE "{}" SET default_transaction_isolation = serializable"#, database.name()));
    let pooler = Pooler::start(&database, "");
    let direct = std::mem::replace(&mut database.url, pooler.url.clone());
    let front = database.serve(&["--no-worker", "--queue-limit", "10"]);
    let replies = std::thread::scope(|scope| {
        let callers = [(); 16].map(|()| scope.spawn(|| front.offer("max-coloring", &[], small().to_string())));
        callers.map(|caller| caller.join().unwrap())
    });
    let (accepted, refused): (Vec<_>, Vec<_>) = replies.iter().partition(|reply| reply.status == 202);
    for reply in refused {
        reply.problem(503, "queue_full");
    }
    assert_eq!(accepted.len(), 10);

    let workers = [database.start("worker", &[]), database.start("worker", &[])];
    for reply in accepted {
        assert_eq!(front.await_state(reply.header("location"), "done")["result"]["objective"], 5);
    }
    for process in workers.into_iter().chain([front]) {
        let log = process.kill();
        assert!(!log.contains("the database fails"), "{log}");
    }
    database.url = direct;
    let no_lock_is_left = "DO $$ BEGIN ASSERT NOT EXISTS (SELECT FROM pg_locks JOIN pg_database ON oid = database
        WHERE locktype = 'advisory' AND datname = current_database()); END $$";
    database.meddle("", no_lock_is_left, Duration::ZERO);
}

#[test]
#[ignore = "needs PostgreSQL, PgBouncer and openssl"]
fn certificates_are_verified_as_libpq_does_and_each_flaw_is_named() {
    let folder = open_folder();
    let manual = include_str!("../../../docs/deployment.md");
    let recipe =
        manual.split("```sh\n").find(|block| block.starts_with("openssl")).unwrap().split("```").next().unwrap();
    // All but `server` and `signed` are made as in PostgreSQL's manual, less the extensions that OpenSSL 3.2 adds.
    let others = "
        openssl req -new -x509 -days 365 -nodes -out root.crt -keyout root.key -subj /CN=localhost
        openssl req -new -nodes -out old.csr -keyout old.key -subj /CN=localhost
        sign='openssl x509 -req -in old.csr -days 365 -CA root.crt -CAkey root.key -CAcreateserial'
        $sign -out old.crt
        $sign -out unnamed.crt -extfile <(echo basicConstraints=CA:FALSE)
        $sign -out signed.crt -extfile <(echo subjectAltName=DNS:localhost)
        cp old.key unnamed.key; cp old.key signed.key; chmod a+r *";
    let script = recipe.replace("db.internal", "localhost") + others;
    run(Command::new("bash").args(["-ec", &script]).current_dir(&folder));
    let database = Database::on_postgres(&[]);
    let serve = |name| Pooler::with_certificate(&database, &folder.path().join(name));
    let file = |name| format!("{}/{name}.crt", folder.path().display());
    let url = |pooler: &Pooler, mode, root| format!("{}&sslmode={mode}&sslrootcert={}", pooler.url, file(root));
    let refusal = |url: &str, variables: &[_]| failure(&["worker", "--database", url], variables);

    migrate(&url(&serve("server"), "verify-full", "server"), &[]);
    let signed = serve("signed");
    migrate(&url(&signed, "verify-full", "root"), &[]);
    migrate(&format!("{}&ssl=true", signed.url), &[]);

    // The system's authorities count only while no root is given.
    let system = [("SSL_CERT_FILE", &*file("root"))];
    migrate(&format!("{}&sslrootcert=system", signed.url), &system);
    assert!(refusal(&url(&signed, "require", "unnamed"), &system).contains("the server's certificate is"));

    for (name, flaw) in [("root", "CA:TRUE"), ("old", "subjectAltName"), ("unnamed", "the CN does not count")] {
        let said = refusal(&url(&serve(name), "verify-full", "root"), &[]);
        assert!(said.contains(flaw) && said.contains("openssl req"), "{said}");
    }
    let plain = Pooler::start(&database, "");
    assert!(refusal(&format!("{}&ssl=true", plain.url), &[]).contains("does not support TLS"));
}
