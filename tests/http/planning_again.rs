//! Planning again: the cost of moves, plans as files, and the commands that take those.

use std::process::Command;

use serde_json::{Value, json};

use crate::server::{Server, codes, form, with};

const JOBS: &str = "id,duration,resources\n007,3,db\n=b,2.5,db\n";

#[test]
fn a_job_moves_only_if_that_pays() {
    let server = Server::start();
    let pair = json!({"jobs": [{"id": "a", "duration": 4}, {"id": "b", "duration": 4}]});
    for (problem, rules, rows, objectives) in [
        ("job-scheduling", json!({}), json!([{"start": 0}, {"start": 4}]), [4.5, 8.0]),
        ("batch-scheduling", json!({}), json!([{"batch": 7}, {"batch": 3}]), [4.5, 8.0]),
        (
            "timetabling",
            json!({"slots": 3, "spread": [8], "conflicts": [["a", "b"]]}),
            json!([{"slot": 0}, {"slot": 1}]),
            [0.5, 8.0],
        ),
    ] {
        let request = with(with(pair.clone(), rules), json!({"initial": {"schedule": rows}}));
        for ((move_cost, moves), objective) in [(0.5, 1), (100.0, 0)].into_iter().zip(objectives) {
            let answer = server.solve(&format!("{problem}?move_cost={move_cost}"), &request);
            assert_eq!(
                (answer["objective"].as_f64(), &answer["status"]),
                (Some(objective), &json!("optimal")),
                "{problem}"
            );
            assert_eq!(answer["solution"]["moved"].as_array().unwrap().len(), moves, "{problem}");
            let verified = with(request.clone(), json!({"solution": answer["solution"]}));
            assert_eq!(
                server.solve(&format!("{problem}/verify?move_cost={move_cost}"), verified)["objective"],
                answer["objective"]
            );
        }
    }
}

#[test]
fn a_machine_or_a_slot_that_is_gone_is_repaired_and_its_jobs_have_moved() {
    let server = Server::start();
    for (problem, rows, moved) in [
        (
            "job-scheduling?machines=x,y",
            json!([{"start": 0, "machine": "y"}, {"start": 0, "machine": "z"}]),
            json!([1]),
        ),
        ("timetabling?slots=x,y", json!([{"slot": "y"}, {"slot": "z"}]), json!([1])),
        (
            "batch-scheduling?machines=x,y",
            json!([{"batch": 4, "start": 0, "machine": "y"}, {"batch": 9, "start": 0, "machine": "z"}]),
            json!([]),
        ),
    ] {
        let request = json!({"jobs": [{}, {}], "initial": {"schedule": rows}, "move_cost": 5});
        let answer = server.solve(problem, &request);
        assert_eq!(
            (&answer["solution"]["moved"], codes(&answer["warnings"])),
            (&moved, vec!["initial_repaired"]),
            "{problem}"
        );
        let chart = server.post(&format!("/v1/{problem}&output=svg"), &request).text();
        assert_eq!(chart.contains("class=\"moved\""), moved != json!([]), "{problem}");
    }
}

#[test]
fn a_plan_is_read_however_a_spreadsheet_saved_it() {
    let server = Server::start();
    let own = |output: &str| server.post(&format!("/v1/job-scheduling?output={output}"), JOBS).text();
    for plan in [
        &own("csv"),
        &own("json"),
        "\u{feff}ID;Start;End;Machine;Remark\r\n=b;3;5,5;;ask first\r\n7;0;3;;\r\n;;;;\r\n",
        "Our plan\n\nid\tstart\n007\t0.00\n'=b\t3.00\n",
    ] {
        let verdict = server.solve("job-scheduling/verify", form(&[("file", JOBS), ("solution", plan)]));
        assert_eq!((&verdict["objective"], &verdict["warnings"]), (&json!(5.5), &json!([])), "{plan}");
    }
    for (parts, status, code, cause) in [
        (&[("file", JOBS), ("initial", "job,start\n007,0\n")][..], 400, "malformed", "in the initial plan"),
        (&[("file", JOBS), ("initial", "id,start\n007,soon\n")], 422, "invalid_value", "line 2"),
        (&[("file", JOBS), ("initial", "{\"solution\": null}")], 422, "invalid_value", "schedule"),
        (&[("file", JOBS), ("solution", "id\n")], 422, "unknown_field", "initial"),
        (&[("file", JOBS), ("machines", "2")], 422, "unknown_field", "part of the form"),
        (&[("initial", "id\n")], 422, "invalid_value", "file"),
    ] {
        let detail = server.refusal("job-scheduling", form(parts), status, code)["detail"].clone();
        assert!(detail.as_str().unwrap().contains(cause), "{detail}");
    }
    server.refusal("job-scheduling", &form(&[("file", JOBS)])[..90], 400, "malformed");
}

