//! Edge-coloring on switches, dense and sparse graphs, trees and paths.

use chromasched::edge_coloring::Instance;

use crate::instances::{Edges, dense, random, skewed, sparse, uniform};
use crate::table::{options, row};

pub fn run() {
    let random = &mut random();
    let solve = |name: &str, edges: &Edges, weights, algorithms: &[&str]| {
        let instance =
            Instance::new(edges.iter().map(|&edge| edge.into()).collect(), weights).expect("the weights are valid");
        for algorithm in algorithms {
            row(name, &options(algorithm, 2000), |options| instance.solve(options));
        }
    };
    for ports in [32, 256] {
        let edges: Edges =
            (0..ports).flat_map(|sender| (ports..2 * ports).map(move |receiver| (sender, receiver))).collect();
        solve(
            &format!("a full switch of {ports} ports"),
            &edges,
            uniform(random, edges.len(), 1000),
            &["greedy", "auto"],
        );
    }
    let edges = dense(random, 300, 0.3);
    solve("300 vertices, density 0.3", &edges, uniform(random, edges.len(), 1000), &["greedy", "auto"]);
    solve("the same with equal weights", &edges, vec![1; edges.len()], &["greedy", "auto"]);
    let edges = sparse(random, 200_000, 1);
    solve(
        "a tree of 200,000 vertices",
        &edges,
        skewed(random, edges.len(), 1000),
        &["tree-first-fit", "tree-3-2", "auto"],
    );
    let edges: Edges = (0..200_000).map(|vertex| (vertex, vertex + 1)).collect();
    solve("a path of 200,000 edges", &edges, skewed(random, edges.len(), 100), &["auto"]);
}
