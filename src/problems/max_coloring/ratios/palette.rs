//! Plain colouring of parts of a graph, for the algorithms that reduce max-coloring to it.
//!
//! On interval, chordal and bipartite graphs there is an order in which first-fit colours every induced subgraph with
//! the fewest colours. On any other, the order is by falling degree. The ratios then hold as far as a clique shows that
//! no fewer colours would have done, and a perfect graph always has such a clique for a colouring that is best.

use std::cell::Cell;
use std::cmp::Reverse;

use crate::engines::clique::SparseSearch;
use crate::engines::params;
use crate::graph::classes::Forest;
use crate::graph::{Depths, Graph, chordal};
use crate::problems::max_coloring::Instance;
use crate::problems::max_coloring::first_fit::first_fit;
use crate::problems::max_coloring::named::only_spans;
use crate::solve::{Budget, Halt, Spent, Step};

params! {
    struct Params in "max_coloring.palette" {
        /// The work that the search for one clique may take: this, and this for each entry of the conflicts.
        clique_work: u64 = 1 << 22,
        clique_work_per_entry: u64 = 200,
    }
}

enum Class<'a> {
    Interval,
    Chordal(&'a Graph),
    Bipartite,
    Other(&'a Graph),
    /// Too many conflicts to list.
    Unlisted,
}

pub(super) struct Palette<'a> {
    instance: &'a Instance,
    class: Class<'a>,
    /// Each vertex's place in the order of colouring.
    position: Vec<u32>,
    is_exact: Cell<bool>,
}

impl<'a> Palette<'a> {
    pub fn new(instance: &'a Instance, budget: &Budget) -> Result<Self, Halt> {
        let conflicts = instance.conflicts();
        let mut order: Vec<u32> = (0..instance.len() as u32).collect();
        let class = if only_spans(instance).is_ok() {
            order.sort_by_key(|&vertex| conflicts.spans().of(vertex as usize).start);
            Class::Interval
        } else if let Some(graph) = conflicts.explicit(budget)? {
            let forest = Forest::spanning(graph);
            if let Ok(elimination) = chordal::elimination_order(graph, budget)? {
                order = elimination;
                Class::Chordal(graph)
            } else if forest.is_bipartite().is_ok() {
                order.sort_by_key(|&vertex| forest.side(vertex as usize));
                Class::Bipartite
            } else {
                order.sort_by_key(|&vertex| Reverse(graph.degree(vertex as usize)));
                Class::Other(graph)
            }
        } else {
            Class::Unlisted
        };
        let mut position = vec![0; order.len()];
        for (&vertex, at) in order.iter().zip(0..) {
            position[vertex as usize] = at;
        }
        let is_exact = Cell::new(!matches!(class, Class::Unlisted));
        Ok(Self { instance, class, position, is_exact })
    }

    /// Whether every need for colours so far was proved, as the ratios require.
    pub fn is_exact(&self) -> bool {
        self.is_exact.get()
    }

    /// Proves that some vertices need the `colors` that first-fit took for them, or else gives up being exact.
    pub fn prove_need(&self, vertices: &[u32], colors: usize, budget: &Budget) {
        let Class::Other(graph) = self.class else { return };
        if !self.is_exact() {
            return;
        }
        let Params { clique_work, clique_work_per_entry } = *Params::get();
        let budget = &budget.slice(clique_work + clique_work_per_entry * (graph.len() + graph.edge_count()) as u64);
        self.is_exact.set(false);
        if let Ok(part) = graph.induced(vertices, budget) {
            let sizes = vec![1; part.len()];
            _ = SparseSearch::new("max_coloring.palette", &part, &sizes).resume(colors as i64 - 1, budget, |_| {
                self.is_exact.set(true);
                None
            });
        }
    }

    /// Gives each of the disjoint parts, which come heaviest first, batches of its own.
    pub fn color_apart(&self, parts: impl IntoIterator<Item = Vec<u32>>, budget: &Budget) -> Step<Vec<u32>> {
        let mut labels = vec![0; self.instance.len()];
        let mut used = 0;
        for mut part in parts {
            let by_weight = self.first_fit(&part, budget)?;
            part.sort_unstable_by_key(|&vertex| self.position[vertex as usize]);
            // The ratios ask only for the fewest colours. If the order by weight needs no more, its batches are
            // shorter.
            let count = |colors: &Vec<u32>| part.iter().map(|&vertex| colors[vertex as usize] + 1).max().unwrap_or(0);
            let colors = std::cmp::min_by_key(by_weight, self.first_fit(&part, budget)?, count);
            for &vertex in &part {
                labels[vertex as usize] = used + colors[vertex as usize];
            }
            used += count(&colors);
        }
        Ok(labels)
    }

    /// Takes from `waiting`, in its order, every vertex that still leaves those taken colourable with `colors`.
    pub fn take_colorable(&self, waiting: &mut Vec<u32>, colors: usize, budget: &Budget) -> Step<Vec<u32>> {
        budget.spend(20 * self.instance.conflicts().size())?;
        let mut take =
            |fits: &mut dyn FnMut(usize) -> bool| waiting.extract_if(.., |&mut v| fits(v as usize)).collect();
        Ok(match self.class {
            Class::Interval => {
                let spans = self.instance.conflicts().spans();
                let mut depths = Depths::new(spans.moments());
                take(&mut |vertex| {
                    let fits = depths.deepest_in(spans.of(vertex))[0] < colors as i32;
                    depths.add(spans.of(vertex), [fits.into()]);
                    fits
                })
            }
            Class::Chordal(graph) => {
                // Every clique lies within some vertex and its earlier neighbours, so those are the ones to count.
                let mut taken_in = vec![0; graph.len()];
                take(&mut |vertex| {
                    let later = graph.neighbors(vertex).filter(|&other| self.position[other] > self.position[vertex]);
                    let fits = later.clone().chain([vertex]).all(|clique| taken_in[clique] < colors);
                    for clique in later.chain([vertex]) {
                        taken_in[clique] += usize::from(fits);
                    }
                    fits
                })
            }
            Class::Bipartite if colors > 1 => std::mem::take(waiting),
            Class::Bipartite | Class::Other(_) | Class::Unlisted => {
                let greedy = self.first_fit(waiting, budget)?;
                waiting.extract_if(.., |&mut vertex| (greedy[vertex as usize] as usize) < colors).collect()
            }
        })
    }

    /// Fails rather than return what first-fit makes in a hurry.
    fn first_fit(&self, order: &[u32], budget: &Budget) -> Step<Vec<u32>> {
        let labels = first_fit(self.instance, order, budget).ok_or(Spent)?;
        budget.spend(4 * self.instance.len())?;
        Ok(labels)
    }
}
