//! The settings in which runs differ. No one choice is best on all graphs, so successive runs take turns.

use super::pressure::Penalty;
use crate::problems::max_coloring::kernel::Kernel;
use crate::search::Random;
use crate::tune;

/// How much more a vertex that fills a whole batch's capacity is minded at first than one with no demand.
const BULK: f64 = 30.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Style {
    /// The scale of the first penalties. Each lesson adds 1, so a low scale learns fast and a high one walks steadily.
    inertia: f64,
    /// What a unit of overrun costs, as a multiple of the least that shedding one would. Lower tries more durations.
    pub markup: f32,
    /// The steps that develop a child, for each vertex. Fewer make a family converge sooner.
    pub generation: f64,
}

impl Style {
    pub fn of_run(run: usize, random: &mut Random) -> Self {
        let steady =
            Self { inertia: tune!("in0", 60.0), markup: tune!("mk0", 3.5) as f32, generation: tune!("gen0", 4.0) };
        let nimble =
            Self { inertia: tune!("in1", 1.0), markup: tune!("mk1", 3.0) as f32, generation: tune!("gen1", 8.0) };
        let Self { inertia, markup, generation } = if run.is_multiple_of(2) { steady } else { nimble };
        let mut varied = |most: f64| if run < 2 { 1.0 } else { most.powf(2.0 * random.unit() - 1.0) };
        Self {
            inertia: inertia * varied(3.0),
            markup: markup * varied(2.0) as f32,
            generation: generation * varied(2.0),
        }
    }

    /// A vertex's penalty before anything is learnt: heavy and bulky ones have fewer places to go.
    pub fn first_penalty(&self, kernel: &Kernel, vertex: usize) -> Penalty {
        let heaviness = kernel.weights[vertex] as f64 / kernel.weights[0].max(1) as f64;
        let bulkiness = kernel.loads[vertex].demand as f64 / kernel.limits.room.demand.max(1) as f64;
        (self.inertia * (1.0 + tune!("slope", 2.0) * heaviness + tune!("bulk", BULK) * bulkiness)).clamp(1.0, 4000.0)
            as Penalty
    }
}
