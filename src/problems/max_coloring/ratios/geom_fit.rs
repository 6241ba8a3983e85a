//! Chromatic partitioning (Raman 2007, 3.5.2): round i takes, heaviest first, all that ⌊α 2ⁱ⌋ colours can hold.
//!
//! Where the colouring is exact, α = 1 gives at most 4 times the optimum. A random α in [1, 2) gives 3 on average;
//! trying every α that matters gives it on each run.

use super::offer_cheapest;
use super::palette::Palette;
use crate::problems::max_coloring::Instance;
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

pub const GEOM_FIT: &str = "geom-fit";
pub const RAND_GEOM_FIT: &str = "rand-geom-fit";

pub fn geom_fit(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let palette = Palette::new(instance, run.budget)?;
    instance.offer(run.incumbent, GEOM_FIT, in_rounds(instance, &palette, [1, 1], run.budget)?);
    Ok(palette.is_exact().then_some(4.0))
}

pub fn rand_geom_fit(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let palette = Palette::new(instance, run.budget)?;
    // A round with as many colours as the whole graph needs is the last, so finer steps of α change nothing.
    let whole = palette.color_apart([instance.heaviest_first().to_vec()], run.budget)?;
    let steps = 1 << whole.iter().max().map_or(0, |&last| (last + 1).ilog2());
    let all = (steps..2 * steps).map(|numerator| in_rounds(instance, &palette, [numerator, steps], run.budget));
    offer_cheapest(instance, run, RAND_GEOM_FIT, all)?;
    Ok(palette.is_exact().then_some(3.0))
}

fn in_rounds(
    instance: &Instance,
    palette: &Palette,
    [numerator, denominator]: [usize; 2],
    budget: &Budget,
) -> Step<Vec<u32>> {
    let mut waiting = instance.heaviest_first().to_vec();
    let mut rounds = Vec::new();
    while !waiting.is_empty() {
        let colors = (numerator << rounds.len()) / denominator;
        rounds.push(palette.take_colorable(&mut waiting, colors, budget)?);
        // The ratio rests on lemma 3.5.11: the vertices down to the heaviest one left need more colours than this
        // round's.
        if let Some(&heaviest_left) = waiting.first() {
            let all = instance.heaviest_first();
            let weights = instance.weights();
            let as_heavy = all.partition_point(|&vertex| weights[vertex as usize] >= weights[heaviest_left as usize]);
            palette.prove_need(&all[..as_heavy], colors + 1, budget);
        }
    }
    palette.color_apart(rounds, budget)
}
