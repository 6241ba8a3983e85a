//! Max-coloring on large instances of each kind of conflict.

use chromasched::Conflicts;
use chromasched::max_coloring::Instance;

use crate::instances::{conflicts, dense, random, skewed, spans, sparse, uniform};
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
    let users = (0..5).map(|resource| (resource..50_000).step_by(5));
    solve(
        "5 resources with 10,000 users each",
        conflicts(50_000, &[]).with_resources(users),
        skewed(random, 50_000, 100),
    );
}
