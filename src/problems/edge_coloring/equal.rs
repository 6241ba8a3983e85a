//! Equal weights, where only the number of batches counts. O(mn) at worst, and near-linear in practice.
//!
//! Chains fit a bipartite graph into Δ batches (König). Any edges that they leave over in another graph without
//! parallel edges go into Δ + 1 by the fans of Misra and Gries. Swaps along chains then even out the batches' sizes,
//! so that a limit of b edges in a batch costs no more than ⌈m / b⌉ batches.

use super::Instance;
use super::board::{Board, Link};
use super::insertion::Inserter;
use crate::solve::{Budget, Step};

/// The finder's name and the batch of each edge; `None` if parallel edges or the limit on batches are in the way.
pub(super) fn fewest_batches(instance: &Instance, budget: &Budget) -> Step<Option<(&'static str, Vec<u32>)>> {
    let (degree, filled) = (instance.max_degree, instance.len().div_ceil(instance.max_batch_size));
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
    let mut board = inserter.board;
    for edge in left_over {
        insert_by_fan(&mut board, edge, instance.ports[edge][0], budget)?;
    }
    even_out(&mut board, instance, used.max(filled), budget)?;
    Ok(Some((finder, board.labels().to_vec())))
}

fn has_parallel_edges(instance: &Instance) -> bool {
    let mut seen = ahash::AHashSet::with_capacity(instance.len());
    !instance.ports.iter().all(|&[u, v]| seen.insert((u.min(v), u.max(v))))
}

/// A *fan* is a list of edges at the hub, each in a batch that is free at the rim of the one before. So each can hand
/// its batch back along the list, which passes the want of a batch from the first edge to any other.
fn insert_by_fan(board: &mut Board, edge: usize, hub: u32, budget: &Budget) -> Step {
    // No vertex has more than Δ edges, so each is free in one of the first Δ + 1 batches.
    let first_free = |board: &Board, vertex| (0..).take_while(|&batch| !board.is_free(vertex, batch)).count();
    let mut fan = vec![edge];
    let wanted = loop {
        let batch = first_free(board, board.other_end(fan[fan.len() - 1], hub));
        budget.spend(board.lookup_work() * batch + fan.len())?;
        match board.at(hub, batch) {
            Some(next) if !fan.contains(&next) => fan.push(next),
            _ => break batch,
        }
    };
    let chain: Vec<Link> = board.chain(hub, [wanted, first_free(board, hub)]).collect();
    board.swap(&chain);
    let last = fan.iter().take_while(|&&spoke| !board.is_free(board.other_end(spoke, hub), wanted)).count();
    for pair in fan[..=last].windows(2) {
        let batch = board.unplace(pair[1]);
        board.place(pair[0], batch);
    }
    board.place(fan[last], wanted);
    budget.spend(8 * board.lookup_work() * chain.len())
}

/// Of two batches, the larger has a chain that starts and ends in it. Swapping that moves one edge to the smaller.
fn even_out(board: &mut Board, instance: &Instance, batches: usize, budget: &Budget) -> Step {
    let (room, mut smaller, mut chain) = (instance.max_batch_size, 0, Vec::new());
    for larger in 0..batches {
        let mut untried = Vec::new();
        while board.members(larger).len() > room {
            while board.members(smaller).len() >= room {
                smaller += 1;
            }
            let Some(edge) = untried.pop() else {
                untried.extend_from_slice(board.members(larger));
                continue;
            };
            let start = instance.ports[edge as usize].into_iter().find(|&end| board.is_free(end, smaller));
            chain.clear();
            chain.extend(start.into_iter().flat_map(|start| board.chain(start, [larger, smaller])));
            budget.spend(8 * board.lookup_work() * (1 + chain.len()))?;
            if chain.len() % 2 == 1 {
                board.swap(&chain);
            }
        }
    }
    Ok(())
}
