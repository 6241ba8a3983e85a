//! The pairs to decide, those with the largest part in recent dead ends first.

/// How much more each dead end counts than the one before. More follows the search closely, and forgets sooner.
const GROWTH: f64 = 1.1;
/// Scores are scaled down when they pass this.
const LARGEST: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

/// A binary heap that knows where each pair is, so that a score can rise in place.
pub(super) struct Agenda {
    scores: Vec<f64>,
    step: f64,
    heap: Vec<u32>,
    slots: Vec<u32>,
}

impl Agenda {
    /// The first `scores`, from 0 to 1, order the pairs until dead ends do.
    pub fn new(scores: Vec<f64>) -> Self {
        let mut agenda = Self { step: 1.0, heap: Vec::new(), slots: vec![ABSENT; scores.len()], scores };
        (0..agenda.scores.len()).for_each(|pair| agenda.insert(pair));
        agenda
    }

    /// Raises the pairs of one dead end.
    pub fn blame(&mut self, pairs: impl Iterator<Item = usize>) {
        for pair in pairs {
            self.scores[pair] += self.step;
            if self.slots[pair] != ABSENT {
                self.lift(pair as u32, self.slots[pair] as usize);
            }
        }
        self.step *= GROWTH;
        if self.step > LARGEST {
            self.scores.iter_mut().for_each(|score| *score /= LARGEST);
            self.step /= LARGEST;
        }
    }

    pub fn insert(&mut self, pair: usize) {
        if self.slots[pair] == ABSENT {
            self.heap.push(pair as u32);
            self.lift(pair as u32, self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let (first, last) = (*self.heap.first()?, self.heap.pop()?);
        if first != last {
            // The hole sinks to a leaf, where the last pair most likely belongs.
            let mut hole = 0;
            while let Some(&left) = self.heap.get(2 * hole + 1) {
                let goes_right = self.heap.get(2 * hole + 2).is_some_and(|&right| self.outranks(right, left));
                let child = 2 * hole + 1 + usize::from(goes_right);
                self.put(self.heap[child], hole);
                hole = child;
            }
            self.lift(last, hole);
        }
        self.slots[first as usize] = ABSENT;
        Some(first as usize)
    }

    fn lift(&mut self, pair: u32, mut slot: usize) {
        while slot > 0 && self.outranks(pair, self.heap[(slot - 1) / 2]) {
            self.put(self.heap[(slot - 1) / 2], slot);
            slot = (slot - 1) / 2;
        }
        self.put(pair, slot);
    }

    fn outranks(&self, pair: u32, other: u32) -> bool {
        self.scores[pair as usize] > self.scores[other as usize]
    }

    fn put(&mut self, pair: u32, slot: usize) {
        (self.heap[slot], self.slots[pair as usize]) = (pair, slot as u32);
    }
}
