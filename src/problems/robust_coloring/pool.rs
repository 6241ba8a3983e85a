//! What the searches of one solve share: the scenarios found so far, and the upper bound that needs no search.
//!
//! **The evident upper bound.** An alternative costs at least the optimum with all weights low. If the heaviest vertex
//! of a scenario weighs h, then its batch in the alternative costs a further h - L or more, L being the largest low
//! weight. Our own batches cost at most their high durations, each cut off at h. The difference is largest when h is
//! the largest high weight.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::{Batching, Certified, Instance, Scenario};
use crate::engines::params;
use crate::problems::max_coloring;
use crate::solve::{Budget, Incumbent, Postsolve, Problem, Sense, Spent, Step, View};

params! {
    struct Params in "robust_coloring.pool" {
        /// The scenarios that are remembered: at most this many, with at most this many weights together.
        most_scenarios: usize = 96,
        most_weights: usize = 1 << 20,
        /// The share of the budget that first-fit may take at each end of the ranges.
        first_fit_share: f64 = 0.3,
    }
}

/// A valid batching, with proved bounds on its maximum regret.
#[derive(Clone)]
pub(super) struct Candidate {
    pub finder: &'static str,
    pub batching: Batching,
    pub lower_bound: i64,
    pub upper_bound: i64,
}

impl Candidate {
    pub fn is_settled(&self) -> bool {
        self.lower_bound >= self.upper_bound
    }
}

/// Takes batchings, and gives each the pool's worst case for it.
pub(super) type PoolView<'a> = View<'a, Certified, ScenarioPool<'a>>;

pub(super) struct ScenarioPool<'a> {
    pub instance: &'a Instance,
    /// No alternative costs less than this with all weights low.
    low_bound: AtomicI64,
    /// The largest high weight less the largest low one.
    headroom: i64,
    scenarios: Mutex<Scenarios>,
}

struct Scenarios {
    /// The two ends of the ranges, with the best alternatives known there.
    all_low: Arc<Scenario>,
    all_high: Arc<Scenario>,
    /// The others, the one that was last of use at the end.
    others: Vec<Arc<Scenario>>,
}

impl ScenarioPool<'_> {
    pub fn all_high(&self) -> Arc<Scenario> {
        self.scenarios.lock().all_high.clone()
    }

    pub fn scenarios(&self) -> Vec<Arc<Scenario>> {
        let Scenarios { all_low, all_high, others } = &*self.scenarios.lock();
        [all_low, all_high].into_iter().chain(others).cloned().collect()
    }

    /// What looking through the scenarios costs.
    pub fn lookup_work(&self) -> usize {
        (2 + self.scenarios.lock().others.len()) * (40 + 2 * self.instance.len())
    }

    /// A batching with the bounds that need no search.
    pub fn candidate(&self, finder: &'static str, batching: Batching) -> Candidate {
        let (lower_bound, _) = self.worst_case(&batching);
        Candidate { finder, lower_bound, upper_bound: self.evident_upper_bound(&batching), batching }
    }

    /// The largest regret of a batching in the pool, and where it is.
    pub fn worst_case(&self, batching: &Batching) -> (i64, Arc<Scenario>) {
        let regrets = self.scenarios().into_iter().map(|scenario| (scenario.regret_of(batching), scenario));
        let (regret, worst) = regrets.max_by_key(|(regret, _)| *regret).expect("the two ends are always in the pool");
        if regret < 0 {
            return (0, Arc::new(Scenario::against(self.instance, batching.labels().to_vec(), worst.weights())));
        }
        let others = &mut self.scenarios.lock().others;
        if let Some(at) = others.iter().position(|other| Arc::ptr_eq(other, &worst)) {
            others[at..].rotate_left(1);
        }
        (regret, worst)
    }

    pub fn evident_upper_bound(&self, batching: &Batching) -> i64 {
        batching.cost(self.instance.high()) - self.headroom - self.low_bound.load(Relaxed)
    }
}

impl Postsolve for ScenarioPool<'_> {
    /// A batching, and an upper bound on its maximum regret.
    type Candidate = (Batching, i64);
    type Solution = Certified;

    fn objective(&self, &(_, upper_bound): &(Batching, i64)) -> i64 {
        upper_bound
    }

    fn solution(&self, (batching, upper_bound): &(Batching, i64)) -> Certified {
        let (regret, worst_case) = self.worst_case(batching);
        debug_assert!(regret <= *upper_bound);
        Certified { batching: batching.clone(), upper_bound: *upper_bound, worst_case }
    }
}

