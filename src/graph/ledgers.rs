//! Resources and spans as a few shared ledgers for each vertex, so that their pairs are never spelled out.
//!
//! What a ledger holds is up to its user: batches that are taken, or times that are.
//!
//! A resource is one ledger. Two spans overlap when one holds the other's first moment, so two segment trees over
//! the moments suffice: one for the spans that cover a node, and one for those that start inside it.

use super::Conflicts;

/// Numbers the ledgers. Two vertices conflict through a resource or their spans exactly when one reads a ledger
/// that the other writes.
pub(crate) struct Ledgers<'a> {
    conflicts: &'a Conflicts,
    /// The levels of the trees that are in use: no span covers a higher node.
    levels: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Read,
    Write,
}

impl<'a> Ledgers<'a> {
    pub fn new(conflicts: &'a Conflicts) -> Self {
        let spans = conflicts.spans();
        let longest = spans.by_start().iter().map(|&vertex| spans.of(vertex as usize).len()).max();
        Self { conflicts, levels: longest.map_or(0, |moments| moments.ilog2() + 1) }
    }

    pub fn count(&self) -> usize {
        self.conflicts.users().len() + 4 * self.conflicts.spans().moments()
    }

    /// Visits the ledgers that a vertex reads, or writes.
    #[inline]
    pub fn visit(&self, vertex: usize, access: Access, mut visit: impl FnMut(usize)) {
        for &resource in self.conflicts.resources_of(vertex) {
            visit(resource as usize);
        }
        let live = self.conflicts.spans().of(vertex);
        let leaves = self.conflicts.spans().moments();
        if live.is_empty() {
            return;
        }
        let ledger = |node: usize, covering: bool| self.conflicts.users().len() + 2 * node + usize::from(covering);
        let first = leaves + live.start;
        let mut from = first;
        let mut to = leaves + live.end;
        for level in 0..self.levels {
            visit(ledger(first >> level, access == Access::Read));
            if from < to {
                let edges = [(from % 2 == 1).then_some(from), (to % 2 == 1).then_some(to - 1)];
                edges.into_iter().flatten().for_each(|node| visit(ledger(node, access == Access::Write)));
            }
            from = from.div_ceil(2);
            to /= 2;
        }
    }
}
