//! An instance of edge-coloring.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::algorithms::ALGORITHMS;
use super::check::check;
use super::floor::Floor;
use crate::graph::{Conflicts, Graph, Lists};
use crate::problems::max_coloring::{self, Batching, Rules};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, solve_alone};

/// Weighted edges, and the limits on their batches. Parallel edges are distinct; a self-loop occupies its one end.
#[derive(Debug, Clone)]
pub struct Instance {
    ends: Vec<[u32; 2]>,
    /// The ends as the algorithms see them: a self-loop leads to a further vertex of its own.
    pub(super) ports: Vec<[u32; 2]>,
    pub(super) port_count: usize,
    pub(super) max_degree: usize,
    pub(super) max_batch_size: usize,
    pub(super) max_batches: usize,
    /// The same instance as max-coloring: each edge is a vertex that uses its ends as resources.
    pub(super) lines: max_coloring::Instance,
    heaviest_first: OnceLock<Vec<u32>>,
    floor: OnceLock<Floor>,
}

impl Instance {
    /// An instance with one weight, 0 or more, for each edge. Vertices are numbered from 0, without long gaps.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a weight is missing or negative, or their total is above 2⁶².
    pub fn new(ends: Vec<[u32; 2]>, weights: Vec<i64>) -> Result<Self, Error> {
        let vertices = ends.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let uses = ends.iter().zip(0..).flat_map(|(&[u, v], edge)| [(u, edge), (v, edge)]);
        let conflicts = Conflicts::from_graph(Graph::new(ends.len(), &[])).with_users(Lists::grouped(vertices, uses));
        let max_degree = conflicts.users().iter().map(<[u32]>::len).max().unwrap_or(ends.len().min(1));
        let (mut ports, mut port_count) = (ends.clone(), vertices);
        for [_, far] in ports.iter_mut().filter(|[u, v]| u == v) {
            (*far, port_count) = (port_count as u32, port_count + 1);
        }
        let (lines, (heaviest_first, floor)) = (max_coloring::Instance::new(conflicts, weights)?, Default::default());
        let (max_batch_size, max_batches) = (usize::MAX, usize::MAX);
        Ok(Self { ends, ports, port_count, max_degree, max_batch_size, max_batches, lines, heaviest_first, floor })
    }

    /// Limits the edges in a batch, and the number of batches. If no batching fits, the solve says so.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a batch may hold no edge.
    pub fn with_limits(self, max_batch_size: Option<usize>, max_batches: Option<usize>) -> Result<Self, Error> {
        if max_batch_size == Some(0) {
            return Err(Error::Invalid(Finding::new("max_batch_size", "max_batch_size must be 1 or more", [])));
        }
        Ok(Self {
            lines: self.lines.with_rules(Rules { max_batch_size, max_batches, ..Rules::default() })?,
            max_batch_size: max_batch_size.unwrap_or(usize::MAX),
            max_batches: max_batches.unwrap_or(usize::MAX),
            floor: OnceLock::new(),
            ..self
        })
    }

    /// Finds the best batching of the edges that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Batching>, Error> {
        solve_alone(self, options)
    }

    pub(crate) fn ends(&self) -> &[[u32; 2]] {
        &self.ends
    }

    pub(crate) fn weights(&self) -> &[i64] {
        self.lines.weights()
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn heaviest_first(&self) -> &[u32] {
        self.heaviest_first.get_or_init(|| {
            let mut keyed: Vec<_> = self.weights().iter().map(|&weight| Reverse(weight)).zip(0..).collect();
            keyed.sort_unstable();
            keyed.into_iter().map(|(_, edge)| edge).collect()
        })
    }

    pub(super) fn floor(&self) -> &Floor {
        self.floor.get_or_init(|| Floor::of(self))
    }

    /// First-fit from the heaviest edge down; `None` if that needs too many batches. Cut short, it is valid but worse.
    pub(super) fn greedy(&self, budget: &Budget) -> Option<Vec<u32>> {
        Some(self.lines.repair(&vec![None; self.len()], budget)?.labels().to_vec())
    }

    /// Offers a valid batch for each edge, and returns the total time.
    pub(super) fn offer(&self, incumbent: &Incumbent<Batching>, algorithm: &'static str, labels: Vec<u32>) -> i64 {
        self.lines.offer(incumbent, algorithm, labels)
    }
}

impl Problem for Instance {
    type Solution = Batching;
    type Placement = u32;

    const NAME: &'static str = "edge-coloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        if let Some(reason) = &self.floor().obstacle {
            return incumbent.refute(reason.clone());
        }
        incumbent.prove(self.floor().total());
        if let Some(labels) = self.greedy(&budget.share(0.3)) {
            self.offer(incumbent, "greedy", labels);
        }
    }

    fn check(&self, batching: &Batching) -> Result<i64, Vec<Finding>> {
        check(self, batching)
    }

    fn assemble(&self, batches: Vec<u32>, _: &Budget) -> Batching {
        Batching::in_order(batches)
    }

    fn repair(&self, batches: &[Option<u32>], budget: &Budget) -> Option<Batching> {
        self.lines.repair(batches, budget)
    }
}
