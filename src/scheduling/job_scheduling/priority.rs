//! Priority rules: which job should go first, as a number that is higher for it.

use super::Objective;
use super::model::{Model, NEVER};

/// The rule that suits the objective.
pub(super) fn for_objective(model: &Model) -> Vec<f64> {
    match model.objective {
        Objective::Makespan => (0..model.len()).map(|job| (model.durations[job] + model.tails[job]) as f64).collect(),
        Objective::Completion => smiths_ratios(model),
        Objective::Tardiness => earliest_due_dates(model),
    }
}

/// The latest end first that keeps every deadline. Jobs with none follow, in the order of `otherwise`.
pub(super) fn for_deadlines(model: &Model, otherwise: &[f64]) -> Vec<f64> {
    let highest = otherwise.iter().fold(1.0, |most: f64, priority| most.max(priority.abs()));
    let priority = |job: usize| match model.deadlines[job] {
        NEVER => -2.0 + otherwise[job] / highest,
        deadline => 1.0 / (1 + deadline) as f64,
    };
    (0..model.len()).map(priority).collect()
}

/// Priority over duration (Smith 1956), of the job alone or with the best chain that follows it (Horn 1972).
pub(super) fn smiths_ratios(model: &Model) -> Vec<f64> {
    let ratio = |[priority, duration]: [f64; 2]| priority / duration.max(0.5);
    let mut chains = vec![[0.0; 2]; model.len()];
    for job in model.precedence.order.iter().rev().map(|&job| job as usize) {
        let own = [model.priorities[job] as f64, model.durations[job] as f64];
        let longer = model.precedence.successors[job].iter().map(|&next| chains[next as usize]);
        let longer = longer.map(|[priority, duration]| [priority + own[0], duration + own[1]]);
        chains[job] = longer.fold(own, |best, chain| if ratio(chain) > ratio(best) { chain } else { best });
    }
    chains.into_iter().map(ratio).collect()
}

/// The earliest due time first, counting those that its successors put on it.
fn earliest_due_dates(model: &Model) -> Vec<f64> {
    let due = |job: usize| if model.priorities[job] > 0 { model.dues[job].min(model.horizon) } else { model.horizon };
    let mut dues: Vec<i64> = (0..model.len()).map(due).collect();
    for job in model.precedence.order.iter().rev().map(|&job| job as usize) {
        for &earlier in &model.precedence.predecessors[job] {
            dues[earlier as usize] = dues[earlier as usize].min(dues[job] - model.durations[job]);
        }
    }
    dues.into_iter().map(|due| (model.horizon - due) as f64).collect()
}
