//! Recognises paths, cycles, forests, cactus paths and bipartite graphs in O(n + m), with evidence where it fails.
//!
//! Each class is taken to hold its disjoint unions too.

use super::Graph;

/// Why a graph is not in a class: a phrase, and the vertices that show it.
pub(crate) type Evidence = (String, Vec<usize>);

/// A breadth-first spanning forest, from which every class here is read off.
pub(crate) struct Forest<'a> {
    graph: &'a Graph,
    /// Each vertex comes after its parent.
    pub order: Vec<u32>,
    /// A root is its own parent.
    pub parent: Vec<u32>,
    depth: Vec<u32>,
}

pub(crate) fn degree_at_most(graph: &Graph, most: usize) -> Result<(), Evidence> {
    let Some(vertex) = (0..graph.len()).find(|&vertex| graph.degree(vertex) > most) else { return Ok(()) };
    Err((format!("this vertex has degree {}, and at most {most} is allowed", graph.degree(vertex)), vec![vertex]))
}

impl<'a> Forest<'a> {
    pub fn spanning(graph: &'a Graph) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut order = Vec::new();
        let mut parent = vec![UNSEEN; graph.len()];
        let mut depth = vec![0; graph.len()];
        for root in 0..graph.len() as u32 {
            if parent[root as usize] != UNSEEN {
                continue;
            }
            parent[root as usize] = root;
            let mut next = order.len();
            order.push(root);
            while let Some(&vertex) = order.get(next) {
                for child in graph.neighbors(vertex as usize) {
                    if parent[child] == UNSEEN {
                        parent[child] = vertex;
                        depth[child] = depth[vertex as usize] + 1;
                        order.push(child as u32);
                    }
                }
                next += 1;
            }
        }
        Self { graph, order, parent, depth }
    }

    /// The side of a vertex, if the graph is bipartite.
    pub fn side(&self, vertex: usize) -> usize {
        self.depth[vertex] as usize % 2
    }

    pub fn is_whole_graph(&self) -> Result<(), Evidence> {
        let Some(edge) = self.other_edges().next() else { return Ok(()) };
        Err(("these form a cycle".into(), self.cycle(edge)))
    }

    pub fn is_bipartite(&self) -> Result<(), Evidence> {
        let Some(edge) = self.graph.edges().find(|&(u, v)| self.side(u) == self.side(v)) else { return Ok(()) };
        Err(("these form an odd cycle".into(), self.cycle(edge)))
    }

    /// Whether no degree is above 3, no two cycles meet, and shrinking each cycle to a point leaves paths.
    pub fn is_cactus_path(&self) -> Result<(), Evidence> {
        degree_at_most(self.graph, 3)?;
        let branches = |vertex: usize| self.graph.degree(vertex) == 3;
        let mut on_cycle = vec![false; self.graph.len()];
        for cycle in self.other_edges().map(|edge| self.cycle(edge)) {
            if let Some(&shared) = cycle.iter().find(|&&vertex| std::mem::replace(&mut on_cycle[vertex], true)) {
                return Err(("this vertex lies on two cycles".into(), vec![shared]));
            }
            if cycle.iter().filter(|&&vertex| branches(vertex)).count() > 2 {
                return Err(("more than two edges leave this cycle".into(), cycle));
            }
        }
        let Some(fork) = (0..self.graph.len()).find(|&vertex| branches(vertex) && !on_cycle[vertex]) else {
            return Ok(());
        };
        Err(("the graph forks at this vertex, which is on no cycle".into(), vec![fork]))
    }

    fn other_edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.graph.edges().filter(|&(u, v)| self.parent[u] as usize != v && self.parent[v] as usize != u)
    }

    /// The cycle that an edge outside the forest closes.
    fn cycle(&self, (mut u, mut v): (usize, usize)) -> Vec<usize> {
        let mut up = Vec::new();
        let mut down = Vec::new();
        while u != v {
            let (side, vertex) = if self.depth[u] >= self.depth[v] { (&mut up, &mut u) } else { (&mut down, &mut v) };
            side.push(*vertex);
            *vertex = self.parent[*vertex] as usize;
        }
        up.into_iter().chain([u]).chain(down.into_iter().rev()).collect()
    }
}
