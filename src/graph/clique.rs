//! Exact search for a clique of a given size, on bitsets.
//!
//! Branch and bound in the manner of Tomita and Seki (2003) and San Segundo et al. (2011): a greedy colouring of the
//! candidates bounds the clique among them, and only vertices of the colours that could reach the size are branched on.

use super::{BitMatrix, Meter, Step, bits};

/// One depth of the search: the vertices adjacent to all chosen so far, and those of them left to branch on.
#[derive(Default)]
struct Frame {
    candidates: Vec<u64>,
    branches: Vec<u32>,
}

/// A clique of `size` vertices among `candidates`, or `None` if there is none.
///
/// `candidates` may be shorter than a row of `adjacency`; it then stands for a set of early vertices.
pub(crate) fn of_size(
    adjacency: &BitMatrix,
    candidates: &[u64],
    size: usize,
    meter: &impl Meter,
) -> Step<Option<Vec<u32>>> {
    let mut clique = Vec::with_capacity(size);
    if size == 0 {
        return Ok(Some(clique));
    }
    let mut scratch = [candidates.to_vec(), candidates.to_vec()];
    let mut frames: Vec<Frame> = vec![Frame { candidates: candidates.to_vec(), branches: Vec::new() }];
    meter.spend(frames[0].choose_branches(adjacency, size, &mut scratch))?;
    loop {
        let depth = clique.len();
        let Some(vertex) = frames[depth].branches.pop() else {
            if clique.pop().is_none() {
                return Ok(None);
            }
            continue;
        };
        clique.push(vertex);
        if clique.len() == size {
            return Ok(Some(clique));
        }
        frames.resize_with(frames.len().max(depth + 2), Frame::default);
        let [parent, child, ..] = &mut frames[depth..] else { unreachable!("the frames were just extended") };
        bits::remove(&mut parent.candidates, vertex as usize);
        child.candidates.clear();
        child.candidates.extend(parent.candidates.iter().zip(&adjacency[vertex as usize]).map(|(a, b)| a & b));
        meter.spend(child.choose_branches(adjacency, size - clique.len(), &mut scratch))?;
    }
}

impl Frame {
    /// Keeps the candidates that `missing - 1` greedy colours leave over: a large enough clique must hold one.
    /// Returns the work done.
    fn choose_branches(&mut self, adjacency: &BitMatrix, missing: usize, scratch: &mut [Vec<u64>; 2]) -> usize {
        let [uncolored, open] = scratch;
        uncolored.copy_from_slice(&self.candidates);
        let (mut color, mut colored) = (1, 0);
        self.branches.clear();
        while bits::first(uncolored).is_some() {
            open.copy_from_slice(uncolored);
            while let Some(vertex) = bits::first(open) {
                bits::remove(uncolored, vertex);
                bits::remove(open, vertex);
                open.iter_mut().zip(&adjacency[vertex]).for_each(|(open, around)| *open &= !around);
                self.branches.extend((color >= missing).then_some(vertex as u32));
                colored += 1;
            }
            color += 1;
        }
        (colored + 2) * (8 + open.len())
    }
}
