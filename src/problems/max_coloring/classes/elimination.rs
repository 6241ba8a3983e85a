//! Decides list colouring with four colours on a sparse graph, and decides it again in O(log n) when a list changes.
//!
//! This is variable elimination. A vertex with at most two neighbours leaves behind a 4 × 4 table of the colours that
//! those may have together. Taking an independent set in each round, as in tree contraction (Miller and Reif 1985),
//! makes the tree of tables O(log n) deep on any forest or cactus of degree at most 3. It stands in for the spine
//! decomposition of Dahal 2017, 3.6.

use crate::graph::Graph;
use crate::solve::{Budget, Step};

const NONE: u32 = u32::MAX;
/// A round must eliminate one vertex in this many. On a cactus it gets one in nine.
const LEAST_PROGRESS: usize = 16;

/// Bit 4r + c says that the first vertex may have colour r while the second has colour c.
type Table = u16;
const ANY: Table = 0xFFFF;
const DIFFERENT: Table = !0x8421;

#[derive(Clone)]
struct Node {
    /// Its neighbours when it was eliminated, in the order in which they were. The first is its parent.
    ends: [u32; 2],
    /// What the graph's own edges demand of it and each end.
    edges: [Table; 2],
    children: Vec<u32>,
    /// It may take the colours below this.
    colors: u8,
    /// What it and all below it allow its ends.
    table: Table,
}

pub(super) struct Elimination {
    nodes: Vec<Node>,
    order: Vec<u32>,
    uncolorable_roots: usize,
}

impl Elimination {
    /// Every vertex starts with all four colours. No degree may be above 3. `None` if too few vertices can be
    /// eliminated.
    pub fn new(graph: &Graph, budget: &Budget) -> Step<Option<Self>> {
        let Some((order, mut ends)) = elimination_order(graph, budget)? else { return Ok(None) };
        let mut time = vec![0; graph.len()];
        for (&vertex, at) in order.iter().zip(0..) {
            time[vertex as usize] = at;
        }
        for ends in &mut ends {
            ends.sort_by_key(|&end| time.get(end as usize).copied().unwrap_or(NONE));
        }
        let node = |(vertex, ends): (usize, [u32; 2])| {
            let edges = ends.map(|end| if graph.has_edge(vertex, end as usize) { DIFFERENT } else { ANY });
            Node { ends, edges, children: Vec::new(), colors: 4, table: ANY }
        };
        let mut tree = Self { nodes: ends.into_iter().enumerate().map(node).collect(), order, uncolorable_roots: 0 };
        for at in 0..tree.order.len() {
            budget.spend(100)?;
            let vertex = tree.order[at] as usize;
            tree.nodes[vertex].table = tree.table_of(vertex);
            let parent = tree.nodes[vertex].ends[0] as usize;
            if let Some(parent) = tree.nodes.get_mut(parent) {
                parent.children.push(vertex as u32);
            }
        }
        Ok(Some(tree))
    }

    pub fn is_colorable(&self) -> bool {
        self.uncolorable_roots == 0
    }

    /// Gives a vertex one colour more or fewer. Returns the work done.
    pub fn change_list(&mut self, mut vertex: usize, change: i8) -> usize {
        self.nodes[vertex].colors = self.nodes[vertex].colors.wrapping_add_signed(change);
        let mut work = 0;
        loop {
            let new = self.table_of(vertex);
            let old = std::mem::replace(&mut self.nodes[vertex].table, new);
            work += 60;
            match self.nodes[vertex].ends[0] {
                _ if old == new => return work,
                NONE => {
                    self.uncolorable_roots = self.uncolorable_roots + usize::from(new == 0) - usize::from(old == 0);
                    return work;
                }
                parent => vertex = parent as usize,
            }
        }
    }

    /// A colouring, when there is one.
    pub fn colors(&self) -> Vec<u32> {
        let mut colors = vec![0; self.nodes.len()];
        for &vertex in self.order.iter().rev() {
            let tables = self.towards_ends(vertex as usize);
            let ends = self.nodes[vertex as usize].ends;
            let end_color = |end: usize| colors.get(ends[end] as usize).copied().unwrap_or(0);
            let barred = |&color: &u32| (0..2).any(|end| tables[end] >> (4 * color + end_color(end)) & 1 == 0);
            colors[vertex as usize] = (0..4).take_while(barred).count() as u32;
        }
        colors
    }

    /// What is demanded of a vertex and each of its ends.
    fn towards_ends(&self, vertex: usize) -> [Table; 2] {
        let Node { ends, mut edges, .. } = self.nodes[vertex];
        for child in self.nodes[vertex].children.iter().map(|&child| &self.nodes[child as usize]) {
            edges[usize::from(child.ends[1] == ends[1])] &= child.table;
        }
        edges
    }

    fn table_of(&self, vertex: usize) -> Table {
        let [first, second] = self.towards_ends(vertex);
        let one_bit_a_row = |row: Table| (row & 1) | (row & 2) << 3 | (row & 4) << 6 | (row & 8) << 9;
        let with_color = |color: u8| one_bit_a_row(first >> (4 * color)) * (second >> (4 * color) & 0xF);
        (0..self.nodes[vertex].colors).fold(0, |table, color| table | with_color(color))
    }
}

/// An order of elimination, with each vertex's neighbours at its turn.
type EliminationOrder = (Vec<u32>, Vec<[u32; 2]>);

fn elimination_order(graph: &Graph, budget: &Budget) -> Step<Option<EliminationOrder>> {
    // Sorted, so that the unused places come last.
    let padded = |vertex| std::array::from_fn(|at| graph.adjacent(vertex).get(at).copied().unwrap_or(NONE));
    let mut around: Vec<[u32; 3]> = (0..graph.len()).map(padded).collect();
    let mut order = Vec::new();
    let mut left: Vec<u32> = (0..graph.len() as u32).collect();
    let mut touched_in = vec![0; graph.len()];
    for round in 1.. {
        let before = left.len();
        budget.spend(40 * before)?;
        left.retain(|&vertex| {
            let [a, b, third] = around[vertex as usize];
            if third != NONE || touched_in[vertex as usize] == round {
                return true;
            }
            for (end, other) in [(a, b), (b, a)].into_iter().filter(|&(end, _)| end != NONE) {
                let list = &mut around[end as usize];
                let bridge = if list.contains(&other) { NONE } else { other };
                *list = list.map(|neighbor| if neighbor == vertex { bridge } else { neighbor });
                list.sort_unstable();
                touched_in[end as usize] = round;
            }
            order.push(vertex);
            false
        });
        if left.is_empty() || (before - left.len()) * LEAST_PROGRESS < before {
            break;
        }
    }
    Ok(left.is_empty().then(|| (order, around.into_iter().map(|[a, b, _]| [a, b]).collect())))
}
