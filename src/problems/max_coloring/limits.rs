//! The rules in the form that the algorithms use.

use std::ops::{Add, AddAssign, Sub, SubAssign};

use super::Rules;

/// What vertices take up of a batch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Load {
    pub members: i64,
    pub demand: i64,
}

impl Load {
    const UNLIMITED: Self = Self { members: i64::MAX / 2, demand: i64::MAX / 2 };

    #[inline]
    pub fn within(self, room: Self) -> bool {
        self.members <= room.members && self.demand <= room.demand
    }
}

impl Add for Load {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { members: self.members + other.members, demand: self.demand + other.demand }
    }
}

impl Sub for Load {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { members: self.members - other.members, demand: self.demand - other.demand }
    }
}

impl AddAssign for Load {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Load {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl std::iter::Sum for Load {
    fn sum<I: Iterator<Item = Self>>(loads: I) -> Self {
        loads.fold(Self::default(), Add::add)
    }
}

/// The rules as two ideas: each batch has the same *room*, and batch number `i` takes *slot* `i`, which limits its
/// duration. Slots never grow with `i`, so batches fit if they do when numbered longest first.
#[derive(Debug, Clone)]
pub(super) struct Limits {
    pub room: Load,
    /// How many batches there may be.
    pub slots: usize,
    /// Empty if any duration is allowed.
    longest: Vec<i64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { room: Load::UNLIMITED, slots: usize::MAX, longest: Vec::new() }
    }
}

impl Limits {
    pub fn new(rules: &Rules) -> Self {
        let Load { members, demand } = Load::UNLIMITED;
        let members = rules.max_batch_size.map_or(members, |size| size.min(members as usize) as i64);
        let mut longest = rules.batch_limits.clone().unwrap_or_default();
        longest.sort_unstable_by(|a, b| b.cmp(a));
        let pool = rules.batch_limits.as_ref().map(Vec::len);
        Self {
            room: Load { members, demand: rules.capacity.map_or(demand, |capacity| capacity.min(demand)) },
            slots: pool.into_iter().chain(rules.max_batches).min().unwrap_or(usize::MAX),
            longest,
        }
    }

    /// Whether a batch can be too full.
    pub fn is_room_limited(&self) -> bool {
        self.room != Load::UNLIMITED
    }

    /// Whether a further batch can be impossible.
    pub fn are_slots_limited(&self) -> bool {
        self.slots != usize::MAX
    }

    /// Whether neither is limited. It chooses between ways to a result; what is *valid* goes by the rules in force.
    pub fn is_unlimited(&self) -> bool {
        !self.is_room_limited() && !self.are_slots_limited()
    }

    /// How many batches may last `duration`.
    pub fn slots_lasting(&self, duration: i64) -> usize {
        if self.longest.is_empty() {
            return self.slots;
        }
        self.longest.partition_point(|&longest| longest >= duration).min(self.slots)
    }

    /// The longest that batch number `slot` may last; -1 if there may be no such batch.
    #[inline]
    pub fn longest(&self, slot: usize) -> i64 {
        if slot < self.slots { self.longest.get(slot).copied().unwrap_or(i64::MAX) } else { -1 }
    }
}
