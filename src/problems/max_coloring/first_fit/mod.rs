//! First-fit: each vertex in turn joins the first batch that has no conflict with it and has room for it.
//!
//! In order of falling weight it is at most 8 times the optimum on interval graphs (Raman 2007, theorems 2.2.4 and
//! 3.3.1). Batches are filled 64 at a time, so that the batches closed to a vertex are one word, and resources and
//! spans are never spelled out. With k batches that takes O(m + n ⌈k/64⌉ log n) time and O(n) memory.

mod layer;

use self::layer::{Layer, WIDTH};
use super::{Batching, Instance};
use crate::engines::params;
use crate::graph::Lists;
use crate::solve::Budget;

params! {
    struct Params in "max_coloring.first_fit" {
        /// The work that first-fit may do whatever the budget says: this, and this for each entry of the conflicts.
        assured_work: usize = 1 << 22,
        assured_work_per_entry: usize = 16,
    }
}

/// The batch of each vertex when the units come in `order`, or `None` if the slots run out.
///
/// Once the budget is spent it stops looking back at earlier layers of batches, and so ends in linear time.
pub(super) fn first_fit(instance: &Instance, order: &[u32], budget: &Budget) -> Option<Vec<u32>> {
    fill(instance, &Lists::default(), order, budget)
}

/// Keeps each unit in its old batch where that is valid, and places the rest by first-fit.
pub(super) fn repair(instance: &Instance, old: &[Option<u32>], budget: &Budget) -> Option<Batching> {
    let old_batch = |unit: u32| instance.unit(unit as usize).find_map(|vertex| old[vertex]);
    let mut slots = ahash::AHashMap::new();
    let mut kept = Vec::new();
    let mut new = Vec::new();
    for &unit in instance.heaviest_first() {
        // Numbering the old batches as they come up puts them longest first, which is the order of the slots.
        let next = slots.len() as u32;
        match old_batch(unit) {
            Some(batch) => kept.push((*slots.entry(batch).or_insert(next), unit)),
            None => new.push(unit),
        }
    }
    let labels = fill(instance, &Lists::grouped(slots.len(), kept.iter().copied()), &new, budget)?;
    Some(Batching::longest_first(labels, instance.weights()).0)
}

/// Fills layer after layer: first with the units that wish for one of its batches, then with those that wait.
fn fill(instance: &Instance, wishes: &Lists, order: &[u32], budget: &Budget) -> Option<Vec<u32>> {
    let mut layer = Layer::new(instance);
    let mut waiting: Vec<u32> = order.iter().rev().copied().collect();
    let Params { assured_work, assured_work_per_entry } = *Params::get();
    let budget = budget.assured(assured_work + assured_work_per_entry * instance.conflicts().size());
    let mut passed_over = Vec::new();
    let mut hurried = false;
    while !waiting.is_empty() || layer.first_batch() < wishes.len() {
        let wished = layer.first_batch()..wishes.len().min(layer.first_batch() + WIDTH);
        for batch in wished.clone() {
            for &unit in &wishes[batch] {
                if !layer.place(unit as usize, 1 << (batch % WIDTH)) {
                    waiting.push(unit);
                }
            }
        }
        while !layer.is_full()
            && let Some(unit) = waiting.pop()
        {
            hurried |= budget.spend(layer.work_per_unit()).is_err();
            if !layer.place(unit as usize, u64::MAX) {
                passed_over.push(unit);
                if hurried {
                    break;
                }
            }
        }
        if layer.is_empty() && wished.is_empty() {
            return None;
        }
        waiting.extend(passed_over.drain(..).rev());
        layer.advance();
    }
    Some(layer.into_labels())
}
