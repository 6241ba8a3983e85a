//! The named algorithms keep their guarantees, and refuse with evidence.

use itertools::Itertools;
use proptest::prelude::*;

use super::shapes::{self, Shape};
use super::{instance, optimum};
use crate::problems::max_coloring::{Batching, Instance, Rules};
use crate::problems::testing::{self, Case};
use crate::solve::{Error, Options, Outcome, Problem, Random};

const EXACT: [(&str, Shape); 5] = [
    ("path-exact", shapes::paths),
    ("cycle-exact", shapes::cycle),
    ("binary-tree-exact", shapes::binary_forest),
    ("cactus-path-exact", shapes::cactus_path),
    ("tree-exact", shapes::forest),
];
const PARTITIONING: [(&str, f64); 4] = [
    ("weight-partition", 4.0),
    ("rand-weight-partition", std::f64::consts::E),
    ("geom-fit", 4.0),
    ("rand-geom-fit", 3.0),
];

fn solve(case: &Case, algorithm: &str) -> Result<Outcome<Batching>, Error> {
    instance(case, &Rules::default()).solve(&Options { epsilon: 0.5, ..testing::options(algorithm) })
}

#[track_caller]
fn assert_keeps(case: &Case, algorithm: &str, ratio: f64) {
    let outcome = solve(case, algorithm).unwrap();
    let best = optimum(case, &Rules::default()).unwrap();
    assert_eq!((outcome.algorithm, outcome.guarantee), (algorithm, Some(ratio)));
    assert!(
        outcome.bound <= best && outcome.objective().unwrap() as f64 <= ratio * best as f64,
        "{outcome:?} against {best}"
    );
    assert!(ratio > 1.0 || outcome.is_optimal());
}

fn chromatic_number(case: &Case, vertices: &[usize]) -> usize {
    let pairs = (0..vertices.len()).array_combinations().filter(|&[u, v]| case.conflict(vertices[u], vertices[v]));
    Case::new(vec![1; vertices.len()], pairs.map(Into::into)).partitions().iter().map(Vec::len).min().unwrap()
}

/// The algorithm gives each part batches of its own, and as few as can be.
#[track_caller]
fn assert_colours_apart(case: &Case, algorithm: &str, parts: impl Iterator<Item = Vec<usize>>) {
    let outcome = solve(case, algorithm).unwrap();
    let batching = outcome.solution().unwrap();
    let mut total = 0;
    for part in parts {
        let batches = part.iter().map(|&vertex| batching.batch_of(vertex)).unique().count();
        assert_eq!(batches, chromatic_number(case, &part));
        total += batches;
    }
    assert_eq!(total, batching.len());
}

