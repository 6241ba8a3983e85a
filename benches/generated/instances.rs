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
