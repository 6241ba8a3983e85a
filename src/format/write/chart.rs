//! What a problem says about the picture of its solution.

use crate::format::Id;

/// A picture, in the caller's own units.
#[derive(Debug)]
pub(crate) enum Chart {
    /// Work over time: a Gantt chart.
    Gantt(Vec<Bar>),
    /// A Gantt chart with one lane for each machine.
    Lanes(Vec<Lane>),
    /// Rectangles on two axes, such as a memory map.
    Map { across: &'static str, up: &'static str, blocks: Vec<Block> },
    /// Items sorted into groups, with no time axis. A member's group is a position in `titles`.
    Groups { titles: Vec<String>, members: Vec<Member> },
}

/// One item at work.
#[derive(Debug)]
pub(crate) struct Bar {
    pub id: Id,
    /// Each stretch of work as `[start, end]`; one unless the item is preempted.
    pub pieces: Vec<[f64; 2]>,
    pub batch: Option<u32>,
}

/// The work of one machine.
#[derive(Debug)]
pub(crate) struct Lane {
    pub name: Id,
    /// Each item with its `[start, end]`.
    pub work: Vec<(Id, [f64; 2])>,
}

/// One item's rectangle.
#[derive(Debug)]
pub(crate) struct Block {
    pub id: Id,
    pub across: [f64; 2],
    pub up: [f64; 2],
}

/// One item in its group.
#[derive(Debug)]
pub(crate) struct Member {
    pub id: Id,
    pub group: usize,
    pub weight: f64,
}
