//! Sum multi-coloring in each model, on the graphs that it solves exactly, and on large instances.

use chromasched::Conflicts;
use chromasched::sum_multicoloring::{Instance, Model, Rules};

use crate::instances::{conflicts, dense, random, skewed, spans, sparse, uniform};
use crate::table::{options, row};

pub fn run() {
    let random = &mut random();
    let solve = |name: &str, conflicts: Conflicts, weights, rules| {
        let instance = Instance::new(conflicts, weights, rules).expect("the numbers are valid");
        row(name, &options("auto", 2000), |options| instance.solve(options));
    };
    let (graph, weights) = (conflicts(200, &dense(random, 200, 0.2)), uniform(random, 200, 20));
    for model in [Model::CoScheduling, Model::NonPreemptive, Model::Preemptive] {
        let mut rules = Rules::default();
        rules.model = model;
        solve(&format!("200 vertices, density 0.2, {model:?}"), graph.clone(), weights.clone(), rules);
    }
    let mut rules = Rules::default();
    rules.machines = Some(8);
    (rules.priorities, rules.releases) = (Some(uniform(random, 200, 5)), Some(uniform(random, 200, 100)));
    solve("the same on 8 machines, with priorities and releases", graph, weights, rules);

    let plain = |name, conflicts, weights| solve(name, conflicts, weights, Rules::default());
    plain("500 vertices, density 0.5, unit weights", conflicts(500, &dense(random, 500, 0.5)), vec![1; 500]);
    let tree = conflicts(500_000, &sparse(random, 500_000, 1));
    plain("a tree of 500,000, weights to 10^9", tree, uniform(random, 500_000, 1_000_000_000));
    let edges = sparse(random, 200_000, 5);
    plain("200,000 vertices, a million edges", conflicts(200_000, &edges), skewed(random, 200_000, 1000));
    let live = spans(random, 100_000, 100_000, 400).into_iter().enumerate();
    plain("100,000 spans", conflicts(100_000, &[]).with_spans(live), skewed(random, 100_000, 4096));
    let users = (0..5).map(|resource| (resource..50_000).step_by(5));
    let shared = conflicts(50_000, &[]).with_resources(users);
    plain("5 resources with 10,000 users each", shared, skewed(random, 50_000, 100));
}
