//! [Anneals](crate::engines::annealing) the partition into cliques, to raise its bound.
//!
//! Without releases a clique adds to the bound, for each pair in it, the lesser of the two delays that one member
//! could cause the other. So what a vertex is worth to a clique is a sum over its neighbours, and a step is O(degree).
//! A step is a heat bath: it weighs all the cliques that a vertex could join, and draws one with Boltzmann's odds.
//! Floats only steer: the bound of each finished partition is computed exactly.

use super::cliques;
use crate::engines::annealing::{Annealing, Cooling, Model, Temperature, Trial};
use crate::engines::params;
use crate::graph::Graph;
use crate::problems::sum_multicoloring::Instance;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::view::ScheduleView;
use crate::solve::{Budget, Random, Step};

params! {
    struct Params in "sum_multicoloring.partition_search" {
        /// The first temperature of a long run, in mean delays. It falls to 0 in a straight line.
        hot: f64 = 0.6,
        /// A run with fewer sweeps than this is cooler in proportion.
        sweeps_for_full_heat: f64 = 64.0,
    }
}

/// The sweeps of each run. The short ones serve large graphs and brief solves.
const SWEEPS: [usize; 5] = [2, 8, 64, 512, 2048];
/// The work of a step, and what each neighbour adds to it.
const WORK_PER_STEP: usize = 30;
const WORK_PER_NEIGHBOR: usize = 10;

pub(in crate::problems::sum_multicoloring) struct PartitionSearch<'a> {
    partition: Partition<'a>,
    random: Random,
    /// The runs that are left, last first.
    runs: Vec<Annealing>,
    /// The work of the run at hand, which it cools by.
    work: u64,
}

impl<'a> PartitionSearch<'a> {
    pub fn new(instance: &'a Instance, graph: &'a Graph, budget: &Budget) -> Step<Self> {
        let params = Params::get();
        let jobs = instance.jobs();
        let partition = Partition::new(jobs, graph, cliques::partition(instance, budget)?);
        let delays = graph.edges().map(|(u, v)| delay(jobs[u], jobs[v]));
        let mean_delay = delays.sum::<f64>() / graph.edge_count().max(1) as f64;
        let sweep = WORK_PER_STEP * graph.len() + WORK_PER_NEIGHBOR * 2 * graph.edge_count();
        let run = |sweeps: usize| {
            let hot = params.hot * mean_delay * (sweeps as f64 / params.sweeps_for_full_heat).min(1.0);
            let cooling = Cooling { hot, cold: hot, quench: 1.0 };
            Annealing::new("sum_multicoloring.partition_search", cooling, 0, (sweeps * sweep) as u64)
        };
        Ok(Self {
            partition,
            random: budget.random(u64::MAX),
            runs: SWEEPS.into_iter().rev().map(run).collect(),
            work: 0,
        })
    }

    /// Goes on from where it last stopped.
    pub fn resume(&mut self, view: &ScheduleView, budget: &Budget) -> Step {
        while let Some(run) = self.runs.last_mut() {
            // The last steps of a run are at 0, so that its bound is that of a local optimum.
            let is_last = run.is_over(self.work);
            let work = run.advance(self.work, &mut self.partition, &mut self.random);
            self.work += work as u64;
            if is_last {
                view.prove_cost(cliques::cost(view.instance, &self.partition.clique_of, &Budget::unlimited())?);
                self.runs.pop();
                self.work = 0;
            }
            budget.spend(work)?;
        }
        Ok(())
    }
}

struct Partition<'a> {
    jobs: &'a [Job],
    graph: &'a Graph,
    clique_of: Vec<u32>,
    sizes: Vec<u32>,
    unused: Vec<u32>,
    /// For each clique, the neighbours in it of the vertex at hand, and their delays.
    tally: Vec<(u32, f64)>,
    /// The vertex of the next step.
    next: usize,
}

impl<'a> Partition<'a> {
    fn new(jobs: &'a [Job], graph: &'a Graph, clique_of: Vec<u32>) -> Self {
        let mut sizes = vec![0; graph.len()];
        for &clique in &clique_of {
            sizes[clique as usize] += 1;
        }
        let unused = (0..graph.len() as u32).filter(|&clique| sizes[clique as usize] == 0).collect();
        Self { jobs, graph, clique_of, sizes, unused, tally: vec![(0, 0.0); graph.len()], next: 0 }
    }
}

impl Model for Partition<'_> {
    /// Moves a vertex to a clique that it is joined to in full, or to one of its own.
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial {
        let vertex = self.next;
        self.next = (vertex + 1) % self.graph.len();
        let old = self.clique_of[vertex];
        self.sizes[old as usize] -= 1;
        if self.sizes[old as usize] == 0 {
            self.unused.push(old);
        }
        for neighbor in self.graph.neighbors(vertex) {
            let (count, worth) = &mut self.tally[self.clique_of[neighbor] as usize];
            *count += 1;
            *worth += delay(self.jobs[vertex], self.jobs[neighbor]);
        }
        // The highest worth under Gumbel noise is a draw with Boltzmann's odds.
        let mut noise = || -temperature.value * (-random.unit().ln()).ln();
        let mut highest = noise();
        let mut best = None;
        for clique in self.graph.neighbors(vertex).map(|neighbor| self.clique_of[neighbor]) {
            let (count, worth) = std::mem::take(&mut self.tally[clique as usize]);
            if count == self.sizes[clique as usize] {
                let drawn = worth + noise();
                if drawn >= highest {
                    highest = drawn;
                    best = Some(clique);
                }
            }
        }
        let new = best.or_else(|| self.unused.pop()).expect("the other vertices leave a label unused");
        self.clique_of[vertex] = new;
        self.sizes[new as usize] += 1;
        Trial { accepted: new != old, work: WORK_PER_STEP + WORK_PER_NEIGHBOR * self.graph.degree(vertex) }
    }

    /// It keeps no cost, but its bound holds only if each part is a clique.
    fn is_consistent(&self) -> bool {
        let clique = self.clique_of[self.next];
        let inside = self.graph.neighbors(self.next).filter(|&neighbor| self.clique_of[neighbor] == clique);
        inside.count() + 1 == self.sizes[clique as usize] as usize
    }
}

/// The least that one of two conflicting jobs loses by waiting for the other.
fn delay(a: Job, b: Job) -> f64 {
    let behind = |late: Job, first: Job| late.priority as f64 * (first.release + first.weight - late.release) as f64;
    behind(a, b).min(behind(b, a)).max(0.0)
}
