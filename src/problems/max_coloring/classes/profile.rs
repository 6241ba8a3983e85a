//! Chooses one batch's duration when the later batches can only gain from a longer one.

use crate::solve::Step;

/// The durations of a batch and of all after it.
pub(super) type Profile = Vec<i64>;

/// The cheapest profile that costs less than `below` and starts with a duration from `shortest` to `longest`.
///
/// `weights` never rise, and only they and `shortest` are worth trying. `rest(duration, below)` gives the cheapest
/// continuation that costs less than `below`. As that never grows with the duration, one call at the top of a range
/// bounds the whole range, so few calls are needed in practice and never more than one for each weight.
pub(super) fn cheapest(
    weights: &[i64],
    [shortest, longest]: [i64; 2],
    mut below: i64,
    mut rest: impl FnMut(i64, i64) -> Step<Option<Profile>>,
) -> Step<Option<Profile>> {
    let mut best = None;
    // Each range has a lower bound on what its continuations cost. The shortest duration goes first, and alone.
    let mut ranges = vec![(shortest + 1, longest, 0), (shortest, shortest, 0)];
    while let Some((from, to, least_rest)) = ranges.pop() {
        let to = to.min(below - 1 - least_rest);
        let weight_up_to = |limit: i64| weights.get(weights.partition_point(|&weight| weight > limit)).copied();
        let top = if from == shortest { Some(to) } else { weight_up_to(to) };
        let Some(top) = top.filter(|&top| top >= from) else { continue };
        let Some(later) = rest(top, below - from)? else { continue };
        let cost = later.iter().sum::<i64>();
        let middle = from + (top - from) / 2;
        ranges.extend([(middle + 1, top - 1, cost), (from, middle.min(top - 1), cost)]);
        if top + cost < below {
            below = top + cost;
            best = Some([top].into_iter().chain(later).collect());
        }
    }
    Ok(best)
}
