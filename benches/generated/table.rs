//! Solves, and prints the results as a Markdown table.

use std::time::{Duration, Instant};

use chromasched::{Error, Options, Outcome};

pub fn heading(problem: &str) {
    println!("\n## {problem}\n");
    println!("| instance | algorithm | limit | objective | bound | gap | time |\n|{}", " --- |".repeat(7));
}

pub fn options(algorithm: &str, time_limit_ms: u64) -> Options {
    let mut options = Options::default();
    (options.algorithm, options.time_limit) = (algorithm.into(), Duration::from_millis(time_limit_ms));
    options
}

/// Times one solve and prints its row.
pub fn row<S>(name: &str, options: &Options, solve: impl FnOnce(&Options) -> Result<Outcome<S>, Error>) -> Outcome<S> {
    let started = Instant::now();
    let outcome = solve(options).expect("the algorithm applies");
    let (seconds, bound) = (started.elapsed().as_secs_f64(), outcome.bound);
    let (objective, gap) = outcome.objective().map_or(("none".into(), "".into()), |objective| {
        let gap = 100.0 * objective.abs_diff(bound) as f64 / objective.max(bound).max(1) as f64;
        (objective.to_string(), format!("{gap:.2}%"))
    });
    let Options { algorithm, time_limit, .. } = options;
    println!("| {name} | {algorithm} | {time_limit:?} | {objective} | {bound} | {gap} | {seconds:.2} s |");
    outcome
}
