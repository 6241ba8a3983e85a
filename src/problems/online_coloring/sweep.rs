//! Best-fit in order of time: each request takes the fullest colour that has room for it as it begins.
//!
//! From then on that colour's load only falls until the next request begins, so the present is all that matters.
//! O(n log n), and optimal when no two requests can share a colour at one moment.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::Instance;

/// Gives the requests that have no label yet labels of their own, above all that are in use.
pub(super) fn complete(instance: &Instance, labels: &mut [Option<u32>]) {
    let first_label = labels.iter().flatten().max().map_or(0, |last| last + 1);
    let (mut rooms, mut by_room, mut endings) =
        (Vec::<i64>::new(), BTreeSet::new(), BinaryHeap::<Reverse<(u32, usize, i64)>>::new());
    for request in instance.by_start() {
        if labels[request.id as usize].is_some() {
            continue;
        }
        while let Some(&Reverse((_, color, weight))) = endings.peek().filter(|Reverse((end, ..))| *end <= request.from)
        {
            endings.pop();
            by_room.remove(&(rooms[color], color));
            rooms[color] += weight;
            by_room.insert((rooms[color], color));
        }
        let (room, color) = by_room.range((request.weight, 0)..).next().copied().unwrap_or_else(|| {
            rooms.push(instance.capacity());
            (instance.capacity(), rooms.len() - 1)
        });
        by_room.remove(&(room, color));
        rooms[color] -= request.weight;
        by_room.extend((rooms[color] > 0).then_some((rooms[color], color)));
        endings.push(Reverse((request.to, color, request.weight)));
        labels[request.id as usize] = Some(first_label + color as u32);
    }
}
