//! Sum colouring through partial colourings, under a rising tide.
//!
//! Only the colours below the *tide* are open, and the vertices that fit in none of them wait in a pool. A waiting
//! vertex takes the first open colour that is free to it, or else the place of its only neighbour in some colour, who
//! then waits instead. Those exchanges cost nothing, so the classes keep changing until a waiting vertex fits into one.
//! The tide rises as slowly as it takes to drain the pool over the whole run: the first classes, which count most,
//! are filled while there are many vertices to choose from. A coloured vertex goes back to the pool with a chance
//! that falls with its depth below the tide, as in annealing.

use std::cmp::Reverse;

use itertools::Itertools;

use super::annealer::{Annealer, Weather};
use crate::graph::Graph;
use crate::problems::sum_multicoloring::{Instance, Schedule, batches};
use crate::solve::Random;

/// The share of the vertices that should wait, at the start and at the end of a run. It falls as a cube.
const FIRST_POOL: f64 = 0.7;
const LAST_POOL: f64 = 0.003;
/// The temperature at the start and at the end, and the tide's step, all as fractions of the number of colours.
const HOT: f64 = 0.08;
const COLD: f64 = 0.022;
const TIDE_STEP: f64 = 0.0015;
/// The steps between two moves of the tide, and between two completions of the colouring late in a run.
const STEPS_PER_TIDE: u64 = 256;
const STEPS_PER_COMPLETION: u64 = 4096;
const LATE: f64 = 0.8;
/// The chance that a step looks at a coloured vertex and not at a waiting one.
const STIRRING: f64 = 0.2;
/// A vertex may not return to its last colour for up to this many steps for each waiting vertex.
const TENURE: usize = 4;
/// Colours beyond those of the first colouring.
const SPARE_COLORS: usize = 3;
/// The most cells in the table.
const MOST_CELLS: usize = 1 << 24;

/// A cell of the table counts a vertex's neighbours of one colour in its low half, and adds up their numbers in its
/// high half. So a lone neighbour is found without a search.
const COUNT: u32 = 0xFFFF;
const WAITING: u32 = u32::MAX;

pub(super) fn applies(instance: &Instance, colors: usize) -> bool {
    let plain = instance.round().is_some() && instance.has_equal_priorities() && instance.machines().is_none();
    plain && instance.len() <= COUNT as usize && instance.len() * (colors + SPARE_COLORS) <= MOST_CELLS
}

pub(super) struct Tide<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    /// A row for each vertex, with a cell for each colour.
    table: Vec<u32>,
    color_of: Vec<u32>,
    pool: Vec<u32>,
    sizes: Vec<u32>,
    /// The colours by falling size, and each colour's place in that order.
    order: Vec<u32>,
    places: Vec<u32>,
    /// [`COUNT`] for the colours above the tide, and 0 for the others.
    closed: Vec<u32>,
    level: f64,
    temperature: f64,
    /// For each vertex its last colour, and the step until which it may not return there.
    barred: Vec<(u32, u64)>,
    steps: u64,
    best: Vec<u32>,
    best_sum: i128,
    choices: Vec<u32>,
}

impl<'a> Tide<'a> {
    /// Starts with every vertex waiting. `first` is a colouring to fall back on, numbered with none skipped.
    pub fn new(instance: &'a Instance, graph: &'a Graph, first: Vec<u32>) -> Self {
        let colors = first.iter().max().map_or(0, |&last| last as usize + 1) + SPARE_COLORS;
        Self {
            instance,
            graph,
            table: vec![0; graph.len() * colors],
            color_of: vec![WAITING; graph.len()],
            pool: (0..graph.len() as u32).collect(),
            sizes: vec![0; colors],
            order: (0..colors as u32).collect(),
            places: (0..colors as u32).collect(),
            closed: vec![COUNT; colors],
            level: 1.0,
            temperature: 0.0,
            barred: vec![(WAITING, 0); graph.len()],
            steps: 0,
            best_sum: first.iter().map(|&color| i128::from(color) + 1).sum(),
            best: first,
            choices: vec![0; colors],
        }
    }

    fn row(&self, vertex: usize) -> &[u32] {
        &self.table[vertex * self.sizes.len()..][..self.sizes.len()]
    }

    /// Adds a vertex to a colour's column, or with `sign` -1 takes it out.
    fn mark(&mut self, vertex: usize, color: u32, sign: i32) -> usize {
        let (width, mark) = (self.sizes.len(), ((vertex as u32) << 16 | 1).wrapping_mul(sign as u32));
        let column = &mut self.table[color as usize..];
        for neighbor in self.graph.neighbors(vertex) {
            column[neighbor * width] = column[neighbor * width].wrapping_add(mark);
        }
        self.sizes[color as usize] = self.sizes[color as usize].wrapping_add_signed(sign);
        self.color_of[vertex] = if sign > 0 { color } else { WAITING };
        10 + self.graph.degree(vertex)
    }

    fn unseat(&mut self, vertex: usize, random: &mut Random) -> usize {
        self.pool.push(vertex as u32);
        self.barred[vertex] = (self.color_of[vertex], self.steps + 1 + random.below(TENURE * self.pool.len()) as u64);
        self.mark(vertex, self.color_of[vertex], -1)
    }

