//! Many short lists of indices in one allocation (compressed sparse rows).

use std::ops::Index;

/// A list of `u32` for each owner from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Lists {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lists {
    /// No lists yet, but room for so many entries.
    pub fn with_capacity(entries: usize) -> Self {
        Self { starts: vec![0], entries: Vec::with_capacity(entries) }
    }

    /// Groups `(owner, entry)` pairs by owner, keeping their order. O(owners + pairs).
    pub fn grouped(owners: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // Counts sit two places late, so that filling in the entries leaves each start where it belongs.
        let mut starts = vec![0u32; owners + 2];
        // The pairs are mostly nested iterators, which `for_each` runs as nested loops and `for` does not.
        pairs.clone().for_each(|(owner, _)| starts[owner as usize + 2] += 1);
        for owner in 2..starts.len() {
            starts[owner] += starts[owner - 1];
        }
        let mut entries = vec![0; starts[owners + 1] as usize];
        pairs.for_each(|(owner, entry)| {
            let next = &mut starts[owner as usize + 1];
            entries[*next as usize] = entry;
            *next += 1;
        });
        starts.pop();
        Self { starts, entries }
    }

    /// For each label below `labels`, the positions that carry it.
    pub fn by_label(labels: usize, label_of: &[u32]) -> Self {
        Self::grouped(labels, label_of.iter().copied().zip(0..))
    }

    /// Adds a list for the next owner.
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len() as u32);
    }

    /// Sorts each list and drops its repeats.
    pub fn into_sets(mut self) -> Self {
        let mut from = 0;
        let mut kept = 0;
        for end in &mut self.starts[1..] {
            let to = *end as usize;
            let first = kept;
            self.entries[from..to].sort_unstable();
            for at in from..to {
                if kept == first || self.entries[kept - 1] != self.entries[at] {
                    self.entries[kept] = self.entries[at];
                    kept += 1;
                }
            }
            from = to;
            *end = kept as u32;
        }
        self.entries.truncate(kept);
        self
    }

    /// For each entry below `entries`, the owners that list it, in rising order.
    pub fn inverted(&self, entries: usize) -> Self {
        Self::grouped(entries, self.iter().zip(0..).flat_map(|(list, owner)| list.iter().map(move |&e| (e, owner))))
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of all lists together.
    pub fn total(&self) -> usize {
        self.entries.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|owner| &self[owner])
    }
}

impl Index<usize> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, owner: usize) -> &[u32] {
        &self.entries[self.starts[owner] as usize..self.starts[owner + 1] as usize]
    }
}
