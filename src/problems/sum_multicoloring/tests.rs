//! Every exact algorithm, bound and ratio against brute force, and every search against the checker.

use itertools::Itertools;
use proptest::prelude::*;

use super::brute_force::{MODELS, Sample};
use super::greedy::{self, PriorityRule};
use super::view::ScheduleView;
use super::{Instance, Model, Placement, Rules, Schedule, bounds, exact};
use crate::graph::{Conflicts, Graph};
use crate::problems::testing::{self, Case, options, seeded};
use crate::solve::{Budget, Error, Incumbent, Options, Outcome, Problem, Random, Sense};

fn solve(instance: &Instance, algorithm: &str) -> Outcome<Schedule> {
    instance.solve(&options(algorithm)).unwrap()
}

fn briefly(instance: &Instance, algorithm: &str, iterations: u64) -> Outcome<Schedule> {
    instance.solve(&Options { max_iterations: Some(iterations), ..options(algorithm) }).unwrap()
}

/// The objective and the bound that `work` reaches from nothing.
fn alone(instance: &Instance, work: impl FnOnce(&ScheduleView, &Graph, &Budget)) -> (i64, i64) {
    let incumbent = Incumbent::new(Sense::Minimize);
    let budget = Budget::unlimited();
    let graph = instance.conflicts().explicit(&budget).unwrap().unwrap();
    work(&ScheduleView::of(instance, &incumbent), graph, &budget);
    if let Some(best) = incumbent.best() {
        assert_eq!(instance.check(&best.solution), Ok(best.objective));
    }
    (incumbent.objective(), incumbent.bound())
}

fn ruled(cases: impl Strategy<Value = Case>) -> impl Strategy<Value = Sample> {
    (cases, 0..3usize, any::<u64>(), 0..5).prop_map(|(mut case, model, seed, equal)| {
        if equal == 0 {
            case.weights.fill(1 + (seed % 2) as i64);
        }
        Sample::ruled(case, MODELS[model], seed)
    })
}

fn forest(random: &mut Random, vertices: usize, reach: usize) -> Case {
    let edges: Vec<_> = (1..vertices).map(|v| (v, v - 1 - random.below(v.min(reach)))).collect();
    Case::new(testing::weights(random, vertices), edges.into_iter().filter(|_| random.chance(0.9)))
}

fn star(random: &mut Random, vertices: usize) -> Case {
    let center = random.below(vertices);
    Case::new(testing::weights(random, vertices), (0..vertices).filter(|&v| v != center).map(|v| (v, center)))
}

