//! Shrinks a directed graph to a kernel of strongly connected parts.
//!
//! The contraction rules alternate with one on arcs (PIE; Lin and Jou 2000). Every solution breaks each cycle of two
//! vertices, and with it every longer cycle through one of its arcs. So an arc that lies on no cycle once those arcs
//! are set aside can be dropped.

use super::Digraph;
use super::contraction::Contraction;
use super::part::StrongPart;
use crate::graph::Lists;
use crate::problems::subgraph::{Kernel, OUT};
use crate::solve::{Budget, Step};

/// The rules take turns while each round drops at least one arc in this many.
const WORTH_A_ROUND: usize = 100;

pub(in crate::problems) struct Reduction {
    pub kernel: Kernel,
    pub parts: Vec<StrongPart>,
    /// The vertices that some best solution removes.
    pub removed: Vec<u32>,
    stand_ins: Vec<[u32; 2]>,
}

impl Reduction {
    pub fn new(digraph: &Digraph, weights: &[i64], looped: &[bool], budget: &Budget) -> Step<Self> {
        let mut removed: Vec<u32> = (0..digraph.len() as u32).filter(|&vertex| looped[vertex as usize]).collect();
        let mut stand_ins = Vec::new();
        let mut core = without_idle_arcs(digraph, |vertex| !looped[vertex], budget)?;
        loop {
            let mut contraction = Contraction::new(&core, weights, budget)?;
            contraction.reduce(budget)?;
            let contracted = contraction.digraph();
            removed.append(&mut contraction.removed);
            stand_ins.append(&mut contraction.stand_ins);
            drop(contraction);
            core = without_idle_arcs(&contracted, |_| true, budget)?;
            if WORTH_A_ROUND * (contracted.arc_count() - core.arc_count()) <= contracted.arc_count() {
                break;
            }
        }
        let (members, parts) = split(&core, weights, budget)?;
        let lost = removed.iter().map(|&vertex| weights[vertex as usize]).sum();
        Ok(Self { kernel: Kernel { parts: members, residual: weights.to_vec(), lost }, parts, removed, stand_ins })
    }

    /// Labels that are valid in the kernel and no worse there, from labels that are valid in the graph.
    pub fn narrow(&self, mut labels: Vec<u32>) -> Vec<u32> {
        for &[bypassed, stand_in] in &self.stand_ins {
            if labels[bypassed as usize] == OUT {
                labels[stand_in as usize] = OUT;
            }
        }
        labels
    }
}

/// Of the arcs between vertices that are `present`, those that matter to some cycle.
fn without_idle_arcs(digraph: &Digraph, present: impl Fn(usize) -> bool, budget: &Budget) -> Step<Digraph> {
    let is_one_way = |from, to| !digraph.has_arc(to, from);
    let components =
        digraph.strong_components(|from, to| present(from) && present(to) && is_one_way(from, to), budget)?;
    let mut arcs = Vec::new();
    for [from, to] in digraph.arcs().filter(|&[from, to]| present(from) && present(to)) {
        budget.spend(24)?;
        if components[from] == components[to] || !is_one_way(from, to) {
            arcs.push([from as u32, to as u32]);
        }
    }
    Ok(Digraph::new(digraph.len(), &arcs))
}

/// The strongly connected components that have a cycle: the members of each, and each as a graph of its own.
fn split(digraph: &Digraph, weights: &[i64], budget: &Budget) -> Step<(Lists, Vec<StrongPart>)> {
    let components = digraph.strong_components(|_, _| true, budget)?;
    let mut positions = vec![0; digraph.len()];
    let mut members = Lists::default();
    let mut parts = Vec::new();
    for vertices in Lists::by_label(digraph.len(), &components).iter().filter(|vertices| vertices.len() > 1) {
        for (&vertex, at) in vertices.iter().zip(0..) {
            positions[vertex as usize] = at;
        }
        let mut arcs = Vec::new();
        for from in vertices.iter().map(|&vertex| vertex as usize) {
            budget.spend(64 + 16 * digraph.degree(from))?;
            let within = digraph.successors(from).filter(|&to| components[to] == components[from]);
            arcs.extend(within.map(|to| [positions[from], positions[to]]));
        }
        let weights = vertices.iter().map(|&vertex| weights[vertex as usize]).collect();
        members.push(vertices.iter().copied());
        parts.push(StrongPart { digraph: Digraph::new(vertices.len(), &arcs), weights });
    }
    Ok((members, parts))
}
