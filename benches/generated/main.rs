//! Benchmarks on seeded, generated instances: `cargo bench --bench generated [-- PROBLEM]`.

mod instances;
mod max_coloring;
mod sum_multicoloring;
mod table;

const PROBLEMS: &[(&str, fn())] = &[("max-coloring", max_coloring::run), ("sum-multicoloring", sum_multicoloring::run)];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in PROBLEMS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name)) {
        table::heading(name);
        run();
    }
}
