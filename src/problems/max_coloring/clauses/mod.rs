//! Proofs by clause learning: of the chromatic numbers of the top levels, and of the kernel as a whole.
//!
//! Where the level bound falls just short, a few heavy vertices are usually to blame. A SAT solver finds them out,
//! while branch and bound would try the same dead end under every placement of the others.

mod cost;
mod formula;

use self::formula::Formula;
use super::kernel::{Kernel, KernelView};
use super::levels::Levels;
use crate::solve::{Budget, Step};

const NAME: &str = "clause-learning";

/// Asks whether some batching costs at most a value between the bound and the best; either answer narrows the gap.
#[derive(Default)]
pub(super) struct CostProbe {
    question: Option<(i64, Formula)>,
    /// How far above the bound the next question is. It doubles with each refutation.
    stride: i64,
}

impl CostProbe {
    pub fn resume(&mut self, view: &KernelView, budget: &Budget) -> Step {
        while view.bound() < view.objective() {
            if let Some((most, _)) = self.question
                && !(view.bound()..view.objective()).contains(&most)
            {
                self.question = None;
            }
            let (most, formula) = match &mut self.question {
                Some(question) => question,
                None => {
                    // With no solution yet, the question is whether there is any.
                    let stride = if view.objective() == i64::MAX { i64::MAX } else { self.stride };
                    let most = view.bound().saturating_add(stride).min(view.objective() - 1);
                    let Some(formula) = Formula::costing(&view.kernel, &view.levels(), most, budget)? else { break };
                    self.question.insert((most, formula))
                }
            };
            match formula.solve(budget)? {
                Some(labels) if view.offer(NAME, &labels) > *most => {
                    formula.exclude_profile(&view.kernel, &labels, budget)?
                }
                Some(_) => self.stride /= 2,
                None => {
                    view.prove_or_refute(*most + 1);
                    self.stride = self.stride.saturating_mul(2).saturating_add(1);
                }
            }
        }
        Ok(())
    }
}

/// Finds, for one number of batches after another, the heaviest vertex that so few cannot take along with all before
/// it.
#[derive(Default)]
pub(super) struct ChromaticLevels {
    batches: usize,
    /// So many first vertices are known to fit into those batches.
    fitting: usize,
    question: Option<(usize, Formula)>,
    /// Whether to ask about half of the vertices in doubt rather than all, which is the easiest to refute.
    halving: bool,
}

impl ChromaticLevels {
    pub fn resume(&mut self, view: &KernelView, budget: &Budget) -> Step {
        let kernel = &view.kernel;
        while self.fitting < kernel.len() {
            let (vertices, formula) = match &mut self.question {
                Some(question) => question,
                None => {
                    let best = view.best().unwrap_or_default();
                    let Some(vertices) = self.next_question(kernel, &view.levels(), &best) else { break };
                    let Some(formula) = Formula::coloring(kernel, vertices, self.batches, budget)? else { break };
                    self.question.insert((vertices, formula))
                }
            };
            match formula.solve(budget)? {
                Some(_) => self.fitting = *vertices,
                None => view.raise(self.batches + 1, kernel.weights[*vertices - 1]),
            }
            self.question = None;
            self.halving = true;
        }
        Ok(())
    }

    /// How many first vertices to ask about, moving on to more batches where nothing is left in doubt. `best` is the
    /// incumbent, or empty.
    fn next_question(&mut self, kernel: &Kernel, levels: &Levels, best: &[u32]) -> Option<usize> {
        loop {
            let shown = best.iter().take_while(|&&batch| (batch as usize) < self.batches).count();
            self.fitting = self.fitting.max(shown);
            let doubted = kernel.heavier_than(levels.durations().get(self.batches).copied().unwrap_or(-1));
            if self.fitting < doubted {
                let last = if self.halving { (self.fitting + doubted - 1) / 2 } else { doubted - 1 };
                return Some(kernel.heavier_than(kernel.weights[last] - 1));
            }
            self.batches += 1;
            self.halving = false;
            if self.fitting == kernel.len() {
                return None;
            }
        }
    }
}
