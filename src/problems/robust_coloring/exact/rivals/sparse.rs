//! By clause learning.
//!
//! The solver raises vertices and builds the rival at once. Each of our batches *falls short* of its high duration
//! unless the right member is raised, so the regret is our cost with all weights high, less the shortfalls, less the
//! rival's durations. Those are sorted, and some best rival is first-fit, so a vertex needs only as many batches as
//! it has neighbours, and one more. That concerns the rival alone, and assumes nothing about robust batchings.
//!
//! One model serves every batching, so what it learns about rivals is kept.

use itertools::Itertools;

use crate::engines::sat::{Lit, Sat};
use crate::graph::Graph;
use crate::problems::robust_coloring::exact::model::Model;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

/// No model is built that would have more clauses than this; it takes about 100 bytes for each.
const MOST_CLAUSES: usize = 1_200_000;

pub(super) struct Sparse<'a> {
    instance: &'a Instance,
    model: Model,
    placements: Vec<Vec<Lit>>,
    raised: Vec<Lit>,
    durations: Vec<usize>,
    /// For each duration, the lowest rung that is not known to be true in every rival; `None` once it need not be.
    unproved: Vec<Option<usize>>,
    /// The batching in question, and its shortfalls.
    target: Option<(Batching, Vec<usize>)>,
}

impl<'a> Sparse<'a> {
    pub fn can_hold(graph: &Graph) -> bool {
        let most = (0..graph.len()).map(|vertex| graph.degree(vertex) + 1).max().unwrap_or(0);
        let apart: usize = graph.edges().map(|(u, v)| 1 + graph.degree(u).min(graph.degree(v))).sum();
        apart + 6 * most * graph.len() <= MOST_CLAUSES
    }

    pub fn new(instance: &'a Instance, graph: &Graph, budget: &Budget) -> Step<Self> {
        let (mut model, low, high) = (Model::new(), instance.low(), instance.high());
        let placements = model.placements(graph, |vertex| graph.degree(vertex) + 1, budget)?;
        let values = low.iter().chain(high).copied().chain([0]).sorted().dedup().collect_vec();
        let mut durations: Vec<usize> = Vec::new();
        for _ in 0..placements.iter().map(Vec::len).max().unwrap_or(0) {
            budget.spend(3 * Sat::WORK_PER_CLAUSE * values.len())?;
            let duration = model.integer(&values);
            for (&longer, rung) in durations.last().into_iter().cartesian_product(1..values.len()) {
                model.sat.add([!model.rungs(duration)[rung], model.rungs(longer)[rung]]);
            }
            durations.push(duration);
        }
        let raised = (0..graph.len()).map(|_| model.sat.literal()).collect_vec();
        for (vertex, own) in placements.iter().enumerate() {
            budget.spend(2 * Sat::WORK_PER_CLAUSE * own.len())?;
            for (&placed, &duration) in own.iter().zip(&durations) {
                model.sat.add([!placed, model.at_least(duration, low[vertex])]);
                model.sat.add([!placed, !raised[vertex], model.at_least(duration, high[vertex])]);
            }
        }
        Ok(Self {
            instance,
            model,
            placements,
            raised,
            unproved: vec![Some(1); durations.len()],
            durations,
            target: None,
        })
    }

    /// Proves, batch by batch, how long any rival's durations must be: the level bound, with chromatic numbers. Without
    /// it the solver would find out the same again for each way to share out the total.
    pub fn raise_floor(&mut self, budget: &Budget) {
        for (unproved, &duration) in self.unproved.iter_mut().zip(&self.durations) {
            let attempt = budget.share(0.3).slice(budget.work_left() / 3);
            while let Some(&rung) = unproved.and_then(|height| self.model.rungs(duration).get(height)) {
                match self.model.allows(!rung, &attempt) {
                    Ok(false) => {
                        self.model.sat.add([rung]);
                        *unproved = unproved.map(|height| height + 1);
                    }
                    Ok(true) => *unproved = None,
                    Err(_) => break,
                }
            }
        }
    }

    pub fn find(&mut self, batching: &Batching, regret: i64, budget: &Budget) -> Step<Option<Scenario>> {
        if self.target.as_ref().is_none_or(|(target, _)| target != batching) {
            budget.spend(4 * Sat::WORK_PER_CLAUSE * self.raised.len())?;
            self.aim_at(batching);
        }
        let (low, high) = (self.instance.low(), self.instance.high());
        Ok(self.model.solve(-regret, budget)?.then(|| {
            let weight =
                |vertex: usize| if self.model.sat.holds(self.raised[vertex]) { high[vertex] } else { low[vertex] };
            let weights = (0..low.len()).map(weight).collect_vec();
            Scenario::against(self.instance, self.model.labels(&self.placements), &weights)
        }))
    }

    fn aim_at(&mut self, batching: &Batching) {
        self.model.drop_limits();
        // At their largest, the old shortfalls ask nothing of the other variables.
        for shortfall in self.target.take().into_iter().flat_map(|(_, shortfalls)| shortfalls) {
            self.model.sat.add(self.model.rungs(shortfall).last().copied());
        }
        let batches = batching.batches().into_iter().zip(batching.durations(self.instance.low()));
        let shortfalls = batches.map(|(members, least)| self.shortfall(members, least)).collect_vec();
        let terms = self.durations.iter().chain(&shortfalls).copied().collect();
        self.model.limit_sum(terms, batching.durations(self.instance.high()).iter().sum());
        self.target = Some((batching.clone(), shortfalls));
    }

    /// By how much a batch, which lasts at least `least`, stays below its high duration.
    fn shortfall(&mut self, mut members: Vec<usize>, least: i64) -> usize {
        let high = self.instance.high();
        members.retain(|&vertex| high[vertex] > least);
        members.sort_unstable_by_key(|&vertex| -high[vertex]);
        let ties = members.chunk_by(|&u, &v| high[u] == high[v]).collect_vec();
        let durations = ties.iter().map(|tied| high[tied[0]]).chain([least]).collect_vec();
        let shortfall = self.model.integer(&durations.iter().map(|duration| durations[0] - duration).collect_vec());
        for (tied, (reached, further)) in
            ties.into_iter().zip(self.model.rungs(shortfall).to_vec().into_iter().tuple_windows())
        {
            self.model.sat.add(tied.iter().map(|&vertex| self.raised[vertex]).chain([!reached, further]));
            self.model.sat.add([further, self.model.at_least(self.durations[0], high[tied[0]])]);
        }
        shortfall
    }
}
