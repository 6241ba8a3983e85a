//! Exact search for a heaviest independent set, on bitsets.
//!
//! Branch and bound after Held, Cook and Sewell (2012): greedy cliques cover as much of the candidates' values as the
//! set to beat leaves room for, and only the candidates that stay uncovered are branched on.

use super::{BitMatrix, Meter, Step, bits};

/// One depth of the search: the vertices adjacent to none chosen so far, and those of them left to branch on.
struct Frame {
    candidates: Vec<u64>,
    branches: Vec<u64>,
    value: i64,
}

/// The most valuable independent set among `candidates` with its value, if that is above `to_beat`.
///
/// Every candidate's value must be above 0. The search ends early with the first set worth more than `enough`.
pub(crate) fn heaviest(
    adjacency: &BitMatrix,
    values: &[i64],
    candidates: Vec<u64>,
    [mut to_beat, enough]: [i64; 2],
    meter: &impl Meter,
) -> Step<Option<(Vec<u32>, i64)>> {
    let (mut chosen, mut frames, mut best) = (Vec::new(), Vec::<Frame>::new(), None);
    let mut cover =
        Cover { adjacency, values, rest: vec![0; values.len()], open: candidates.clone(), clique: Vec::new() };
    let mut entering = Some((candidates, 0));
    loop {
        if let Some((candidates, value)) = entering.take() {
            if value > to_beat {
                (to_beat, best) = (value, Some((chosen.clone(), value)));
            }
            frames.push(Frame { branches: cover.uncovered(&candidates, to_beat - value, meter)?, candidates, value });
        }
        let Some(frame) = frames.last_mut().filter(|_| to_beat <= enough || best.is_none()) else { return Ok(best) };
        if let Some(vertex) = bits::first(&frame.branches) {
            bits::remove(&mut frame.branches, vertex);
            bits::remove(&mut frame.candidates, vertex);
            let apart =
                frame.candidates.iter().zip(&adjacency[vertex]).map(|(candidates, around)| candidates & !around);
            entering = Some((apart.collect(), frame.value + values[vertex]));
            chosen.push(vertex as u32);
        } else {
            frames.pop();
            chosen.pop();
        }
    }
}

struct Cover<'a> {
    adjacency: &'a BitMatrix,
    values: &'a [i64],
    rest: Vec<i64>,
    open: Vec<u64>,
    clique: Vec<usize>,
}

impl Cover<'_> {
    /// Candidates without which the others are worth at most `room`.
    fn uncovered(&mut self, candidates: &[u64], mut room: i64, meter: &impl Meter) -> Step<Vec<u64>> {
        let mut uncovered = candidates.to_vec();
        bits::ones(candidates).for_each(|vertex| self.rest[vertex] = self.values[vertex]);
        meter.spend(80 + 2 * bits::count(candidates))?;
        while room > 0 && bits::first(&uncovered).is_some() {
            self.open.copy_from_slice(&uncovered);
            self.clique.clear();
            while let Some(vertex) = bits::last(&self.open) {
                self.open.iter_mut().zip(&self.adjacency[vertex]).for_each(|(open, around)| *open &= around);
                self.clique.push(vertex);
            }
            meter.spend(10 + self.clique.len() * (8 + self.open.len()))?;
            let amount = self.clique.iter().map(|&vertex| self.rest[vertex]).fold(room, i64::min);
            room -= amount;
            for &vertex in &self.clique {
                self.rest[vertex] -= amount;
                if self.rest[vertex] == 0 {
                    bits::remove(&mut uncovered, vertex);
                }
            }
        }
        Ok(uncovered)
    }
}
