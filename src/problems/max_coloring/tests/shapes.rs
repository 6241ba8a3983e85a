//! Random graphs of each class.

use std::ops::RangeInclusive;

use proptest::prelude::*;

use crate::problems::testing::{self, Case};
use crate::solve::Random;

pub type Shape = fn(&mut Random, usize) -> Vec<(usize, usize)>;

/// Graphs of a shape under random names. Half of them have weights that fall with a random greedy colouring, so that
/// the optimum has many batches.
pub fn of(shape: Shape, sizes: RangeInclusive<usize>) -> impl Strategy<Value = Case> {
    testing::seeded(sizes, move |random, vertices| {
        let mut names: Vec<usize> = (0..vertices).collect();
        random.shuffle(&mut names);
        let edges = shape(random, vertices).into_iter().map(|(u, v)| (names[u], names[v]));
        let mut case = Case::new(vec![0; vertices], edges);
        let mut colors = Vec::new();
        for vertex in 0..vertices {
            let taken =
                |color| case.conflicts.listed().neighbors(vertex).any(|other| colors.get(other) == Some(&color));
            colors.push((0..).find(|&color| !taken(color)).unwrap());
        }
        let layered = colors.iter().map(|&color| (300 + random.below(700) as i64) / 3i64.pow(color)).collect();
        case.weights = if random.chance(0.5) { layered } else { testing::weights(random, vertices) };
        case
    })
}

pub fn paths(random: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    (1..vertices).map(|v| (v - 1, v)).filter(|_| random.chance(0.9)).collect()
}

pub fn cycle(_: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    ring(0, vertices)
}

fn ring(first: usize, size: usize) -> Vec<(usize, usize)> {
    (0..if size < 3 { 0 } else { size }).map(|at| (first + at, first + (at + 1) % size)).collect()
}

pub fn forest(random: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    (1..vertices).filter_map(|v| Some((random.below(v), v)).filter(|_| random.chance(0.9))).collect()
}

pub fn binary_forest(random: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    let mut free = vec![0; 3];
    let edge = |vertex| {
        let parent = free.swap_remove(random.below(free.len()));
        free.extend([vertex; 2]);
        random.chance(0.95).then_some((parent, vertex))
    };
    (1..vertices).filter_map(edge).collect()
}

pub fn cactus_path(random: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    let mut edges = Vec::new();
    let mut first = 0;
    let mut tail = None;
    while first < vertices {
        let size = Some(random.pick(&[1, 3, 3, 4, 5])).filter(|size| first + size <= vertices).unwrap_or(1);
        edges.extend(ring(first, size).into_iter().chain(tail.map(|tail| (tail, first))));
        tail = Some(first + size - 1 - random.below(size - 1));
        first += size;
    }
    edges
}

pub fn bipartite(random: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    Case::random(random, vertices, 0.5).pairs.into_iter().filter(|(u, v)| (u + v) % 2 == 1).collect()
}

pub fn chordal(random: &mut Random, vertices: usize) -> Vec<(usize, usize)> {
    let mut cliques: Vec<Vec<usize>> = vec![Vec::new()];
    for vertex in 0..vertices {
        let host = cliques[cliques.len() - 1 - random.below(2.min(cliques.len()))].clone();
        cliques.push(host.into_iter().filter(|_| random.chance(0.75)).chain([vertex]).collect());
    }
    cliques
        .iter()
        .filter_map(|clique| clique.split_last())
        .flat_map(|(&v, rest)| rest.iter().map(move |&u| (u, v)))
        .collect()
}

/// Conflicts from spans alone.
pub fn spans(sizes: RangeInclusive<usize>) -> impl Strategy<Value = Case> {
    testing::seeded(sizes, spans_of)
}

pub fn spans_of(random: &mut Random, vertices: usize) -> Case {
    let spans: Vec<_> =
        (0..vertices).map(|_| random.below(12) as i64).map(|start| start..start + 1 + start * 7 % 6).collect();
    let overlap = |&(u, v): &(usize, usize)| spans[u].start.max(spans[v].start) < spans[u].end.min(spans[v].end);
    let mut case = Case::new(
        testing::weights(random, vertices),
        Case::random(random, vertices, 1.0).pairs.into_iter().filter(overlap),
    );
    case.conflicts = Case::new(vec![0; vertices], []).conflicts.with_spans(spans.into_iter().enumerate());
    case
}
