//! The library, as a program that depends on it sees it. These tests need no service.

use std::io::Write;
use std::sync::mpsc;
use std::time::Duration;

use chromasched::sum_multicoloring::{self, Placement};
use chromasched::{Conflicts, Error, Listener, Options, Request, Signal, Stop};
use chromasched::{colorable_subgraph, feedback_vertex_set, interval_coloring, max_coloring, online_coloring};
use petgraph::graph::UnGraph;
use serde_json::{Value, json};

const WEIGHTS: [i64; 4] = [3, 1, 1, 3];

fn path() -> Conflicts {
    Conflicts::from_petgraph(&UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3)]))
}

/// The edges of a graph that no search settles at once.
fn tangle() -> Vec<(u32, u32)> {
    let pairs = (0..150u32).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs.filter(|(u, v)| (u * 151 + v).wrapping_mul(2_654_435_761).rotate_left(u % 13) >> 31 == 1).collect()
}

fn patient() -> Options {
    let mut options = Options::default();
    options.time_limit = Duration::from_secs(3600);
    options
}

#[test]
fn a_plan_is_verified() {
    let options = patient();
    let batches = max_coloring::Instance::new(path(), WEIGHTS.into()).unwrap();
    assert_eq!(batches.verify(&[0, 1, 0, 1], &options), Ok(6));
    assert_eq!(batches.verify(&[0, 0, 1, 2], &options).unwrap_err()[0].items, [0, 1]);
    assert_eq!(batches.verify(&[0, 1], &options).unwrap_err()[0].code, "missing");

    let layout = interval_coloring::Instance::new(path(), WEIGHTS.into()).unwrap();
    assert_eq!(layout.verify(&[0, 3, 4, 0], &options), Ok(5));
    assert_eq!(layout.verify(&[0, 3, i64::MAX, -1], &options).unwrap_err()[0].items, [2, 3]);

    let jobs = sum_multicoloring::Instance::new(path(), WEIGHTS.into(), Default::default()).unwrap();
    assert_eq!(jobs.verify(&[0..3, 3..4, 4..5, 0..3].map(|time| Placement::during([time])), &options), Ok(15));
    assert_eq!(jobs.verify(&[0, 1, 0, 1].map(Placement::in_batch), &options).unwrap_err()[0].code, "invalid_time");

    let selection = colorable_subgraph::Instance::new(path(), WEIGHTS.into(), 1).unwrap();
    assert_eq!(selection.verify(&[Some(0), None, None, Some(0)], &options), Ok(6));
    let channels = online_coloring::Instance::new([(0..2, 1), (1..3, 1)], 1).unwrap();
    assert!(channels.verify(&[0, 0], &options).is_err());
    let deadlock = feedback_vertex_set::Instance::directed(&[[0, 1], [1, 0]], vec![2, 1]).unwrap();
    assert_eq!(deadlock.verify(&[false, true], &options), Ok(1));
}

#[test]
fn a_valid_plan_comes_back_and_a_stale_one_is_repaired() {
    let instance = max_coloring::Instance::new(path(), WEIGHTS.into()).unwrap();
    let kept = instance.solve_from(&[2, 0, 1, 2].map(Some), &patient()).unwrap();
    assert_eq!((kept.algorithm, kept.solution().unwrap().batches()), ("initial", vec![vec![1], vec![2], vec![0, 3]]));
    assert_eq!(instance.solve_from(&[Some(0), Some(0)], &patient()).unwrap().objective(), Some(5));
    assert!(matches!(instance.solve_from(&[None; 5], &patient()), Err(Error::Invalid(_))));
}

#[test]
fn a_listener_hears_of_progress_and_may_cancel() {
    let conflicts = Conflicts::from_petgraph(&UnGraph::<(), ()>::from_edges(tangle()));
    let instance = max_coloring::Instance::new(conflicts, (1..=150).collect()).unwrap();
    let (sender, heard) = mpsc::channel();
    let mut options = patient();
    let signal = options.signal.clone();
    options.listener = Some(Listener::new(move |progress| {
        sender.send(progress).unwrap();
        if progress.objective.is_some() {
            signal.cancel();
        }
    }));
    let outcome = instance.solve(&options).unwrap();
    let last = heard.try_iter().last().unwrap();
    assert_eq!((outcome.stopped_by, last.objective, last.bound), (Stop::Cancelled, outcome.objective(), outcome.bound));
}

#[test]
fn a_request_is_answered_in_every_form() {
    let mut body = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    body.write_all(b"id,duration,resources\na,1.5,Crew A\nb,2,Crew B\n").unwrap();
    let answer = Request::new("max-coloring", &body.finish().unwrap()).solve().unwrap();
    let json: Value = serde_json::from_str(answer.json()).unwrap();
    assert_eq!(json["objective"], 3.5);
    assert!(json["warnings"][0]["detail"].as_str().unwrap().contains("with list_separator="));
    assert_eq!(answer.csv().unwrap().lines().count(), 3);
    assert!(answer.svg().unwrap().contains("<svg"));

    let body = json!({"edges": [[0, 1]], "solution": {"schedule": [{"batch": 0}, {"batch": 0}]}}).to_string();
    assert!(Request::new("max-coloring", body.as_bytes()).verify().unwrap().contains(r#""valid":false"#));
}

#[test]
fn a_request_reports_its_progress_and_is_cancelled() {
    let body = json!({"edges": tangle()}).to_string();
    let signal = Signal::default();
    let stop = signal.clone();
    let listener = Listener::new(move |_| stop.cancel());
    let request = Request::new("max-coloring", body.as_bytes()).parameter("time_limit_ms", 3_600_000);
    assert!(request.signal(signal).listener(listener).solve().unwrap().json().contains(r#""stopped_by":"cancelled""#));
}

#[test]
fn a_bad_request_has_the_services_error() {
    let error = Request::new("max-coloring", b"id,weight\na,-1\n").solve().unwrap_err();
    assert_eq!((error.code, error.status, error.line), ("invalid_value", 422, Some(2)));
    assert!(Request::new("max-colouring", b"{}").solve().unwrap_err().detail.contains("did you mean \"max-coloring\""));
}

#[test]
fn options_may_cross_threads_and_catch_unwind() {
    let options = patient();
    let caught = std::thread::spawn(move || std::panic::catch_unwind(|| options.seed));
    assert_eq!(caught.join().unwrap().unwrap(), 0);
}
