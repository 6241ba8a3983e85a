//! Weight partitioning (Raman 2007, 3.5.1): colour each class of similar weights with batches of its own.
//!
//! Where that colouring is exact, classes a factor 2 wide give at most 4 times the optimum. Classes a factor e wide,
//! shifted at random, give e on average; trying every shift that matters gives it on each run.

use std::f64::consts::E;

use itertools::Itertools;

use super::offer_cheapest;
use super::palette::Palette;
use crate::problems::max_coloring::Instance;
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

pub const WEIGHT_PARTITION: &str = "weight-partition";
pub const RAND_WEIGHT_PARTITION: &str = "rand-weight-partition";

pub fn weight_partition(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let palette = Palette::new(instance, run.budget)?;
    let rounded_up = |weight: i64| (weight as u64).next_power_of_two() as i64;
    instance.offer(run.incumbent, WEIGHT_PARTITION, by_class(instance, &palette, rounded_up, run.budget)?);
    Ok(palette.is_exact().then_some(4.0))
}

pub fn rand_weight_partition(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let palette = Palette::new(instance, run.budget)?;
    let logarithm = |weight: i64| (weight.max(1) as f64).ln();
    let shifts = instance.weights().iter().map(|&weight| logarithm(weight).fract()).chain([0.0]);
    let mut shifts: Vec<f64> = shifts.sorted_by(f64::total_cmp).dedup().collect();
    run.budget.random(0).shuffle(&mut shifts); // so that a run cut short has a fair sample
    let shifted = |shift: f64| {
        let class = |weight| logarithm(weight) as i64 - i64::from(logarithm(weight).fract() < shift);
        by_class(instance, &palette, class, run.budget)
    };
    offer_cheapest(instance, run, RAND_WEIGHT_PARTITION, shifts.into_iter().map(shifted))?;
    Ok(palette.is_exact().then_some(E))
}

/// Weights of 0 are a class of their own.
fn by_class(instance: &Instance, palette: &Palette, class: impl Fn(i64) -> i64, budget: &Budget) -> Step<Vec<u32>> {
    let class_of = |vertex: u32| Some(instance.weights()[vertex as usize]).filter(|&weight| weight > 0).map(&class);
    let classes = instance.heaviest_first().chunk_by(|&a, &b| class_of(a) == class_of(b)).collect_vec();
    let labels = palette.color_apart(classes.iter().map(|members| members.to_vec()), budget)?;
    for members in classes.into_iter().filter(|members| class_of(members[0]).is_some()) {
        if let Some((first, last)) = members.iter().map(|&vertex| labels[vertex as usize]).minmax().into_option() {
            palette.prove_need(members, (last - first + 1) as usize, budget);
        }
    }
    Ok(labels)
}