impl<'a> PoolView<'a> {
    /// Starts from first-fit at both ends of the ranges, in near-linear time.
    pub fn open(instance: &'a Instance, incumbent: &'a Incumbent<Certified>, budget: &Budget) -> Self {
        let first_fit = |end: &max_coloring::Instance| {
            let aside = Incumbent::new(Sense::Minimize);
            end.open(&aside, &budget.share(Params::get().first_fit_share));
            let labels = match aside.best() {
                Some(best) => best.solution.labels().to_vec(),
                None => (0..end.len() as u32).collect(),
            };
            (Arc::new(Scenario::against(instance, labels, end.weights())), aside.bound())
        };
        let (all_low, low_bound) = first_fit(&instance.lowest);
        let (all_high, _) = first_fit(&instance.highest);
        let largest = |weights: &[i64]| weights.iter().copied().max().unwrap_or(0);
        let headroom = largest(instance.high()) - largest(instance.low());
        let others = Vec::from_iter(incumbent.best().map(|best| best.solution.worst_case.clone()));
        let scenarios = Mutex::new(Scenarios { all_low, all_high, others });
        Self::new(incumbent, ScenarioPool { instance, low_bound: low_bound.into(), headroom, scenarios })
    }

    /// Offers a valid batching with a proved upper bound, or with the evident one if that is lower.
    ///
    /// Better knowledge of the best batching is no new one. It keeps its numbers, which may be the caller's, and its finder.
    pub fn submit(&self, finder: &'static str, batching: &Batching, upper_bound: i64) {
        let upper_bound = upper_bound.min(self.evident_upper_bound(batching));
        let best = self.incumbent.best().filter(|best| upper_bound < best.objective);
        let (finder, batching) = match &best {
            Some(best) if are_alike(&best.solution.batching, batching) => (best.algorithm, &best.solution.batching),
            _ => (finder, batching),
        };
        self.offer(finder, &(batching.clone(), upper_bound));
    }

    /// Offers the best batching known with all weights high, which has the least evident upper bound.
    pub fn submit_all_high(&self, finder: &'static str) {
        self.submit(finder, &self.all_high().alternative, i64::MAX);
    }

    pub fn add(&self, scenario: Scenario) -> Arc<Scenario> {
        let Params { most_scenarios, most_weights, .. } = *Params::get();
        let room = most_scenarios.min(most_weights / self.instance.len().max(1)).max(1);
        let scenario = Arc::new(scenario);
        self.hold_against_the_best(&scenario);
        let others = &mut self.scenarios.lock().others;
        others.retain(|other| {
            other.weights() != scenario.weights() || other.alternative_cost < scenario.alternative_cost
        });
        others.drain(..(others.len() + 1).saturating_sub(room));
        others.push(scenario.clone());
        scenario
    }

    /// Works on max-coloring with all weights low: its bound lowers every upper bound, and its solution is a good
    /// alternative. `Ok` once it is solved.
    pub fn improve_all_low(&self, budget: &Budget) -> Step {
        let start = self.scenarios.lock().all_low.clone();
        let (scenario, bound) = self.improved(&self.instance.lowest, &start, budget);
        self.low_bound.fetch_max(bound, Relaxed);
        self.scenarios.lock().all_low = scenario.clone();
        if let Some(best) = self.incumbent.best() {
            self.submit(best.algorithm, &best.solution.batching, best.objective);
        }
        if scenario.alternative_cost == bound { Ok(()) } else { Err(Spent) }
    }

    /// Works on max-coloring with all weights high. `Ok` once it is solved.
    pub fn improve_all_high(&self, budget: &Budget) -> Step {
        let (scenario, bound) = self.improved(&self.instance.highest, &self.all_high(), budget);
        self.scenarios.lock().all_high = scenario.clone();
        self.submit_all_high("max-coloring");
        if scenario.alternative_cost == bound { Ok(()) } else { Err(Spent) }
    }

    fn improved(&self, end: &max_coloring::Instance, start: &Scenario, budget: &Budget) -> (Arc<Scenario>, i64) {
        let standing = end.solve_within(Some(start.alternative.labels().to_vec()), None, budget);
        let alternative = standing.best.as_ref().map_or(&start.alternative, |best| &best.solution);
        let scenario = Arc::new(Scenario::against(self.instance, alternative.labels().to_vec(), end.weights()));
        self.hold_against_the_best(&scenario);
        (scenario, standing.bound)
    }

    /// Makes a scenario the worst case of the best batching, if it is worse than the one that has.
    fn hold_against_the_best(&self, scenario: &Arc<Scenario>) {
        self.incumbent.annotate(|best| {
            let is_worse = scenario.regret_of(&best.batching) > best.regret_found();
            is_worse.then(|| Certified { worst_case: scenario.clone(), ..best.clone() })
        });
    }
}

/// Whether they have the same batches, in any order.
fn are_alike(one: &Batching, other: &Batching) -> bool {
    let mut partners = vec![None; one.len()];
    let mut labels = one.labels().iter().zip(other.labels());
    one.len() == other.len() && labels.all(|(&own, &label)| *partners[own as usize].get_or_insert(label) == label)
}
