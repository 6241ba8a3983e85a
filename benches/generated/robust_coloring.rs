//! Robust-coloring, with the regret that was found beside the limit that was proved.

use chromasched::robust_coloring::Instance;

use crate::instances::{conflicts, dense, random, sparse, uniform};
use crate::table::{options, row};

pub fn run() {
    let (random, mut findings) = (&mut random(), Vec::new());
    let mut solve =
        |name: String, instance: &Instance, algorithm| {
            let outcome = row(&name, &options(algorithm, 3000), |options| instance.solve(options));
            findings.extend(outcome.solution().zip(outcome.objective()).map(|(certified, limit)| {
                format!("| {name} | {algorithm} | {} | {limit} |", certified.regret_found())
            }));
        };
    for (vertices, density) in [(25, 0.3), (50, 0.1), (100, 0.1), (200, 0.05), (500, 0.05)] {
        let graph = conflicts(vertices, &dense(random, vertices, density));
        let ends = uniform(random, vertices, 25).into_iter().zip(uniform(random, vertices, 25));
        let (low, high) = ends.map(|(a, b)| (a.min(b), a.max(b))).unzip();
        let instance = Instance::new(graph, low, high).expect("the ranges are valid");
        for algorithm in ["midpoint", "auto"] {
            solve(format!("{vertices} vertices, density {density}"), &instance, algorithm);
        }
    }
    let tree = conflicts(200_000, &sparse(random, 200_000, 1));
    let instance = Instance::new(tree, uniform(random, 200_000, 25), vec![25; 200_000]).expect("the ranges are valid");
    solve("a tree of 200,000 vertices".into(), &instance, "bipartite-uniform");
    println!("\n| instance | algorithm | worst case found | limit |\n|{}\n{}", " --- |".repeat(4), findings.join("\n"));
}