#[test]
fn a_numbered_machine_or_slot_may_be_saved_as_a_float() {
    let server = Server::start();
    for (route, plan) in [
        ("job-scheduling/verify?machines=2", "id,start,machine\na,0.0,0.0\nb,0.0,1.0\n"),
        ("timetabling/verify?slots=2", "id,slot\na,0.0\nb,1.0\n"),
    ] {
        let jobs = r#"{"jobs": [{"id": "a"}, {"id": "b"}]}"#;
        assert_eq!(server.solve(route, form(&[("file", jobs), ("solution", plan)]))["valid"], true, "{route}");
    }
}

#[test]
fn every_problem_takes_its_own_table_back() {
    let server = Server::start();
    for example in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap().map(|entry| entry.unwrap().path())
    {
        let Some(problem) = example.file_name().unwrap().to_str().unwrap().strip_suffix(".json") else { continue };
        let request = std::fs::read_to_string(&example).unwrap();
        let table = server.post(&format!("/v1/{problem}?output=csv&max_iterations=200"), &request).text();
        let verdict = server.solve(&format!("{problem}/verify"), form(&[("file", &request), ("solution", &table)]));
        assert_eq!((&verdict["valid"], &verdict["warnings"]), (&json!(true), &json!([])), "{problem}: {verdict}");
    }
}

#[test]
fn a_plan_from_another_origin_is_read_by_its_dates() {
    let server = Server::start();
    let jobs = "id,duration,release\na,60,2027-03-04 10:00\nb,60,2027-03-04 12:00\n";
    let first = server.post("/v1/job-scheduling?origin=2027-03-04T08:00&output=csv", jobs).text();
    let again = server.solve("job-scheduling?move_cost=1", form(&[("file", jobs), ("initial", &first)]));
    assert_eq!((&again["solution"]["moved"], codes(&again["warnings"])), (&json!([]), vec!["plan_times"]));
}

#[test]
fn the_command_line_starts_from_a_plan_and_verifies_one() {
    let folder = tempfile::tempdir().unwrap();
    let files =
        [("jobs.csv", JOBS), ("slack.csv", "id,start\n007,4\n=b,1\n"), ("clash.csv", "id,start\n007,0\n=b,1\n")];
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |command: &str, arguments: &str| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_chromasched"));
        let output = program
            .current_dir(&folder)
            .args([command, "job-scheduling", "jobs.csv"])
            .args(arguments.split(' '))
            .output()
            .unwrap();
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        (output.status.code().unwrap(), answer["objective"].as_f64())
    };
    assert_eq!(run("verify", "slack.csv"), (0, Some(7.0)));
    assert_eq!(run("verify", "clash.csv"), (5, None));
    assert_eq!(run("verify", "missing.csv"), (2, None));
    assert_eq!(run("verify", "slack.csv --initial clash.csv --move-cost 10"), (0, Some(17.0)));
    assert_eq!(run("solve", "--initial slack.csv"), (0, Some(5.5)));
    assert_eq!(run("solve", "--initial slack.csv --move-cost 100"), (0, Some(7.0)));
}
