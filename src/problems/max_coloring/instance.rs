//! An instance of max-coloring.

use std::cmp::Reverse;
use std::sync::OnceLock;

use petgraph::unionfind::UnionFind;

use super::bounds::{Levels, evident_levels};
use super::limits::{Limits, Load};
use super::{Batching, Rules, algorithms, check, first_fit, opening};
use crate::graph::{Conflicts, Lists};
use crate::problems::check_amounts;
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, RuleSet, solve_alone};

/// Weighted vertices with their conflicts, and the rules on their batches.
#[derive(Debug, Clone)]
pub struct Instance {
    conflicts: Conflicts,
    weights: Vec<i64>,
    rules: Rules,
    limits: Limits,
    /// The *units*: the sets of vertices that must share a batch. `None` if each vertex is one by itself.
    units: Option<Lists>,
    heaviest_first: OnceLock<Vec<u32>>,
    evident_levels: OnceLock<Levels>,
}

impl Instance {
    /// An instance with one weight, 0 or more, for each vertex.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a weight is missing or negative, or their total is above 2⁶².
    pub fn new(conflicts: Conflicts, weights: Vec<i64>) -> Result<Self, Error> {
        check_amounts("weights", &weights, conflicts.len())?;
        let (rules, limits, heaviest_first, evident_levels) = Default::default();
        Ok(Self { conflicts, weights, rules, limits, units: None, heaviest_first, evident_levels })
    }

    /// Sets the rules on batches. Rules that cannot be met are no error: the solve proves them infeasible.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a capacity comes without a valid demand for each vertex, or a rule names no vertex.
    pub fn with_rules(self, rules: Rules) -> Result<Self, Error> {
        if rules.capacity.is_some() {
            check_amounts("demands", &rules.demands, self.len())?;
        }
        if let Some(stranger) = rules.together.iter().flatten().find(|&&vertex| vertex >= self.len()) {
            return Err(Error::Invalid(Finding::new("unknown_vertex", format!("there is no vertex {stranger}"), [])));
        }
        let units = rules.together.iter().any(|set| set.len() > 1).then(|| units(self.len(), &rules.together));
        let (heaviest_first, evident_levels) = Default::default();
        Ok(Self { limits: Limits::new(&rules), rules, units, heaviest_first, evident_levels, ..self })
    }

    /// Finds the best batching that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Batching>, Error> {
        solve_alone(self, options)
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn conflicts(&self) -> &Conflicts {
        &self.conflicts
    }

    pub(crate) fn weights(&self) -> &[i64] {
        &self.weights
    }

    pub(super) fn rules(&self) -> &Rules {
        &self.rules
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(super) fn has_units(&self) -> bool {
        self.units.is_some()
    }

    /// The vertices that a vertex stands for. The first of a unit stands for all of it, and the others for none.
    #[inline]
    pub(super) fn unit(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        let (alone, members) = self.units.as_ref().map_or((Some(vertex), &[][..]), |units| (None, &units[vertex]));
        alone.into_iter().chain(members.iter().map(|&member| member as usize))
    }

    #[inline]
    pub(super) fn unit_weight(&self, unit: usize) -> i64 {
        self.unit(unit).map(|vertex| self.weights[vertex]).max().unwrap_or(0)
    }

    #[inline]
    pub(super) fn unit_load(&self, unit: usize) -> Load {
        let demand = |vertex| self.rules.capacity.map_or(0, |_| self.rules.demands[vertex]);
        self.unit(unit).map(|vertex| Load { members: 1, demand: demand(vertex) }).sum()
    }

    /// The units by falling weight; among equals, the larger demand and then the larger degree first.
    pub(super) fn heaviest_first(&self) -> &[u32] {
        self.heaviest_first.get_or_init(|| {
            let degree = |unit| self.conflicts.listed().degree(unit) as u32;
            let key =
                |unit| (Reverse((self.unit_weight(unit), self.unit_load(unit).demand, degree(unit))), unit as u32);
            let mut keyed: Vec<_> = (0..self.len()).filter(|&v| self.unit(v).next().is_some()).map(key).collect();
            keyed.sort_unstable();
            keyed.into_iter().map(|(_, unit)| unit).collect()
        })
    }

    pub(super) fn evident_levels(&self) -> &Levels {
        self.evident_levels.get_or_init(|| evident_levels(self))
    }

    /// Offers a valid batch for each vertex, and returns the total time.
    pub(crate) fn offer(&self, incumbent: &Incumbent<Batching>, algorithm: &'static str, labels: Vec<u32>) -> i64 {
        let (batching, cost) = Batching::longest_first(labels, &self.weights);
        incumbent.offer(algorithm, cost, || batching);
        cost
    }
}

/// Merges overlapping sets, and lists each result under its smallest vertex.
fn units(vertices: usize, together: &[Vec<usize>]) -> Lists {
    let mut sets = UnionFind::<usize>::new(vertices);
    together.iter().flat_map(|set| set.windows(2)).for_each(|pair| _ = sets.union(pair[0], pair[1]));
    let mut first = vec![None; vertices];
    let leaders: Vec<u32> =
        sets.into_labeling().into_iter().zip(0..).map(|(set, v)| *first[set].get_or_insert(v)).collect();
    Lists::by_label(vertices, &leaders)
}

impl Problem for Instance {
    type Solution = Batching;
    type Placement = u32;

    const NAME: &'static str = "max-coloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = algorithms::ALGORITHMS;

    fn rule_set(&self) -> RuleSet {
        self.rules.in_force()
    }

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        opening::open(self, incumbent, budget);
    }

    fn check(&self, batching: &Batching) -> Result<i64, Vec<Finding>> {
        check::check(self, batching)
    }

    fn assemble(&self, batches: Vec<u32>, _: &Budget) -> Batching {
        Batching::in_order(batches)
    }

    fn repair(&self, batches: &[Option<u32>], budget: &Budget) -> Option<Batching> {
        opening::plain_obstacle(self).is_none().then(|| first_fit::repair(self, batches, budget))?
    }
}
