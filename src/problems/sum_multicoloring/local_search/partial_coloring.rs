//! Sum colouring by [tabu search](crate::engines::tabu) over partial colourings, whose colours open one by one.
//!
//! Only the first few colours are open, and the vertices that fit in none of them wait in the pool. Such a vertex takes
//! the first open colour that is free to it, or else the place of its only neighbour in some colour. Those swaps cost
//! nothing, so the classes keep changing until a vertex of the pool fits into one. Colours open as slowly as it takes
//! to drain the pool over the whole run: the first classes, which count most, are filled while there are many vertices
//! to choose from. A coloured vertex goes back to the pool by Metropolis's rule, the more readily the later its colour.

use std::cmp::Reverse;

use itertools::Itertools;

use super::annealer::Annealer;
use crate::engines::annealing::{self, Temperature, Trial};
use crate::engines::params;
use crate::engines::tabu::{self, Penalize, Penalty, Tabu};
use crate::graph::Graph;
use crate::problems::sum_multicoloring::{Instance, Schedule, batches};
use crate::solve::Random;

params! {
    struct Params in "sum_multicoloring.partial_coloring" {
        tabu: tabu::Params = tabu::Params {
            candidates: 1,
            tenure: 1..1,
            tenure_per_item: 4.0,
            penalize: Penalize::Never,
            penalty_limit: Penalty::MAX,
        },
        /// The pool's due share of the vertices at the start of a run, and at its end. It falls as a cube.
        first_pool: f64 = 0.7,
        last_pool: f64 = 0.003,
        /// The temperature at the start and at the end, as fractions of the number of colours.
        hot: f64 = 0.08,
        cold: f64 = 0.022,
        /// The fraction of the colours that opens or closes at a time, and the steps between two such times.
        opening_rate: f64 = 0.0015,
        open_every: u64 = 256,
        /// The steps between two greedy completions of the colouring; a multiple of the above.
        complete_every: u64 = 4096,
        /// The share of the run after which they begin.
        complete_from: f64 = 0.8,
        /// The chance that a step looks at a coloured vertex and not at one of the pool.
        recolor_chance: f64 = 0.2,
        /// Colours beyond those of the first colouring.
        spare_colors: usize = 3,
    }
}

/// The most cells in the table.
const MOST_CELLS: usize = 1 << 24;
/// A cell of the table counts a vertex's neighbours of one colour in its low half, and adds up their numbers in its
/// high half. So a lone neighbour is found without a search.
const COUNT: u32 = 0xFFFF;
const UNPLACED: u32 = u32::MAX;

/// Whether the instance is one of plain sum colouring, small enough for the table.
pub(super) fn applies(instance: &Instance, colors: usize) -> bool {
    let is_plain = instance.round().is_some() && instance.has_only(&[]);
    is_plain && instance.len() <= COUNT as usize && instance.len() * (colors + Params::get().spare_colors) <= MOST_CELLS
}

pub(super) struct PartialColoring<'a> {
    params: &'static Params,
    instance: &'a Instance,
    classes: Classes<'a>,
    tabu: Tabu,
    /// In colours. It follows a schedule of its own, as the moves do not change the objective directly.
    temperature: f64,
    /// The step at which the open colours and the temperature next change.
    adjust_at: u64,
    best: Vec<u32>,
    best_sum: i128,
}

impl<'a> PartialColoring<'a> {
    /// Starts with every vertex in the pool. `first` is a colouring to fall back on, numbered with none skipped.
    pub fn new(instance: &'a Instance, graph: &'a Graph, first: Vec<u32>) -> Self {
        let colors = first.iter().max().map_or(0, |&last| last as usize + 1) + Params::get().spare_colors;
        let mut tabu = Tabu::new("sum_multicoloring.partial_coloring.tabu", &Params::get().tabu);
        tabu.restart(vec![1; graph.len()]);
        for vertex in 0..graph.len() {
            tabu.add_to_pool(vertex);
        }
        let best_sum = first.iter().map(|&color| i128::from(color) + 1).sum();
        Self {
            params: Params::get(),
            instance,
            classes: Classes::new(graph, colors),
            tabu,
            temperature: 0.0,
            adjust_at: 0,
            best: first,
            best_sum,
        }
    }

