//! Which neighbourhoods an instance gets, in which order and how hot.

use super::annealer::Annealer;
use super::push;
use super::regroup::Regroup;
use super::reorder::Reorder;
use super::tide::{self, Tide};
use crate::graph::Graph;
use crate::problems::sum_multicoloring::greedy::{self, Recipe};
use crate::problems::sum_multicoloring::{Instance, Model, Schedule, batches};
use crate::solve::Budget;

/// The largest conflicts, in entries, on which a schedule is built anew between stages, and at every step.
const MOST_REBUILT: usize = 500_000;
const MOST_REORDERED: usize = 100_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Tide,
    Regroup,
    Push,
    PushPreemptively,
    Reorder,
}

/// Methods that run one after the other, each on the best of the one before, with their shares of the run.
pub(super) type Plan = &'static [(Method, f64)];

/// The plans that suit an instance. The first has one stage, which can take up any valid schedule.
pub(super) fn plans(instance: &Instance, graph: Option<&Graph>, first: &Schedule) -> Vec<Plan> {
    use Method::*;
    let entries = graph.map_or(instance.conflicts().size(), |graph| graph.len() + graph.edge_count());
    let plans: &[Plan] = match (instance.model(), instance.machines()) {
        _ if graph.is_none() => &[&[(Reorder, 1.0)]],
        _ if instance.round().is_some_and(|round| tide::applies(instance, (first.makespan() / round) as usize)) => {
            &[&[(Regroup, 1.0)], &[(Tide, 0.9), (Regroup, 0.1)], &[(Push, 1.0)]]
        }
        (_, Some(_)) if instance.round().is_some() => &[&[(Regroup, 1.0)]],
        (_, None) if instance.round().is_some() => &[&[(Regroup, 1.0)], &[(Push, 1.0)]],
        (Model::CoScheduling, _) => &[&[(Regroup, 1.0)]],
        (_, Some(_)) => &[&[(Reorder, 1.0)], &[(Push, 0.4), (Reorder, 0.6)], &[(Regroup, 0.3), (Reorder, 0.7)]],
        (Model::NonPreemptive, None) => &[&[(Push, 1.0)], &[(Regroup, 0.25), (Push, 0.75)]],
        (Model::Preemptive, None) => &[
            &[(PushPreemptively, 1.0)],
            &[(Push, 0.4), (PushPreemptively, 0.6)],
            &[(Regroup, 0.15), (Push, 0.25), (PushPreemptively, 0.6)],
        ],
    };
    let affordable = |plan: &Plan| match plan {
        [(Reorder, _)] => instance.conflicts().size() <= MOST_REORDERED,
        [.., (Reorder, _)] => instance.conflicts().size() <= MOST_REORDERED && entries <= MOST_REBUILT,
        [_] | [(Tide, _), ..] => true,
        _ => entries <= MOST_REBUILT,
    };
    plans.iter().copied().filter(affordable).collect()
}

impl Method {
    /// Its temperatures when it starts afresh, when it takes up a good schedule, and when it ends; in typical
    /// changes of cost.
    pub fn heat(self) -> [f64; 3] {
        match self {
            Self::Tide | Self::Regroup => [1.2, 0.4, 0.15],
            Self::Push => [1.4, 0.65, 0.25],
            Self::PushPreemptively => [1.5, 0.55, 0.15],
            Self::Reorder => [0.5, 0.15, 0.02],
        }
    }

    /// Every method but [`Self::Reorder`] needs the graph.
    pub fn begin<'a>(
        self,
        instance: &'a Instance,
        graph: Option<&'a Graph>,
        start: &Schedule,
    ) -> Box<dyn Annealer + 'a> {
        let batch_of = || {
            if instance.model() == Model::CoScheduling || instance.round().is_some() {
                batches::of(instance, start)
            } else {
                greedy::first_batches(instance, Recipe::PLAIN, &Budget::unlimited().slice(0))
            }
        };
        match (self, graph) {
            (Self::Reorder, _) | (_, None) => Box::new(Reorder::new(instance, start)),
            (Self::Tide, Some(graph)) => Box::new(Tide::new(instance, graph, batch_of())),
            (Self::Regroup, Some(graph)) => Box::new(Regroup::new(instance, graph, &batch_of())),
            (Self::PushPreemptively, Some(graph)) => push::annealer(instance, graph, start, true, false),
            (Self::Push, Some(graph)) => {
                push::annealer(instance, graph, start, false, graph.len() + graph.edge_count() <= MOST_REBUILT)
            }
        }
    }
}
