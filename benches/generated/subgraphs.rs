//! Colorable-subgraph and feedback-vertex-set, on the same graphs.

use chromasched::{Conflicts, colorable_subgraph, feedback_vertex_set};
use rand::RngExt;

use crate::instances::{Edges, Random, conflicts, dense, random, spans, uniform};
use crate::table::{options, row};

pub fn colorable() {
    for_each_graph(|name, algorithm, conflicts, weights| {
        let instance = colorable_subgraph::Instance::new(conflicts, weights, 2).expect("the weights are valid");
        row(name, &options(algorithm, 2000), |options| instance.solve(options));
    });
}

pub fn feedback() {
    for_each_graph(|name, algorithm, conflicts, weights| {
        let instance = feedback_vertex_set::Instance::new(conflicts, weights).expect("the weights are valid");
        row(name, &options(algorithm, 2000), |options| instance.solve(options));
    });
}

fn for_each_graph(solve: impl Fn(&str, &str, Conflicts, Vec<i64>)) {
    let random = &mut random();
    let graphs = [
        ("a cactus of a million vertices", "cactus-exact", conflicts(1_000_000, &cactus(random, 1_000_000))),
        ("50 vertices, density 0.15", "auto", conflicts(50, &dense(random, 50, 0.15))),
        ("2,000 vertices, density 0.003", "auto", conflicts(2000, &dense(random, 2000, 0.003))),
        (
            "100,000 spans",
            "auto",
            conflicts(100_000, &[]).with_spans(spans(random, 100_000, 100_000, 400).into_iter().enumerate()),
        ),
    ];
    for (name, algorithm, conflicts) in graphs {
        let weights = uniform(random, conflicts.len(), 99);
        solve(name, algorithm, conflicts, weights);
    }
}

/// Bridges and cycles of up to five vertices, each hung from a random earlier vertex.
fn cactus(random: &mut Random, vertices: u32) -> Edges {
    let (mut edges, mut next) = (Vec::new(), 1);
    while next < vertices {
        let (head, end) = (random.random_range(0..next), vertices.min(next + random.random_range(1..=4)));
        edges.extend([head].into_iter().chain(next..end).zip((next..end).chain([head])));
        next = end;
    }
    edges
}
