//! Local search over partial batchings.
//!
//! A *walk* keeps a valid batching that is cheaper than its best so far, and tries to place the vertices left over,
//! learning which of them are hard. When it stalls, a *family* of two such batchings breeds, and short walks develop the
//! children. When that stalls too, the search starts again in another style: from the best of all threads or, on large
//! dense graphs, from batches *extracted* one at a time.

mod extraction;
mod family;
mod moves;
mod partial;
mod pressure;
mod room;
mod set_search;
mod style;
mod walk;

use self::extraction::Extraction;
use self::family::Family;
use self::partial::{TABLE_LIMIT, UNPLACED};
use self::style::Style;
use self::walk::Walk;
use super::kernel::{Kernel, KernelView};
use crate::solve::{Budget, Random, Step};

pub(super) const NAME: &str = "local-search";
/// A run ends when it has stalled for this many times the steps that it took to reach its best: one figure for a run
/// that has the best of all, and one for any other. The climb counts as at least so many steps for each vertex.
const LEADING_PATIENCE: f64 = 3.0;
const LAGGING_PATIENCE: f64 = 0.5;
const SHORTEST_CLIMB: f64 = 700.0;
/// The share of the work left that one extraction gets. More finds better batches, but one that is cut short is lost.
const EXTRACTION_SHARE: f64 = 0.1;
/// Extraction is given up once it costs this many times the best, which is more than a walk would make up.
const EXTRACTION_LAG: f64 = 1.04;

/// The search of one thread. It can be interrupted at any step.
pub(super) struct LocalSearch<'a> {
    kernel: &'a Kernel,
    random: Random,
    /// The runs so far, counted from the thread's number so that threads differ in style.
    runs: usize,
    /// The work that one extraction may take, while that is worth trying.
    extraction_effort: Option<u64>,
    extraction: Option<Extraction<'a>>,
    walk: Option<Walk<'a>>,
    family: Option<Family>,
    /// The step of the walk at which to look up, a generation after the last; 0 between runs.
    lap_end: u64,
}

impl<'a> LocalSearch<'a> {
    pub fn new(kernel: &'a Kernel, thread: usize, budget: &Budget) -> Self {
        let effort = Extraction::suits(kernel).then(|| (budget.work_left() as f64 * EXTRACTION_SHARE) as u64);
        let (random, (extraction, walk, family)) = (budget.random(thread as u64), Default::default());
        Self { kernel, random, runs: thread, extraction_effort: effort, extraction, walk, family, lap_end: 0 }
    }

    /// Whether the search's table fits in memory.
    pub fn can_hold(view: &KernelView) -> bool {
        let kernel = &view.kernel;
        let batches = view.best().map_or(kernel.limits.slots.min(kernel.len()), |best| Kernel::batches(&best).len());
        batches.max(kernel.floor.durations().len()) * kernel.len() <= TABLE_LIMIT
    }

    /// Goes on until the incumbent is proved optimal.
    pub fn resume(&mut self, view: &KernelView, budget: &Budget) -> Step {
        while view.bound() < view.objective() {
            budget.spend(1)?;
            let Some(walk) = self.walk.as_mut().filter(|_| self.lap_end > 0) else {
                self.start_run(view, budget)?;
                continue;
            };
            let ending = walk.advance(self.lap_end, view.bound(), budget);
            walk.take_improvement().into_iter().for_each(|labels| _ = view.offer(NAME, &labels));
            ending?;
            self.lap_end = self.next_lap(view.objective());
        }
        Ok(())
    }

    fn start_run(&mut self, view: &KernelView, budget: &Budget) -> Step {
        let kernel = self.kernel;
        let mut start = view.best().unwrap_or_else(|| vec![UNPLACED; kernel.len()]);
        if let Some(effort) = self.extraction_effort.filter(|_| self.runs.is_multiple_of(2)) {
            let extraction =
                self.extraction.get_or_insert_with(|| Extraction::new(kernel, effort, &start, &mut self.random));
            let extracted = extraction.resume(budget)?;
            let (best, cost) = (view.objective(), view.offer(NAME, &extracted));
            self.extraction = None;
            match cost as f64 <= best as f64 * EXTRACTION_LAG {
                true => start = extracted,
                false => self.extraction_effort = None,
            }
        }
        let style = Style::of_run(self.runs, kernel, &mut self.random);
        self.walk.get_or_insert_with(|| Walk::new(kernel, Random::new(self.random.bits(), 0))).restart(&start, style);
        (self.runs, self.family, self.lap_end) = (self.runs + 1, None, 1);
        Ok(())
    }

    /// Decides how the run goes on, and returns the step at which to decide again; 0 if the run is over.
    fn next_lap(&mut self, best_cost: i64) -> u64 {
        let Some(walk) = &mut self.walk else { return 0 };
        let (size, (improved_at, stalled_for)) = (self.kernel.len() as f64, walk.progress());
        let lap = (walk.style().generation * size) as u64 + 1;
        if self.family.is_some() || stalled_for as f64 > walk.style().solitude * size {
            let patience = if walk.best_cost() <= best_cost { LEADING_PATIENCE } else { LAGGING_PATIENCE };
            if stalled_for as f64 > patience * (improved_at as f64).max(SHORTEST_CLIMB * size) {
                return 0;
            }
            let developed = walk.take_closest();
            let family = self.family.get_or_insert_with(|| Family::new(&developed));
            let (child, work) = family.next_child(developed, self.kernel, walk.penalties(), &mut self.random);
            walk.move_to(&child, work);
        }
        improved_at + stalled_for + lap
    }
}
