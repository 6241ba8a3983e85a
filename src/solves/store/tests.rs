//! These run on SQLite, or with `TEST_ON_POSTGRES=1` on new databases of the server that `pg_virtualenv` starts.

use std::process::Command;
use std::time::Duration;

use futures_util::future::join_all;
use tempfile::TempDir;

use super::*;
use crate::format::Decimal;
use crate::solves::Progress;

const ROOMY: u32 = 100;
const ANSWER: &str = r#"{"objective":7}"#;

struct Scratch {
    store: Store,
    folder: TempDir,
    name: String,
}

fn on_postgres() -> bool {
    std::env::var_os("TEST_ON_POSTGRES").is_some()
}

fn command(program: &str, arguments: &[&str]) {
    assert!(Command::new(program).args(arguments).status().unwrap().success());
}

fn request(body: &[u8]) -> StoredRequest {
    StoredRequest { problem: "max-coloring".into(), parameters: vec![("seed".into(), "'\0".into())], body: body.into() }
}

fn checkpoint(answer: &str) -> Checkpoint {
    let events = vec![Progress { objective: None, bound: Decimal::ONE, elapsed_ms: 3 }];
    Checkpoint { answer: Some(answer.into()), events, spent: Duration::from_secs(5) }
}

impl Scratch {
    fn new() -> Self {
        let (folder, name) = (TempDir::new().unwrap(), format!("store_{}", SolveId::random()));
        let url = if on_postgres() {
            command("createdb", &[&name]);
            format!("postgres:///{name}")
        } else {
            format!("sqlite://{}/{name}", folder.path().display())
        };
        Self { store: Store::new(url.parse().unwrap(), 4), folder, name }
    }

    async fn add(&self) -> SolveId {
        self.submit(&request(b"{}"), None, ROOMY).await.unwrap().id.parse().unwrap()
    }

    async fn take(&self) -> Claim {
        self.claim(ROOMY).await.unwrap().unwrap()
    }

    async fn crash(&self) {
        assert_eq!(self.recover(Duration::ZERO).await.unwrap(), 1);
    }

    async fn standing(&self, id: SolveId) -> (State, Option<String>) {
        self.answer(id).await.map(|(record, answer)| (record.state, answer)).unwrap()
    }

    /// The tasks and the leases that are left in the queue.
    async fn leftovers(&self) -> (i64, i64) {
        let mut transaction = self.database.begin().await.unwrap();
        let count = transaction.pick(
            "SELECT (SELECT count(*) FROM Jobs), (SELECT count(*) FROM Workers)",
            "SELECT (SELECT count(*) FROM apalis.jobs), (SELECT count(*) FROM apalis.workers)",
        );
        transaction.row(count, &[]).await.unwrap().unwrap()
    }

    async fn alter(&self, on_sqlite: &'static str, on_postgres: &'static str) {
        let mut transaction = self.database.begin().await.unwrap();
        transaction.run(transaction.pick(on_sqlite, on_postgres), &[]).await.unwrap();
        transaction.commit().await.unwrap();
    }

    async fn becomes_ready(&self) {
        let polling = async {
            while self.probe().await.is_err() {
                tokio::time::sleep(Duration::from_millis(50)).await;
            }
        };
        tokio::time::timeout(Duration::from_secs(60), polling).await.unwrap();
    }
}

