//! Which neighbourhoods an instance gets, in which order and how hot.

use super::activity_list::ActivityList;
use super::annealer::Annealer;
use super::ejection_chain::EjectionChain;
use super::insertion;
use super::partial_coloring::{self, PartialColoring};
use crate::engines::params;
use crate::graph::Graph;
use crate::problems::sum_multicoloring::greedy::{self, PriorityRule};
use crate::problems::sum_multicoloring::{Instance, Model, Schedule, batches};
use crate::solve::Budget;

params! {
    struct Params in "sum_multicoloring.search" {
        /// The largest conflicts, in entries, on which a schedule is built anew between phases.
        most_rebuilt: usize = 500_000,
        /// The largest on which it is built anew at every step.
        most_for_activity_list: usize = 100_000,
        ejection_chain: Heat = Heat { fresh: 1.2, reheat: 0.4, last: 0.15 },
        insertion: Heat = Heat { fresh: 1.4, reheat: 0.65, last: 0.25 },
        preemptive_insertion: Heat = Heat { fresh: 1.5, reheat: 0.55, last: 0.15 },
        activity_list: Heat = Heat { fresh: 0.5, reheat: 0.15, last: 0.02 },
    }
}

params! {
    /// A neighbourhood's temperatures, in typical changes of cost.
    pub(super) struct Heat {
        /// The first, when it starts afresh.
        fresh: f64,
        /// The first, when it takes up a good schedule.
        reheat: f64,
        last: f64,
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Neighborhood {
    PartialColoring,
    EjectionChain,
    Insertion,
    PreemptiveInsertion,
    ActivityList,
}

/// Neighbourhoods that run one after the other, each on the best of the one before, with their shares of the run.
pub(super) type Plan = &'static [(Neighborhood, f64)];

/// The plans that suit an instance. The first has one phase, which can take up any valid schedule.
pub(super) fn plans(instance: &Instance, graph: Option<&Graph>, first: &Schedule) -> Vec<Plan> {
    use Neighborhood::*;
    let entries = graph.map_or(instance.conflicts().size(), |graph| graph.len() + graph.edge_count());
    let plans: &[Plan] = match (instance.model(), instance.machines()) {
        _ if graph.is_none() => &[&[(ActivityList, 1.0)]],
        _ if instance
            .round()
            .is_some_and(|round| partial_coloring::applies(instance, (first.makespan() / round) as usize)) =>
        {
            &[&[(EjectionChain, 1.0)], &[(PartialColoring, 0.9), (EjectionChain, 0.1)], &[(Insertion, 1.0)]]
        }
        (_, Some(_)) if instance.round().is_some() => &[&[(EjectionChain, 1.0)]],
        (_, None) if instance.round().is_some() => &[&[(EjectionChain, 1.0)], &[(Insertion, 1.0)]],
        (Model::CoScheduling, _) => &[&[(EjectionChain, 1.0)]],
        (_, Some(_)) => &[
            &[(ActivityList, 1.0)],
            &[(Insertion, 0.4), (ActivityList, 0.6)],
            &[(EjectionChain, 0.3), (ActivityList, 0.7)],
        ],
        (Model::NonPreemptive, None) => &[&[(Insertion, 1.0)], &[(EjectionChain, 0.25), (Insertion, 0.75)]],
        (Model::Preemptive, None) => &[
            &[(PreemptiveInsertion, 1.0)],
            &[(Insertion, 0.4), (PreemptiveInsertion, 0.6)],
            &[(EjectionChain, 0.15), (Insertion, 0.25), (PreemptiveInsertion, 0.6)],
        ],
    };
    let can_rebuild = entries <= Params::get().most_rebuilt;
    let can_list = instance.conflicts().size() <= Params::get().most_for_activity_list;
    let affordable = |plan: &Plan| match plan {
        [(ActivityList, _)] => can_list,
        [.., (ActivityList, _)] => can_list && can_rebuild,
        [_] | [(PartialColoring, _), ..] => true,
        _ => can_rebuild,
    };
    plans.iter().copied().filter(affordable).collect()
}

impl Neighborhood {
    /// The label of its counters.
    pub fn name(self) -> &'static str {
        match self {
            Self::PartialColoring => "sum_multicoloring.partial_coloring",
            Self::EjectionChain => "sum_multicoloring.ejection_chain",
            Self::Insertion | Self::PreemptiveInsertion => "sum_multicoloring.insertion",
            Self::ActivityList => "sum_multicoloring.activity_list",
        }
    }

    pub fn heat(self) -> &'static Heat {
        let params = Params::get();
        match self {
            Self::PartialColoring | Self::EjectionChain => &params.ejection_chain,
            Self::Insertion => &params.insertion,
            Self::PreemptiveInsertion => &params.preemptive_insertion,
            Self::ActivityList => &params.activity_list,
        }
    }

    /// Every neighbourhood but [`Self::ActivityList`] needs the graph.
    pub fn annealer<'a>(
        self,
        instance: &'a Instance,
        graph: Option<&'a Graph>,
        start: &Schedule,
    ) -> Box<dyn Annealer + 'a> {
        let batch_of = || {
            if instance.model() == Model::CoScheduling || instance.round().is_some() {
                batches::of(instance, start)
            } else {
                greedy::first_batches(instance, PriorityRule::PLAIN, &Budget::unlimited().slice(0))
            }
        };
        match (self, graph) {
            (Self::ActivityList, _) | (_, None) => Box::new(ActivityList::new(instance, start)),
            (Self::PartialColoring, Some(graph)) => Box::new(PartialColoring::new(instance, graph, batch_of())),
            (Self::EjectionChain, Some(graph)) => Box::new(EjectionChain::new(instance, graph, &batch_of())),
            (Self::PreemptiveInsertion, Some(graph)) => insertion::annealer(instance, graph, start, true, false),
            (Self::Insertion, Some(graph)) => {
                let compact = graph.len() + graph.edge_count() <= Params::get().most_rebuilt;
                insertion::annealer(instance, graph, start, false, compact)
            }
        }
    }
}
