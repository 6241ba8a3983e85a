//! Limits on sums of integers, as a theory for the SAT solver.
//!
//! An integer is a *ladder*: a literal for each value that it may take, true if it is at least that. Spelling a sum of
//! ladders out as clauses would grow with the weights. Here a sum only rules out the rungs that would overrun it, and
//! names the rungs to blame when the solver asks (lazy clause generation), so weights may be of any size.

use batsat::{Lit, Theory, TheoryArg};

/// An integer variable. Rung 0 is always true.
pub(super) struct Ladder {
    pub values: Vec<i64>,
    pub rungs: Vec<Lit>,
    /// The highest rung that is true, and for it and those below, where on the solver's trail they became so.
    height: usize,
    reached_at: Vec<usize>,
    sum: Option<usize>,
}

struct Sum {
    ladders: Vec<usize>,
    cap: i64,
    is_waiting: bool,
}

/// What the theory knows about one of the solver's variables.
#[derive(Clone, Copy, Default)]
struct Rung {
    ladder: u32,
    /// 0 for a variable that is on no ladder.
    height: u32,
    /// The length of the trail when a sum last ruled it out.
    ruled_out_at: u32,
}

#[derive(Default)]
pub(super) struct Sums {
    pub ladders: Vec<Ladder>,
    /// While this literal is true, every sum is at most its cap plus this allowance.
    pub guard: Option<(Lit, i64)>,
    sums: Vec<Sum>,
    rungs: Vec<Rung>,
    waiting: Vec<usize>,
    /// How much of the trail has been read, and the heights from before each climb.
    read: usize,
    climbs: Vec<(usize, usize)>,
    /// Both of those at the start of each decision level.
    levels: Vec<(usize, usize)>,
    blamed: Vec<Lit>,
    heights: Vec<usize>,
}

impl Sums {
    pub fn add_ladder(&mut self, values: Vec<i64>, rungs: Vec<Lit>) -> usize {
        let ladder = self.ladders.len();
        for (rung, height) in rungs.iter().zip(0..).skip(1) {
            self.rungs.resize(rung.var().idx() as usize, Rung::default());
            self.rungs.push(Rung { ladder: ladder as u32, height, ruled_out_at: 0 });
        }
        self.ladders.push(Ladder { height: 0, reached_at: vec![0; rungs.len()], sum: None, values, rungs });
        ladder
    }

    /// Each ladder may be in one sum at a time.
    pub fn add_sum(&mut self, ladders: Vec<usize>, cap: i64) {
        ladders.iter().for_each(|&ladder| self.ladders[ladder].sum = Some(self.sums.len()));
        self.sums.push(Sum { ladders, cap, is_waiting: false });
    }

    pub fn clear_sums(&mut self) {
        self.sums.drain(..).flat_map(|sum| sum.ladders).for_each(|ladder| self.ladders[ladder].sum = None);
        self.waiting.clear();
    }

    fn wake(&mut self, sum: usize) {
        if !std::mem::replace(&mut self.sums[sum].is_waiting, true) {
            self.waiting.push(sum);
        }
    }

    fn climb(&mut self, at_ladder: usize, height: usize, at: usize) {
        let ladder = &mut self.ladders[at_ladder];
        ladder.reached_at[height] = at;
        if height > ladder.height {
            self.climbs.push((at_ladder, std::mem::replace(&mut ladder.height, height)));
            ladder.sum.into_iter().for_each(|sum| self.wake(sum));
        }
    }

    fn enforce(&mut self, sum: usize, guard: Lit, allowance: i64, solver: &mut TheoryArg) {
        let ladders = self.sums[sum].ladders.iter().map(|&ladder| &self.ladders[ladder]);
        let least: i128 = ladders.clone().map(|ladder| i128::from(ladder.values[ladder.height])).sum();
        let Ok(slack @ 0..) = i64::try_from(i128::from(self.sums[sum].cap + allowance) - least) else {
            self.blame(sum, guard, allowance, None, self.read);
            self.blamed.iter_mut().for_each(|literal| *literal = !*literal);
            return solver.raise_conflict(&self.blamed, false);
        };
        for ladder in ladders {
            let too_high = ladder.values.partition_point(|value| value - ladder.values[ladder.height] <= slack);
            if let Some(&rung) = ladder.rungs.get(too_high)
                && solver.value(rung.var()) == batsat::lbool::UNDEF
            {
                self.rungs[rung.var().idx() as usize].ruled_out_at = self.read as u32;
                solver.propagate(!rung);
            }
        }
    }

