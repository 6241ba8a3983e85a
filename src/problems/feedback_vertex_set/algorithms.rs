//! The table of algorithms, and the plan of each.

use super::Instance;
use super::instance::KEPT_OF_A_CLIQUE;
use super::search::Acyclic;
use crate::graph::{Block, Blocks};
use crate::problems::subgraph::{
    Folding, Ground, OUT, Outlet, cactus_blocks, loss, solve_kernel, thin_spans, too_dense_for_a_cactus,
};
use crate::solve::{Algorithm, Guarantee, Halt, Run, Step};

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any graph",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: auto,
    },
    Algorithm {
        name: "cactus-exact",
        applies_to: "forests of cacti",
        guarantee: "optimal",
        complexity: "O(n)",
        reference: "Das and Pal 2010, section 9",
        supports: &[],
        run: cactus_exact,
    },
];

fn auto(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    _ = by_spans(instance, &Run { budget: &run.budget.share(0.5), ..*run });
    run.budget.check()?;
    if let Some(ground) = instance.ground(run.budget)? {
        fold_and_search(instance, &ground, &Blocks::of(&ground.graph, run.budget)?, run)?;
    }
    Ok(None)
}

fn cactus_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let ground = instance.ground(run.budget)?.filter(|ground| ground.is_complete);
    let ground = ground.ok_or_else(|| too_dense_for_a_cactus(&instance.conflicts))?;
    fold_and_search(instance, &ground, &cactus_blocks(&ground.graph, |vertex| ground.name(vertex), run.budget)?, run)?;
    Ok(Some(1.0))
}

/// Spans form a forest just if no three are live at once. The best such choice bounds the loss, and is optimal if there
/// are no other conflicts.
fn by_spans(instance: &Instance, run: &Run<Instance>) -> Step {
    let (conflicts, spans) = (&instance.conflicts, instance.conflicts.spans());
    if spans.is_empty() {
        return Ok(());
    }
    let stays = thin_spans(spans, &instance.pay_for_loops().1, KEPT_OF_A_CLIQUE, run.budget)?;
    let label = |(&stays, &looped): (&bool, &bool)| if stays && !looped { 0 } else { OUT };
    let mut labels: Vec<u32> = stays.iter().zip(&instance.looped).map(label).collect();
    run.incumbent.prove(loss(&labels, &instance.weights));
    if conflicts.listed().edge_count() + conflicts.users().len() > 0 {
        labels = instance.grow_forest(|vertex| stays[vertex], run.budget);
    }
    instance.offer(run.incumbent, "span-flow", &labels);
    Ok(())
}

/// A forest of cacti folds away whole, and leaves nothing to search.
fn fold_and_search(instance: &Instance, ground: &Ground, blocks: &Blocks, run: &Run<Instance>) -> Step {
    let (folding, kernel) = Folding::new(blocks, |block: &Block| !block.is_bridge(), &ground.weights, run.budget)?;
    let (incumbent, looped) = (run.incumbent, instance.pay_for_loops().0);
    let offer = |finder, mut labels: Vec<u32>| {
        folding.unfold(&mut labels);
        instance.offer(incumbent, finder, &ground.widen(&labels));
    };
    let prove = |loss| incumbent.prove(looped + if ground.is_complete { loss } else { 0 });
    if kernel.parts.len() == 0 {
        offer("cactus-exact", vec![0; ground.graph.len()]);
        prove(kernel.lost);
        return Ok(());
    }
    let label = |&removed: &bool| if removed { OUT } else { 0 };
    let start: Vec<u32> = incumbent
        .best()
        .map_or(vec![OUT; instance.weights.len()], |best| best.solution.removed().iter().map(label).collect());
    let outlet = Outlet { offer: &offer, prove: &prove };
    solve_kernel(&Acyclic, &ground.graph, &kernel, &ground.narrow(&start), outlet, run.budget)
}