    /// Opens a little more if the pool is larger than it should be by now, and otherwise closes a little.
    #[cold]
    fn adjust(&mut self, progress: f64) {
        let Params { first_pool, last_pool, hot, cold, opening_rate, .. } = *self.params;
        let colors = self.classes.sizes.len() as f64;
        let vertices = self.instance.len() as f64;
        let wanted = (last_pool + (first_pool - last_pool) * (1.0 - progress).powi(3)) * vertices;
        // Each vertex of a large pool is looked at seldom, so a change takes longer to show its effect.
        let change = opening_rate * colors * (1000.0 / vertices).min(1.0);
        let open = self.classes.open + change.copysign(self.tabu.pool().len() as f64 - wanted);
        self.classes.set_open(open.clamp(1.0, colors + 2.0));
        self.temperature = colors * hot * (cold / hot).powf(progress);
    }

    /// Gives the vertices of the pool their first free colours for a moment, to see whether that is the best so far.
    #[cold]
    fn complete(&mut self) {
        let classes = &mut self.classes;
        let pool = self.tabu.pool();
        let mut placed = 0;
        for vertex in pool.iter().map(|&vertex| vertex as usize) {
            let Some(color) = classes.first_free(vertex, classes.order.len()) else { break };
            classes.place(vertex, color);
            classes.work += classes.order.len();
            placed += 1;
        }
        let by_size = classes.sizes.iter().sorted_by(|a, b| b.cmp(a));
        let sum = by_size.zip(1..).map(|(&size, cost)| i128::from(size) * cost).sum();
        if placed == pool.len() && sum < self.best_sum {
            self.best.clone_from(&classes.color_of);
            self.best_sum = sum;
        }
        for &vertex in &pool[..placed] {
            classes.unplace(vertex as usize);
        }
    }

    /// Moves a coloured vertex to an earlier colour, or else perhaps to the pool.
    fn recolor(&mut self, vertex: usize, random: &mut Random) {
        let classes = &mut self.classes;
        let color = classes.color_of[vertex];
        let Some(&rank) = classes.ranks.get(color as usize) else { return };
        if let Some(free) = classes.first_free(vertex, rank as usize) {
            classes.unplace(vertex);
            classes.place(vertex, free);
            return;
        }
        classes.work += rank as usize;
        if random.chance(((f64::from(rank) - classes.open) / self.temperature).exp()) {
            classes.unplace(vertex);
            self.tabu.eject(vertex, color, random);
        }
    }
}

impl annealing::Model for PartialColoring<'_> {
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial {
        let params = self.params;
        self.classes.work = 20;
        self.classes.has_changed = false;
        if self.tabu.steps() >= self.adjust_at {
            self.adjust_at += params.open_every;
            self.adjust(temperature.progress);
            if temperature.progress > params.complete_from && self.tabu.steps().is_multiple_of(params.complete_every) {
                self.complete();
            }
        }
        if self.tabu.pool().is_empty() || random.chance(params.recolor_chance) {
            self.tabu.skip_step();
            self.recolor(random.below(self.instance.len()), random);
        } else {
            self.tabu.step(&mut self.classes, random);
        }
        Trial { accepted: self.classes.has_changed, work: self.classes.work }
    }

    fn is_consistent(&self) -> bool {
        let mut sizes = vec![0; self.classes.sizes.len()];
        for &color in self.classes.color_of.iter().filter(|&&color| color != UNPLACED) {
            sizes[color as usize] += 1;
        }
        sizes == self.classes.sizes
    }
}

impl Annealer for PartialColoring<'_> {
    fn best_cost(&self) -> i128 {
        self.best_sum * self.instance.jobs().first().map_or(0, |job| job.least_cost())
    }

    fn best(&self) -> Schedule {
        batches::dispatched(self.instance, &self.best)
    }
}

/// A valid colouring of some vertices.
struct Classes<'a> {
    graph: &'a Graph,
    /// A row for each vertex, with a cell for each colour.
    table: Vec<u32>,
    color_of: Vec<u32>,
    sizes: Vec<u32>,
    /// The colours by falling size, and each colour's rank in that order.
    order: Vec<u32>,
    ranks: Vec<u32>,
    /// The colours of a lower rank than this are open.
    open: f64,
    /// How many those are.
    open_count: usize,
    /// [`COUNT`] for each closed colour, and 0 for each open one.
    closed: Vec<u32>,
    choices: Vec<u32>,
    /// The work of the step at hand, and whether it has moved a vertex.
    work: usize,
    has_changed: bool,
}

