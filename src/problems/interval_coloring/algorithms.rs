//! The table of algorithms.
//!
//! The named ones know nothing of a capacity: a layout of theirs that passes it is no solution. They also run on
//! instances whose pins the opening has refuted, and must then offer nothing.

use super::first_fit::{compact, first_fit, settle, with_sizes};
use super::opening::pin_obstacle;
use super::rules::{ALIGNMENT, CAPACITY, PINS};
use super::{Instance, auto, batches, best_fit};
use crate::solve::{Algorithm, Guarantee, Halt, Rule, Run};

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph, any rules",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "Moffitt 2023, for spans",
        supports: &[CAPACITY, ALIGNMENT, PINS],
        run: auto::auto,
    },
    Algorithm {
        name: "first-fit",
        applies_to: "any graph, any rules",
        guarantee: "16 on spans with no pins and no alignment",
        complexity: "O(m log n), with m counting every pair; far less on resources and spans",
        reference: "Raman 2007, 4.2.2 and 4.3.4",
        supports: &[CAPACITY, ALIGNMENT, PINS],
        run: first_fit_both_ways,
    },
    Algorithm {
        name: "best-fit",
        applies_to: "chordal graphs, such as spans",
        guarantee: "none",
        complexity: "O(m log n), and O(n) each time it makes room",
        reference: "Raman 2007, 4.2.3",
        supports: &[CAPACITY, ALIGNMENT, PINS],
        run: |instance, run| conclude(instance, run, "best-fit", best_fit::best_fit(instance, run.budget)?),
    },
    Algorithm {
        name: "geom-fit",
        applies_to: "any graph, any rules",
        guarantee: "none",
        complexity: "that of max-coloring's `geom-fit`",
        reference: "Raman 2007, 4.2.1",
        supports: &[CAPACITY, ALIGNMENT, PINS],
        run: |instance, run| conclude(instance, run, "geom-fit", batches::stacked(instance, "geom-fit", run)?.0),
    },
    Algorithm {
        name: "weight-partition",
        applies_to: "any graph, any rules",
        guarantee: "2 for each class of weights where each colouring meets a clique, with no pins and no alignment",
        complexity: "that of max-coloring's `weight-partition`",
        reference: "Raman 2007, 4.2.4",
        supports: &[CAPACITY, ALIGNMENT, PINS],
        run: weight_partition,
    },
];

/// First-fit by falling weight. Rounding the weights up to powers of two gives the ratio (Raman's theorem 4.2.1, with
/// the 8 of theorem 2.2.4), and leaving them as they are usually gives the lower layout, so it does both.
fn first_fit_both_ways(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    if pin_obstacle(instance).is_some() {
        return Ok(None);
    }
    let order = instance.heaviest_first();
    instance.offer(run.incumbent, "first-fit", &first_fit(instance, &order, run.budget)?);
    let rounded = |(vertex, &weight): (usize, &i64)| {
        if instance.is_movable(vertex) { (weight as u64).next_power_of_two() as i64 } else { weight }
    };
    let sizes: Vec<i64> = instance.weights().iter().enumerate().map(rounded).collect();
    instance.offer(run.incumbent, "first-fit", &with_sizes(instance, &sizes, &order, run.budget)?);
    Ok((instance.has_only_spans() && is_as_in_the_paper(instance)).then_some(16.0))
}

/// The weights of a class are within a factor 2, so with as many colours as its largest clique has members, it takes
/// at most twice the optimum (the argument of Raman's theorem 4.2.2). Compacting the stack can only lower it.
fn weight_partition(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let (starts, is_exact) = batches::stacked(instance, "weight-partition", run)?;
    if !is_as_in_the_paper(instance) {
        return conclude(instance, run, "weight-partition", starts);
    }
    instance.offer(run.incumbent, "weight-partition", &compact(instance, &starts, run.budget)?);
    let weights = instance.weights().iter().filter(|&&weight| weight > 0);
    let classes = weights.fold(0, |classes, &weight| classes | (weight as u64).next_power_of_two()).count_ones();
    Ok(is_exact.then_some(f64::from(2 * classes).max(1.0)))
}

/// Offers starts that keep the conflicts apart. With pins or alignment, they only give the order for first-fit.
fn conclude(instance: &Instance, run: &Run<Instance>, name: &'static str, starts: Vec<i64>) -> Result<Guarantee, Halt> {
    if is_as_in_the_paper(instance) {
        instance.offer(run.incumbent, name, &starts);
    } else if pin_obstacle(instance).is_none() {
        instance.offer(run.incumbent, name, &settle(instance, &starts, run.budget)?);
    }
    Ok(None)
}

/// Whether Raman's layouts are valid as they stand, and keep their ratios.
fn is_as_in_the_paper(instance: &Instance) -> bool {
    const SUPPORTED: &[Rule] = &[CAPACITY];
    instance.rules_in_force().first_unsupported(SUPPORTED).is_none()
}
