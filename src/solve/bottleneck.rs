//! Saying why: a set of items that alone needs the bound of an answer, or alone has no solution.
//!
//! Leaving items out never makes an instance harder. So a part of the set is dropped, the rest is solved again, and the
//! drop stands if the bound does. The part doubles after a success and halves after a failure, which finds k items
//! among n in O(k log n) solves (progression; Marques-Silva, Janota and Belov 2013, after Junker 2004). The set is
//! known to be enough at every step, so the shrinking can stop at any time.

use itertools::Itertools;

use super::{Bottleneck, Budget, Divisible, Finding, Incumbent, Question, Spent, Step, Stop, solve_into};

/// What one solve of a part may always take, and what it may take for each item. Three times what the first proof took
/// comes on top.
const LEAST_EFFORT: u64 = 1 << 22;
const EFFORT_PER_ITEM: u64 = 3000;
/// What building an instance and opening it take for each item. Neither can be cut short.
const WORK_PER_ITEM: usize = 600;
const MOST_WORK_PER_ITEM: u64 = 4000;
/// An explanation that nobody asked for ends when the set has hardly shrunk for this much work, plus this many times
/// that of the solve itself.
const PATIENCE: u64 = 50_000_000;
const PATIENCE_IN_SOLVES: u64 = 20;

pub(crate) fn bottleneck<P: Divisible>(
    instance: &P,
    question: Question<P::Solution>,
    budget: &Budget,
) -> (Bottleneck, Option<Finding>) {
    let Question { standing, work, is_asked } = question;
    let bound = if standing.refuted.is_some() { i64::MAX } else { standing.bound };
    if bound == 0 {
        return (Bottleneck { items: Vec::new(), is_minimal: true }, None);
    }
    let items = instance.item_count();
    let patience = if is_asked { u64::MAX } else { PATIENCE + PATIENCE_IN_SOLVES * (work + 30 * items as u64) };
    let mut shrinking = Shrinking {
        instance,
        bound,
        budget,
        patience,
        stint: budget.slice(patience),
        size_to_beat: items,
        effort: LEAST_EFFORT,
        needed: Vec::new(),
        doubtful: Vec::new(),
        untested: (0..items as u32).collect(),
        reason: None,
    };
    let blamed = standing.refuted.iter().map(|reason| reason.items.iter().map(|&item| item as u32).collect());
    let is_minimal = shrinking.start(blamed.collect()).and_then(|()| shrinking.finish()).is_ok();
    (
        Bottleneck { items: shrinking.set(0).into_iter().map(|item| item as usize).collect(), is_minimal },
        shrinking.reason,
    )
}

#[derive(PartialEq, Eq)]
enum Verdict {
    Enough,
    TooFew,
    Unknown,
}

struct Shrinking<'a, P> {
    instance: &'a P,
    /// `i64::MAX` if there is no solution.
    bound: i64,
    budget: &'a Budget,
    /// The work that may pass before the set is below `size_to_beat`, and what is left of it.
    patience: u64,
    stint: Budget,
    size_to_beat: usize,
    effort: u64,
    /// These three together are enough. Dropping an item of the first is proved to fail; of the second, undecided.
    needed: Vec<u32>,
    doubtful: Vec<u32>,
    untested: Vec<u32>,
    /// Why the present set has no solution, if a test has shown that.
    reason: Option<Finding>,
}

impl<P: Divisible> Shrinking<'_, P> {
    /// The present set in rising order, without so many of the last untested items.
    fn set(&self, dropped: usize) -> Vec<u32> {
        let untested = &self.untested[..self.untested.len() - dropped];
        self.needed.iter().chain(&self.doubtful).chain(untested).copied().sorted_unstable().collect()
    }

    /// Takes the smallest suspect that is enough, and learns what a proof costs.
    fn start(&mut self, mut suspects: Vec<Vec<u32>>) -> Step {
        let all = self.untested.len();
        self.admit(all / 8)?;
        suspects.extend(self.instance.suspects());
        self.take_smallest(suspects)?;
        if self.untested.len() == all {
            self.take_smallest(self.instance.searched_suspects(self.bound, &self.stint.part(0.4)))?;
        }
        self.note_progress();
        if self.untested.len() == all {
            let before = self.budget.work_done();
            self.test(&self.set(0), self.stint.work_left() / 4)?;
            self.effort += 3 * (self.budget.work_done() - before);
        }
        Ok(())
    }

    /// A suspect that has all items is enough without a test, and gives only their order.
    fn take_smallest(&mut self, mut suspects: Vec<Vec<u32>>) -> Step {
        suspects.sort_by_key(Vec::len);
        for suspect in suspects {
            let set = suspect.iter().copied().sorted_unstable().dedup().collect_vec();
            if set.len() == self.untested.len() || self.test(&set, self.effort)? == Verdict::Enough {
                self.untested = suspect.into_iter().unique().collect();
                break;
            }
        }
        Ok(())
    }

    /// Tests every item, and again with more effort those that it leaves in doubt.
    fn finish(&mut self) -> Step {
        while !self.untested.is_empty() {
            let mut stride = self.untested.len().div_ceil(2);
            while let Some(&last) = self.untested.last() {
                stride = stride.min(self.untested.len());
                let verdict = self.test(&self.set(stride), self.effort)?;
                if verdict == Verdict::Enough {
                    self.untested.truncate(self.untested.len() - stride);
                    self.note_progress();
                    stride *= 2;
                } else if stride > 1 {
                    stride /= 2;
                } else {
                    self.untested.pop();
                    if verdict == Verdict::TooFew { self.needed.push(last) } else { self.doubtful.push(last) }
                }
            }
            self.untested = std::mem::take(&mut self.doubtful);
            self.effort = self.effort.saturating_mul(4);
        }
        Ok(())
    }

    fn note_progress(&mut self) {
        let size = self.needed.len() + self.doubtful.len() + self.untested.len();
        if size < self.size_to_beat {
            self.size_to_beat = size - size / 32;
            self.stint = self.budget.slice(self.patience);
        }
    }

    /// Fails unless there is time to build and open an instance of so many items.
    fn admit(&self, items: usize) -> Step {
        self.stint.check()?;
        if self.budget.work_left() / MOST_WORK_PER_ITEM < items as u64 { Err(Spent) } else { Ok(()) }
    }

    /// Solves the instance on `set` until it has the bound, or a solution below that.
    fn test(&mut self, set: &[u32], effort: u64) -> Step<Verdict> {
        if set.is_empty() {
            return Ok(Verdict::TooFew);
        }
        self.admit(set.len())?;
        self.stint.spend(WORK_PER_ITEM * (set.len() + 32))?;
        let part = self.instance.restricted(set, &self.stint)?;
        let bound = self.bound;
        let incumbent = Incumbent::new(P::SENSE).with_target(Some(bound - 1));
        let signal = incumbent.signal().clone();
        let incumbent = incumbent.with_watcher(move |standing| {
            if standing.bound >= bound {
                signal.raise(Stop::Target);
            }
        });
        solve_into(&part, &incumbent, &self.stint.slice(effort.saturating_add(EFFORT_PER_ITEM * set.len() as u64)));
        let standing = incumbent.standing();
        if standing.refuted.is_none() && standing.bound < bound {
            return Ok(if incumbent.objective() < bound { Verdict::TooFew } else { Verdict::Unknown });
        }
        let in_the_whole = |items: &[usize]| items.iter().map(|&item| set[item] as usize).collect();
        self.reason = standing.refuted.map(|reason| Finding { items: in_the_whole(&reason.items), ..reason });
        Ok(Verdict::Enough)
    }
}
