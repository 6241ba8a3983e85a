//! The one way to solve: open, warm-start, run the algorithm, check.

use std::sync::Arc;
use std::time::Instant;

use super::{
    Algorithm, Bottleneck, Budget, Cores, Error, Finding, Guarantee, Halt, Incumbent, Options, Outcome, Problem,
    Progress, Question, Rule, Run, Signal, Standing, Status, Stop, Terms,
};

/// The share of the time limit for the search, if a bottleneck is asked for too.
const SEARCH_SHARE: f64 = 0.6;

/// What the host of a solve decides, as opposed to its caller.
#[derive(Debug, Clone)]
pub(crate) struct Control {
    pub deadline: Option<Instant>,
    pub signals: Vec<Signal>,
    pub cores: Cores,
}

/// Where a solve stands or ended, not yet checked.
pub(crate) struct Report<P: Problem> {
    pub standing: Standing<P::Solution>,
    /// `None` while it runs.
    pub stopped_by: Option<Stop>,
    pub algorithm: &'static str,
    pub guarantee: Guarantee,
    /// The work that its own thread did.
    pub work: u64,
    pub bottleneck: Option<Bottleneck>,
}

/// Hears of each improvement, on the solver's thread.
type Watcher<P> = Arc<dyn Fn(Report<P>) + Send + Sync>;

pub(crate) fn find_algorithm<P: Problem>(name: &str) -> Result<&'static Algorithm<P>, Error> {
    P::ALGORITHMS.iter().find(|algorithm| algorithm.name == name).ok_or_else(|| Error::UnknownAlgorithm(name.into()))
}

/// Solves for a library caller, who has the machine to itself.
pub(crate) fn solve_alone<P: Problem>(instance: &P, options: &Options) -> Result<Outcome<P::Solution>, Error> {
    solve_alone_from(instance, options, |_| None)
}

/// The same, from the solution that `initial` may give.
pub(crate) fn solve_alone_from<P: Problem>(
    instance: &P,
    options: &Options,
    initial: impl FnOnce(&Budget) -> Option<(P::Solution, i64)>,
) -> Result<Outcome<P::Solution>, Error> {
    let started = Instant::now();
    let watcher = options.listener.clone().map(|listener| {
        Arc::new(move |Report { standing, .. }: Report<P>| {
            listener.tell(Progress::new(standing.best.map(|best| best.objective), standing.bound, started));
        }) as Watcher<P>
    });
    let control = &Control::alone(options);
    let mut report = solve(instance, options, control, initial, watcher)?;
    explain(instance, &mut report, options, control);
    report.checked(instance)
}

/// Gives the report of a finished solve its bottleneck, if one is asked for or there is no solution.
pub(crate) fn explain<P: Problem>(instance: &P, report: &mut Report<P>, options: &Options, control: &Control) {
    if let Some(bottleneck) = P::BOTTLENECK.filter(|_| options.explain || report.standing.refuted.is_some()) {
        let _core = control.cores.occupy();
        let question = Question { standing: &report.standing, work: report.work, is_asked: options.explain };
        let (found, own_reason) = bottleneck(instance, question, &control.budget(options, None));
        if let (Some(reason), Some(own_reason)) = (&mut report.standing.refuted, own_reason)
            && !reason.is_a_measure
            && reason.items.iter().any(|item| found.items.binary_search(item).is_err())
        {
            *reason = own_reason;
        }
        report.bottleneck = Some(found);
    }
}

/// A valid solution with its objective, which keeps what it can of a partial or stale plan.
pub(crate) fn repaired<P: Problem>(
    instance: &P,
    plan: &[Option<P::Placement>],
    budget: &Budget,
) -> Option<(P::Solution, i64)> {
    let solution = instance.repair(plan, budget)?;
    instance.check(&solution).ok().map(|objective| (solution, objective))
}

/// Runs the chosen algorithm. `initial` may give a valid solution with its objective, which is then never made worse.
pub(crate) fn solve<P: Problem>(
    instance: &P,
    options: &Options,
    control: &Control,
    initial: impl FnOnce(&Budget) -> Option<(P::Solution, i64)>,
    watcher: Option<Watcher<P>>,
) -> Result<Report<P>, Error> {
    let algorithm = find_algorithm::<P>(&options.algorithm)?;
    if let Some(Rule(rule)) = instance.rule_set().first_unsupported(algorithm.supports) {
        return Err(Error::NotApplicable(Finding::new("not_applicable", format!("it cannot honour {rule}"), [])));
    }
    let incumbent = &incumbent_for(instance, options, algorithm.name, watcher);
    let mut budget = control.budget(options, Some(incumbent.signal()));
    if options.explain && P::BOTTLENECK.is_some() && !budget.is_repeatable() {
        budget = budget.share(SEARCH_SHARE);
    }
    let budget = &budget;
    let _core = control.cores.occupy();

    if let Some((solution, objective)) = initial(budget) {
        incumbent.offer("initial", objective, || solution);
    }
    let run = Run { budget, incumbent, options };
    let ending = if algorithm.name == "auto" {
        run_auto(instance, algorithm, &run)
    } else {
        run_named(instance, algorithm, &run)
    };
    let (guarantee, stopped_by) = match ending {
        Ok(guarantee) => (guarantee, incumbent.signal().reason().unwrap_or(Stop::Finished)),
        Err(Halt::Spent) => (None, budget.exhausted().unwrap_or(Stop::Finished)),
        Err(Halt::NotApplicable(evidence)) => return Err(Error::NotApplicable(evidence)),
    };
    let report = Report::running(incumbent.standing(), algorithm.name);
    Ok(Report { stopped_by: Some(stopped_by), guarantee, work: budget.work_done(), ..report })
}

