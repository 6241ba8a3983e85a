//! First-fit with a limited number of colours, on conflicts that stay implicit.

use std::collections::BTreeMap;

use ahash::AHashSet;

use super::OUT;
use crate::graph::Conflicts;
use crate::solve::{Budget, Step};

/// The work that first-fit may do for each entry of the conflicts, and in any case, whatever is left of the budget.
const WORK_PER_ENTRY: usize = 256;
const LEAST_WORK: usize = 1 << 22;
/// What asking a resource or the spans about one colour costs.
const WORK_PER_LOOKUP: usize = 16;

/// The vertices by falling weight for each other vertex that they stand in the way of, roughly counted.
pub(in crate::problems) fn most_promising_first(conflicts: &Conflicts, weights: &[i64]) -> Vec<u32> {
    let key = |vertex: usize| {
        let sharing: usize =
            conflicts.resources_of(vertex).iter().map(|&at| conflicts.users()[at as usize].len()).sum();
        let rivals = conflicts.listed().degree(vertex) + sharing + conflicts.spans().of(vertex).len();
        let worth = weights[vertex] as f32 / (1 + rivals) as f32;
        u64::from(!worth.to_bits()) << 32 | vertex as u64 // the bits of floats that are 0 or more sort as they do
    };
    let mut keys: Vec<u64> = (0..weights.len()).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}

/// Gives each vertex of `wishes` the colour that comes with it if that is free, or with none the first free colour.
/// A vertex may wish again. Past a near-linear amount of work it heeds the budget, and leaves the rest out.
pub(in crate::problems) fn color_greedily(
    conflicts: &Conflicts,
    colors: usize,
    wishes: impl IntoIterator<Item = (u32, Option<u32>)>,
    budget: &Budget,
) -> Vec<u32> {
    let budget = &budget.assured(LEAST_WORK + WORK_PER_ENTRY * conflicts.size());
    let labels = vec![OUT; conflicts.len()];
    let mut palette =
        Palette { conflicts, colors, labels, held: AHashSet::new(), live: BTreeMap::new(), around: Vec::new() };
    for (vertex, wish) in wishes {
        if palette.place(vertex as usize, wish, budget).is_err() {
            break;
        }
    }
    palette.labels
}

struct Palette<'a> {
    conflicts: &'a Conflicts,
    colors: usize,
    labels: Vec<u32>,
    /// Each `(resource, colour)` in use.
    held: AHashSet<(u32, u32)>,
    /// The end of the span that starts at each `(colour, moment)`.
    live: BTreeMap<(u32, usize), usize>,
    around: Vec<u32>,
}

impl Palette<'_> {
    fn place(&mut self, vertex: usize, wish: Option<u32>, budget: &Budget) -> Step {
        if self.labels[vertex] != OUT {
            return Ok(());
        }
        let resources = self.conflicts.resources_of(vertex);
        let span = self.conflicts.spans().of(vertex);
        self.around.clear();
        self.around.extend(self.conflicts.listed().neighbors(vertex).map(|other| self.labels[other]));
        self.around.sort_unstable();
        let choices = wish.map_or(0..self.colors, |wish| wish as usize..self.colors.min(wish as usize + 1));
        for color in choices.map(|color| color as u32).filter(|color| self.around.binary_search(color).is_err()) {
            budget.spend(WORK_PER_LOOKUP * (1 + resources.len()))?;
            let last_before_end = self.live.range((color, 0)..(color, span.end)).next_back();
            if last_before_end.is_none_or(|(_, &end)| end <= span.start)
                && resources.iter().all(|&resource| !self.held.contains(&(resource, color)))
            {
                self.labels[vertex] = color;
                self.held.extend(resources.iter().map(|&resource| (resource, color)));
                if !span.is_empty() {
                    self.live.insert((color, span.start), span.end);
                }
                break;
            }
        }
        Ok(())
    }
}
