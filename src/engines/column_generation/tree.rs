//! The search tree, and the loop of column and row generation at each of its nodes.

use std::sync::Arc;

use super::master::Master;
use super::model::Model;
use super::node::{Column, Decision, Node};
use crate::engines::{counters, params};
use crate::graph::Graph;
use crate::solve::{Budget, Step};

params! {
    pub(crate) struct TreeParams {
        /// With fewer nodes waiting than this, the one of least bound is next. Otherwise the search goes depth first.
        best_first_nodes: usize,
        /// A node passes on the columns whose reduced cost is below this share of the largest cost.
        inherited_reduced_cost: f64,
    }
}

counters! {
    struct Counters { nodes, pricing_rounds, columns, rows }
}

/// A node that waits its turn.
struct Open {
    decisions: Vec<Decision>,
    bound: i64,
    columns: Arc<[Column]>,
}

/// A search that loses at most one round of pricing when it is interrupted. It takes n² / 8 bytes for a matrix.
pub(crate) struct BranchAndPrice<'a, M> {
    graph: &'a Graph,
    model: M,
    /// The last is the one being worked on.
    waiting: Vec<Open>,
    current: Option<(Node, Master)>,
    params: &'static TreeParams,
    counters: Counters,
}

impl<'a, M: Model> BranchAndPrice<'a, M> {
    /// `name` is that of its line in the log.
    pub fn new(name: &'static str, graph: &'a Graph, model: M, params: &'static TreeParams) -> Self {
        let root = Open { decisions: Vec::new(), bound: 0, columns: Arc::new([]) };
        Self { graph, model, waiting: vec![root], current: None, params, counters: Counters::new(name) }
    }

    /// Goes on until the incumbent is proved optimal.
    pub fn resume(&mut self, budget: &Budget) -> Step {
        while !self.waiting.is_empty() {
            let successors = self.solve_node(budget)?;
            self.current = None;
            self.waiting.pop();
            self.waiting.extend(successors);
            if self.waiting.len() < self.params.best_first_nodes
                && let Some(best) = (0..self.waiting.len()).rev().min_by_key(|&at| self.waiting[at].bound)
            {
                self.waiting[best..].rotate_left(1);
            }
            prove_least_bound(&self.model, &self.waiting);
            if !self.waiting.is_empty() {
                budget.check()?;
            }
        }
        Ok(())
    }

    /// Returns what takes the place of the last node: its two children, itself with a further row, or nothing.
    fn solve_node(&mut self, budget: &Budget) -> Step<Vec<Open>> {
        self.generate_columns(budget)?;
        prove_least_bound(&self.model, &self.waiting);
        let (Some(open), Some((node, master))) = (self.waiting.last(), &self.current) else { return Ok(Vec::new()) };
        if open.bound >= self.model.incumbent().objective() {
            return Ok(Vec::new());
        }
        let cover = master.cover(node, budget)?;
        self.model.offer(node.round(&cover), budget)?;
        if open.bound >= self.model.incumbent().objective() {
            return Ok(Vec::new());
        }
        let columns = master.columns_below(self.params.inherited_reduced_cost);
        let successor = |decision: Option<Decision>| Open {
            decisions: open.decisions.iter().copied().chain(decision).collect(),
            bound: open.bound,
            columns: columns.clone(),
        };
        if self.model.separate(node, &cover, budget)? {
            self.counters.rows += 1;
            return Ok(vec![successor(None)]);
        }
        Ok(match node.branching_pair(&cover, master.max_prices()) {
            Some(pair) => vec![successor(Some(Decision::Differ(pair))), successor(Some(Decision::Same(pair)))],
            None => Vec::new(),
        })
    }

    /// Solves the last node's relaxation and raises its bound to that. If the linear solver gives up, the bound stays.
    fn generate_columns(&mut self, budget: &Budget) -> Step {
        let Some(open) = self.waiting.last_mut() else { return Ok(()) };
        while open.bound < self.model.incumbent().objective() {
            let (node, master) = self.current.get_or_insert_with(|| {
                self.counters.nodes += 1;
                let node = Node::new(self.graph, &open.decisions);
                let master = Master::new(&mut self.model, &node, &open.columns);
                (node, master)
            });
            let Some((value, duals)) = master.solve(budget)? else { break };
            if open.bound > 0 && value + 1e-6 <= open.bound.max(self.model.incumbent().bound()) as f64 {
                break; // more columns could only lower the value, so the bound cannot rise
            }
            let pricing = self.model.price(node, &duals, budget)?;
            self.counters.pricing_rounds += 1;
            self.counters.columns += pricing.columns.len() as u64;
            open.bound = open.bound.max(pricing.bound);
            if pricing.columns.is_empty() {
                break;
            }
            master.queue(&self.model, pricing.columns);
        }
        Ok(())
    }
}

fn prove_least_bound(model: &impl Model, waiting: &[Open]) {
    let incumbent = model.incumbent();
    incumbent.prove(waiting.iter().map(|open| open.bound).fold(incumbent.objective(), i64::min));
}
