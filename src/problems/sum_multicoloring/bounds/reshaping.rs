//! Anneals the partition into cliques, to raise its bound.
//!
//! Without releases a clique adds to the bound, for each pair in it, the lesser of the two delays that one member
//! could cause the other. So what a vertex is worth to a clique is a sum over its neighbours, and a step is O(degree).
//! Floats only steer: the bound of each finished partition is computed exactly.

use super::cliques;
use crate::graph::Graph;
use crate::problems::sum_multicoloring::attempt::Attempt;
use crate::problems::sum_multicoloring::rules::Job;
use crate::solve::{Budget, Random, Step};

/// The sweeps of each round. The short ones serve large graphs and brief solves.
const ROUNDS: [usize; 5] = [2, 8, 64, 512, 2048];
/// The first temperature of a long round, in mean delays. It falls to 0 in a straight line.
const HEAT: f64 = 0.6;

pub(in crate::problems::sum_multicoloring) struct Reshaping<'a> {
    attempt: Attempt<'a>,
    graph: &'a Graph,
    random: Random,
    clique_of: Vec<u32>,
    sizes: Vec<u32>,
    unused: Vec<u32>,
    /// For each clique, the neighbours in it of the vertex at hand, and their delays.
    tally: Vec<(u32, f64)>,
    mean_delay: f64,
    round: usize,
    steps: usize,
}

impl<'a> Reshaping<'a> {
    pub fn new(attempt: Attempt<'a>, graph: &'a Graph, budget: &Budget) -> Step<Self> {
        let (clique_of, jobs) = (cliques::partition(attempt.instance, budget)?, attempt.instance.jobs());
        let mut sizes = vec![0; graph.len()];
        clique_of.iter().for_each(|&clique| sizes[clique as usize] += 1);
        let delays = graph.edges().map(|(u, v)| delay(jobs[u], jobs[v]));
        Ok(Self {
            attempt,
            graph,
            random: budget.random(u64::MAX),
            clique_of,
            unused: (0..graph.len() as u32).filter(|&clique| sizes[clique as usize] == 0).collect(),
            sizes,
            tally: vec![(0, 0.0); graph.len()],
            mean_delay: delays.sum::<f64>() / graph.edge_count().max(1) as f64,
            round: 0,
            steps: 0,
        })
    }

    /// Goes on from where it last stopped.
    pub fn run(&mut self, budget: &Budget) -> Step {
        while let Some(&sweeps) = ROUNDS.get(self.round) {
            let (length, hot) = (sweeps * self.graph.len(), HEAT * self.mean_delay * (sweeps as f64 / 64.0).min(1.0));
            while self.steps < length {
                let vertex = self.steps % self.graph.len();
                budget.spend(30 + 10 * self.graph.degree(vertex))?;
                self.steps += 1;
                self.rehome(vertex, hot * (1.0 - self.steps as f64 / length as f64));
            }
            self.attempt.prove(cliques::cost(self.attempt.instance, &self.clique_of, &Budget::unlimited())?);
            (self.round, self.steps) = (self.round + 1, 0);
        }
        Ok(())
    }

    /// Moves a vertex to a clique that it is joined to in full, or to one of its own, with the odds of a heat bath.
    fn rehome(&mut self, vertex: usize, temperature: f64) {
        let (jobs, old) = (self.attempt.instance.jobs(), self.clique_of[vertex]);
        self.sizes[old as usize] -= 1;
        self.unused.extend((self.sizes[old as usize] == 0).then_some(old));
        for neighbor in self.graph.neighbors(vertex) {
            let (count, worth) = &mut self.tally[self.clique_of[neighbor] as usize];
            (*count, *worth) = (*count + 1, *worth + delay(jobs[vertex], jobs[neighbor]));
        }
        let mut noise = || -temperature * (-self.random.unit().ln()).ln();
        let mut best = (noise(), None);
        for clique in self.graph.neighbors(vertex).map(|neighbor| self.clique_of[neighbor]) {
            let (count, worth) = std::mem::take(&mut self.tally[clique as usize]);
            if count == self.sizes[clique as usize]
                && let drawn = worth + noise()
                && drawn >= best.0
            {
                best = (drawn, Some(clique));
            }
        }
        let new = best.1.or_else(|| self.unused.pop()).expect("the other vertices leave a label unused");
        self.clique_of[vertex] = new;
        self.sizes[new as usize] += 1;
    }
}

/// The least that one of two conflicting jobs loses by waiting for the other.
fn delay(a: Job, b: Job) -> f64 {
    let behind = |late: Job, first: Job| late.priority as f64 * (first.release + first.weight - late.release) as f64;
    behind(a, b).min(behind(b, a)).max(0.0)
}