proptest! {
    #![proptest_config(testing::cases(400))]

    #[test]
    fn auto_proves_the_optimum(sample in ruled(testing::mixed(0..=6)).prop_map(Sample::bearable)) {
        let outcome = solve(&sample.instance(), "auto");
        prop_assert_eq!((outcome.objective(), outcome.is_optimal()), (Some(sample.optimum()), true));
    }

    #[test]
    fn branch_and_bound_finds_the_optimum_unaided(sample in ruled(testing::graphs(1..=6)).prop_map(Sample::bearable)) {
        let found = alone(&sample.instance(), |view, graph, budget| exact::solve(view, graph, budget).unwrap());
        let optimum = sample.optimum();
        prop_assert_eq!(found, (optimum, optimum));
    }

    #[test]
    fn no_bound_passes_the_preemptive_optimum(sample in ruled(testing::mixed(1..=6))) {
        let sample = Sample { model: Model::Preemptive, ..sample }.bearable();
        let (_, bound) = alone(&sample.instance(), |view, graph, budget| {
            bounds::prove_first(view, budget);
            view.prove_cost(bounds::by_prefixes(view.instance, graph, budget).unwrap());
            let mut search = bounds::PartitionSearch::new(view.instance, graph, budget).unwrap();
            _ = search.resume(view, &budget.slice(150_000));
        });
        prop_assert!(bound <= sample.optimum());
    }

    #[test]
    fn tree_exact_is_optimal(case in seeded(1..=7, |random, size| forest(random, size, 3)), seed: u64) {
        let sample = Sample { machines: None, ..Sample::ruled(case, Model::NonPreemptive, seed) };
        let outcome = solve(&sample.instance(), "tree-exact");
        prop_assert_eq!((outcome.objective(), outcome.is_optimal()), (Some(sample.optimum()), true));
    }

    #[test]
    fn tree_exact_agrees_with_branch_and_bound(case in seeded(8..=11, |random, size| forest(random, size, 2)), seed: u64) {
        let instance = Sample { machines: None, ..Sample::ruled(case, Model::NonPreemptive, seed) }.instance();
        let (optimum, _) = alone(&instance, |view, graph, budget| exact::solve(view, graph, budget).unwrap());
        prop_assert_eq!(solve(&instance, "tree-exact").objective(), Some(optimum));
    }

    #[test]
    fn star_exact_is_optimal(sample in ruled(seeded(1..=6, star)).prop_map(Sample::bearable)) {
        let sample = Sample { machines: None, releases: vec![0; sample.releases.len()], ..sample };
        let outcome = solve(&sample.instance(), "star-exact");
        prop_assert_eq!((outcome.objective(), outcome.is_optimal()), (Some(sample.optimum()), true));
    }

    #[test]
    fn a_guarantee_holds_and_is_given_where_it_is_proved(sample in ruled(testing::mixed(1..=6)).prop_map(Sample::bearable)) {
        let instance = sample.instance();
        let optimum = sample.optimum();
        let greedy_applies = sample.model != Model::CoScheduling && instance.machines().is_none();
        for (algorithm, applies) in [("greedy", greedy_applies), ("max-is", instance.round().is_some())] {
            let outcome = solve(&instance, algorithm);
            prop_assert_eq!(outcome.guarantee.is_some(), applies && sample.priorities.iter().all_equal());
            prop_assert!(outcome.guarantee.is_none_or(|ratio| outcome.objective().unwrap() as f64 <= ratio * optimum as f64));
        }
    }

    #[test]
    fn max_is_starts_with_a_largest_set(case in testing::graphs(1..=8)) {
        let largest = case.partitions().iter().flatten().map(Vec::len).max().unwrap();
        let case = Case { weights: vec![1; case.weights.len()], ..case };
        let outcome = solve(&Sample::plain(case, Model::CoScheduling).instance(), "max-is");
        prop_assert_eq!(outcome.solution().unwrap().batches().iter().filter(|&&batch| batch == 0).count(), largest);
    }

    #[test]
    fn implicit_conflicts_are_booked_as_listed_ones(sample in ruled(testing::mixed(1..=40))) {
        let listed = Case::new(sample.case.weights.clone(), sample.case.pairs.clone());
        let order: Vec<u32> = (0..listed.weights.len() as u32).collect();
        let book = |sample: Sample| greedy::in_order(&sample.instance(), &order, &Budget::unlimited()).schedule;
        prop_assert_eq!(book(Sample { case: listed, ..sample.clone() }), book(sample));
    }

    #[test]
    fn repair_mends_any_plan_and_keeps_a_valid_one(sample in ruled(testing::mixed(1..=12)), seed: u64) {
        let instance = sample.instance();
        let budget = Budget::unlimited();
        let random = &mut Random::new(seed, 0);
        let valid = greedy::build(&instance, PriorityRule::UNGROUPED, &budget).schedule;
        let row = |v: usize| Placement { segments: valid.segments[v].clone(), batch: valid.batches().get(v).map_or(0, |&b| b) };
        let mut rows: Vec<_> = (0..instance.len()).map(row).map(Some).collect();
        prop_assert_eq!(&instance.assemble(rows.iter().flatten().cloned().collect(), &budget), &valid);
        prop_assert_eq!(&instance.repair(&rows, &budget).unwrap(), &valid);
        random.shuffle(&mut rows[instance.len() / 2..]);
        rows[random.below(instance.len())] = None;
        prop_assert!(instance.check(&instance.repair(&rows, &budget).unwrap()).is_ok());
    }
}

proptest! {
    #![proptest_config(testing::cases(60))]

    #[test]
    fn local_search_finds_small_optima(sample in ruled(testing::graphs(2..=6)).prop_map(Sample::bearable)) {
        let optimum = sample.optimum();
        let outcome = sample.instance().solve(&Options { target: Some(optimum), ..options("local-search") }).unwrap();
        prop_assert_eq!(outcome.objective(), Some(optimum));
    }

    #[test]
    fn searches_stay_valid_repeatable_and_ahead_of_greedy(sample in ruled(testing::mixed(15..=40))) {
        let instance = sample.instance();
        let outcome = briefly(&instance, "auto", 100);
        prop_assert!(outcome.objective() <= solve(&instance, "greedy").objective());
        let again = briefly(&sample.instance(), "auto", 100);
        prop_assert_eq!(outcome.solution(), again.solution());
    }
}

