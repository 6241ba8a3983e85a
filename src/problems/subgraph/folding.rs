//! Breaks the cycles that hang from the rest of a graph by one vertex, exactly and in O(n).
//!
//! Such a cycle must lose a vertex, so its least weight is paid at once and taken off all its vertices. That *folds* it
//! away, and may leave another cycle hanging. Unfolding, last cycle first, removes the vertex that was paid off unless
//! the cycle is already broken. No cycle that paid anything loses two vertices, so the loss equals the payments.
//!
//! A forest of cacti folds away whole. This is the local-ratio method. It gives the result of Das and Pal (2010,
//! sections 6 and 9) at the same cost, without their tree of blocks,
//! and also shrinks graphs that are cacti only in places.

use petgraph::unionfind::UnionFind;

use super::{Kernel, OUT};
use crate::graph::{Block, Blocks, Conflicts, Graph, Lists};
use crate::solve::{Budget, Finding, Halt, Step};

/// The blocks of a forest of cacti. `name` gives the caller's number of a vertex, for the evidence against.
pub(in crate::problems) fn cactus_blocks(
    graph: &Graph,
    name: impl Fn(usize) -> usize,
    budget: &Budget,
) -> Result<Blocks, Halt> {
    let blocks = Blocks::of(graph, budget)?;
    blocks.edge_on_two_cycles().map_or(Ok(blocks), |edge| Err(on_two_cycles(edge.map(name)).into()))
}

/// The evidence against conflicts that have too many pairs to list. Four that all conflict put each edge on two cycles.
pub(in crate::problems) fn too_dense_for_a_cactus(conflicts: &Conflicts) -> Finding {
    let Some(users) = conflicts.users().iter().find(|users| users.len() >= 4) else {
        return Finding::new("not_a_cactus", "the resources and spans imply more pairs than a cactus has edges", []);
    };
    on_two_cycles([users[0] as usize, users[1] as usize])
}

fn on_two_cycles(edge: [usize; 2]) -> Finding {
    Finding::new("not_a_cactus", "the graph is no cactus; the edge between these lies on two cycles", edge)
}

/// The cycles that were folded away, in that order. Each lists first the vertex that was paid off.
pub(in crate::problems) struct Folding(Lists);

/// The blocks that a vertex still lies in.
#[derive(Clone, Copy, Default)]
struct Membership {
    count: u32,
    /// The exclusive or of their numbers, which names the last one.
    mix: u32,
}

impl Folding {
    /// Folds what it can of the blocks that are `obstructing`, and ignores the others.
    pub fn new(
        blocks: &Blocks,
        obstructing: impl Fn(&Block) -> bool,
        weights: &[i64],
        budget: &Budget,
    ) -> Step<(Self, Kernel)> {
        let obstructing: Vec<usize> =
            (0..blocks.iter().len()).filter(|&block| obstructing(&blocks.get(block))).collect();
        let members = |block: usize| blocks.get(block).members.iter().map(|&vertex| vertex as usize);
        let mut within = vec![Membership::default(); weights.len()];
        for &block in &obstructing {
            budget.spend(16 * members(block).len())?;
            for vertex in members(block) {
                within[vertex].count += 1;
                within[vertex].mix ^= block as u32;
            }
        }
        let mut joints = vec![0; blocks.iter().len()];
        for &block in &obstructing {
            joints[block] = members(block).filter(|&vertex| within[vertex].count > 1).count();
        }
        let mut hanging: Vec<usize> =
            obstructing.iter().copied().filter(|&block| joints[block] <= 1 && blocks.get(block).is_cycle()).collect();

        let mut cycles = Lists::default();
        let mut residual = weights.to_vec();
        let mut lost = 0;
        while let Some(block) = hanging.pop() {
            budget.spend(32 * members(block).len())?;
            let Some(lightest) = members(block).min_by_key(|&vertex| residual[vertex]) else { continue };
            let payment = residual[lightest];
            lost += payment;
            cycles.push([lightest].into_iter().chain(members(block)).map(|vertex| vertex as u32));
            for vertex in members(block) {
                residual[vertex] -= payment;
                let Membership { count, mix } = &mut within[vertex];
                *count -= 1;
                *mix ^= block as u32;
                if *count == 1 {
                    let last = *mix as usize;
                    joints[last] -= 1;
                    if joints[last] == 1 && blocks.get(last).is_cycle() {
                        hanging.push(last);
                    }
                }
            }
        }
        let unfolded = obstructing.into_iter().filter(|&block| members(block).all(|vertex| within[vertex].count > 0));
        let parts = joined(weights.len(), unfolded.map(|block| blocks.get(block).members));
        Ok((Self(cycles), Kernel { parts, residual, lost }))
    }

    /// Extends a solution of the kernel, in which no other vertex is out, to the whole graph.
    pub fn unfold(&self, labels: &mut [u32]) {
        for cycle in (0..self.0.len()).rev().map(|cycle| &self.0[cycle]) {
            if cycle.iter().all(|&vertex| labels[vertex as usize] != OUT) {
                labels[cycle[0] as usize] = OUT;
            }
        }
    }
}

/// The unions of the blocks that touch.
fn joined<'a>(vertices: usize, blocks: impl Iterator<Item = &'a [u32]>) -> Lists {
    let mut sets = UnionFind::<u32>::new(vertices);
    for pair in blocks.flat_map(|members| members.windows(2)) {
        sets.union(pair[0], pair[1]);
    }
    let mut parts = Lists::default();
    let by_leader = Lists::by_label(vertices, &sets.into_labeling());
    for set in by_leader.iter().filter(|set| set.len() > 1) {
        parts.push(set.iter().copied());
    }
    parts
}
