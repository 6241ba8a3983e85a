use itertools::Itertools;
use proptest::prelude::*;

use super::separation::ExactSeparation;
use super::{Batching, Instance};
use crate::problems::testing::{self, Case, seeded, weights};
use crate::solve::{Budget, Error, Options, Problem, Random};

/// An instance with every batching of it and that batching's largest regret.
#[derive(Debug)]
struct Solved {
    instance: Instance,
    regrets: Vec<(Vec<Vec<usize>>, i64)>,
}

impl Solved {
    /// Tries every batching in every scenario at the ends of the ranges.
    fn new(case: &Case, high: Vec<i64>) -> Self {
        let mut regrets = case.partitions().into_iter().map(|batches| (batches, 0)).collect_vec();
        for weights in case.weights.iter().zip(&high).map(|(&low, &high)| [low, high]).multi_cartesian_product() {
            let duration = |batch: &Vec<usize>| batch.iter().map(|&vertex| weights[vertex]).max().unwrap();
            let costs = regrets.iter().map(|(batches, _)| batches.iter().map(duration).sum::<i64>()).collect_vec();
            let least = costs.iter().min().unwrap();
            for ((_, regret), cost) in regrets.iter_mut().zip(&costs) {
                *regret = (cost - least).max(*regret);
            }
        }
        Self { instance: Instance::new(case.conflicts.clone(), case.weights.clone(), high).unwrap(), regrets }
    }

    fn optimum(&self) -> i64 {
        self.regrets.iter().map(|(_, regret)| *regret).min().unwrap()
    }

    fn regret_of(&self, batching: &Batching) -> i64 {
        let batches = batching.batches().into_iter().sorted().collect_vec();
        self.regrets.iter().find(|(other, _)| *other == batches).unwrap().1
    }

    /// Solves, and holds the claims against the truth. Returns the bound and the objective.
    fn claims(&self, options: &Options) -> (i64, i64) {
        let outcome = self.instance.solve(options).unwrap();
        let certified = outcome.solution().unwrap();
        let upper_bound = outcome.objective().unwrap();
        assert!((certified.regret_found()..=upper_bound).contains(&self.regret_of(certified.batching())));
        assert!(certified.regret_found() >= 0 && outcome.bound <= self.optimum());
        (outcome.bound, upper_bound)
    }
}

fn labels(batches: &[Vec<usize>]) -> Vec<u32> {
    let labelled = batches.iter().zip(0..).flat_map(|(batch, label)| batch.iter().map(move |vertex| (vertex, label)));
    labelled.sorted().map(|(_, label)| label).collect()
}

/// Ranges of any width, now and then in units so fine that no table over the weights would fit.
fn uncertain(cases: impl Strategy<Value = Case>) -> impl Strategy<Value = Solved> {
    (cases, any::<u64>()).prop_map(|(mut case, seed)| {
        let random = &mut Random::new(seed, 0);
        let unit = random.pick(&[1, 1, 1_000_000_000_000]);
        let widths = weights(random, case.weights.len());
        for low in &mut case.weights {
            *low = *low * unit + random.below(unit as usize) as i64;
        }
        let high = case.weights.iter().zip(widths).map(|(low, width)| low + width * unit).collect();
        Solved::new(&case, high)
    })
}

fn any_conflicts() -> impl Strategy<Value = Solved> {
    uncertain(prop_oneof![testing::graphs(1..=7), testing::mixed(1..=7)])
}

/// Forests under one greatest weight, in which each edge of a tree is present with this probability.
fn uniform_forests(presence: f64) -> impl Strategy<Value = Solved> {
    seeded(1..=7, move |random, vertices| {
        let edges = (1..vertices).map(|child| (random.below(child), child)).collect_vec();
        let edges = edges.into_iter().filter(|_| random.chance(presence)).collect_vec();
        Solved::new(&Case::new(weights(random, vertices), edges), vec![100; vertices])
    })
}

