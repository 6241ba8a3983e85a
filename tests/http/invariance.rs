//! The optimum depends on the instance, not on how the request writes it down.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::server::Server;

const VERTICES: usize = 6;
const PROBLEMS: [&str; 8] = [
    "max-coloring",
    "sum-multicoloring",
    "robust-coloring",
    "edge-coloring",
    "interval-coloring",
    "online-coloring",
    "colorable-subgraph",
    "feedback-vertex-set",
];

/// Each vertex has a weight in tenths, the start of its span, and a spread.
fn request(
    problem: &str,
    vertices: &[[u8; 3]],
    edges: &[[usize; 2]],
    order: &[usize],
    name: fn(usize) -> Value,
) -> Value {
    let tenths = |amount: u8| f64::from(amount) / 10.0;
    let vertex = |&at: &usize| match (problem, vertices[at]) {
        ("robust-coloring", [weight, _, spread]) => {
            json!({"id": name(at), "min_weight": tenths(weight), "max_weight": tenths(weight + spread)})
        }
        (_, [weight, start, spread]) => {
            json!({"id": name(at), "weight": tenths(weight), "span": [start, start + spread]})
        }
    };
    let rank = |vertex: usize| order.iter().position(|&other| other == vertex);
    let mut edges: Vec<[usize; 2]> =
        edges.iter().map(|&[u, v]| if rank(u) < rank(v) { [u, v] } else { [v, u] }).collect();
    edges.sort_by_key(|&[u, v]| (rank(u), rank(v)));
    let edges: Vec<Value> = (edges.iter().filter(|_| problem != "online-coloring"))
        .map(|&[u, v]| json!([name(u), name(v), vertices[u][0] + vertices[v][0]]))
        .collect();
    json!({"vertices": order.iter().map(vertex).collect::<Vec<_>>(), "edges": edges})
}

#[test]
fn reordering_and_renaming_the_vertices_keeps_the_optimum() {
    let (server, in_order) = (Server::start(), (0..VERTICES).collect::<Vec<_>>());
    let vertices = prop::collection::vec([1..=10u8, 0..=7, 1..=3], VERTICES);
    let edges = prop::collection::vec([0..VERTICES, 0..VERTICES], 0..8);
    let config =
        ProptestConfig { cases: 15, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let outcome = TestRunner::new(config).run(
        &(vertices, edges, Just(in_order.clone()).prop_shuffle()),
        |(vertices, edges, order)| {
            for problem in PROBLEMS {
                let solve =
                    |request| server.solve(&format!("{problem}?time_limit_ms=600000&max_iterations=20000"), request);
                let plain = solve(request(problem, &vertices, &edges, &in_order, |vertex| json!(vertex)));
                let moved =
                    solve(request(problem, &vertices, &edges, &order, |vertex| json!(format!("job {}", 9 - vertex))));
                prop_assert_eq!([&plain["status"], &moved["status"]], ["optimal"; 2], "{}", problem);
                prop_assert_eq!(&plain["objective"], &moved["objective"], "{}", problem);
            }
            Ok(())
        },
    );
    outcome.unwrap();
}
