//! The two questions that a walk asks of its state: where a vertex costs least, and which batch to shorten.

use super::partial::Partial;

/// Unplacing a batch's heaviest members, to shorten it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    pub batch: usize,
    pub members: usize,
    pub penalty_per_unit: f32,
}

impl Partial<'_> {
    /// The batch, other than `barred`, where the penalties pushed out plus the `price` of overrunning the `target` are
    /// least, with that score. `salt` breaks ties.
    #[inline]
    pub(super) fn cheapest_batch(
        &mut self,
        vertex: usize,
        barred: u32,
        target: i64,
        price: f32,
        salt: u32,
        scratch: &mut Vec<u32>,
    ) -> Option<(i64, usize)> {
        let (weight, limits) = (self.kernel.weights[vertex], &self.kernel.limits);
        let key =
            |score: u64, batch: u32| if batch == barred { u64::MAX } else { score << 32 | u64::from(batch ^ salt) };
        // The duration from which a batch can be lengthened for free, and that below which it never can be.
        let (free_from, reachable_from) = (weight - (target - self.cost), weight - (target - self.floor_total));
        let (mut best, mut rank, is_free) = (u64::MAX, 0, limits.is_unlimited());
        if is_free {
            rank = self.ranked_durations.partition_point(|&duration| duration >= free_from);
            let pressure = self.pressure.column(vertex);
            best = self.ranked[..rank].iter().fold(best, |best, &batch| best.min(key(pressure(batch).into(), batch)));
        }
        while let Some(&duration) = self.ranked_durations.get(rank) {
            let (batch, charge) = (self.ranked[rank], ((free_from - duration).max(0) as f32 * price).min(1e9) as u64);
            if charge > best >> 32 || duration < reachable_from {
                break;
            }
            rank += 1;
            let mut score = charge + u64::from(self.pressure.column(vertex)(batch));
            if !is_free {
                if weight > self.batches[batch as usize].longest || key(score, batch) >= best {
                    continue;
                }
                score += u64::from(self.in_the_way(vertex, batch as usize, scratch));
            }
            best = best.min(key(score, batch));
        }
        self.work += 25 + 2 * rank;
        (best != u64::MAX).then_some(((best >> 32) as i64, (best as u32 ^ salt) as usize))
    }

    /// The cut that saves up to `wanted` for the least penalty a unit, among the batches not spared at step `now`.
    /// Ties go to the batch that comes soonest from `first` on.
    pub(super) fn cheapest_cut(&mut self, wanted: i64, now: u64, first: usize) -> Option<Cut> {
        let (mut best, mut least) = (None, f32::MAX);
        for number in (first..self.batches.len()).chain(0..first) {
            let batch = &self.batches[number];
            let most = if batch.spared_until > now { 0 } else { wanted.min(batch.duration - batch.floor) };
            let mut penalty = 0.0;
            for (position, &member) in batch.members.iter().enumerate() {
                penalty += f32::from(self.penalties[member as usize]);
                self.work += 6;
                if penalty >= least * most as f32 {
                    break;
                }
                let next = batch.members.get(position + 1).map_or(0, |&next| self.kernel.weights[next as usize]);
                let saved = most.min(batch.duration - next) as f32;
                if penalty < least * saved {
                    least = penalty / saved;
                    best = Some(Cut { batch: number, members: position + 1, penalty_per_unit: least });
                }
            }
        }
        self.work += 4 * self.batches.len();
        best
    }
}
