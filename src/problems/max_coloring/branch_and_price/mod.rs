//! Branch and price over the set-cover formulation (Dahal 2017, 2.4.2 and 5.3.3).
//!
//! The relaxation covers the vertices with fractions of batches. There are too many batches to list, so they are
//! generated as prices show the need. While the cover is fractional, the search branches on two vertices: they share
//! a batch, or they conflict. Either way the node is again a max-coloring problem, so pricing stays the same.
//!
//! The linear programs run on floating point and only steer. Each bound is recomputed from their prices in integers.

mod master;
mod node;
mod pricing;

use self::master::Master;
use self::node::{Column, Decision, Node};
use self::pricing::{Prices, Verdict};
use super::kernel::{Kernel, KernelView};
use crate::solve::{Budget, Step};

pub(super) const NAME: &str = "branch-and-price";

/// A node that waits its turn.
struct Open {
    decisions: Vec<Decision>,
    bound: i64,
    columns: Vec<Column>,
}

/// A depth-first search that can be interrupted. It ignores limits on batches.
pub(super) struct BranchAndPrice {
    stack: Vec<Open>,
    /// The top of the stack, being worked on.
    current: Option<(Node, Master)>,
}

impl BranchAndPrice {
    /// `None` if the kernel is too large to have a matrix.
    pub fn new(kernel: &Kernel) -> Option<Self> {
        let root = Open { decisions: Vec::new(), bound: 0, columns: Vec::new() };
        kernel.matrix.is_some().then(|| Self { stack: vec![root], current: None })
    }

    /// Goes on until the incumbent is proved optimal.
    pub fn resume(&mut self, view: &KernelView, budget: &Budget) -> Step {
        while let Some(open) = self.stack.last_mut() {
            if open.bound < view.objective() {
                let (node, master) = self.current.get_or_insert_with(|| start(view, open));
                generate_columns(node, master, &mut open.bound, view, budget)?;
            }
            let children = match &self.current {
                Some((node, master)) if open.bound < view.objective() => branch(open, node, master, view, budget)?,
                _ => Vec::new(),
            };
            self.current = None;
            self.stack.pop();
            self.stack.extend(children);
            view.prove(self.stack.iter().map(|open| open.bound).fold(view.objective(), i64::min));
            budget.check()?;
        }
        Ok(())
    }
}

fn start(view: &KernelView, open: &Open) -> (Node, Master) {
    let node = Node::new(&view.kernel, view.levels(), &open.decisions);
    let best = Kernel::batches(&view.best().unwrap_or_default());
    let of_best = best
        .iter()
        .map(|members| Column { members: members.to_vec(), duration: view.kernel.weights[members[0] as usize] });
    let master =
        Master::new(&node, open.columns.iter().cloned().chain(of_best).filter_map(|column| node.admit(column)));
    (node, master)
}

/// Solves the node's relaxation and raises `bound` to it. If the linear solver gives up, the bound stays as it is.
fn generate_columns(node: &Node, master: &mut Master, bound: &mut i64, view: &KernelView, budget: &Budget) -> Step {
    while let Some(duals) = master.duals(budget)? {
        if duals.value + 1e-6 <= (*bound).max(view.bound()) as f64 && *bound > 0 {
            break; // more columns could only lower the value, so the bound cannot rise
        }
        match Prices::new(node, &duals).find_columns(master.precision(), budget)? {
            Verdict::Columns(columns) => master.queue(columns),
            Verdict::Bound(proved) => {
                *bound = proved.max(*bound);
                break;
            }
        }
    }
    Ok(())
}

/// Rounds the fractional cover to a batching, and splits the node on the pair that it is least sure about.
fn branch(open: &Open, node: &Node, master: &Master, view: &KernelView, budget: &Budget) -> Step<Vec<Open>> {
    let cover = master.cover(node, budget)?;
    view.offer(NAME, &node.round(&cover));
    let Some(pair) = node.branching_pair(&cover).filter(|_| open.bound < view.objective()) else {
        return Ok(Vec::new());
    };
    let child = |decision| {
        let decisions = open.decisions.iter().copied().chain([decision]).collect();
        Open { decisions, bound: open.bound, columns: master.useful_columns() }
    };
    Ok(vec![child(Decision::Apart(pair)), child(Decision::Together(pair))])
}
