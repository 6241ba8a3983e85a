//! A graph colouring as clauses: the direct encoding, with a literal for each vertex and colour.
//!
//! Colours can be renamed in any solution, and a refutation would have to go through every renaming. *Value precedence*
//! (Law and Lee 2004) rules that out: a colour may be used only once the one before it has been.

use itertools::Itertools;

use super::{Lit, Sat};
use crate::graph::Graph;
use crate::solve::{Budget, Step};

/// How colours are numbered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// In any way, for a model that tells them apart by itself.
    Free,
    /// As they first come up in the order of the vertices.
    ByFirstVertex,
}

/// Each vertex has at least one colour, and no neighbours share one.
pub(crate) struct Coloring {
    /// For each vertex and each colour that it may have: it has.
    assigned: Vec<Vec<Lit>>,
    /// For each vertex and each colour that it or an earlier one may have: one of them has.
    used: Vec<Vec<Lit>>,
}

impl Coloring {
    /// Colours the vertices in `order`, each with one of its first `colors(vertex)` colours. Others are left out.
    pub fn new(
        sat: &mut Sat,
        graph: &Graph,
        order: impl IntoIterator<Item = usize>,
        colors: impl Fn(usize) -> usize,
        numbering: Numbering,
        budget: &Budget,
    ) -> Step<Self> {
        let mut assigned = vec![Vec::new(); graph.len()];
        let mut used = vec![Vec::new(); graph.len()];
        let mut used_so_far = Vec::new();
        for vertex in order {
            let most = if numbering == Numbering::Free { usize::MAX } else { used_so_far.len() + 1 };
            let own: Vec<Lit> = (0..colors(vertex).min(most)).map(|_| sat.literal()).collect();
            sat.require(own.iter().copied(), budget)?;
            if numbering == Numbering::ByFirstVertex {
                used_so_far = add_precedence(sat, &own, &used_so_far, budget)?;
                used[vertex].clone_from(&used_so_far);
            }
            for neighbor in graph.neighbors(vertex) {
                for (&here, &there) in own.iter().zip::<&Vec<Lit>>(&assigned[neighbor]) {
                    sat.require([!here, !there], budget)?;
                }
            }
            assigned[vertex] = own;
        }
        Ok(Self { assigned, used })
    }

    /// Gives each vertex at most one colour. No solution needs that, but it makes value precedence prune more.
    pub fn forbid_second_colors(&self, sat: &mut Sat, budget: &Budget) -> Step {
        for own in &self.assigned {
            for [&one, &other] in own.iter().array_combinations() {
                sat.require([!one, !other], budget)?;
            }
        }
        Ok(())
    }

    /// For each colour that a vertex may have, the literal that says it has.
    pub fn assigned(&self, vertex: usize) -> &[Lit] {
        &self.assigned[vertex]
    }

    /// Under [`Numbering::ByFirstVertex`], for each colour the literal that says this or an earlier vertex has it.
    pub fn used_up_to(&self, vertex: usize) -> &[Lit] {
        &self.used[vertex]
    }

    /// The first colour of each vertex in the solution just found.
    pub fn colors(&self, sat: &Sat) -> Vec<u32> {
        self.assigned.iter().map(|own| own.iter().take_while(|&&color| !sat.holds(color)).count() as u32).collect()
    }
}

/// The literals that say which colours are used, after one more vertex with its `own` literals.
fn add_precedence(sat: &mut Sat, own: &[Lit], before: &[Lit], budget: &Budget) -> Step<Vec<Lit>> {
    let mut after = Vec::new();
    for (color, &here) in own.iter().enumerate() {
        let earlier = before.get(color).copied().unwrap_or(!sat.truth);
        let used = sat.literal();
        sat.require([!here, used], budget)?;
        sat.require([!earlier, used], budget)?;
        sat.require([!used, here, earlier], budget)?;
        if color > 0 {
            sat.require([!used, before[color - 1]], budget)?;
        }
        after.push(used);
    }
    after.extend(before.iter().skip(own.len()));
    Ok(after)
}
