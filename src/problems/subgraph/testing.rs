//! Random cacti and spans, for the tests of both problems.

use proptest::prelude::*;

use super::part::anneal;
use super::{Best, Component, OUT, Part, Property};
use crate::problems::testing::{Case, seeded, weights};
use crate::solve::Budget;

/// Forests of cacti, with as many further random edges as `chords` says.
pub fn cacti(most: usize, chords: usize) -> impl Strategy<Value = Case> {
    seeded(1..=most, move |random, vertices| {
        let (mut edges, mut next) = (Vec::new(), 1);
        while next < vertices {
            let (head, end) = (random.below(next), vertices.min(next + 1 + random.below(4)));
            let ring: Vec<usize> = [head].into_iter().chain(next..end).chain([head]).collect();
            if random.chance(0.9) {
                edges.extend(ring.windows(2).map(|pair| (pair[0], pair[1])));
            }
            next = end;
        }
        edges.extend((0..chords).map(|_| (random.below(vertices), random.below(vertices))).filter(|(u, v)| u != v));
        Case::new(weights(random, vertices), edges)
    })
}

/// Conflicts that come from spans alone.
pub fn spans(most: usize) -> impl Strategy<Value = Case> {
    seeded(1..=most, |random, vertices| {
        let mut span = |_| {
            let start = random.below(6) as i64;
            start..start + random.below(5) as i64
        };
        let spans: Vec<_> = (0..vertices).map(&mut span).collect();
        let overlap = |&(u, v): &(usize, usize)| spans[u].start.max(spans[v].start) < spans[u].end.min(spans[v].end);
        let pairs = (0..vertices).flat_map(|u| (u + 1..vertices).map(move |v| (u, v))).filter(overlap).collect();
        let apart = Case::new(weights(random, vertices), []);
        Case { conflicts: apart.conflicts.with_spans(spans.into_iter().enumerate()), pairs, ..apart }
    })
}

/// The labels that annealing alone finds, from leaving everything out. Some weight must be above 0.
pub fn annealed(property: &impl Property, case: &Case) -> Vec<u32> {
    let component = Component { graph: case.conflicts.listed().clone(), weights: case.weights.clone() };
    annealed_part(&(property, component))
}

pub fn annealed_part(part: &impl Part) -> Vec<u32> {
    let mut best = Best { labels: vec![OUT; part.weights().len()], loss: part.weights().iter().sum(), bound: 0 };
    let budget = Budget::unlimited().slice(1 << 19);
    anneal(part, &mut best, &mut budget.random(0), &budget);
    best.labels
}