proptest! {
    #![proptest_config(testing::cases(150))]

    #[test]
    fn auto_is_exact(solved in prop_oneof![any_conflicts(), uniform_forests(0.7)]) {
        prop_assert_eq!(solved.claims(&testing::options("auto")), (solved.optimum(), solved.optimum()));
    }

    #[test]
    fn branch_and_price_is_exact(solved in any_conflicts()) {
        prop_assert_eq!(solved.claims(&testing::options("branch-and-price")), (solved.optimum(), solved.optimum()));
    }

    #[test]
    fn the_claims_hold_under_any_budget(solved in any_conflicts(), iterations in 0..6u64) {
        for algorithm in ["auto", "midpoint", "branch-and-price"] {
            solved.claims(&Options { max_iterations: Some(iterations), ..testing::options(algorithm) });
        }
    }

    #[test]
    fn the_regret_of_any_plan_is_found_exactly(solved in any_conflicts(), choice: prop::sample::Index) {
        let (batches, regret) = choice.get(&solved.regrets);
        let certified = solved.instance.assemble(labels(batches), &Budget::unlimited());
        prop_assert_eq!((solved.instance.check(&certified), certified.regret_found()), (Ok(*regret), *regret));
    }

    #[test]
    fn clause_learning_decides_the_regret_of_one_batching_after_another(solved in any_conflicts()) {
    let instance = &solved.instance;
    let budget = &Budget::unlimited();
        let graph = instance.conflicts().explicit(budget).unwrap().unwrap();
        let mut separation = ExactSeparation::by_clauses(instance, graph, budget).unwrap();
        for (batches, regret) in solved.regrets.iter().step_by(7) {
            let batching = instance.batching(labels(batches));
            prop_assert_eq!(separation.find(&batching, regret + 1, budget), Ok(None));
            prop_assert_eq!(separation.find(&batching, *regret, budget).unwrap().unwrap().regret_of(&batching), *regret);
            // The levels are proved with no limit on the sum, which must be back in force afterward.
            separation.prepare(budget);
            prop_assert_eq!(separation.find(&batching, regret + 1, budget), Ok(None));
        }
    }

    #[test]
    fn bipartite_uniform_is_exact_on_trees_and_honest_on_forests(tree in uniform_forests(1.0), forest in uniform_forests(0.6)) {
        prop_assert_eq!(tree.claims(&testing::options("bipartite-uniform")), (tree.optimum(), tree.optimum()));
        forest.claims(&testing::options("bipartite-uniform"));
    }
}

#[test]
fn branch_and_price_lends_its_name_to_no_heuristic() {
    let case = Case::random(&mut Random::new(1, 0), 129, 0.1);
    let high = case.weights.iter().map(|low| 2 * low + 5).collect();
    let instance = Instance::new(case.conflicts, case.weights, high).unwrap();
    for iterations in [0, 200] {
        let options = Options { max_iterations: Some(iterations), ..testing::options("branch-and-price") };
        let finder = instance.solve(&options).unwrap().algorithm;
        assert!(["first-fit", "max-coloring", "local-search"].contains(&finder), "{finder}");
    }
}

#[test]
fn a_lone_vertex_joins_the_side_that_is_long_anyway() {
    for low in [[8, 3, 2], [3, 8, 2]] {
        let solved = Solved::new(&Case::new(low.to_vec(), [(0, 1)]), vec![9; 3]);
        assert_eq!(solved.claims(&testing::options("bipartite-uniform")).1, 1);
    }
}

#[test]
fn bipartite_uniform_says_why_it_does_not_apply() {
    let evidence = |edges: &[(usize, usize)], high: [i64; 3]| {
        let solved = Solved::new(&Case::new(vec![1; 3], edges.iter().copied()), high.to_vec());
        match solved.instance.solve(&testing::options("bipartite-uniform")) {
            Err(Error::NotApplicable(evidence)) => (evidence.code, evidence.items.len()),
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(evidence(&[(0, 1)], [5, 5, 6]), ("max_weight", 2));
    assert_eq!(evidence(&[(0, 1), (1, 2), (2, 0)], [5; 3]), ("not_bipartite", 3));
}
