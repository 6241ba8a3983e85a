//! A solution of interval colouring.

/// Where each vertex starts. It holds the range from there up to, and without, its start plus its weight.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout {
    starts: Vec<i64>,
}

impl Layout {
    pub(super) fn new(starts: Vec<i64>) -> Self {
        Self { starts }
    }

    /// The start of each vertex: its offset in memory, or its time.
    pub fn starts(&self) -> &[i64] {
        &self.starts
    }
}
