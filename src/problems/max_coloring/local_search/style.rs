//! The settings in which runs differ. No one choice is best on all graphs, so successive runs take turns.

use super::pressure::Penalty;
use crate::problems::max_coloring::kernel::Kernel;
use crate::solve::Random;

/// How much more the heaviest vertex, and one that fills a whole batch's capacity, are minded at first than a slight one.
const WEIGHT: f64 = 2.0;
const BULK: f64 = 30.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Style {
    /// The scale of the first penalties. Each lesson adds 1, so a low scale learns fast and a high one walks steadily.
    inertia: f64,
    /// What a unit of overrun costs, as a multiple of the least that shedding one would. Lower tries more durations.
    pub markup: f32,
    /// The steps without an improvement, for each vertex, after which the walk starts a family. More suit graphs on
    /// which it has much to learn.
    pub solitude: f64,
    /// The steps that develop a child, for each vertex. Fewer make a family converge sooner.
    pub generation: f64,
}

impl Style {
    /// For graphs whose vertices are much alike, as in random ones.
    const STEADY: Self = Self { inertia: 60.0, markup: 4.5, solitude: 16.0, generation: 4.0 };
    /// For graphs with a few hard spots to discover.
    const NIMBLE: Self = Self { inertia: 1.0, markup: 3.8, solitude: 80.0, generation: 3.0 };
    /// For batches with limited room, where steps are dear and a well-filled batch is worth passing on.
    const PACKING: Self = Self { inertia: 1.0, markup: 3.0, solitude: 4.0, generation: 1.0 };

    /// The first two runs take the styles as they are, and later ones vary them at random.
    pub fn of_run(run: usize, kernel: &Kernel, random: &mut Random) -> Self {
        let even = if kernel.limits.is_room_limited() { Self::PACKING } else { Self::STEADY };
        let Self { inertia, markup, solitude, generation } = if run.is_multiple_of(2) { even } else { Self::NIMBLE };
        let mut varied = |most: f64| if run < 2 { 1.0 } else { most.powf(2.0 * random.unit() - 1.0) };
        Self {
            inertia: inertia * varied(3.0),
            markup: markup * varied(2.0) as f32,
            solitude,
            generation: generation * varied(2.0),
        }
    }

    /// A vertex's penalty before anything is learnt: heavy and bulky ones have fewer places to go.
    pub fn first_penalty(&self, kernel: &Kernel, vertex: usize) -> Penalty {
        let heaviness = kernel.weights[vertex] as f64 / kernel.weights[0].max(1) as f64;
        let bulkiness = kernel.loads[vertex].demand as f64 / kernel.limits.room.demand.max(1) as f64;
        (self.inertia * (1.0 + WEIGHT * heaviness + BULK * bulkiness)).max(1.0) as Penalty
    }
}