impl<'a> Classes<'a> {
    fn new(graph: &'a Graph, colors: usize) -> Self {
        Self {
            graph,
            table: vec![0; graph.len() * colors],
            color_of: vec![UNPLACED; graph.len()],
            sizes: vec![0; colors],
            order: (0..colors as u32).collect(),
            ranks: (0..colors as u32).collect(),
            open: 1.0,
            open_count: 1,
            closed: vec![COUNT; colors],
            choices: vec![0; colors],
            work: 0,
            has_changed: false,
        }
    }

    fn set_open(&mut self, open: f64) {
        self.open = open;
        self.open_count = self.order.len().min(open.ceil() as usize);
        self.order.sort_by_key(|&color| Reverse(self.sizes[color as usize]));
        for (&color, rank) in self.order.iter().zip(0..) {
            self.ranks[color as usize] = rank;
            self.closed[color as usize] = if f64::from(rank) < open { 0 } else { COUNT };
        }
    }

    /// The first colour with no neighbour of the vertex, among so many of the order.
    fn first_free(&self, vertex: usize, among: usize) -> Option<u32> {
        let row = &self.table[vertex * self.sizes.len()..][..self.sizes.len()];
        self.order[..among].iter().copied().find(|&color| row[color as usize] == 0)
    }

    fn place(&mut self, vertex: usize, color: u32) {
        self.color_of[vertex] = color;
        self.count(vertex, color, 1);
    }

    fn unplace(&mut self, vertex: usize) {
        let color = std::mem::replace(&mut self.color_of[vertex], UNPLACED);
        self.count(vertex, color, -1);
    }

    /// Adds a vertex to a colour's column, or with `sign` -1 takes it out.
    fn count(&mut self, vertex: usize, color: u32, sign: i32) {
        let width = self.sizes.len();
        let change = ((vertex as u32) << 16 | 1).wrapping_mul(sign as u32);
        let column = &mut self.table[color as usize..];
        for neighbor in self.graph.neighbors(vertex) {
            column[neighbor * width] = column[neighbor * width].wrapping_add(change);
        }
        self.sizes[color as usize] = self.sizes[color as usize].wrapping_add_signed(sign);
        self.work += 10 + self.graph.degree(vertex);
        self.has_changed = true;
    }
}

impl tabu::Model for Classes<'_> {
    /// The colour.
    type Move = u32;

    /// A move costs the number of vertices that it ejects.
    #[inline]
    fn best_move(&mut self, vertex: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, u32)> {
        let width = self.sizes.len();
        let row = &self.table[vertex * width..][..width];
        let forbidden = tabu.forbidden(vertex);
        // Most vertices have two neighbours or more in every open colour, which this finds out with vector code.
        let within_reach = |cell: u32, closed: u32| u32::from((cell | closed) & (COUNT - 1) == 0);
        let reachable: u32 = row.iter().zip(&self.closed).map(|(&cell, &closed)| within_reach(cell, closed)).sum();
        if reachable == forbidden.map_or(0, |color| within_reach(row[color as usize], self.closed[color as usize])) {
            self.work += width / 4;
            return None;
        }
        self.work += width;
        let mut swaps = 0;
        for &color in self.order[..self.open_count].iter().filter(|&&color| Some(color) != forbidden) {
            if row[color as usize] == 0 {
                return Some((0, color));
            }
            self.choices[swaps] = color;
            swaps += usize::from(row[color as usize] & COUNT == 1);
        }
        Some((1, random.pick(&self.choices[..swaps])))
    }

    #[inline]
    fn apply(&mut self, vertex: usize, color: u32, tabu: &mut Tabu, random: &mut Random) {
        let cell = self.table[vertex * self.sizes.len() + color as usize];
        if cell != 0 {
            let neighbor = (cell >> 16) as usize;
            self.unplace(neighbor);
            tabu.eject(neighbor, color, random);
        }
        debug_assert!(self.graph.neighbors(vertex).all(|neighbor| self.color_of[neighbor] != color));
        self.place(vertex, color);
    }
}
