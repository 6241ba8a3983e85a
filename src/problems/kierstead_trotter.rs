//! Kierstead and Trotter's online colouring of intervals (Raman 2007, 3.3.1), which several problems build on.
//!
//! Each interval, as it arrives, joins the lowest level i (from 1) at which it meets fewer than i intervals of levels
//! up to i at any one moment. There are no more levels than the largest clique; the first has no overlap, and each
//! other is a set of paths. So 3ω − 2 colours do online, and 2ω − 1 once all intervals are known.
//!
//! Levels are filled 16 at a time, each pass replaying the arrivals: O(n ⌈ω/16⌉ log n) time and O(n) memory. Nothing
//! that arrives later has any effect on an interval's level or its online colour.

use itertools::Itertools;
use multiversion::multiversion;

use crate::graph::{Depths, Spans};
use crate::solve::{Budget, Step};

const LANES: usize = 16;
const WAITING: u32 = u32::MAX;
/// The work of one interval in one pass.
const WORK_PER_ARRIVAL: usize = 300;

/// The online colour of each arrival. Colours are numbered from 0 in order of first use.
pub(super) fn online_colors(spans: &Spans, arrivals: &[u32], budget: &Budget) -> Step<Vec<u32>> {
    let levels = levels(spans, arrivals, budget)?;
    let mut neighbors = vec![[None; 2]; arrivals.len()];
    for (left, right) in links(spans, arrivals, &levels) {
        neighbors[left][1] = Some(right);
        neighbors[right][0] = Some(left);
    }
    // Each arrival takes the first of its level's three shades that its earlier neighbours there leave free.
    let mut shades: Vec<u8> = Vec::new();
    let mut color_of = ahash::AHashMap::new();
    let mut colors = Vec::new();
    for (level, neighbors) in levels.into_iter().zip(neighbors) {
        let taken = neighbors.map(|neighbor| shades.get(neighbor?).copied());
        let shade = (0..3).take_while(|&shade| taken.contains(&Some(shade))).count() as u8;
        shades.push(shade);
        let unused = color_of.len() as u32;
        colors.push(*color_of.entry((level, shade)).or_insert(unused));
    }
    Ok(colors)
}

/// A colour for each arrival, with two for each level. Some numbers may be left out.
pub(super) fn offline_colors(spans: &Spans, arrivals: &[u32], budget: &Budget) -> Step<Vec<u32>> {
    let levels = levels(spans, arrivals, budget)?;
    let mut colors: Vec<u32> = levels.iter().map(|level| 2 * level).collect();
    for (left, right) in links(spans, arrivals, &levels) {
        colors[right] = colors[left] ^ 1;
    }
    Ok(colors)
}

/// The overlapping pairs within levels, from left to right. No interval of a level holds another.
fn links(spans: &Spans, arrivals: &[u32], levels: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let span = |arrival: usize| spans.of(arrivals[arrival] as usize);
    let live = (0..arrivals.len()).filter(|&arrival| !span(arrival).is_empty());
    let in_order = live.sorted_unstable_by_key(|&arrival| (levels[arrival], span(arrival).start, span(arrival).end));
    in_order
        .tuple_windows()
        .filter(move |&(left, right)| levels[left] == levels[right] && span(right).start < span(left).end)
}

/// The level of each arrival, from 0.
fn levels(spans: &Spans, arrivals: &[u32], budget: &Budget) -> Step<Vec<u32>> {
    let mut levels = vec![WAITING; arrivals.len()];
    for lowest in (0..).step_by(LANES) {
        let Some(last) = levels.iter().rposition(|&level| level == WAITING) else { break };
        fill_levels(spans, &arrivals[..=last], lowest, &mut levels, budget)?;
    }
    Ok(levels)
}

/// Lane `i` counts the intervals of levels up to `lowest + i`.
#[multiversion(targets("x86_64+avx2"))]
fn fill_levels(spans: &Spans, arrivals: &[u32], lowest: u32, levels: &mut [u32], budget: &Budget) -> Step {
    let mut depths = Depths::<LANES>::new(spans.moments());
    for (&vertex, level) in arrivals.iter().zip(levels) {
        budget.spend(WORK_PER_ARRIVAL)?;
        let span = spans.of(vertex as usize);
        if *level == WAITING {
            let met = depths.deepest_in(span.clone());
            *level = (lowest..).zip(met).find(|&(level, met)| met <= level as i32).map_or(WAITING, |(level, _)| level);
        }
        if *level != WAITING {
            depths.add(span, std::array::from_fn(|lane| i32::from(*level <= lowest + lane as u32)));
        }
    }
    Ok(())
}
