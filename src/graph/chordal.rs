//! Chordal graphs: those in which every cycle longer than a triangle has a chord.
//!
//! Maximum cardinality search (Tarjan and Yannakakis 1984) always visits next the vertex with the most visited
//! neighbours. The graph is chordal exactly when each vertex's earlier neighbours then form a clique. O(m log n).

use super::{Graph, Meter, Step};

const UNVISITED: u32 = u32::MAX;

/// The point at which the search failed.
#[derive(Debug)]
pub(crate) struct NotChordal {
    /// When each vertex was visited. Those before `culprit` form a chordal graph.
    position: Vec<u32>,
    culprit: usize,
}

/// An order in which each vertex's earlier neighbours form a clique. First-fit in this order uses the fewest colours,
/// on the graph and on each of its induced subgraphs.
pub(crate) fn elimination_order(graph: &Graph, meter: &impl Meter) -> Step<Result<Vec<u32>, NotChordal>> {
    let mut order = Vec::new();
    let mut position = vec![UNVISITED; graph.len()];
    let mut seen = vec![0; graph.len()];
    // Bucket `i` holds the vertices that have, or once had, `i` visited neighbours.
    let mut buckets: Vec<Vec<u32>> = vec![(0..graph.len() as u32).rev().collect()];
    while let Some(bucket) = buckets.last_mut() {
        let Some(vertex) = bucket.pop().map(|vertex| vertex as usize) else {
            buckets.pop();
            continue;
        };
        if position[vertex] != UNVISITED {
            continue;
        }
        meter.spend(20 + 12 * graph.degree(vertex))?;
        let earlier = graph.neighbors(vertex).filter(|&neighbor| position[neighbor] != UNVISITED);
        if unjoined_pair(graph, &position, earlier).is_some() {
            return Ok(Err(NotChordal { position, culprit: vertex }));
        }
        position[vertex] = order.len() as u32;
        order.push(vertex as u32);
        for neighbor in graph.neighbors(vertex).filter(|&neighbor| position[neighbor] == UNVISITED) {
            seen[neighbor] += 1;
            buckets.resize_with(buckets.len().max(seen[neighbor] + 1), Vec::new);
            buckets[seen[neighbor]].push(neighbor as u32);
        }
    }
    Ok(Ok(order))
}

/// Two of some visited vertices that are not adjacent. If there are any, the last visited is one of a pair.
fn unjoined_pair(graph: &Graph, position: &[u32], mut set: impl Iterator<Item = usize> + Clone) -> Option<[usize; 2]> {
    let last = set.clone().max_by_key(|&vertex| position[vertex])?;
    set.find(|&other| other != last && !graph.has_edge(other, last)).map(|other| [last, other])
}

impl NotChordal {
    /// A cycle of four or more vertices with no chord.
    ///
    /// It runs from the culprit to a neighbour, through one component of its non-neighbours, and back by another.
    pub fn cycle(&self, graph: &Graph) -> Vec<usize> {
        let Self { position, culprit } = self;
        let visited = |&vertex: &usize| position[vertex] != UNVISITED;
        let far: Vec<u32> =
            (0..graph.len()).filter(|v| visited(v) && !graph.has_edge(*culprit, *v)).map(|v| v as u32).collect();
        let mut component_of = vec![UNVISITED; graph.len()];
        let mut reached_from = vec![UNVISITED; graph.len()];
        for &root in &far {
            let mut inside = vec![root as usize];
            let mut border = Vec::new();
            if component_of[root as usize] != UNVISITED {
                continue;
            }
            component_of[root as usize] = root;
            while let Some(vertex) = inside.pop() {
                for next in graph.neighbors(vertex).filter(visited) {
                    if graph.has_edge(*culprit, next) {
                        border.push(next);
                    } else if std::mem::replace(&mut component_of[next], root) != root {
                        inside.push(next);
                    }
                }
            }
            let Some([from, to]) = unjoined_pair(graph, position, border.into_iter()) else { continue };
            let mut queue = std::collections::VecDeque::from([from]);
            while let Some(vertex) = queue.pop_front() {
                for next in graph.neighbors(vertex).filter(|&next| next == to || component_of[next] == root) {
                    if reached_from[next] == UNVISITED {
                        reached_from[next] = vertex as u32;
                        queue.push_back(next);
                    }
                }
            }
            let back =
                std::iter::successors(Some(to), |&vertex| (vertex != from).then(|| reached_from[vertex] as usize));
            return back.chain([*culprit]).collect();
        }
        vec![*culprit]
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::graph::meter::Unmetered;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn gives_an_order_or_a_chordless_cycle(edges in prop::collection::vec([0..9u32, 0..9], 0..50)) {
            let graph = &Graph::new(9, &edges);
            let edges_among = |set: &[usize]| set.iter().array_combinations().filter(|&[&u, &v]| graph.has_edge(u, v)).count();
            match elimination_order(graph, &Unmetered).unwrap() {
                Ok(order) => for (at, &vertex) in order.iter().enumerate() {
                    let earlier = order[..at].iter().map(|&u| u as usize).filter(|&u| graph.has_edge(u, vertex as usize)).collect_vec();
                    prop_assert_eq!(2 * edges_among(&earlier), earlier.len() * earlier.len().saturating_sub(1));
                },
                Err(failure) => {
                    let cycle = failure.cycle(graph);
                    prop_assert!(cycle.len() >= 4 && edges_among(&cycle) == cycle.len());
                    prop_assert!((0..cycle.len()).all(|at| graph.has_edge(cycle[at], cycle[(at + 1) % cycle.len()])));
                }
            }
        }
    }
}