fn run_auto<P: Problem>(instance: &P, auto: &Algorithm<P>, run: &Run<P>) -> Result<Guarantee, Halt> {
    instance.open(run.incumbent, run.budget);
    run.budget.check()?;
    (auto.run)(instance, run)?;
    run.budget.check()?;
    Ok(None)
}

/// A named algorithm answers alone. The opening lends it a bound, and a solution only if it is cut short with none.
///
/// It runs even on an instance that the opening refuted, since a refusal to apply goes before that answer.
fn run_named<P: Problem>(instance: &P, algorithm: &Algorithm<P>, run: &Run<P>) -> Result<Guarantee, Halt> {
    let aside = Incumbent::new(P::SENSE);
    instance.open(&aside, &run.budget.share(0.5));
    let opening = aside.standing();
    run.incumbent.prove(opening.bound);
    let ending = (algorithm.run)(instance, run);
    if let Some(reason) = opening.refuted {
        run.incumbent.refute(reason);
    }
    if let (Err(Halt::Spent), None, Some(first)) = (&ending, run.incumbent.best(), opening.best) {
        run.incumbent.offer(first.algorithm, first.objective, || first.solution.clone());
    }
    ending
}

fn incumbent_for<P: Problem>(
    instance: &P,
    options: &Options,
    algorithm: &'static str,
    watcher: Option<Watcher<P>>,
) -> Incumbent<P::Solution> {
    let incumbent = Incumbent::new(P::SENSE).with_target(options.target.or(instance.good_enough()));
    let Some(watcher) = watcher else { return incumbent };
    incumbent.with_watcher(move |standing| {
        // When maximising, a solution that comes before the first bound has no number to show beside it.
        if standing.bound < i64::MAX {
            watcher(Report::running(standing.clone(), algorithm));
        }
    })
}

impl Control {
    /// For a library caller, whose time limit starts now.
    pub fn alone(options: &Options) -> Self {
        let deadline = Instant::now().checked_add(options.time_limit);
        Self { deadline, signals: Vec::new(), cores: Cores::new(Cores::available()) }
    }

    /// The budget for a solve with these options, which `incumbent` may end too.
    pub fn budget(&self, options: &Options, incumbent: Option<&Signal>) -> Budget {
        Budget::new(Terms {
            deadline: self.deadline,
            iterations: options.max_iterations,
            stall: incumbent.and(options.stall),
            signals: incumbent.into_iter().chain([&options.signal]).chain(&self.signals).cloned().collect(),
            seed: options.seed,
            threads: options.threads.unwrap_or(usize::MAX),
            cores: self.cores.clone(),
        })
    }
}

impl<P: Problem> Report<P> {
    pub fn running(standing: Standing<P::Solution>, algorithm: &'static str) -> Self {
        Self { standing, stopped_by: None, algorithm, guarantee: None, work: 0, bottleneck: None }
    }

    /// Runs the checker, and holds the solver's claims against what it says.
    pub fn checked(&self, instance: &P) -> Result<Outcome<P::Solution>, Error> {
        let Standing { best, bound, refuted } = &self.standing;
        let status = match (best, refuted) {
            (None, None) => Status::Unknown,
            (None, Some(reason)) => Status::Infeasible(reason.clone()),
            (Some(best), _) => {
                let objective =
                    instance.check(&best.solution).map_err(|mut all| Error::Rejected(all.swap_remove(0)))?;
                if objective != best.objective || P::SENSE.prefers(objective, *bound) || refuted.is_some() {
                    let claim = format!("objective {} and bound {bound} ({refuted:?})", best.objective);
                    let detail = format!("a valid solution of value {objective} contradicts the claimed {claim}");
                    return Err(Error::Rejected(Finding::new("false_claim", detail, [])));
                }
                let solution = best.solution.clone();
                if objective == *bound {
                    Status::Optimal { solution, objective }
                } else {
                    Status::Feasible { solution, objective }
                }
            }
        };
        let proved = matches!(status, Status::Optimal { .. } | Status::Infeasible(_));
        Ok(Outcome {
            status,
            bound: *bound,
            stopped_by: if proved { Stop::Proof } else { self.stopped_by.unwrap_or(Stop::Cancelled) },
            algorithm: best.as_ref().map_or(self.algorithm, |best| best.algorithm),
            guarantee: self.guarantee.filter(|_| best.is_some()),
            bottleneck: self.bottleneck.clone(),
        })
    }
}
