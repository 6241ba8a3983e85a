//! Seeded random weights and graphs.

use chromasched::Conflicts;
use petgraph::graph::UnGraph;
use rand::{RngExt, SeedableRng};

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;
pub type Edges = Vec<(u32, u32)>;

pub fn random() -> Random {
    Random::seed_from_u64(1)
}

/// Weights from 1 to `top`, all equally likely.
pub fn uniform(random: &mut Random, count: usize, top: i64) -> Vec<i64> {
    (0..count).map(|_| random.random_range(1..=top)).collect()
}

/// Weights from 1 to `top`, spread evenly over the orders of magnitude.
pub fn skewed(random: &mut Random, count: usize, top: i64) -> Vec<i64> {
    (0..count).map(|_| (top as f64).powf(random.random()).round() as i64).collect()
}

/// Each pair is an edge with probability `density`.
pub fn dense(random: &mut Random, vertices: usize, density: f64) -> Edges {
    (0..vertices as u32).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|_| random.random_bool(density)).collect()
}

/// Each vertex is joined to `links` random earlier ones. One link gives a tree.
pub fn sparse(random: &mut Random, vertices: usize, links: usize) -> Edges {
    (1..vertices as u32).flat_map(|v| vec![v; links]).map(|v| (random.random_range(0..v), v)).collect()
}

pub fn conflicts(vertices: usize, edges: &[(u32, u32)]) -> Conflicts {
    let mut graph = UnGraph::<(), ()>::with_capacity(vertices, edges.len());
    (0..vertices).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    Conflicts::from_petgraph(&graph)
}

/// Spans that start anywhere in `0..horizon` and are at most `longest` long.
pub fn spans(random: &mut Random, count: usize, horizon: i64, longest: i64) -> Vec<std::ops::Range<i64>> {
    let span = |_| {
        let start = random.random_range(0..horizon);
        start..start + random.random_range(1..=longest)
    };
    (0..count).map(span).collect()
}

/// A chordal graph with weights whose optimum is known, both as batches and as intervals (Raman 2007, 4.3.1 and 4.3.2).
///
/// Each vertex joins each member of one maximal clique with probability `alpha`: a random clique, or the largest.
/// A largest clique then gets the heaviest weight of each colour of an optimal colouring.
pub fn planted_chordal(
    random: &mut Random,
    vertices: usize,
    alpha: f64,
    largest_first: bool,
) -> (Edges, Vec<i64>, i64) {
    let (mut cliques, mut edges, mut colors) = (vec![vec![0u32]], Edges::new(), vec![0]);
    let largest = |cliques: &[Vec<u32>]| (0..cliques.len()).rev().max_by_key(|&at| cliques[at].len()).unwrap_or(0);
    for vertex in 1..vertices as u32 {
        let at = if largest_first { largest(&cliques) } else { random.random_range(0..cliques.len()) };
        let mut part: Vec<u32> = cliques[at].iter().copied().filter(|_| random.random_bool(alpha)).collect();
        edges.extend(part.iter().map(|&other| (other, vertex)));
        colors.push((0..).take_while(|&color| part.iter().any(|&other| colors[other as usize] == color)).count());
        part.push(vertex);
        if part.len() > cliques[at].len() { cliques[at] = part } else { cliques.push(part) }
    }
    let top = &cliques[largest(&cliques)];
    let caps = uniform(random, top.len(), 1000);
    let weight = |(vertex, color): (u32, usize)| {
        if top.contains(&vertex) { caps[color] } else { random.random_range(1..=caps[color]) }
    };
    (edges, (0..).zip(colors).map(weight).collect(), caps.iter().sum())
}
