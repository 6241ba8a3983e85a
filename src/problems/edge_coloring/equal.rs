//! Equal weights, where only the number of batches counts. O(mn) at worst, and near-linear in practice.
//!
//! Kempe chains fit a bipartite graph into Δ batches (König's theorem). Any edges that they leave over in another graph
//! without parallel edges go into Δ + 1 (Vizing's theorem) by the fans of Misra and Gries (1992). Swaps along chains
//! then even out the batches' sizes, so that a limit of b edges in a batch costs no more than ⌈m / b⌉ batches.

use super::Instance;
use super::insertion::Inserter;
use super::partial::{Link, Partial};
use crate::solve::{Budget, Step};

/// The finder's name and the batch of each edge; `None` if parallel edges or the limit on batches are in the way.
pub(super) fn fewest_batches(instance: &Instance, budget: &Budget) -> Step<Option<(&'static str, Vec<u32>)>> {
    let degree = instance.max_degree;
    let filled = instance.len().div_ceil(instance.max_batch_size);
    let mut inserter = Inserter::new(instance, filled.max(degree + 1), usize::MAX);
    inserter.durations = vec![i64::MAX; degree];
    let mut left_over = Vec::new();
    for edge in 0..instance.len() {
        if !inserter.insert(edge, budget)? {
            left_over.push(edge);
        }
    }
    let (finder, used) = if left_over.is_empty() { ("konig", degree) } else { ("misra-gries", degree + 1) };
    if used.max(filled) > instance.max_batches || !left_over.is_empty() && has_parallel_edges(instance) {
        return Ok(None);
    }
    let mut partial = inserter.partial;
    for edge in left_over {
        insert_by_fan(&mut partial, edge, instance.ports[edge][0], budget)?;
    }
    even_out(&mut partial, instance, used.max(filled), budget)?;
    Ok(Some((finder, partial.labels().to_vec())))
}

fn has_parallel_edges(instance: &Instance) -> bool {
    let mut seen = ahash::AHashSet::with_capacity(instance.len());
    !instance.ports.iter().all(|&[u, v]| seen.insert((u.min(v), u.max(v))))
}

/// A *fan* is a list of edges at one centre, each in a batch that is free at the far end of the one before. So each can
/// hand its batch back along the list, which passes the want of a batch from the first edge to any other.
fn insert_by_fan(partial: &mut Partial, edge: usize, center: u32, budget: &Budget) -> Step {
    // No vertex has more than Δ edges, so each is free in one of the first Δ + 1 batches.
    let first_free = |partial: &Partial, vertex| (0..).take_while(|&batch| !partial.is_free(vertex, batch)).count();
    let mut fan = vec![edge];
    let wanted = loop {
        let batch = first_free(partial, partial.other_end(fan[fan.len() - 1], center));
        budget.spend(partial.lookup_work() * batch + fan.len())?;
        match partial.at(center, batch) {
            Some(next) if !fan.contains(&next) => fan.push(next),
            _ => break batch,
        }
    };
    let chain: Vec<Link> = partial.kempe_chain(center, [wanted, first_free(partial, center)]).collect();
    partial.swap(&chain);
    let last = fan.iter().take_while(|&&spoke| !partial.is_free(partial.other_end(spoke, center), wanted)).count();
    for pair in fan[..=last].windows(2) {
        let batch = partial.unplace(pair[1]);
        partial.place(pair[0], batch);
    }
    partial.place(fan[last], wanted);
    budget.spend(8 * partial.lookup_work() * chain.len())
}

/// Of two batches, the larger has a chain that starts and ends in it. Swapping that moves one edge to the smaller.
fn even_out(partial: &mut Partial, instance: &Instance, batches: usize, budget: &Budget) -> Step {
    let room = instance.max_batch_size;
    let mut smaller = 0;
    let mut chain = Vec::new();
    for larger in 0..batches {
        let mut untried = Vec::new();
        while partial.members(larger).len() > room {
            while partial.members(smaller).len() >= room {
                smaller += 1;
            }
            let Some(edge) = untried.pop() else {
                untried.extend_from_slice(partial.members(larger));
                continue;
            };
            chain.clear();
            if let Some(start) = instance.ports[edge as usize].into_iter().find(|&end| partial.is_free(end, smaller)) {
                chain.extend(partial.kempe_chain(start, [larger, smaller]));
            }
            budget.spend(8 * partial.lookup_work() * (1 + chain.len()))?;
            if chain.len() % 2 == 1 {
                partial.swap(&chain);
            }
        }
    }
    Ok(())
}
