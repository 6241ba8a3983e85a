//! The depth-first search, with a stack of its own.

use itertools::Itertools;

use super::bound::{Branch, ColoringBound};
use super::model::{Model, Unweighted, compatible};
use crate::engines::counters;
use crate::graph::{BitMatrix, bits};
use crate::solve::{Budget, Step};

counters! {
    struct Counters { searches, nodes, improvements }
}

/// One depth of the search.
#[derive(Default)]
struct Frame {
    /// What the vertices chosen so far are worth.
    value: i64,
    /// The vertices that may join them, and those of these that are left to branch on.
    candidates: Vec<u64>,
    branches: Vec<Branch>,
}

/// Keeps its memory and its counters from one search to the next. A search that is cut short is lost.
///
/// A set of candidates may be shorter than a row of the matrix; it then stands for a set of early vertices.
pub(crate) struct Search {
    clique: Vec<u32>,
    frames: Vec<Frame>,
    bound: ColoringBound,
    counters: Counters,
}

impl Search {
    /// `name` is that of its line in the log.
    pub fn new(name: &'static str) -> Self {
        let frames = vec![Frame::default()];
        Self { clique: Vec::new(), frames, bound: ColoringBound::default(), counters: Counters::new(name) }
    }

    /// A clique of `size` vertices among `candidates`, or `None` if there is none.
    pub fn of_size(
        &mut self,
        adjacency: &BitMatrix,
        candidates: &[u64],
        size: usize,
        budget: &Budget,
    ) -> Step<Option<Vec<u32>>> {
        let mut found = None;
        self.run(&mut Unweighted(adjacency), candidates, size as i64 - 1, budget, |clique, _| {
            found = Some(clique.to_vec());
            None
        })?;
        Ok(found)
    }

    /// Reports cliques among `candidates` that are worth more than `to_beat`, until there is none.
    ///
    /// `found` takes a clique with its value, and returns the value to beat from then on, or `None` to end the search.
    pub fn run<M: Model>(
        &mut self,
        model: &mut M,
        candidates: &[u64],
        mut to_beat: i64,
        budget: &Budget,
        mut found: impl FnMut(&[u32], i64) -> Option<i64>,
    ) -> Step {
        self.counters.searches += 1;
        self.clique.clear();
        candidates.clone_into(&mut self.frames[0].candidates);
        loop {
            self.counters.nodes += 1;
            let Frame { value, candidates, branches } = &mut self.frames[self.clique.len()];
            if *value > to_beat {
                debug_assert!(is_clique_worth(model, &self.clique, *value));
                self.counters.improvements += 1;
                let Some(next) = found(&self.clique, *value) else { return Ok(()) };
                to_beat = next;
            }
            self.bound.choose_branches(model, candidates, to_beat - *value, branches, budget)?;
            let Some(vertex) = self.next_branch(to_beat) else { return Ok(()) };
            self.descend(model, vertex);
        }
    }

    /// Backtracks to the deepest branch that could still beat a value.
    fn next_branch(&mut self, to_beat: i64) -> Option<usize> {
        loop {
            let frame = &mut self.frames[self.clique.len()];
            if let Some((vertex, bound)) = frame.branches.pop()
                && frame.value + bound > to_beat
            {
                return Some(vertex as usize);
            }
            self.clique.pop()?;
        }
    }

    fn descend<M: Model>(&mut self, model: &mut M, vertex: usize) {
        let depth = self.clique.len();
        self.clique.push(vertex as u32);
        self.frames.resize_with(self.frames.len().max(depth + 2), Frame::default);
        let [parent, child, ..] = &mut self.frames[depth..] else { unreachable!("the frames were just extended") };
        bits::remove(&mut parent.candidates, vertex);
        let words = parent.candidates.iter().zip(&model.adjacency()[vertex]);
        child.candidates.clear();
        child.candidates.extend(words.map(|(candidates, &adjacent)| candidates & compatible::<M>(adjacent)));
        let gain = model.gain(depth, vertex);
        child.value = parent.value + gain;
        // A vertex that adds its whole weight and shuts out nobody is in some best clique.
        if !M::UNWEIGHTED && gain == model.weight(vertex) && child.candidates == parent.candidates {
            parent.branches.clear();
        }
    }
}

/// Whether the vertices form a clique that could be worth so much.
fn is_clique_worth<M: Model>(model: &M, clique: &[u32], value: i64) -> bool {
    let vertices = clique.iter().map(|&vertex| vertex as usize);
    let are_compatible = |[u, v]: [usize; 2]| bits::contains(&model.adjacency()[u], v) != M::COMPLEMENT;
    vertices.clone().array_combinations().all(are_compatible) && value <= vertices.map(|v| model.weight(v)).sum()
}
