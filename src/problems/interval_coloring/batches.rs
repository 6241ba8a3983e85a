//! Layouts from max-coloring: a batching is a layout in which each batch starts where the one before ends.

use super::Instance;
use crate::graph::Lists;
use crate::problems::max_coloring;
use crate::solve::{Halt, Incumbent, Run, Sense, Spent, find_algorithm};

/// The starts that the max-coloring algorithm of this name gives, with no regard to the rules, and whether it used
/// the fewest colours wherever it coloured.
pub(super) fn stacked(instance: &Instance, name: &str, run: &Run<Instance>) -> Result<(Vec<i64>, bool), Halt> {
    let weights = instance.weights();
    let batched = max_coloring::Instance::new(instance.conflicts().clone(), weights.to_vec());
    let batched = batched.expect("weights that suit interval colouring suit max-coloring");
    let algorithm = find_algorithm(name).expect("max-coloring has an algorithm of this name");
    let incumbent = Incumbent::new(Sense::Minimize);
    let guarantee =
        (algorithm.run)(&batched, &Run { budget: run.budget, incumbent: &incumbent, options: run.options })?;
    let best = incumbent.best().ok_or(Spent)?;

    let mut starts = vec![0; instance.len()];
    let mut top = 0;
    for batch in Lists::by_label(instance.len(), best.solution.labels()).iter() {
        for &vertex in batch {
            starts[vertex as usize] = top;
        }
        top += batch.iter().map(|&vertex| weights[vertex as usize]).max().unwrap_or(0);
    }
    Ok((starts, guarantee.is_some()))
}
