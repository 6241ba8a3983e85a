//! Limits on batches, as the caller states them.

/// Limits on batches, in any combination. Start from [`Rules::default`], which has none, and set fields.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// At most this many members in a batch.
    pub max_batch_size: Option<usize>,
    /// The demands in a batch add up to at most this.
    pub capacity: Option<i64>,
    /// The demand of each vertex; needed with a capacity.
    pub demands: Vec<i64>,
    /// At most this many batches.
    pub max_batches: Option<usize>,
    /// A given pool: each batch takes one entry of its own, which is at least its duration.
    pub batch_limits: Option<Vec<i64>>,
    /// Sets of vertices that must share a batch.
    pub together: Vec<Vec<usize>>,
}