    /// Names rungs from the trail up to `until` that overrun a sum, together with the `supposed` one. It names them as
    /// low as it can, which makes the clause that is learnt apply more widely.
    fn blame(&mut self, sum: usize, guard: Lit, allowance: i64, supposed: Option<(usize, usize)>, until: usize) {
        let Sum { ladders, cap, .. } = &self.sums[sum];
        let mut spare = -i128::from(cap + allowance) - 1;
        self.heights.clear();
        for &at in ladders {
            let ladder = &self.ladders[at];
            let then = || (1..=ladder.height).rev().find(|&height| ladder.reached_at[height] < until).unwrap_or(0);
            let height = supposed.filter(|supposed| supposed.0 == at).map_or_else(then, |supposed| supposed.1);
            spare += i128::from(ladder.values[height]);
            self.heights.push(height);
        }
        self.blamed.clear();
        self.blamed.push(guard);
        let unconditional = self.levels.first().map_or(usize::MAX, |level| level.0);
        for (&at, &height) in ladders.iter().zip(&self.heights).rev() {
            let (Ladder { values, rungs, reached_at, .. }, mut height) = (&self.ladders[at], height);
            let needs_naming = |height: usize| height > 0 && reached_at[height] >= unconditional;
            if supposed.is_some_and(|supposed| supposed.0 == at) {
                continue;
            }
            while needs_naming(height) && i128::from(values[height] - values[height - 1]) <= spare {
                spare -= i128::from(values[height] - values[height - 1]);
                height -= 1;
            }
            self.blamed.extend(needs_naming(height).then_some(rungs[height]));
        }
    }
}

impl Theory for Sums {
    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn create_level(&mut self) {
        self.levels.push((self.read, self.climbs.len()));
    }

    fn pop_levels(&mut self, count: usize) {
        let Some((read, climbs)) = self.levels.drain(self.levels.len() - count..).next() else { return };
        self.climbs.drain(climbs..).rev().for_each(|(ladder, height)| self.ladders[ladder].height = height);
        self.waiting.drain(..).for_each(|sum| self.sums[sum].is_waiting = false);
        self.read = read;
    }

    /// Reads the news on the trail and enforces the sums that it touches.
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        for (at, &literal) in solver.model().iter().enumerate().skip(self.read) {
            let Rung { ladder, height, .. } = self.rungs.get(literal.var().idx() as usize).copied().unwrap_or_default();
            if self.guard.is_some_and(|(guard, _)| guard == literal) {
                (0..self.sums.len()).for_each(|sum| self.wake(sum));
            } else if height > 0 && literal.sign() {
                self.climb(ladder as usize, height as usize, at);
            }
        }
        self.read = solver.model().len();
        // The guard is the first decision, so the sums wait for that.
        while !self.levels.is_empty()
            && solver.is_ok()
            && let Some((guard, allowance)) = self.guard
            && let Some(sum) = self.waiting.pop()
        {
            self.sums[sum].is_waiting = false;
            self.enforce(sum, guard, allowance, solver);
        }
    }

    /// The true literals that made a sum rule out a rung.
    fn explain_propagation(&mut self, ruled_out: Lit) -> &[Lit] {
        let Rung { ladder, height, ruled_out_at } = self.rungs[ruled_out.var().idx() as usize];
        let (Some(sum), Some((guard, allowance))) = (self.ladders[ladder as usize].sum, self.guard) else {
            unreachable!("only a sum under a guard rules out a rung")
        };
        self.blame(sum, guard, allowance, Some((ladder as usize, height as usize)), ruled_out_at as usize);
        &self.blamed
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }
}
