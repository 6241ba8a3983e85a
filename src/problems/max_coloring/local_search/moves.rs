//! The two kinds of move: placing a vertex, and shortening a batch.
//!
//! Placing a vertex ejects its neighbours in the batch, and whoever else must go for it to fit; that is all that the
//! search knows about limits on room. It may also lengthen the batch past the target, at a price. The overrun is then
//! made up by ejecting the heaviest members of some batch.

use super::params::Params;
use super::partial::Partial;
use crate::engines::tabu::{Model, Penalty, Tabu};
use crate::graph::bits;
use crate::problems::max_coloring::kernel::{Kernel, UNPLACED};
use crate::problems::max_coloring::limits::Load;
use crate::solve::Random;

/// Ejecting a batch's heaviest members, to shorten it.
#[derive(Clone, Copy)]
struct Cut {
    batch: usize,
    members: usize,
    penalty_per_unit: f32,
}

pub(super) struct Moves<'a> {
    pub partial: Partial<'a>,
    /// The batches are never left costing more than this.
    pub target: i64,
    /// The penalty that is charged for each unit of overrun.
    price: f32,
    in_the_way: Vec<u32>,
}

impl Model for Moves<'_> {
    /// The batch.
    type Move = usize;

    #[inline]
    fn best_move(&mut self, vertex: usize, tabu: &Tabu, random: &mut Random) -> Option<(i64, usize)> {
        let kernel = self.partial.kernel;
        let weight = kernel.weights[vertex];
        // A key holds the cost in its high half and the batch in its low half, salted to break ties at random.
        let forbidden = tabu.forbidden(vertex).unwrap_or(UNPLACED);
        let salt = random.bits() as u32;
        let key =
            |cost: u64, batch: u32| if batch == forbidden { u64::MAX } else { cost << 32 | u64::from(batch ^ salt) };
        // A batch of at least the first duration can take the vertex for free, and one below the second never can.
        let free_from = weight - (self.target - self.partial.cost);
        let reachable_from = weight - (self.target - self.partial.floor_total);
        let has_limits = !kernel.limits.is_unlimited();
        let mut best = u64::MAX;
        let mut rank = 0;
        if !has_limits {
            rank = self.partial.ranked_durations.partition_point(|&duration| duration >= free_from);
            let conflicts = self.partial.conflicts.column(vertex);
            for &batch in &self.partial.ranked[..rank] {
                best = best.min(key(conflicts(batch).into(), batch));
            }
        }
        while let Some(&duration) = self.partial.ranked_durations.get(rank) {
            let batch = self.partial.ranked[rank];
            let charge = ((free_from - duration).max(0) as f32 * self.price).min(1e9) as u64;
            if charge > best >> 32 || duration < reachable_from {
                break;
            }
            rank += 1;
            let mut cost = charge + u64::from(self.partial.conflicts.column(vertex)(batch));
            if has_limits {
                if weight > self.partial.batches[batch as usize].longest || key(cost, batch) >= best {
                    continue;
                }
                cost += u64::from(self.find_in_the_way(vertex, batch as usize, tabu.penalties()));
            }
            best = best.min(key(cost, batch));
        }
        self.partial.work += 25 + 2 * rank;
        (best != u64::MAX).then_some(((best >> 32) as i64, (best as u32 ^ salt) as usize))
    }

    fn apply(&mut self, vertex: usize, batch: usize, tabu: &mut Tabu, random: &mut Random) {
        debug_assert_eq!(
            self.partial.conflicts.column(vertex)(batch as u32),
            self.partial.true_conflicts(vertex, batch, tabu.penalties())
        );
        let before = self.partial.batches[batch].duration;
        self.find_in_the_way(vertex, batch, tabu.penalties());
        self.partial.place(vertex, batch, tabu.penalties()[vertex]);
        while let Some(member) = self.in_the_way.pop() {
            self.eject(member as usize, batch, tabu, random);
        }
        if self.partial.batches[batch].duration > before {
            self.partial.batches[batch].tabu_until = tabu.expiry(&Params::get().duration_tenure, random);
        }
    }

    fn penalty_fell(&mut self, vertex: usize, amount: Penalty) {
        if self.partial.batch_of[vertex] != UNPLACED {
            self.partial.lower_penalty(vertex, amount);
        }
    }
}

