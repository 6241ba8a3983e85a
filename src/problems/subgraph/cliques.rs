//! Bounds by the local-ratio method (Bar-Yehuda and Even 1985): an obstacle proves a loss, and takes what it used off its vertices' weights, so
//! that the next obstacle can be charged to what remains.

use std::cmp::Reverse;

use crate::graph::Conflicts;

/// The loss in a clique of which at most `room` vertices can stay. Reorders the clique.
pub(in crate::problems) fn pay_for_clique(clique: &mut [u32], room: usize, residual: &mut [i64]) -> i64 {
    if clique.len() <= room {
        return 0;
    }
    let (_, &mut first_lost, _) = clique.select_nth_unstable_by_key(room, |&vertex| Reverse(residual[vertex as usize]));
    let ceiling = residual[first_lost as usize];
    let lost = clique[room..].iter().map(|&vertex| residual[vertex as usize]).sum();
    for &vertex in &*clique {
        residual[vertex as usize] -= ceiling.min(residual[vertex as usize]);
    }
    lost
}

/// The loss among the users of each resource.
pub(in crate::problems) fn pay_for_resources(conflicts: &Conflicts, room: usize, residual: &mut [i64]) -> i64 {
    conflicts.users().iter().map(|users| pay_for_clique(&mut users.to_vec(), room, residual)).sum()
}
