//! What is known about the durations of any valid batching.
//!
//! For each weight t, the vertices of weight t or more need some number of batches, and each of those lasts at least
//! t. [`Levels`] collects such facts from any source; their sum is the *level bound*.

/// Entry `i` says that any batching has more than `i` batches, and that the `i`-th longest lasts at least this long.
/// The entries never rise.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Levels(Vec<i64>);

impl Levels {
    /// Records that at least `count` batches last `duration` or longer. Returns whether that is news.
    pub fn raise(&mut self, count: usize, duration: i64) -> bool {
        let known = self.lasting(duration);
        if known < count {
            self.0.resize(self.0.len().max(count), duration);
            self.0[known..count].fill(duration);
        }
        known < count
    }

    /// Records a set that needs a batch for each member, given by its falling weights. Also merges two `Levels`.
    pub fn raise_by_clique(&mut self, falling_weights: impl IntoIterator<Item = i64>) {
        for (rank, weight) in falling_weights.into_iter().enumerate() {
            match self.0.get_mut(rank) {
                Some(level) => *level = weight.max(*level),
                None => self.0.push(weight),
            }
        }
    }

    /// Adds a level that is no higher than the last, and returns its position.
    pub fn push(&mut self, duration: i64) -> usize {
        self.0.push(duration);
        self.0.len() - 1
    }

    /// Level `slot`, or 0 past the last.
    #[inline]
    pub fn at(&self, slot: usize) -> i64 {
        self.0.get(slot).copied().unwrap_or(0)
    }

    /// How many batches are certain to last `duration` or longer.
    #[inline]
    pub fn lasting(&self, duration: i64) -> usize {
        self.0.partition_point(|&level| level >= duration)
    }

    pub fn durations(&self) -> &[i64] {
        &self.0
    }

    /// The level bound.
    pub fn total(&self) -> i64 {
        self.0.iter().sum()
    }
}