impl<'a> Moves<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        Self { partial: Partial::new(kernel), target: 0, price: 1.0, in_the_way: Vec::new() }
    }

    /// Sets the price to a multiple of the least penalty for which a unit of cost could be saved.
    pub fn reprice(&mut self, markup: f32, tabu: &Tabu) {
        if let Some(cut) = self.cheapest_cut(i64::MAX, u64::MAX, 0, tabu.penalties()) {
            self.price = markup * cut.penalty_per_unit;
        }
    }

    /// Makes one cut towards the target; a tabu one if there is no other.
    pub fn shorten(&mut self, tabu: &mut Tabu, random: &mut Random) {
        let overrun = self.partial.cost - self.target;
        let first = random.below(self.partial.batches.len());
        let allowed = self.cheapest_cut(overrun, tabu.steps(), first, tabu.penalties());
        if let Some(cut) = allowed.or_else(|| self.cheapest_cut(overrun, u64::MAX, first, tabu.penalties())) {
            for position in (0..cut.members).rev() {
                self.eject(self.partial.batches[cut.batch].members[position] as usize, cut.batch, tabu, random);
            }
        }
    }

    #[inline]
    fn eject(&mut self, member: usize, batch: usize, tabu: &mut Tabu, random: &mut Random) {
        self.partial.unplace(member, tabu.penalties()[member]);
        tabu.eject(member, batch as u32, random);
    }

    /// The cut that saves up to `wanted` for the least penalty a unit, among those that are not tabu at step `now`.
    /// Ties go to the batch that comes soonest from `first` on.
    fn cheapest_cut(&mut self, wanted: i64, now: u64, first: usize, penalties: &[Penalty]) -> Option<Cut> {
        let Partial { kernel, batches, work, .. } = &mut self.partial;
        let mut best = None;
        let mut least = f32::MAX;
        for number in (first..batches.len()).chain(0..first) {
            let batch = &batches[number];
            let most = if batch.tabu_until > now { 0 } else { wanted.min(batch.duration - batch.floor) };
            let mut penalty = 0.0;
            for (position, &member) in batch.members.iter().enumerate() {
                penalty += penalties[member as usize] as f32;
                *work += 6;
                if penalty >= least * most as f32 {
                    break;
                }
                let next = batch.members.get(position + 1).map_or(0, |&next| kernel.weights[next as usize]);
                let saved = most.min(batch.duration - next) as f32;
                if penalty < least * saved {
                    least = penalty / saved;
                    best = Some(Cut { batch: number, members: position + 1, penalty_per_unit: least });
                }
            }
        }
        *work += 4 * batches.len();
        best
    }

    /// Lists the vertex's neighbours in the batch, and whoever else must go. Returns the penalties of the latter.
    #[inline]
    fn find_in_the_way(&mut self, vertex: usize, batch: usize, penalties: &[Penalty]) -> Penalty {
        let Partial { kernel, batches, batch_of, work, .. } = &mut self.partial;
        let members = &batches[batch].members;
        let neighbors = kernel.graph.adjacent(vertex);
        self.in_the_way.clear();
        *work += 10 + 2 * members.len().min(neighbors.len());
        if let Some(matrix) = &kernel.matrix
            && members.len() < neighbors.len()
        {
            gather(members, |member| bits::contains(&matrix[vertex], member), &mut self.in_the_way);
        } else {
            gather(neighbors, |neighbor| batch_of[neighbor] as usize == batch, &mut self.in_the_way);
        }
        if kernel.limits.is_room_limited() { self.make_room(vertex, batch, penalties) } else { 0 }
    }

    /// Adds members to the list until the vertex fits, each time the one that frees most of what is still needed for
    /// its penalty.
    fn make_room(&mut self, vertex: usize, batch: usize, penalties: &[Penalty]) -> Penalty {
        let Kernel { loads, limits, .. } = self.partial.kernel;
        let batch = &self.partial.batches[batch];
        let freed: Load = self.in_the_way.iter().map(|&member| loads[member as usize]).sum();
        let mut excess = batch.load + loads[vertex] - freed - limits.room;
        let mut added = 0;
        while !excess.within(Load::default()) {
            let share =
                |freed: i64, needed: i64| if needed > 0 { freed.min(needed) as f32 / needed as f32 } else { 0.0 };
            let relief_per_penalty = |member: u32| {
                let Load { members, demand } = loads[member as usize];
                (share(members, excess.members) + share(demand, excess.demand)) / penalties[member as usize] as f32
            };
            let staying = batch.members.iter().filter(|member| !self.in_the_way.contains(member));
            let reliefs = staying.map(|&member| (relief_per_penalty(member), member));
            let Some((_, member)) = reliefs.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.partial.work += 20 + (8 + self.in_the_way.len()) * batch.members.len();
            excess -= loads[member as usize];
            added += penalties[member as usize];
            self.in_the_way.push(member);
        }
        added
    }
}

/// Filters without a branch, since which vertices are wanted cannot be predicted.
#[inline]
fn gather(vertices: &[u32], is_wanted: impl Fn(usize) -> bool, wanted: &mut Vec<u32>) {
    for chunk in vertices.chunks(64) {
        let mut flags = 0;
        for (at, &vertex) in chunk.iter().enumerate() {
            flags |= u64::from(is_wanted(vertex as usize)) << at;
        }
        for at in bits::members(flags) {
            wanted.push(chunk[at]);
        }
    }
}
