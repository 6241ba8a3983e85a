//! What is in use over time, as a step function. Its size follows the jobs, never the horizon.
//!
//! Counted resources that most jobs use share one profile: each has a field of bits in one word, with a guard bit that a
//! sum past its capacity sets. So one addition tests them all.

use super::model::{Model, NEVER};

/// A resource is packed with others if at least one job in this many uses it.
const COMMON: usize = 4;

/// How the levels of a profile are to be read.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bank {
    /// The level at which nothing is in use.
    empty: u64,
    /// The guard bits; none for a modal resource, whose level is its mode.
    guards: u64,
}

impl Bank {
    pub const MACHINE: Self = Self { empty: 0, guards: 2 };
}

/// The profiles that a model needs, and each job's demand on them.
pub(super) struct Banks {
    pub banks: Vec<Bank>,
    pub demands: Vec<Vec<(u32, u64)>>,
}

impl Banks {
    pub fn of(model: &Model) -> Self {
        let mut banks: Vec<Bank> = Vec::new();
        let mut demands: Vec<Vec<(u32, u64)>> = vec![Vec::new(); model.len()];
        // The bank that common resources are being packed into, and the bits that it has used.
        let mut shared: Option<(usize, u32)> = None;
        for resource in &model.resources {
            let bits = resource.capacity.map(|capacity| 64 - capacity.leading_zeros());
            let is_common = bits.is_some() && COMMON * resource.uses.len() >= model.len();
            let width = bits.map_or(0, |bits| bits + 1);
            let (bank, shift) = shared.filter(|&(_, used)| is_common && used + width <= 64).unwrap_or_else(|| {
                banks.push(Bank::default());
                (banks.len() - 1, 0)
            });
            if is_common {
                shared = Some((bank, shift + width));
            }
            if let Some((capacity, bits)) = resource.capacity.zip(bits) {
                banks[bank].empty |= ((1 << bits) - 1 - capacity as u64) << shift;
                banks[bank].guards |= 1 << (shift + bits);
            }
            for &(job, amount) in &resource.uses {
                let demands = &mut demands[job as usize];
                match demands.iter_mut().filter(|_| shift > 0).find(|(other, _)| *other as usize == bank) {
                    Some((_, demand)) => *demand |= (amount as u64) << shift,
                    None => demands.push((bank as u32, (amount as u64) << shift)),
                }
            }
        }
        Self { banks, demands }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Profile {
    bank: Bank,
    /// Each level with the time from which it holds. The last two are empty, and the very last only marks the end.
    steps: Vec<(i64, u64)>,
}

impl Profile {
    pub fn new(bank: Bank) -> Self {
        Self { bank, steps: vec![(-2 * NEVER, bank.empty), (i64::MAX, bank.empty)] }
    }

    pub fn clear(&mut self) {
        self.steps.truncate(1);
        self.steps.push((i64::MAX, self.bank.empty));
    }

    #[inline]
    fn has_room(&self, level: u64, demand: u64) -> bool {
        if self.bank.guards == 0 { level == 0 || level == demand } else { (level + demand) & self.bank.guards == 0 }
    }

    #[inline]
    fn step_at(&self, time: i64) -> usize {
        self.steps.partition_point(|&(from, _)| from <= time) - 1
    }

    /// The first start from `start` on at which there is room for `demand` throughout `duration`.
    #[inline]
    pub fn earliest(&self, mut start: i64, duration: i64, demand: u64, work: &mut usize) -> i64 {
        let first = self.step_at(start);
        let mut at = first;
        while self.steps[at].0 < start + duration {
            at += 1;
            start = if self.has_room(self.steps[at - 1].1, demand) { start } else { self.steps[at].0 };
        }
        *work += 16 + 2 * (at - first);
        start
    }

    /// Takes `demand` from `start` to `end`, where there must be room for it.
    #[inline]
    pub fn take(&mut self, start: i64, end: i64, demand: u64, work: &mut usize) {
        let mut first = self.step_at(start);
        if self.steps[first].0 < start {
            self.steps.insert(first + 1, (start, self.steps[first].1));
            first += 1;
        }
        let mut at = first;
        let mut level_before = 0;
        while self.steps[at].0 < end {
            level_before = self.steps[at].1;
            self.steps[at].1 = if self.bank.guards == 0 { demand } else { level_before + demand };
            at += 1;
        }
        if self.steps[at].0 > end {
            self.steps.insert(at, (end, level_before));
        } else if self.steps[at].1 == self.steps[at - 1].1 {
            self.steps.remove(at);
        }
        if self.steps[first].1 == self.steps[first - 1].1 {
            self.steps.remove(first);
        }
        *work += 40 + 2 * (at - first) + (self.steps.len() - first) / 2;
    }
}
