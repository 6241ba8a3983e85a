//! For tests: small random instances with every rule, and their optima by trying everything.

use ahash::AHashMap;
use itertools::Itertools;

use super::{Instance, Model, Rules};
use crate::problems::testing::Case;
use crate::solve::Random;

pub const MODELS: [Model; 3] = [Model::CoScheduling, Model::NonPreemptive, Model::Preemptive];

#[derive(Debug, Clone)]
pub struct Sample {
    pub case: Case,
    pub model: Model,
    pub machines: Option<usize>,
    pub priorities: Vec<i64>,
    pub releases: Vec<i64>,
}

impl Sample {
    pub fn plain(case: Case, model: Model) -> Self {
        let count = case.weights.len();
        Self { case, model, machines: None, priorities: vec![1; count], releases: vec![0; count] }
    }

    /// Each rule is in force half of the time.
    pub fn ruled(case: Case, model: Model, seed: u64) -> Self {
        let mut sample = Self::plain(case, model);
        let random = &mut Random::new(seed, 0);
        sample.machines = random.chance(0.5).then(|| 1 + random.below(3));
        if random.chance(0.5) {
            sample.priorities.fill_with(|| random.pick(&[0, 1, 1, 2, 3, 7]));
        }
        if random.chance(0.5) {
            sample.releases.fill_with(|| random.pick(&[0, 0, 1, 4, 9]));
        }
        sample
    }

    /// With preemption, cuts the weights down to what brute force can bear.
    pub fn bearable(mut self) -> Self {
        if self.model == Model::Preemptive {
            for weight in &mut self.case.weights {
                *weight %= 4;
            }
        }
        self
    }

    pub fn instance(&self) -> Instance {
        let priorities = Some(self.priorities.clone());
        let releases = Some(self.releases.clone());
        let rules = Rules { model: self.model, machines: self.machines, priorities, releases };
        Instance::new(self.case.conflicts.clone(), self.case.weights.clone(), rules).unwrap()
    }

    pub fn optimum(&self) -> i64 {
        let count = self.priorities.len();
        let weights = &self.case.weights;
        match self.model {
            Model::NonPreemptive => (0..count).permutations(count).map(|order| self.in_order(&order)).min().unwrap(),
            Model::CoScheduling => {
                let fits = |groups: &Vec<Vec<usize>>| groups.iter().all(|group| group.len() <= self.room());
                let best = |groups: Vec<_>| groups.iter().permutations(groups.len()).map(|o| self.in_batches(&o)).min();
                self.case.partitions().into_iter().filter(fits).filter_map(best).min().unwrap()
            }
            Model::Preemptive => {
                let instant = (0..count).filter(|&v| weights[v] == 0).map(|v| self.priorities[v] * self.releases[v]);
                instant.sum::<i64>() + self.unit_by_unit(0, weights.clone(), &mut AHashMap::new())
            }
        }
    }

    fn room(&self) -> usize {
        self.machines.unwrap_or(usize::MAX)
    }

    /// Each job starts as soon as those before it in `order` have made way for good.
    fn in_order(&self, order: &[usize]) -> i64 {
        let mut ends = Vec::<(i64, usize)>::new();
        let mut cost = 0;
        for &vertex in order {
            let mut end = self.releases[vertex];
            if self.case.weights[vertex] > 0 {
                let in_the_way = ends.iter().filter(|&&(_, other)| self.case.conflict(vertex, other));
                let machine = ends.iter().sorted().rev().nth(self.room() - 1);
                end = in_the_way.chain(machine).map(|&(end, _)| end).fold(end, i64::max) + self.case.weights[vertex];
                ends.push((end, vertex));
            }
            cost += self.priorities[vertex] * end;
        }
        cost
    }

    fn in_batches(&self, batches: &[&Vec<usize>]) -> i64 {
        let mut clock = 0;
        let mut cost = 0;
        for batch in batches {
            let start = batch.iter().map(|&vertex| self.releases[vertex]).fold(clock, i64::max);
            for &vertex in *batch {
                cost += self.priorities[vertex] * (start + self.case.weights[vertex]);
                clock = clock.max(start + self.case.weights[vertex]);
            }
        }
        cost
    }

    fn unit_by_unit(&self, time: i64, left: Vec<i64>, known: &mut AHashMap<(i64, Vec<i64>), i64>) -> i64 {
        let waiting = (0..left.len()).filter(|&vertex| left[vertex] > 0).collect_vec();
        if waiting.is_empty() {
            return 0;
        }
        if let Some(&cost) = known.get(&(time, left.clone())) {
            return cost;
        }
        let next = (time + 1).min(*self.releases.iter().max().unwrap());
        let ready = waiting.iter().copied().filter(|&vertex| self.releases[vertex] <= time).collect_vec();
        let allowed = |set: &Vec<usize>| {
            let independent = set.iter().array_combinations().all(|[&u, &v]| !self.case.conflict(u, v));
            independent && set.len() <= self.room() && set.is_empty() == ready.is_empty()
        };
        let after = |set: Vec<usize>| (0..left.len()).map(|v| left[v] - i64::from(set.contains(&v))).collect();
        let rest =
            ready.iter().copied().powerset().filter(allowed).map(|set| self.unit_by_unit(next, after(set), known));
        let cost = rest.min().unwrap() + waiting.iter().map(|&vertex| self.priorities[vertex]).sum::<i64>();
        known.insert((time, left), cost);
        cost
    }
}
