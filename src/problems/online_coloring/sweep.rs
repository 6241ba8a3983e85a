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
    // The room on each colour, the colours that have any by their room, and the end of each live request.
    let mut rooms: Vec<i64> = Vec::new();
    let mut by_room = BTreeSet::new();
    let mut endings: BinaryHeap<Reverse<(u32, usize, i64)>> = BinaryHeap::new();
    for request in instance.by_start() {
        if labels[request.id as usize].is_some() {
            continue;
        }
        while let Some(&Reverse((end, color, weight))) = endings.peek()
            && end <= request.from
        {
            endings.pop();
            by_room.remove(&(rooms[color], color));
            rooms[color] += weight;
            by_room.insert((rooms[color], color));
        }
        let color = by_room.range((request.weight, 0)..).next().map_or(rooms.len(), |&(_, color)| color);
        if color == rooms.len() {
            rooms.push(instance.capacity());
        }
        by_room.remove(&(rooms[color], color));
        rooms[color] -= request.weight;
        if rooms[color] > 0 {
            by_room.insert((rooms[color], color));
        }
        endings.push(Reverse((request.to, color, request.weight)));
        labels[request.id as usize] = Some(first_label + color as u32);
    }
}
