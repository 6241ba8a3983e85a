//! The table of algorithms, and the entry points of those that `auto` also uses as its parts.

use super::first_fit::first_fit;
use super::infeasible::plain_obstacle;
use super::named::{listed_graph, only_spans, refusal};
use super::presolve::{presolve, unreduced};
use super::rules::UNITS_SLOTS_AND_ROOM;
use super::{Instance, auto, branch_and_price, classes, local_search, ratios};
use crate::solve::{Algorithm, Guarantee, Halt, Rule, Run, portfolio};

const fn row(
    name: &'static str,
    supports: &'static [Rule],
    [applies_to, guarantee, complexity, reference]: [&'static str; 4],
    run: fn(&Instance, &Run<Instance>) -> Result<Guarantee, Halt>,
) -> Algorithm<Instance> {
    Algorithm { name, applies_to, guarantee, complexity, reference, supports, run }
}

#[rustfmt::skip]
pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    row("auto", UNITS_SLOTS_AND_ROOM, ["any graph, any rules", "a proved bound", "the time limit", "all below"], auto::auto),
    row("first-fit", UNITS_SLOTS_AND_ROOM, ["any graph, any rules", "8 on spans", "O(m + n ⌈k/64⌉ log n) for k batches", "Raman 2007, 3.3.1 and 4.2.2"], named_first_fit),
    row(local_search::NAME, UNITS_SLOTS_AND_ROOM, ["any graph, any rules", "none", "the time limit", "this project"], named_local_search),
    row(classes::PATH, &[], ["paths", "optimal", "O(n log n)", "Kavitha and Mestre 2012; Dahal 2017, 4.2.2"], classes::path_exact),
    row(classes::CYCLE, &[], ["cycles and paths", "optimal", "O(n log n)", "Dahal 2017, 4.3"], classes::cycle_exact),
    row(classes::BINARY_TREE, &[], ["forests of degree at most 3", "optimal", "O(n² log n)", "Dahal 2017, 3.4 to 3.6"], classes::binary_tree_exact),
    row(classes::CACTUS_PATH, &[], ["cactus paths of degree at most 3", "optimal", "O(n log n) if no two vertices of degree 3 touch, else O(n² log n)", "Dahal 2017, 4.2"], classes::cactus_path_exact),
    row(classes::TREE, &[], ["forests", "optimal", "O(nk) for each profile tried; quasi-polynomial at worst", "Raman 2007, 3.4.1"], classes::tree_exact),
    row(classes::TREE_PTAS, &[], ["forests", "1 + epsilon", "O(n log n) for a fixed epsilon", "Raman 2007, 3.4.1"], classes::tree_ptas),
    row(ratios::BIPARTITE, &[], ["bipartite graphs", "8/7", "O((m + n) log n)", "Raman 2007, 3.4.2"], ratios::bipartite_8_7),
    row(ratios::KIERSTEAD_TROTTER, &[], ["spans", "3", "O(n ⌈ω/16⌉ log n)", "Raman 2007, 3.3.1"], ratios::kierstead_trotter),
    row(ratios::BETTER_MCA, &[], ["spans", "2", "O(n ⌈ω/16⌉ log n)", "Raman 2007, 3.3.1"], ratios::better_mca),
    row(ratios::BEST_FIT, &[], ["chordal graphs", "none", "O(m log n)", "Raman 2007, 4.2.3"], ratios::best_fit),
    row(ratios::WEIGHT_PARTITION, &[], ["any graph", "4 where each colouring meets a clique, as on all chordal and bipartite graphs", "first-fit for each class of weights", "Raman 2007, 3.5.1"], ratios::weight_partition),
    row(ratios::RAND_WEIGHT_PARTITION, &[], ["any graph", "e where each colouring meets a clique, as on all chordal and bipartite graphs", "weight-partition for each distinct weight", "Raman 2007, 3.5.1"], ratios::rand_weight_partition),
    row(ratios::GEOM_FIT, &[], ["any graph", "4 where each colouring meets a clique, as on all chordal and bipartite graphs", "first-fit for each of log k rounds", "Raman 2007, 3.5.2"], ratios::geom_fit),
    row(ratios::RAND_GEOM_FIT, &[], ["any graph", "3 where each colouring meets a clique, as on all chordal and bipartite graphs", "geom-fit at most χ times", "Raman 2007, 3.5.2"], ratios::rand_geom_fit),
    row(branch_and_price::NAME, &[], ["any graph of up to 16,384 vertices", "optimal", "exponential", "Dahal 2017, 2.4.2 and 5.3.3"], named_branch_and_price),
];

fn named_first_fit(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let unhurried = start_with_first_fit(instance, run, "first-fit");
    Ok((unhurried && instance.rules().in_force().is_empty() && only_spans(instance).is_ok()).then_some(8.0))
}

fn named_local_search(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    start_with_first_fit(instance, run, local_search::NAME);
    if plain_obstacle(instance).is_none() {
        let view = presolve(instance, run.incumbent, run.budget)?;
        portfolio(run.budget, auto::searches(instance, run.incumbent, view.as_ref(), run.budget))?;
    }
    Ok(None)
}

fn named_branch_and_price(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let graph = listed_graph(instance, run.budget)?;
    let view = unreduced(instance, graph, run.incumbent, run.budget)?;
    let mut search =
        branch_and_price::search(&view).ok_or_else(|| refusal(("the graph is too large for it".into(), vec![])))?;
    start_with_first_fit(instance, run, branch_and_price::NAME);
    if search.resume(run.budget).is_err() && view.bound() < view.objective() {
        return Err(Halt::Spent);
    }
    Ok(Some(1.0))
}

/// Offers first-fit's batching under `name`. Returns whether it had all the time it needed.
fn start_with_first_fit(instance: &Instance, run: &Run<Instance>, name: &'static str) -> bool {
    if plain_obstacle(instance).is_some() {
        return false;
    }
    let labels = first_fit(instance, instance.heaviest_first(), run.budget);
    let unhurried = run.budget.check().is_ok();
    if let Some(labels) = labels {
        instance.offer(run.incumbent, name, labels);
    }
    unhurried
}
