//! Max-coloring on large instances of each kind, and Raman's experiment on planted chordal graphs.

use chromasched::Conflicts;
use chromasched::max_coloring::Instance;
use itertools::iproduct;

use crate::instances::{Random, conflicts, dense, planted_chordal, random, skewed, spans, sparse, uniform};
use crate::table::{options, row};

pub fn run() {
    let random = &mut random();
    let solve = |name: &str, conflicts: Conflicts, weights| {
        let instance = Instance::new(conflicts, weights).expect("the weights are valid");
        row(name, &options("auto", 2000), |options| instance.solve(options));
    };
    solve("1,000 vertices, density 0.5", conflicts(1000, &dense(random, 1000, 0.5)), uniform(random, 1000, 19));
    let edges = sparse(random, 200_000, 5);
    solve("200,000 vertices, a million edges", conflicts(200_000, &edges), skewed(random, 200_000, 1000));
    let live = spans(random, 100_000, 100_000, 400).into_iter().enumerate();
    solve("100,000 spans", conflicts(100_000, &[]).with_spans(live), skewed(random, 100_000, 4096));
    let shop = conflicts(50_000, &[]).with_resources((0..5).map(|resource| (resource..50_000).step_by(5)));
    solve("5 resources with 10,000 users each", shop, skewed(random, 50_000, 100));
    let path: Vec<_> = (1..1_000_000).map(|vertex| (vertex - 1, vertex)).collect();
    solve("a path of 1,000,000", conflicts(1_000_000, &path), skewed(random, 1_000_000, 1 << 20));
    solve("a tree of 100,000", conflicts(100_000, &sparse(random, 100_000, 1)), skewed(random, 100_000, 1 << 20));
    planted(random);
}

/// The mean excess over the planted optimum on 60 graphs of 50 to 550 vertices (Raman 2007, 4.3).
fn planted(random: &mut Random) {
    let shapes = iproduct!((50..=550).step_by(100), [0.1, 0.3, 0.5, 0.7, 0.9], [false, true]);
    let plant = |(vertices, alpha, largest_first)| {
        let (edges, weights, optimum) = planted_chordal(random, vertices, alpha, largest_first);
        (Instance::new(conflicts(vertices, &edges), weights).expect("the weights are valid"), optimum)
    };
    let graphs: Vec<_> = shapes.map(plant).collect();
    println!("\n| on planted chordal graphs | above the optimum |\n| --- | --- |");
    for algorithm in ["auto", "geom-fit", "first-fit", "best-fit", "weight-partition"] {
        let excess = |(instance, optimum): &(Instance, i64)| {
            let outcome = instance.solve(&options(algorithm, 500)).expect("the graph is chordal");
            100.0 * (outcome.objective().expect("there is a batching") - optimum) as f64 / *optimum as f64
        };
        println!("| {algorithm} | {:.2}% |", graphs.iter().map(excess).sum::<f64>() / graphs.len() as f64);
    }
}
