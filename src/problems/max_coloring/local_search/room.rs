//! Who must leave a batch for a vertex to join it. This is all that the search knows about limits on room.

use super::partial::Partial;
use crate::graph::bits;
use crate::problems::max_coloring::limits::Load;

impl Partial<'_> {
    /// Lists the vertex's neighbours in the batch, and whoever else must go for it to fit. Returns the latter's penalties.
    #[inline]
    pub(super) fn in_the_way(&mut self, vertex: usize, batch: usize, leaving: &mut Vec<u32>) -> u32 {
        let (members, neighbors) = (&self.batches[batch].members, self.kernel.graph.adjacent(vertex));
        leaving.clear();
        self.work += 10 + 2 * members.len().min(neighbors.len());
        match self.kernel.matrix.as_ref().filter(|_| members.len() < neighbors.len()) {
            Some(matrix) => gather(members, |member| bits::contains(&matrix[vertex], member), leaving),
            None => gather(neighbors, |neighbor| self.batch_of[neighbor] as usize == batch, leaving),
        }
        if self.kernel.limits.is_room_limited() { self.make_room(vertex, batch, leaving) } else { 0 }
    }

    /// Adds members to `leaving` until the vertex fits, each time the one that frees most of what is still needed for
    /// its penalty.
    fn make_room(&mut self, vertex: usize, batch: usize, leaving: &mut Vec<u32>) -> u32 {
        let (loads, batch) = (&self.kernel.loads, &self.batches[batch]);
        let freed: Load = leaving.iter().map(|&member| loads[member as usize]).sum();
        let (mut excess, mut added) = (batch.load + loads[vertex] - freed - self.kernel.limits.room, 0);
        while !excess.within(Load::default()) {
            let share =
                |freed: i64, needed: i64| if needed > 0 { freed.min(needed) as f32 / needed as f32 } else { 0.0 };
            let relief_per_penalty = |member: u32| {
                let Load { members, demand } = loads[member as usize];
                (share(members, excess.members) + share(demand, excess.demand))
                    / f32::from(self.penalties[member as usize])
            };
            let staying = batch.members.iter().filter(|member| !leaving.contains(member));
            let reliefs = staying.map(|&member| (relief_per_penalty(member), member));
            let Some((_, member)) = reliefs.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.work += 20 + (8 + leaving.len()) * batch.members.len();
            excess -= loads[member as usize];
            added += u32::from(self.penalties[member as usize]);
            leaving.push(member);
        }
        added
    }
}

/// Filters without a branch, since which vertices are wanted cannot be predicted.
#[inline]
fn gather(vertices: &[u32], is_wanted: impl Fn(usize) -> bool, wanted: &mut Vec<u32>) {
    for chunk in vertices.chunks(64) {
        let flags =
            chunk.iter().zip(0..).fold(0, |flags, (&vertex, at)| flags | u64::from(is_wanted(vertex as usize)) << at);
        bits::members(flags).for_each(|at| wanted.push(chunk[at]));
    }
}
