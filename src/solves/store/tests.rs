//! These run on SQLite, or with `TEST_ON_POSTGRES=1` on new databases of the server that `pg_virtualenv` starts.

use std::process::Command;
use std::time::Duration;

use futures_util::future::join_all;
use tempfile::TempDir;

use super::recovery::Rehearsals;
use super::sql::LARGEST_VALUE;
use super::*;
use crate::format::Decimal;
use crate::solves::Progress;

const ROOMY: u32 = 100;
const ANSWER: &str = r#"{"objective":7}"#;

struct Scratch {
    store: Store,
    folder: TempDir,
    name: String,
    url: String,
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
        Self::on(std::env::var_os("TEST_ON_POSTGRES").is_some())
    }

    fn on(postgres: bool) -> Self {
        let (folder, name) = (TempDir::new().unwrap(), format!("store_{}", SolveId::random()));
        let url = if postgres {
            command("createdb", &[&name]);
            format!("postgres:///{name}")
        } else {
            format!("sqlite://{}/{name}", folder.path().display())
        };
        Self { store: Store::new(url.parse().unwrap(), 4), folder, name, url }
    }

    async fn add(&self) -> SolveId {
        self.submit(&request(b"{}"), None, ROOMY).await.unwrap().id.parse().unwrap()
    }

    async fn take(&self) -> Claim {
        self.claim(ROOMY).await.unwrap().unwrap()
    }

    async fn crash(&self) {
        let mut rehearsals = Rehearsals::new();
        let looking = async {
            // A look passes over a lease that the rehearsal before it has not let go of yet.
            while self.recover(Duration::ZERO, &mut rehearsals).await.unwrap() == 0 {
                tokio::time::sleep(Duration::from_millis(50)).await;
            }
        };
        tokio::time::timeout(Duration::from_secs(60), looking).await.unwrap();
    }

    async fn standing(&self, id: SolveId) -> (State, Option<String>) {
        self.answer(id).await.map(|(record, answer)| (record.state, answer)).unwrap()
    }

    /// The tasks and the leases that are left in the queue.
    async fn leftovers(&self) -> (i64, i64) {
        let mut transaction = self.database.begin().await.unwrap();
        let count = self.database.pick(
            "SELECT (SELECT count(*) FROM Jobs), (SELECT count(*) FROM Workers)",
            "SELECT (SELECT count(*) FROM apalis.jobs), (SELECT count(*) FROM apalis.workers)",
        );
        transaction.row(count, &[]).await.unwrap().unwrap()
    }

    async fn alter(&self, on_sqlite: &'static str, on_postgres: &'static str) {
        let mut transaction = self.database.begin().await.unwrap();
        transaction.run(self.database.pick(on_sqlite, on_postgres), &[]).await.unwrap();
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
    assert_eq!(store.recover(Duration::from_secs(3600), &mut Rehearsals::new()).await.unwrap(), 0);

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
#[ignore = "needs PostgreSQL"]
async fn a_postgres_database_that_is_dropped_is_refused_and_then_filled_anew() {
    let store = Scratch::on(true);
    store.add().await;
    command("dropdb", &["--force", &store.name]);
    assert_eq!(store.submit(&request(b"{}"), None, ROOMY).await.unwrap_err().code, Code::StoreUnavailable);
    assert!(store.probe().await.is_err());
    command("createdb", &[&store.name]);
    store.becomes_ready().await;
    assert_eq!(store.add().await, store.take().await.lease.id);
}

#[tokio::test]
#[cfg(unix)]
async fn sqlite_is_refused_for_as_long_as_any_of_its_files_is_removed_or_replaced() {
    let store = Scratch::on(false);
    let id = store.add().await;
    let aside = store.folder.path().join("aside");
    for suffix in ["", "-wal", "-shm"] {
        let file = store.folder.path().join(format!("{}{suffix}", store.name));
        std::fs::rename(&file, &aside).unwrap();
        for is_replaced in [false, true] {
            if is_replaced {
                std::fs::write(&file, "").unwrap();
            }
            for error in
                [store.submit(&request(b"{}"), None, ROOMY).await.unwrap_err(), store.probe().await.unwrap_err()]
            {
                assert!(
                    error.code == Code::StoreUnavailable && error.detail.contains("removed or replaced"),
                    "{error}"
                );
            }
        }
        std::fs::rename(&aside, &file).unwrap();
        store.becomes_ready().await;
    }
    assert_eq!(store.take().await.lease.id, id);
}

#[tokio::test]
async fn a_value_that_no_database_holds_is_refused_for_good_and_is_no_outage() {
    let store = Scratch::new();
    // Zeros that are never touched take no memory.
    let huge = StoredRequest { body: vec![0; LARGEST_VALUE + 1], ..request(b"") };
    assert_eq!(store.submit(&huge, None, ROOMY).await.unwrap_err().code, Code::TooLarge);
    assert!(!store.database.is_failing());
}

#[tokio::test]
async fn a_solve_that_cannot_be_started_fails_and_lets_the_next_through() {
    let store = Scratch::new();
    let damaged = store.add().await;
    let damage = "UPDATE solves SET state = 'lost'";
    store.alter(damage, damage).await;
    let next = store.add().await;
    assert_eq!(store.take().await.lease.id, next);
    assert!(store.record(damaged).await.unwrap().error().unwrap().detail.contains("state"));
}

#[tokio::test]
async fn a_column_that_a_later_version_adds_disturbs_nothing() {
    let store = Scratch::new();
    let pass_through = async || {
        let id = store.add().await;
        let lease = store.take().await.lease;
        assert!(store.finish(&lease, &checkpoint(ANSWER), &Ending::Done).await.unwrap());
        assert_eq!(store.standing(id).await, (State::Done, Some(ANSWER.into())));
        assert_eq!(store.record(id).await.unwrap().state, State::Done);
        for state in [None, Some(State::Done)] {
            assert_eq!(store.list(state, i64::MAX, 1).await.unwrap()[0].id, id.to_string());
        }
    };
    pass_through().await;
    store.alter("ALTER TABLE solves ADD later TEXT", "ALTER TABLE solves ADD later TEXT").await;
    store.alter("ALTER TABLE Jobs ADD later TEXT", "ALTER TABLE apalis.jobs ADD later TEXT").await;
    pass_through().await;
}

#[tokio::test]
async fn a_worker_is_lost_only_if_it_could_just_have_renewed_its_lease() {
    let store = Scratch::new();
    let id = store.add().await;
    store.take().await;
    let mut rehearsals = Rehearsals::new();
    assert_eq!(store.recover(Duration::ZERO, &mut rehearsals).await.unwrap(), 0);
    // As if the next look had waited for a lock.
    for rehearsed in rehearsals.values_mut() {
        *rehearsed -= 3 * HEARTBEAT;
    }
    assert_eq!(store.recover(Duration::ZERO, &mut rehearsals).await.unwrap(), 0);
    assert_eq!(store.standing(id).await, (State::Running, None));

    store.crash().await;
    let record = store.record(id).await.unwrap();
    assert_eq!((record.state, record.crashes, store.backlog().await.unwrap().queued), (State::Queued, 1, 1));
}

/// Processes of version 0.1.0 call these functions, on the same tables and at the same time.
#[tokio::test]
async fn apalis_agrees_with_our_statements_on_its_tables() {
    use apalis_core::backend::WorkerFilter;
    use apalis_core::task::builder::TaskBuilder;
    use apalis_core::task::task_id::TaskId;
    use apalis_core::worker::context::WorkerContext;
    use apalis_postgres::queries as on_postgres;
    use apalis_sqlite::queries as on_sqlite;
    use sqlx::Connection;

    let store = Scratch::new();
    let [first, second] = [store.add().await, store.add().await];
    let ours = store.take().await.lease;
    assert_eq!(ours.id, first);

    // It takes the task that we pushed, frees both that and the one that we took, and pushes one of its own.
    let register = store.alter(
        "INSERT INTO Workers (id, worker_type, storage_name) VALUES ('theirs', 'solves', '')",
        "INSERT INTO apalis.workers (id, worker_type, storage_name) VALUES ('theirs', 'solves', '')",
    );
    register.await;
    let worker = WorkerContext::new("theirs");
    let third = SolveId::random();
    let tasks = vec![TaskBuilder::new(Vec::new()).task_id(TaskId::from_ulid(third.0)).run_at_timestamp(3).build()];
    let (taken, freed) = if store.database.is_postgres() {
        let mut own = sqlx::PgConnection::connect(&store.url).await.unwrap();
        let config = apalis_postgres::Config::default().queue("solves");
        let taken = on_postgres::fetch_next(&mut own, &config, &worker).await.unwrap();
        on_postgres::push_tasks(&mut own, "solves", tasks).await.unwrap();
        (taken, on_postgres::reenqueue_orphaned(&mut own, "solves", 0).await.unwrap())
    } else {
        let mut own = sqlx::SqliteConnection::connect(&store.url).await.unwrap();
        let config = apalis_sqlite::Config::default().queue("solves");
        let taken = on_sqlite::fetch_next(&mut own, &config, &worker).await.unwrap();
        on_sqlite::push_tasks(&mut own, "solves", &tasks).await.unwrap();
        (taken, on_sqlite::reenqueue_orphaned(&mut own, 0, "solves", &WorkerFilter::None).await.unwrap())
    };
    let taken: Vec<_> = taken.iter().map(|task| task.task_id().unwrap().as_ulid().unwrap()).collect();
    assert_eq!((taken, freed), (vec![second.0], 2));

    let claims = [store.take().await, store.take().await];
    assert_eq!(claims.map(|claim| (claim.lease.id, claim.crashes)), [(first, 1), (second, 0)]);
    assert_eq!(store.database.begin().await.unwrap().claim_task("ours").await.unwrap(), Some(third));
}

#[tokio::test]
async fn sqlite_syncs_each_commit_and_needs_no_temporary_folder() {
    let folder = TempDir::new().unwrap();
    let database = Database::new(format!("sqlite://{}/solves.db", folder.path().display()).parse().unwrap(), 1);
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
