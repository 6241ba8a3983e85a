//! Interval colouring on memory traces, open shops and graphs.

use chromasched::Conflicts;
use chromasched::interval_coloring::Instance;
use rand::RngExt;

use crate::instances::{Random, conflicts, planted_chordal, random, skewed, spans, sparse, uniform};
use crate::table::{options, row};

const ALL: &[&str] = &["auto", "first-fit", "best-fit", "geom-fit", "weight-partition"];

pub fn run() {
    let random = &mut random();
    let compare = |name: &str, algorithms: &[&str], conflicts: Conflicts, weights| {
        let instance = Instance::new(conflicts, weights).expect("the weights are valid");
        for algorithm in algorithms {
            row(name, &options(algorithm, 2000), |options| instance.solve(options));
        }
    };
    let (edges, weights, _) = planted_chordal(random, 550, 0.9, true);
    compare("planted chordal, 550 vertices", ALL, conflicts(550, &edges), weights);
    let trace = training_step(random, 5000);
    compare("a training step, 20,000 buffers", ALL, trace, skewed(random, 20_000, 1 << 24));
    for (name, count, longest) in [("300 random spans", 300, 100), ("100,000 random spans", 100_000, 400)] {
        let live = spans(random, count, count as i64, longest).into_iter().enumerate();
        compare(name, &ALL[..2], conflicts(count, &[]).with_spans(live), skewed(random, count, 4096));
    }
    for size in [7, 20, 100] {
        let name = format!("open shop, {size} × {size}");
        compare(&name, &ALL[..2], open_shop(size), uniform(random, size * size, 99));
    }
    let edges = sparse(random, 200_000, 5);
    compare("200,000 vertices, a million edges", &ALL[..2], conflicts(200_000, &edges), uniform(random, 200_000, 100));
}

/// Four buffers for each layer: an activation that is kept from the forward pass until the backward pass reaches it,
/// scratch space in each pass, and a gradient.
fn training_step(random: &mut Random, layers: i64) -> Conflicts {
    let buffers = (0..layers).flat_map(|forward| {
        let backward = 2 * layers - forward;
        let [a, b, c, d] = [4, 4, 4, 30].map(|longest| random.random_range(1..=longest));
        [forward..backward + a, forward..forward + b, backward..backward + c, backward..backward + d]
    });
    conflicts(4 * layers as usize, &[]).with_spans(buffers.enumerate())
}

/// An operation for each job and machine, which holds both.
fn open_shop(size: usize) -> Conflicts {
    let jobs = (0..size).map(|job| (job * size..(job + 1) * size).step_by(1));
    let machines = (0..size).map(|machine| (machine..size * size).step_by(size));
    conflicts(size * size, &[]).with_resources(jobs.chain(machines))
}
