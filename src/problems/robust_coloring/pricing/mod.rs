//! Branch and price (Dahal 2017, section 5.3), with columns and scenarios generated in turn.
//!
//! At each node a linear program covers the vertices with fractions of batches at the least regret in the scenarios so
//! far. Its solution is rounded to a batching, whose worst case is sought by the add, delete and swap moves and then
//! exactly. If the fractional solution does worse there than it claims, that scenario is added; otherwise two vertices
//! are put together in one branch and apart in the other. Unlike the thesis's figures, each bound and limit is proved.

mod columns;
mod node;
mod relaxation;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use self::node::{MOST_VERTICES, Node};
use self::relaxation::Relaxation;
use super::Instance;
use super::auto::heuristics;
use super::certify::{Auditor, Case};
use super::contest::Contest;
use crate::solve::{Budget, Guarantee, Halt, Run, Step, portfolio};

const NAME: &str = "branch-and-price";
/// With this many nodes waiting, the search goes depth first, so that their memory stays within about 100 MB.
const MOST_WAITING: usize = 20_000;

pub(super) fn branch_and_price(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let (budget, contest) = (run.budget, &Contest::open(instance, run.incumbent, run.budget));
    contest.offer(NAME, contest.all_high().rival(), i64::MAX);
    let graph = instance.conflicts().explicit(budget)?;
    match graph.filter(|graph| graph.len() <= MOST_VERTICES) {
        Some(graph) => search(&mut Auditor::new(contest, graph, budget.random(0)), budget)?,
        // The linear programs would not get past the root, so only the scenarios are generated.
        None => portfolio(budget, heuristics(contest, graph, [NAME; 2], budget))?,
    }
    Ok(None)
}

/// Takes the node of least bound first, and among those the latest.
fn search(auditor: &mut Auditor, budget: &Budget) -> Step {
    let (incumbent, mut relaxation) = (auditor.contest.incumbent, Relaxation::new(auditor.contest));
    let (mut waiting, mut made) = (BTreeMap::from([((0, Reverse(0u64)), Node::root(auditor.graph))]), 0);
    while let Some((&(least, _), _)) = waiting.first_key_value() {
        incumbent.prove(least.min(incumbent.objective()));
        budget.check()?;
        let next = if waiting.len() < MOST_WAITING { waiting.pop_first() } else { waiting.pop_last() };
        let Some(((bound, _), node)) = next else { break };
        if let Some((bound, [first, second])) =
            solve_node(auditor, &mut relaxation, &node, bound, waiting.is_empty(), budget)?
        {
            for child in [node.apart(first, second), node.together(first, second)] {
                made += 1;
                waiting.insert((bound, Reverse(made)), child);
            }
        }
    }
    incumbent.prove(incumbent.objective());
    Ok(())
}

/// The node's bound and two of its groups to branch on, unless it holds no better batching. The bound of the `only`
/// node left is that of the instance.
fn solve_node(
    auditor: &mut Auditor,
    relaxation: &mut Relaxation,
    node: &Node,
    mut bound: i64,
    only: bool,
    budget: &Budget,
) -> Step<Option<(i64, [usize; 2])>> {
    let (contest, incumbent) = (auditor.contest, auditor.contest.incumbent);
    while bound < incumbent.objective() {
        let cover = relaxation.solve(node, incumbent.objective(), budget)?;
        bound = bound.max(cover.bound);
        if bound >= incumbent.objective() {
            break;
        }
        incumbent.prove(if only { bound } else { 0 });
        let mut case = Case::new(contest, NAME, contest.instance.batching(node.round(&cover.batches)));
        auditor.attack_briefly(&mut case, budget);
        auditor.settle(&mut case, incumbent.objective() - 1, budget)?;
        contest.offer(NAME, &case.batching, case.limit);
        if !relaxation.add_most_violated(contest.scenarios(), &cover, budget)? {
            return Ok(node.most_undecided(&cover.batches).map(|pair| (bound, pair)));
        }
    }
    Ok(None)
}
