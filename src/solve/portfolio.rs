//! Runs several searches on however many threads there are.
//!
//! Searches take turns. A free thread picks the task that is furthest behind its share and runs it for one turn, so
//! the same plan serves one core or sixty-four, and a helper thread can give its core back between two turns.

use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::{Budget, Signal, Spent, Step, Stop, Terms};

/// The work in one turn. Longer turns keep caches warm; shorter ones share a brief solve more fairly.
const TURN: u64 = 1 << 21;
/// How long a thread with no core or no task waits before it looks again.
const IDLE: Duration = Duration::from_micros(500);

/// One search of a portfolio. Its function returns `Ok` when it has nothing more to do, and `Spent` to be called again.
pub(crate) struct Task<'a> {
    run: Box<dyn FnMut(&Budget) -> Step + Send + 'a>,
    share: f64,
    turn: u64,
    turn_growth: u64,
    used: f64,
}

impl<'a> Task<'a> {
    /// A search that keeps its state between turns. `share` is its weight against the other tasks.
    pub fn resumable(share: f64, run: impl FnMut(&Budget) -> Step + Send + 'a) -> Self {
        Self { run: Box::new(run), share, turn: TURN, turn_growth: 1, used: 0.0 }
    }

    /// A search that loses its work when a turn ends. Its turns double, so it loses at most half of all it does.
    pub fn restarting(share: f64, run: impl FnMut(&Budget) -> Step + Send + 'a) -> Self {
        Self { turn_growth: 2, ..Self::resumable(share, run) }
    }

    /// Lengthens its turns to at least `work`, for a task that has a fixed cost in each.
    pub fn with_turns_of(self, work: u64) -> Self {
        Self { turn: self.turn.max(work), ..self }
    }
}

/// Runs the tasks until all have finished or the budget ends. Earlier tasks get the first turns.
///
/// A task with a share of 0 is left out, which is how an ablation turns a search off.
pub(crate) fn portfolio(budget: &Budget, mut tasks: Vec<Task>) -> Step {
    tasks.retain(|task| task.share > 0.0);
    let helpers = budget.threads().min(tasks.len()).saturating_sub(1);
    let scheduler =
        Scheduler { tasks: Mutex::new(Tasks { unfinished: tasks.len(), waiting: tasks }), over: Signal::default() };
    let shared = budget.until(&scheduler.over);
    thread::scope(|scope| {
        for _ in 0..helpers {
            let scheduler = &scheduler;
            let terms = shared.terms();
            // If the system has no thread to give, the solve goes on with fewer.
            _ = thread::Builder::new().name("search".into()).spawn_scoped(scope, move || scheduler.help(terms));
        }
        let _ending = EndsAll(&scheduler.over);
        while shared.check().is_ok() {
            scheduler.take_turn(&shared);
        }
    });
    if scheduler.tasks.lock().unfinished == 0 { Ok(()) } else { Err(Spent) }
}

struct Tasks<'a> {
    waiting: Vec<Task<'a>>,
    unfinished: usize,
}

struct Scheduler<'a> {
    tasks: Mutex<Tasks<'a>>,
    over: Signal,
}

/// Stops the other threads when one leaves, be it by a panic.
struct EndsAll<'a>(&'a Signal);

impl Drop for EndsAll<'_> {
    fn drop(&mut self) {
        self.0.raise(Stop::Finished);
    }
}

impl<'a> Scheduler<'a> {
    fn help(&self, terms: Terms) {
        let _ending = EndsAll(&self.over);
        let cores = terms.cores.clone();
        let budget = Budget::borrowed(terms);
        while budget.exhausted().is_none() {
            match cores.borrow() {
                Some(_core) => self.take_turn(&budget),
                None => thread::sleep(IDLE),
            }
        }
    }

    fn take_turn(&self, budget: &Budget) {
        let Some(mut task) = self.furthest_behind() else { return thread::sleep(IDLE) };
        let started = Instant::now();
        let work_before = budget.work_done();
        let finished = (task.run)(&budget.slice(task.turn)).is_ok();
        let work = budget.work_done() - work_before;
        let used = if budget.is_repeatable() { work as f64 } else { started.elapsed().as_nanos() as f64 };
        task.used += used.max(1.0) / task.share;
        if work >= task.turn {
            task.turn = task.turn.saturating_mul(task.turn_growth);
        }
        let mut tasks = self.tasks.lock();
        if finished { tasks.unfinished -= 1 } else { tasks.waiting.push(task) }
    }

    fn furthest_behind(&self) -> Option<Task<'a>> {
        let mut tasks = self.tasks.lock();
        if tasks.unfinished == 0 {
            self.over.raise(Stop::Finished);
        }
        let (at, _) = tasks.waiting.iter().enumerate().min_by(|(_, a), (_, b)| a.used.total_cmp(&b.used))?;
        Some(tasks.waiting.remove(at))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Cores;

    fn budget(iterations: Option<u64>) -> Budget {
        Budget::new(Terms { iterations, threads: 2, cores: Cores::new(2), ..Budget::unlimited().terms() })
    }

    fn counting(count: &mut u64) -> impl FnMut(&Budget) -> Step + Send {
        move |turn| loop {
            turn.spend(1 << 10)?;
            *count += 1;
        }
    }

    #[test]
    fn work_is_split_by_share() {
        let mut major = 0;
        let mut minor = 0;
        let tasks = vec![Task::resumable(3.0, counting(&mut major)), Task::resumable(1.0, counting(&mut minor))];
        assert_eq!(portfolio(&budget(Some(32 * 400)), tasks), Err(Spent));
        assert_eq!(major, 3 * minor);
    }

    #[test]
    fn a_task_with_no_share_gets_no_turn() {
        let tasks = vec![Task::resumable(0.0, |_| panic!("it ran")), Task::resumable(1.0, |_| Ok(()))];
        assert_eq!(portfolio(&budget(None), tasks), Ok(()));
    }

    #[test]
    fn a_restarting_task_gets_a_turn_long_enough() {
        let tasks = vec![Task::restarting(1.0, |turn| turn.spend(10 * TURN as usize).and(turn.check()))];
        assert_eq!(portfolio(&budget(None), tasks), Ok(()));
    }

    #[test]
    #[should_panic]
    fn a_panic_on_any_thread_ends_the_others() {
        let mut count = 0;
        let tasks = vec![Task::resumable(1.0, counting(&mut count)), Task::resumable(1.0, |_| panic!("broken"))];
        _ = portfolio(&budget(None), tasks);
    }
}