    fn move_tide(&mut self, progress: f64) {
        let colors = self.sizes.len() as f64;
        let wanted = (LAST_POOL + (FIRST_POOL - LAST_POOL) * (1.0 - progress).powi(3)) * self.graph.len() as f64;
        // A large pool is looked at seldom, so the tide must wait longer to see its effect.
        let step = TIDE_STEP * colors * (1000.0 / self.graph.len() as f64).min(1.0);
        self.level = (self.level + step.copysign(self.pool.len() as f64 - wanted)).clamp(1.0, colors + 2.0);
        self.temperature = colors * HOT * (COLD / HOT).powf(progress);
        self.order.sort_by_key(|&color| Reverse(self.sizes[color as usize]));
        for (&color, place) in self.order.iter().zip(0..) {
            self.places[color as usize] = place;
            self.closed[color as usize] = if f64::from(place) < self.level { 0 } else { COUNT };
        }
    }

    /// Gives the waiting vertices their first free colours for a moment, to see whether that is the best so far.
    fn complete(&mut self) -> usize {
        let (mut work, pool) = (0, std::mem::take(&mut self.pool));
        let mut seated = Vec::with_capacity(pool.len());
        for vertex in pool.iter().map(|&vertex| vertex as usize) {
            let Some(&color) = self.order.iter().find(|&&color| self.row(vertex)[color as usize] == 0) else { break };
            work += 2 * self.mark(vertex, color, 1) + self.order.len();
            seated.push((vertex, color));
        }
        let sum =
            self.sizes.iter().sorted_by(|a, b| b.cmp(a)).zip(1..).map(|(&size, cost)| i128::from(size) * cost).sum();
        if seated.len() == pool.len() && sum < self.best_sum {
            self.best.clone_from(&self.color_of);
            self.best_sum = sum;
        }
        seated.into_iter().for_each(|(vertex, color)| _ = self.mark(vertex, color, -1));
        self.pool = pool;
        work
    }

    /// Lets a coloured vertex sink to an earlier colour, or else perhaps sends it to the pool.
    fn stir(&mut self, vertex: usize, random: &mut Random) -> usize {
        let (color, row) = (self.color_of[vertex], self.row(vertex));
        let Some(&place) = self.places.get(color as usize) else { return 0 };
        let earlier = &self.order[..place as usize];
        if let Some(&free) = earlier.iter().find(|&&color| row[color as usize] == 0) {
            return self.mark(vertex, color, -1) + self.mark(vertex, free, 1);
        }
        let leaves = random.chance(((f64::from(place) - self.level) / self.temperature).exp());
        earlier.len() + if leaves { self.unseat(vertex, random) } else { 0 }
    }

    /// Finds a place for the vertex at `at` in the pool, if there is one.
    fn seat(&mut self, at: usize, random: &mut Random) -> usize {
        let (vertex, width) = (self.pool[at] as usize, self.sizes.len());
        let row = &self.table[vertex * width..][..width];
        let barred = Some(self.barred[vertex]).filter(|&(_, until)| self.steps < until).map_or(WAITING, |bar| bar.0);
        // Most vertices have two neighbours or more in every open colour, which this finds out with vector code.
        let within_reach = |cell: u32, closed: u32| u32::from((cell | closed) & (COUNT - 1) == 0);
        let reachable: u32 = row.iter().zip(&self.closed).map(|(&cell, &closed)| within_reach(cell, closed)).sum();
        if reachable == row.get(barred as usize).map_or(0, |&cell| within_reach(cell, self.closed[barred as usize])) {
            return width / 4;
        }
        let mut exchanges = 0;
        for &color in self.order.iter().take(self.level.ceil() as usize).filter(|&&color| color != barred) {
            if row[color as usize] == 0 {
                self.pool.swap_remove(at);
                return width + self.mark(vertex, color, 1);
            }
            self.choices[exchanges] = color;
            exchanges += usize::from(row[color as usize] & COUNT == 1);
        }
        let color = random.pick(&self.choices[..exchanges]);
        let neighbor = (row[color as usize] >> 16) as usize;
        self.pool.swap_remove(at);
        width + self.unseat(neighbor, random) + self.mark(vertex, color, 1)
    }
}

impl Annealer for Tide<'_> {
    fn step(&mut self, weather: Weather, random: &mut Random) -> usize {
        let mut work = 20;
        if self.steps.is_multiple_of(STEPS_PER_TIDE) {
            self.move_tide(weather.progress);
        }
        if self.steps.is_multiple_of(STEPS_PER_COMPLETION) && weather.progress > LATE {
            work += self.complete();
        }
        self.steps += 1;
        work + if self.pool.is_empty() || random.chance(STIRRING) {
            self.stir(random.below(self.graph.len()), random)
        } else {
            self.seat(random.below(self.pool.len()), random)
        }
    }

    fn best_cost(&self) -> i128 {
        self.best_sum * self.instance.jobs().first().map_or(0, |job| job.least_cost())
    }

    fn best(&self) -> Schedule {
        batches::dispatched(self.instance, &self.best)
    }
}
