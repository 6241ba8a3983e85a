//! What the searches of one solve share: the scenarios found so far, and the limit that holds without any search.
//!
//! **The evident limit.** A rival costs at least the optimum with all weights low. If the heaviest vertex of a scenario
//! weighs h, then its batch in the rival costs a further h - L or more, L being the largest low weight. Our own batches
//! cost at most their high durations, each cut off at h. The difference is largest when h is the largest high weight.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::{Batching, Certified, Instance, Scenario};
use crate::problems::max_coloring;
use crate::solve::{Budget, Incumbent, Problem, Sense, Spent, Step};

/// The scenarios that are remembered: at most this many, with at most this many weights together.
const MOST_SCENARIOS: usize = 96;
const MOST_WEIGHTS: usize = 1 << 20;

pub(super) struct Contest<'a> {
    pub instance: &'a Instance,
    pub incumbent: &'a Incumbent<Certified>,
    /// No rival costs less than this with all weights low.
    low_bound: AtomicI64,
    /// The largest high weight less the largest low one.
    headroom: i64,
    known: Mutex<Known>,
}

struct Known {
    /// The best rivals at the two ends of the ranges.
    all_low: Arc<Scenario>,
    all_high: Arc<Scenario>,
    /// The others, the one that was last of use at the end.
    others: Vec<Arc<Scenario>>,
}

impl<'a> Contest<'a> {
    /// Starts from first-fit at both ends of the ranges, in near-linear time.
    pub fn open(instance: &'a Instance, incumbent: &'a Incumbent<Certified>, budget: &Budget) -> Self {
        let first_fit = |end: &max_coloring::Instance| {
            let aside = Incumbent::new(Sense::Minimize);
            end.open(&aside, &budget.share(0.3));
            let each_alone = || (0..end.len() as u32).collect();
            let labels = aside.best().map_or_else(each_alone, |best| best.solution.labels().to_vec());
            (Arc::new(Scenario::against(instance, labels, end.weights())), aside.bound())
        };
        let [(all_low, low_bound), (all_high, _)] = [&instance.lowest, &instance.highest].map(first_fit);
        let [top_low, top_high] = [instance.low(), instance.high()].map(|weights| *weights.iter().max().unwrap_or(&0));
        let others = incumbent.best().map(|best| best.solution.worst_case.clone()).into_iter().collect();
        let known = Mutex::new(Known { all_low, all_high, others });
        Self { instance, incumbent, low_bound: low_bound.into(), headroom: top_high - top_low, known }
    }

    pub fn all_high(&self) -> Arc<Scenario> {
        self.known.lock().all_high.clone()
    }

    pub fn scenarios(&self) -> Vec<Arc<Scenario>> {
        let known = self.known.lock();
        [&known.all_low, &known.all_high].into_iter().chain(&known.others).cloned().collect()
    }

    /// What looking through the scenarios costs.
    pub fn lookup_work(&self) -> usize {
        (2 + self.known.lock().others.len()) * (40 + 2 * self.instance.len())
    }

    /// The largest regret of a batching among the scenarios so far, and where it is.
    pub fn worst_known(&self, batching: &Batching) -> (i64, Arc<Scenario>) {
        let regrets = self.scenarios().into_iter().map(|scenario| (scenario.regret_of(batching), scenario));
        let Some((regret, worst)) = regrets.max_by_key(|(regret, _)| *regret) else {
            unreachable!("two are always known")
        };
        if regret < 0 {
            return (0, Arc::new(Scenario::against(self.instance, batching.labels().to_vec(), worst.weights())));
        }
        let others = &mut self.known.lock().others;
        if let Some(at) = others.iter().position(|other| Arc::ptr_eq(other, &worst)) {
            others[at..].rotate_left(1);
        }
        (regret, worst)
    }

    pub fn learn(&self, scenario: Scenario) -> Arc<Scenario> {
        let (scenario, room) =
            (Arc::new(scenario), (MOST_WEIGHTS / self.instance.len().max(1)).clamp(1, MOST_SCENARIOS));
        self.hold_against_the_best(&scenario);
        let others = &mut self.known.lock().others;
        others.retain(|other| other.weights() != scenario.weights() || other.rival_cost() < scenario.rival_cost());
        others.drain(..(others.len() + 1).saturating_sub(room));
        others.push(scenario.clone());
        scenario
    }

    pub fn evident_limit(&self, batching: &Batching) -> i64 {
        batching.durations(self.instance.high()).iter().sum::<i64>() - self.headroom - self.low_bound.load(Relaxed)
    }

    /// Offers a valid batching with a proved limit on its regret, or with the evident limit if that is lower.
    pub fn offer(&self, finder: &'static str, batching: &Batching, limit: i64) {
        let limit = limit.min(self.evident_limit(batching));
        let certified = || Certified { batching: batching.clone(), limit, worst_case: self.worst_known(batching).1 };
        self.incumbent.offer(finder, limit, certified);
    }

    /// Works on max-coloring with all weights low: its bound lowers every limit, and its solution is a hard rival.
    /// `Ok` once it is solved.
    pub fn improve_all_low(&self, budget: &Budget) -> Step {
        let start = self.known.lock().all_low.clone();
        let (scenario, bound) = self.improved(&self.instance.lowest, &start, budget);
        self.low_bound.fetch_max(bound, Relaxed);
        self.known.lock().all_low = scenario.clone();
        if let Some(best) = self.incumbent.best() {
            self.offer(best.algorithm, &best.solution.batching, best.objective);
        }
        if scenario.rival_cost() == bound { Ok(()) } else { Err(Spent) }
    }

    /// Works on max-coloring with all weights high, whose solution has the least evident limit. `Ok` once it is solved.
    pub fn improve_all_high(&self, finder: &'static str, budget: &Budget) -> Step {
        let (scenario, bound) = self.improved(&self.instance.highest, &self.all_high(), budget);
        self.known.lock().all_high = scenario.clone();
        self.offer(finder, scenario.rival(), i64::MAX);
        if scenario.rival_cost() == bound { Ok(()) } else { Err(Spent) }
    }

    fn improved(&self, end: &max_coloring::Instance, start: &Scenario, budget: &Budget) -> (Arc<Scenario>, i64) {
        let standing = end.solve_within(Some(start.rival().labels().to_vec()), None, budget);
        let rival = standing.best.as_ref().map_or(start.rival(), |best| &best.solution);
        let scenario = Arc::new(Scenario::against(self.instance, rival.labels().to_vec(), end.weights()));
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