#[test]
fn components_are_proved_one_by_one() {
    let random = &mut Random::new(1, 0);
    let parts: Vec<Case> = (0..50).map(|_| Case::random(random, 6, 0.6)).collect();
    let shifted =
        |(at, part): (usize, &Case)| part.pairs.clone().into_iter().map(move |(u, v)| (u + 6 * at, v + 6 * at));
    let weights = parts.iter().flat_map(|part| part.weights.clone()).collect();
    let whole = Case::new(weights, parts.iter().enumerate().flat_map(shifted));
    let outcome = solve(&Sample::plain(whole, Model::NonPreemptive).instance(), "auto");
    let optimum = parts.into_iter().map(|part| Sample::plain(part, Model::NonPreemptive).optimum()).sum();
    assert_eq!((outcome.objective(), outcome.is_optimal()), (Some(optimum), true));
}

#[test]
fn a_long_path_of_long_jobs_is_proved() {
    let random = &mut Random::new(1, 0);
    let weights = (0..100_000).map(|_| 1 + random.below(1_000_000_000) as i64).collect();
    let path = Case::new(weights, (1..100_000).map(|v| (v - 1, v)));
    assert!(solve(&Sample::plain(path, Model::NonPreemptive).instance(), "auto").is_optimal());
}

#[test]
fn a_spent_budget_still_gives_a_valid_schedule_on_crowded_conflicts() {
    let count = 12_000;
    let random = &mut Random::new(1, 0);
    let spans: Vec<_> = (0..count).map(|_| random.below(2000) as i64).map(|from| from..from + 100).collect();
    let conflicts = Conflicts::from_graph(Graph::new(count, &[]))
        .with_resources([(0..count).step_by(3)])
        .with_spans(spans.into_iter().enumerate());
    let case = Case { weights: testing::weights(random, count), conflicts, pairs: Vec::new() };
    for model in MODELS {
        let instance = Sample { machines: Some(9), ..Sample::ruled(case.clone(), model, 3) }.instance();
        assert!(briefly(&instance, "auto", 1).solution().is_some());
        assert!(!greedy::build(&instance, PriorityRule::PLAIN, &Budget::unlimited().slice(0)).thorough);
    }
}

#[test]
fn only_a_sum_that_is_really_too_large_is_refused() {
    let new = |edges: &[[u32; 2]]| {
        let rules = Rules { priorities: Some(vec![1 << 10; 3]), ..Rules::default() };
        Instance::new(Conflicts::from_graph(Graph::new(3, edges)), vec![1 << 50; 3], rules)
    };
    assert_eq!(solve(&new(&[]).unwrap(), "auto").objective(), Some(3 << 60));
    assert!(matches!(new(&[[0, 1], [1, 2], [0, 2]]), Err(Error::Invalid(finding)) if finding.code == "too_large"));
}

/// The centre has weight 2. Greedy runs it after the leaf of 1, MaxIS after all the leaves, and the optimum after the
/// leaves of 3. Only the exact algorithms prove that, and only that for stars takes preemption.
#[test]
fn each_named_algorithm_gives_its_own_answers() {
    let answers = |algorithm| {
        [Model::NonPreemptive, Model::Preemptive].map(|model| {
            let star = Sample::plain(Case::new(vec![2, 1, 3, 3, 9], (1..5).map(|leaf| (0, leaf))), model).instance();
            let outcome = star.solve(&Options { max_iterations: Some(20), ..options(algorithm) }).ok()?;
            Some((outcome.objective()?, outcome.is_optimal()))
        })
    };
    assert_eq!(answers("greedy"), [Some((28, false)), Some((25, false))]);
    assert_eq!(answers("max-is"), [Some((27, false)), Some((27, false))]);
    assert_eq!(answers("local-search"), [Some((26, false)), Some((23, false))]);
    assert_eq!(answers("tree-exact"), [Some((26, true)), None]);
    assert_eq!(answers("star-exact"), [Some((26, true)), Some((23, true))]);
}

#[test]
fn an_exact_algorithm_names_the_rule_that_it_refuses() {
    let plain = Sample::plain(Case::new(vec![2, 1, 3], [(0, 1), (0, 2)]), Model::NonPreemptive);
    let refusal = |sample: Sample, algorithm| match sample.instance().solve(&options(algorithm)) {
        Err(Error::NotApplicable(evidence)) => Some((evidence.code, evidence.items)),
        _ => None,
    };
    let limited = Sample { machines: Some(1), ..plain.clone() };
    let late = Sample { releases: vec![0, 0, 4], ..plain };
    assert_eq!(refusal(limited.clone(), "tree-exact"), Some(("machines", vec![])));
    assert_eq!(refusal(limited, "star-exact"), Some(("machines", vec![])));
    assert_eq!(refusal(late.clone(), "tree-exact"), None);
    assert_eq!(refusal(late, "star-exact"), Some(("release", vec![2])));
}
