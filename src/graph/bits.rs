//! Sets of indices as borrowed words, so that many sets can share one allocation.

/// The words that a set of indices below `len` takes.
pub(crate) fn words(len: usize) -> usize {
    len.div_ceil(64)
}

#[inline]
pub(crate) fn contains(set: &[u64], index: usize) -> bool {
    set[index / 64] >> (index % 64) & 1 == 1
}

#[inline]
pub(crate) fn insert(set: &mut [u64], index: usize) {
    set[index / 64] |= 1 << (index % 64);
}

#[inline]
pub(crate) fn extend(set: &mut [u64], indices: impl Iterator<Item = usize>) {
    for index in indices {
        insert(set, index);
    }
}

#[inline]
pub(crate) fn remove(set: &mut [u64], index: usize) {
    set[index / 64] &= !(1 << (index % 64));
}

/// Keeps the members that are also in `other`.
#[inline]
pub(crate) fn intersect(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= other;
    }
}

/// Keeps the members that are not in `other`.
#[inline]
pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= !other;
    }
}

/// The set of all indices below `len`.
pub(crate) fn full(len: usize) -> Vec<u64> {
    (0..words(len)).map(|word| u64::MAX >> (64 * (word + 1)).saturating_sub(len)).collect()
}

#[inline]
pub(crate) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The smallest member.
#[inline]
pub(crate) fn first(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|at| 64 * at + set[at].trailing_zeros() as usize)
}

/// The members in rising order.
#[inline]
pub(crate) fn ones(set: &[u64]) -> impl Iterator<Item = usize> {
    ones_of(set.iter().copied())
}

/// The members of a set that fits one word, in rising order.
#[inline]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// The members of both sets, in rising order.
#[inline]
pub(crate) fn common(a: &[u64], b: &[u64]) -> impl Iterator<Item = usize> {
    ones_of(a.iter().zip(b).map(|(a, b)| a & b))
}

/// The members of a set that is computed word by word.
#[inline]
pub(crate) fn ones_of(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    let mut words = words.enumerate();
    let mut word = 0u64;
    let mut base = 0;
    std::iter::from_fn(move || {
        while word == 0 {
            let (at, next) = words.next()?;
            word = next;
            base = 64 * at;
        }
        let member = base + word.trailing_zeros() as usize;
        word &= word - 1;
        Some(member)
    })
}