impl std::ops::Deref for Scratch {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

#[tokio::test]
async fn a_solve_goes_from_queued_to_done_and_leaves_nothing_in_the_queue() {
    let store = Scratch::new();
    let sent = request(&[0x1f, 0x8b, 0, 255]);
    let id = store.submit(&sent, None, ROOMY).await.unwrap().id.parse().unwrap();
    assert_eq!((store.standing(id).await, store.request(id).await.unwrap()), ((State::Queued, None), sent));

    let lease = store.take().await.lease;
    store.renew(&lease, Duration::ZERO).await.unwrap();
    store.save(&lease, &checkpoint("{}")).await.unwrap();
    assert_eq!(store.standing(id).await, (State::Running, Some("{}".into())));
    assert_eq!(store.recover(Duration::from_secs(3600)).await.unwrap(), 0);

    assert!(store.finish(&lease, &checkpoint(ANSWER), &Ending::Done).await.unwrap());
    assert_eq!(store.standing(id).await, (State::Done, Some(ANSWER.into())));
    assert_eq!(store.events(id, 1).await.unwrap(), [(2, r#"{"objective":null,"bound":1,"elapsed_ms":3}"#.into())]);
    assert_eq!(store.leftovers().await, (0, 0));
}

#[tokio::test]
async fn solves_are_claimed_in_order_and_one_that_is_handed_back_keeps_its_place() {
    let store = Scratch::new();
    let ids = [store.add().await, store.add().await, store.add().await];
    let first = store.take().await.lease;
    assert!(store.finish(&first, &checkpoint(ANSWER), &Ending::HandedBack).await.unwrap());
    assert_eq!(store.standing(ids[0]).await, (State::Queued, Some(ANSWER.into())));

    let claims = [store.take().await, store.take().await, store.take().await];
    assert_eq!((claims[0].crashes, claims[0].spent.as_secs(), claims[0].waited), (0, 5, None));
    assert_eq!(claims.map(|claim| claim.lease.id), ids);
    assert!(store.claim(ROOMY).await.unwrap().is_none());
}

#[tokio::test]
async fn races_neither_pass_the_limit_nor_share_a_solve() {
    let (store, sent) = (Scratch::new(), request(b"{}"));
    let submitted = join_all((0..12).map(|_| store.submit(&sent, None, 5))).await;
    let refused: Vec<_> = submitted.iter().filter_map(|result| Some(result.as_ref().err()?.code)).collect();
    assert_eq!(refused, [Code::QueueFull; 7]);

    let claims = join_all((0..12).map(|_| store.claim(ROOMY))).await;
    assert_eq!(claims.into_iter().filter_map(Result::unwrap).count(), 5);
    let backlog = store.backlog().await.unwrap();
    assert_eq!((backlog.queued, backlog.running), (0, 5));
}

#[tokio::test]
async fn one_key_makes_one_solve_even_when_the_queue_is_full() {
    let (store, sent) = (Scratch::new(), request(b"{}"));
    let keyed = |request| store.submit(&sent, Some(Idempotency { key: [1; 32], request }), 1);
    let ids: Vec<_> = join_all([[2; 32]; 6].map(keyed)).await.into_iter().map(|record| record.unwrap().id).collect();
    assert_eq!(ids, vec![ids[0].clone(); 6]);
    assert_eq!(keyed([3; 32]).await.unwrap_err().code, Code::KeyReused);
}

#[tokio::test]
async fn a_worker_that_was_thought_dead_changes_nothing() {
    let store = Scratch::new();
    let (id, late) = (store.add().await, store.take().await.lease);
    store.crash().await;
    let Claim { lease, crashes, .. } = store.take().await;
    assert_eq!((crashes, store.orders(&late).await.unwrap()), (1, Orders::Abandon));

    let interfere = async || {
        store.renew(&late, Duration::ZERO).await.unwrap();
        store.save(&late, &checkpoint("{}")).await.unwrap();
        for ending in [Ending::Done, Ending::HandedBack] {
            assert!(!store.finish(&late, &checkpoint("{}"), &ending).await.unwrap());
        }
    };
    interfere().await;
    assert_eq!((store.standing(id).await, store.leftovers().await), ((State::Running, None), (1, 1)));
    assert!(store.finish(&lease, &checkpoint(ANSWER), &Ending::Done).await.unwrap());
    interfere().await;
    store.cancel_as_saved(id).await.unwrap();
    assert_eq!(store.standing(id).await, (State::Done, Some(ANSWER.into())));
}

#[tokio::test]
async fn a_solve_that_keeps_killing_its_worker_fails_and_lets_the_next_through() {
    let store = Scratch::new();
    let (deadly, next) = (store.add().await, store.add().await);
    for _ in 0..3 {
        assert_eq!(store.claim(3).await.unwrap().unwrap().lease.id, deadly);
        store.crash().await;
    }
    assert_eq!(store.claim(3).await.unwrap().unwrap().lease.id, next);
    let record = store.record(deadly).await.unwrap();
    assert_eq!((record.state, record.crashes, record.error().unwrap().code), (State::Failed, 3, Code::WorkerLost));
    assert_eq!(store.leftovers().await, (1, 1));
}

#[tokio::test]
async fn a_cancel_that_no_worker_hears_keeps_what_was_saved() {
    let store = Scratch::new();
    let (id, lease) = (store.add().await, store.take().await.lease);
    store.save(&lease, &checkpoint(ANSWER)).await.unwrap();
    crate::solves::cancel(&store, id).await.unwrap();
    let stopped = r#"{"stopped_by":"cancelled","objective":7}"#;
    assert_eq!(store.standing(id).await, (State::Cancelled, Some(stopped.into())));
    assert_eq!((store.orders(&lease).await.unwrap(), store.leftovers().await), (Orders::Abandon, (0, 0)));
}

#[tokio::test]
async fn only_ended_solves_expire_and_any_can_be_deleted() {
    let store = Scratch::new();
    let [ended, running, queued] = [store.add().await, store.add().await, store.add().await];
    store.cancel_as_saved(ended).await.unwrap();
    let lease = store.take().await.lease;
    for (age, left) in [(Duration::from_secs(3600), 3), (Duration::ZERO, 2)] {
        store.remove_older_than(age).await.unwrap();
        assert_eq!(store.list(None, i64::MAX, ROOMY).await.unwrap().len(), left);
    }
    for id in [running, queued] {
        store.delete(id).await.unwrap();
        assert_eq!(store.request(id).await.unwrap_err().code, Code::NotFound);
    }
    assert_eq!((store.orders(&lease).await.unwrap(), store.leftovers().await), (Orders::Abandon, (0, 0)));
}

#[tokio::test]
async fn a_database_with_no_room_is_not_ready_until_it_has_room_again() {
    let (store, large) = (Scratch::new(), request(&[7; 1 << 20]));
    let earlier = store.add().await;
    // Small writes still fit. PostgreSQL has no quota, so there a trigger raises its error for a full disk.
    let fill = "DO $$ BEGIN
        CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
        CREATE TRIGGER a BEFORE INSERT ON solve_requests FOR ROW EXECUTE FUNCTION no_room();
        CREATE TRIGGER b BEFORE INSERT ON solve_probe FOR ROW WHEN (length(NEW.filler) > 9999) EXECUTE FUNCTION no_room();
    END $$";
    store.alter("PRAGMA max_page_count = 100", fill).await;
    store.probe().await.unwrap();
    for error in [store.submit(&large, None, ROOMY).await.unwrap_err(), store.probe().await.unwrap_err()] {
        assert!(error.code == Code::StoreUnavailable && error.detail.contains("disk space"), "{error}");
    }
    assert_eq!(store.standing(earlier).await, (State::Queued, None));

    store.alter("PRAGMA max_page_count = 100000", "DROP FUNCTION no_room CASCADE").await;
    store.becomes_ready().await;
    store.submit(&large, None, ROOMY).await.unwrap();
    assert_eq!(store.leftovers().await, (2, 0));
}

#[tokio::test]
async fn a_database_that_vanishes_is_refused_and_then_made_anew() {
    let store = Scratch::new();
    store.add().await;
    if on_postgres() {
        command("dropdb", &["--force", &store.name]);
    } else {
        std::fs::remove_dir_all(&store.folder).unwrap();
    }
    assert_eq!(store.submit(&request(b"{}"), None, ROOMY).await.unwrap_err().code, Code::StoreUnavailable);
    assert!(store.probe().await.is_err());
    if on_postgres() {
        command("createdb", &[&store.name]);
    } else {
        std::fs::create_dir(&store.folder).unwrap();
    }
    store.becomes_ready().await;
    assert_eq!(store.add().await, store.take().await.lease.id);
}

#[tokio::test]
async fn sqlite_syncs_each_commit_and_needs_no_temporary_folder() {
    let folder = TempDir::new().unwrap();
    let database = Database::new(Location::Sqlite(folder.path().join("solves.db")), 1);
    let mut transaction = database.begin().await.unwrap();
    let settings = transaction.row("SELECT * FROM pragma_synchronous, pragma_temp_store", &[]).await.unwrap();
    let (full, in_memory) = (2_i64, 2_i64);
    assert_eq!(settings, Some((full, in_memory)));
}

/// A database refuses a migration whose text has changed. For SQLite the stored fixture shows that none has.
#[test]
fn released_migrations_for_postgres_are_unchanged() {
    let checksums: Vec<_> =
        sqlx::migrate!("migrations/postgres").iter().map(|migration| migration.checksum[..4].to_vec()).collect();
    assert_eq!(checksums[..1], [[0xd6, 0xb7, 0x32, 0x2e]]);
}
