//! Interval graphs: give the spans, heaviest first, to Kierstead and Trotter's online algorithm.
//!
//! That is at most 3 times the optimum. Colouring each of its levels afterwards, with two colours, makes it 2
//! (Raman 2007, theorems 3.3.2 and 3.3.3).

use crate::graph::Spans;
use crate::problems::kierstead_trotter::{offline_colors, online_colors};
use crate::problems::max_coloring::Instance;
use crate::problems::max_coloring::named::{only_spans, refusal};
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

pub const KIERSTEAD_TROTTER: &str = "kierstead-trotter";
pub const BETTER_MCA: &str = "better-mca";

pub fn kierstead_trotter(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    heaviest_first(instance, run, KIERSTEAD_TROTTER, online_colors)?;
    Ok(Some(3.0))
}

pub fn better_mca(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    heaviest_first(instance, run, BETTER_MCA, offline_colors)?;
    Ok(Some(2.0))
}

fn heaviest_first(
    instance: &Instance,
    run: &Run<Instance>,
    name: &'static str,
    color: fn(&Spans, &[u32], &Budget) -> Step<Vec<u32>>,
) -> Result<(), Halt> {
    only_spans(instance).map_err(refusal)?;
    let arrivals = instance.heaviest_first();
    let mut labels = vec![0; instance.len()];
    let colors = color(instance.conflicts().spans(), arrivals, run.budget)?;
    for (&vertex, color) in arrivals.iter().zip(colors) {
        labels[vertex as usize] = color;
    }
    instance.offer(run.incumbent, name, labels);
    Ok(())
}
