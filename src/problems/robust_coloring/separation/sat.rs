//! Separation by clause learning.
//!
//! The solver raises vertices and builds the alternative at once. Each of our batches *falls short* of its high
//! duration unless the right member is raised, so the regret is our cost with all weights high, less the shortfalls,
//! less the alternative's durations. Those are sorted, and some best alternative is first-fit, so a vertex needs only
//! as many batches as it has neighbours, and one more. That assumes nothing about robust batchings.
//!
//! One model serves every batching, so what it learns about alternatives is kept.

use itertools::Itertools;

use crate::engines::params;
use crate::engines::sat::{Coloring, IntegerSat, Lit, Numbering, Sat};
use crate::graph::Graph;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

params! {
    struct Params in "robust_coloring.separation.sat" {
        /// No model is built that would have more clauses than this; it takes about 100 bytes for each.
        most_clauses: usize = 1_200_000,
        /// The share of the preparation that is left which the level of one batch may take.
        level_share: f64 = 0.3,
    }
}

pub(super) struct SatSeparation<'a> {
    instance: &'a Instance,
    model: IntegerSat,
    alternative: Coloring,
    raised: Vec<Lit>,
    durations: Vec<usize>,
    /// For each duration, the rank of the least value that it is not known to reach; `None` once it need not reach it.
    unproved: Vec<Option<usize>>,
    /// The batching in question, and its shortfalls.
    target: Option<Batching>,
    shortfalls: Vec<usize>,
}

impl<'a> SatSeparation<'a> {
    pub fn can_hold(graph: &Graph) -> bool {
        let conflicts: usize = graph.edges().map(|(u, v)| 1 + graph.degree(u).min(graph.degree(v))).sum();
        conflicts + 6 * most_batches(graph) * graph.len() <= Params::get().most_clauses
    }

    pub fn new(instance: &'a Instance, graph: &Graph, budget: &Budget) -> Step<Self> {
        let mut model = IntegerSat::new("robust_coloring.separation.sat");
        let batches = |vertex| graph.degree(vertex) + 1;
        let alternative = Coloring::new(&mut model.sat, graph, 0..graph.len(), batches, Numbering::Free, budget)?;
        let values = instance.low().iter().chain(instance.high()).copied().chain([0]).sorted().dedup().collect_vec();
        let mut durations: Vec<usize> = Vec::new();
        for _ in 0..most_batches(graph) {
            budget.spend(3 * Sat::WORK_PER_CLAUSE * values.len())?;
            let duration = model.integer(&values);
            if let Some(&longer) = durations.last() {
                for &value in &values[1..] {
                    model.sat.add([!model.at_least(duration, value), model.at_least(longer, value)]);
                }
            }
            durations.push(duration);
        }
        let raised = (0..graph.len()).map(|_| model.sat.literal()).collect_vec();
        for (vertex, &is_raised) in raised.iter().enumerate() {
            for (&placed, &duration) in alternative.assigned(vertex).iter().zip(&durations) {
                model.sat.require([!placed, model.at_least(duration, instance.low()[vertex])], budget)?;
                model.sat.require([!placed, !is_raised, model.at_least(duration, instance.high()[vertex])], budget)?;
            }
        }
        let unproved = vec![Some(1); durations.len()];
        Ok(Self { instance, model, alternative, raised, durations, unproved, target: None, shortfalls: Vec::new() })
    }

    /// Proves, batch by batch, how long any alternative's durations must be: the level bound, with chromatic numbers.
    /// Without it the solver would find out the same again for each way to share out the total.
    pub fn prove_levels(&mut self, budget: &Budget) {
        for (unproved, &duration) in self.unproved.iter_mut().zip(&self.durations) {
            let attempt = budget.part(Params::get().level_share);
            while let Some(rank) = *unproved
                && let Some(&as_long) = self.model.literals(duration).get(rank)
                && let Ok(may_be_shorter) = self.model.allows(!as_long, &attempt)
            {
                if may_be_shorter {
                    *unproved = None;
                } else {
                    self.model.sat.add([as_long]);
                    *unproved = Some(rank + 1);
                }
            }
        }
    }

    pub fn find(&mut self, batching: &Batching, regret: i64, budget: &Budget) -> Step<Option<Scenario>> {
        if self.target.as_ref() != Some(batching) {
            budget.spend(4 * Sat::WORK_PER_CLAUSE * self.raised.len())?;
            self.aim_at(batching);
        }
        if !self.model.solve(-regret, budget)? {
            return Ok(None);
        }
        let Self { instance, model: IntegerSat { sat, .. }, .. } = &*self;
        let weight = |v: usize| if sat.holds(self.raised[v]) { instance.high()[v] } else { instance.low()[v] };
        let weights = (0..instance.len()).map(weight).collect_vec();
        Ok(Some(Scenario::against(instance, self.alternative.colors(sat), &weights)))
    }

    fn aim_at(&mut self, batching: &Batching) {
        self.model.drop_limits();
        // At their largest, the old shortfalls ask nothing of the other variables.
        for &shortfall in &self.shortfalls {
            self.model.sat.add(self.model.literals(shortfall).last().copied());
        }
        let batches = batching.batches().into_iter().zip(batching.durations(self.instance.low()));
        self.shortfalls = batches.map(|(members, least)| self.shortfall(members, least)).collect();
        self.model.limit_sum([&self.durations[..], &self.shortfalls].concat(), batching.cost(self.instance.high()));
        self.target = Some(batching.clone());
    }

    /// By how much a batch, which lasts at least `least`, stays below its high duration.
    fn shortfall(&mut self, mut members: Vec<usize>, least: i64) -> usize {
        let high = self.instance.high();
        members.retain(|&vertex| high[vertex] > least);
        members.sort_unstable_by_key(|&vertex| -high[vertex]);
        let ties = members.chunk_by(|&u, &v| high[u] == high[v]).collect_vec();
        let durations = ties.iter().map(|tied| high[tied[0]]).chain([least]).collect_vec();
        let shortfall = self.model.integer(&durations.iter().map(|duration| durations[0] - duration).collect_vec());
        let literals = self.model.literals(shortfall).to_vec();
        for (tied, (&reached, &further)) in ties.into_iter().zip(literals.iter().tuple_windows()) {
            self.model.sat.add(tied.iter().map(|&vertex| self.raised[vertex]).chain([!reached, further]));
            self.model.sat.add([further, self.model.at_least(self.durations[0], high[tied[0]])]);
        }
        shortfall
    }
}

fn most_batches(graph: &Graph) -> usize {
    (0..graph.len()).map(|vertex| graph.degree(vertex) + 1).max().unwrap_or(0)
}
