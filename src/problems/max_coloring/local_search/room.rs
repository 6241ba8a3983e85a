//! Who must leave a batch for a vertex to fit, when batches have limited room.

use super::partial::Partial;
use crate::problems::max_coloring::rules::Load;

impl Partial<'_> {
    /// Adds members to `leaving` until the vertex fits, each time the one that frees most of what is still needed
    /// for its penalty. Returns the penalties added.
    pub(super) fn make_room(&mut self, vertex: usize, batch: usize, leaving: &mut Vec<u32>) -> u32 {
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
            self.work += 10 + (4 + leaving.len()) * batch.members.len();
            excess -= loads[member as usize];
            added += u32::from(self.penalties[member as usize]);
            leaving.push(member);
        }
        added
    }
}