fn exact_cases(sizes: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = (&'static str, Case)> {
    (0..EXACT.len()).prop_flat_map(move |at| (Just(EXACT[at].0), shapes::of(EXACT[at].1, sizes.clone())))
}

proptest! {
    #![proptest_config(testing::cases(200))]

    #[test]
    fn exact_algorithms_equal_brute_force((name, case) in exact_cases(0..=9)) {
        assert_keeps(&case, name, 1.0);
    }

    #[test]
    fn exact_algorithms_agree_with_auto_and_with_clause_learning((name, case) in exact_cases(10..=60)) {
        let value = solve(&case, name).unwrap().objective();
        prop_assert_eq!(solve(&case, "auto").unwrap().objective(), value);
        prop_assert_eq!(super::parts::by_clauses(&instance(&case, &Rules::default())), value);
    }

    #[test]
    fn branch_and_price_equals_brute_force(mut case in testing::graphs(0..=9), scale in prop::sample::select(vec![1, 1_000_003, 1 << 50])) {
        for (weight, at) in case.weights.iter_mut().zip(0..) {
*weight = *weight * scale + at % 2;
}
        assert_keeps(&case, "branch-and-price", 1.0);
    }

    #[test]
    fn ratios_hold_on_forests_and_bipartite_graphs(forest in shapes::of(shapes::forest, 0..=9), case in shapes::of(shapes::bipartite, 0..=8)) {
        assert_keeps(&forest, "tree-ptas", 1.5);
        assert_keeps(&case, "bipartite-8-7", 8.0 / 7.0);
        for &(name, ratio) in PARTITIONING.iter() {
assert_keeps(&case, name, ratio);
}
    }

    #[test]
    fn ratios_hold_on_chordal_graphs(case in shapes::of(shapes::chordal, 0..=8)) {
        for &(name, ratio) in PARTITIONING.iter() {
assert_keeps(&case, name, ratio);
}
        let fewest = case.partitions().iter().map(Vec::len).min();
        prop_assert_eq!(solve(&case, "best-fit").unwrap().solution().map(Batching::len), fewest);
    }

    #[test]
    fn any_ratio_that_is_reported_holds(case in testing::graphs(0..=8)) {
        for (name, ratio) in PARTITIONING {
            if solve(&case, name).unwrap().guarantee.is_some() {
                assert_keeps(&case, name, ratio);
            }
        }
    }

    #[test]
    fn weight_partition_colours_each_class_apart_with_the_fewest_colours(case in shapes::of(shapes::chordal, 0..=8)) {
        let class = |vertex: usize| (case.weights[vertex] > 0, (case.weights[vertex] as u64).next_power_of_two());
        let classes = (0..case.weights.len()).into_group_map_by(|&vertex| class(vertex));
        assert_colours_apart(&case, "weight-partition", classes.into_values());
    }

    #[test]
    fn geom_fit_takes_all_that_twice_the_colours_can_hold(mut case in shapes::of(shapes::chordal, 0..=8)) {
        case.weights = case.weights.iter().zip(0..).map(|(weight, tie_break)| 8 * weight + tie_break).collect();
        let mut waiting = (0..case.weights.len()).sorted_by_key(|&vertex| -case.weights[vertex]).collect_vec();
        let mut rounds = Vec::new();
        while !waiting.is_empty() {
            let mut taken = Vec::new();
            for &vertex in &waiting {
                if chromatic_number(&case, &[&taken[..], &[vertex]].concat()) <= 1 << rounds.len() {
                    taken.push(vertex);
                }
            }
            waiting.retain(|vertex| !taken.contains(vertex));
            rounds.push(taken);
        }
        assert_colours_apart(&case, "geom-fit", rounds.into_iter());
    }

    #[test]
    fn ratios_hold_on_spans(case in shapes::spans(0..=8)) {
        let of_spans = [("first-fit", 8.0), ("kierstead-trotter", 3.0), ("better-mca", 2.0)];
        for &(name, ratio) in of_spans.iter().chain(&PARTITIONING) {
assert_keeps(&case, name, ratio);
}
    }

    #[test]
    fn better_mca_is_within_twice_the_level_bound_on_deep_spans(case in shapes::spans(40..=120)) {
        let outcome = solve(&case, "better-mca").unwrap();
        prop_assert!(outcome.objective().unwrap() <= 2 * outcome.bound);
    }
}

#[test]
fn a_ratio_is_reported_where_cliques_show_the_colourings_to_be_best() {
    let guarantee = |case: &Case, algorithm| solve(case, algorithm).unwrap().guarantee;
    // A wheel with four spokes is perfect, but neither chordal nor bipartite.
    let wheel = Case::new(vec![1; 5], [(0, 1), (1, 2), (2, 3), (0, 3), (0, 4), (1, 4), (2, 4), (3, 4)]);
    for (algorithm, ratio) in PARTITIONING {
        assert_eq!(guarantee(&wheel, algorithm), Some(ratio));
    }
    // Grötzsch's graph needs four colours and has no triangle.
    let spokes = (0..5).flat_map(|v| [(v, (v + 1) % 5), (v + 5, (v + 1) % 5), (v + 5, (v + 4) % 5), (v + 5, 10)]);
    let grotzsch = Case::new(vec![1; 11], spokes);
    assert_eq!(guarantee(&grotzsch, "weight-partition"), None);
    assert_eq!(guarantee(&grotzsch, "rand-geom-fit"), None);
}

/// Raman's trees (figure 4.1), with the newer leaves a little heavier so that first-fit takes them first.
#[test]
fn the_trees_that_are_tight_for_first_fit_tell_the_constructions_apart() {
    let generation = |vertex: usize| vertex.checked_ilog2().map_or(0, |bit| bit + 1);
    let weights = (0..32).map(|vertex| 1000 + i64::from(generation(vertex))).collect();
    let tree = Case::new(weights, (1..32usize).map(|vertex| (vertex - (1 << vertex.ilog2()), vertex)));
    let batches = |algorithm| solve(&tree, algorithm).unwrap().solution().unwrap().len();
    // One batch for each generation; the leaves and then two sides; one class of weights.
    assert_eq!(["first-fit", "geom-fit", "weight-partition"].map(batches), [6, 3, 2]);
}

#[test]
fn each_construction_has_an_input_on_which_only_it_gives_its_answer() {
    let names = ["first-fit", "kierstead-trotter", "better-mca", "best-fit"];
    let names = names.into_iter().chain(PARTITIONING.map(|(name, _)| name)).collect_vec();
    let mut never_alone = names.clone();
    for seed in 0..100 {
        let case = shapes::spans_of(&mut Random::new(seed, 0), 40);
        let costs = names.iter().map(|name| (*name, solve(&case, name).unwrap().objective())).collect_vec();
        for (name, cost) in &costs {
            if costs.iter().filter(|other| other.1 == *cost).count() == 1 {
                never_alone.retain(|other| other != name);
            }
        }
    }
    assert_eq!(never_alone, [""; 0]);
}

#[test]
fn auto_does_not_call_a_ladder_a_cactus_path() {
    let rungs = (0..8).map(|at| (2 * at, 2 * at + 1));
    let weights = (0..16).map(|vertex| if [0, 6, 9, 15].contains(&vertex) { 10 } else { 1 }).collect();
    let ladder = Case::new(weights, rungs.chain((0..14).map(|vertex| (vertex, vertex + 2))));
    assert!(matches!(solve(&ladder, "cactus-path-exact"), Err(Error::NotApplicable(_))));
    assert_eq!(super::parts::finder_of_class(&instance(&ladder, &Rules::default())), "subcubic-exact");
}

#[test]
fn two_joined_triangles_need_four_batches() {
    let case = Case::new(vec![10, 10, 1, 1, 10, 10], [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]);
    assert_eq!(solve(&case, "cactus-path-exact").unwrap().objective(), Some(22));
}

#[test]
fn only_the_algorithms_that_support_a_rule_run_under_it() {
    let case = Case::new(vec![3, 2, 1], []);
    let rules = [
        ("max_batch_size", Rules { max_batch_size: Some(2), ..Rules::default() }),
        ("capacity", Rules { capacity: Some(2), demands: vec![1; 3], ..Rules::default() }),
        ("max_batches", Rules { max_batches: Some(2), ..Rules::default() }),
        ("batch_limits", Rules { batch_limits: Some(vec![3, 2]), ..Rules::default() }),
        ("together", Rules { together: vec![vec![0, 2]], ..Rules::default() }),
    ];
    for (rule, rules) in rules {
        let mut answered = Vec::new();
        for algorithm in Instance::ALGORITHMS {
            match instance(&case, &rules).solve(&testing::options(algorithm.name)) {
                Ok(_) => answered.push(algorithm.name),
                Err(error) => assert!(error.to_string().ends_with(&format!("it cannot honour {rule}")), "{error}"),
            }
        }
        assert_eq!(answered, ["auto", "first-fit", "local-search"]);
    }
}

#[test]
fn refusals_show_their_evidence() {
    let evidence =
        |edges: &[(usize, usize)], algorithm| match solve(&Case::new(vec![1; 6], edges.iter().copied()), algorithm) {
            Err(Error::NotApplicable(finding)) => finding.items,
            other => panic!("{other:?}"),
        };
    let pentagon = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4), (4, 5)];
    for algorithm in ["bipartite-8-7", "tree-exact", "tree-ptas", "best-fit"] {
        let mut cycle = evidence(&pentagon, algorithm);
        cycle.sort();
        assert_eq!(cycle, [0, 1, 2, 3, 4], "{algorithm}");
    }
    assert_eq!(evidence(&pentagon, "cycle-exact"), [4]);
    assert_eq!(evidence(&pentagon, "better-mca"), [0, 1]);
    assert_eq!(evidence(&[(3, 0), (3, 1), (3, 2), (3, 4)], "binary-tree-exact"), [3]);
    assert_eq!(evidence(&[(3, 0), (3, 1), (3, 2)], "cactus-path-exact"), [3]);
}
