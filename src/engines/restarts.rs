//! How long each run of a restarting search lasts (Luby, Sinclair and Zuckerman 1993).

/// The length of a run, from run 1, in Luby's sequence: 1, 1, 2, 1, 1, 2, 4, 1, ... Each length gets about the same
/// total time, so no guess is needed at the right one.
pub(crate) fn luby(mut run: u64) -> u64 {
    while !(run + 1).is_power_of_two() {
        run -= (1 << run.ilog2()) - 1;
    }
    run.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_length_follows_the_sequence_so_far_twice() {
        assert_eq!((1..=15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
