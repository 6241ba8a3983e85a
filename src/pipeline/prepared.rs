//! A validated request for one problem, and the plan that it may bring.

use parking_lot::Mutex;

use crate::format::{
    Clock, Code, Document, Error, Id, Input, Matched, Place, Request, Violation, Warning, Wire, Wording, options,
};
use crate::solve::{self, Budget, Finding, Options, Problem};

type Placement<W> = <<W as Wire>::Problem as Problem>::Placement;
pub(super) type Solution<W> = <<W as Wire>::Problem as Problem>::Solution;

pub(super) struct Prepared<W: Wire> {
    pub wire: W,
    pub options: Options,
    pub plan: Option<Matched<Placement<W>>>,
    pub input: Input,
    pub clock: Clock,
    pub resource_names: Vec<Id>,
    pub warnings: Vec<Warning>,
    pub wording: Wording,
    /// What the latest solve made of the initial plan.
    pub reception: Mutex<Reception>,
    /// The sizes from which time and memory are estimated.
    pub entries: usize,
    pub spans: usize,
    pub id_bytes: usize,
}

/// What became of an initial plan.
#[derive(Default)]
pub(super) struct Reception {
    /// Says that it needed repair.
    pub warning: Option<Warning>,
    /// Whether the time ran out while it was judged or repaired.
    pub was_rushed: bool,
}

impl<W: Wire> Prepared<W> {
    /// Makes the instance of a request that has been read.
    pub fn new(mut document: Document, request: Request) -> Result<Self, Error> {
        let (entries, spans) = document.sizes();
        let wording = document.content.wording();
        let wire = W::read(&mut document).map_err(|error| wording.reword_error(error))?;
        let mut content = document.content;
        let options = options::read::<W::Problem>(&mut content, wire.objective_scale())?;
        let plan = if request.to_verify { content.solution } else { content.initial };
        let plan = plan.map(|plan| plan.matched(wire.items(), |item, row| wire.placement(item, row)));
        if request.to_verify && plan.is_none() {
            let detail = "there is no solution to verify; send JSON with a \"solution\" that has a \
                \"schedule\", or a form with the parts \"file\" and \"solution\"";
            return Err(Error::new(Code::InvalidValue, detail).at(Place::Pointer("/solution".into())));
        }
        let mut warnings = content.warnings.list;
        for warning in &mut warnings {
            warning.detail = request.caller.reword(&wording.reword(&warning.detail));
        }
        Ok(Self {
            id_bytes: wire.id_bytes(),
            entries: entries + wire.implied_entries(),
            wire,
            options,
            plan,
            input: content.input,
            clock: content.clock,
            resource_names: content.resource_names,
            warnings,
            wording,
            reception: Mutex::default(),
            spans,
        })
    }

    /// The caller's plan with its objective, or all that is wrong with it.
    pub fn judge(&self, plan: &Matched<Placement<W>>, budget: &Budget) -> Result<(Solution<W>, i64), Vec<Violation>> {
        let instance = self.wire.instance();
        let Some(placements) = plan.placements.iter().cloned().collect() else { return Err(plan.flaws.clone()) };
        let solution = instance.assemble(placements, budget);
        match instance.check(&solution) {
            Ok(objective) if plan.flaws.is_empty() => Ok((solution, objective)),
            Ok(_) => Err(plan.flaws.clone()),
            Err(findings) => {
                Err(plan.flaws.iter().cloned().chain(findings.iter().map(|one| self.violation(one))).collect())
            }
        }
    }

    /// Judges a plan to verify. Its times count too, whereas those of a plan to start from may be stale.
    pub fn verdict(&self, budget: &Budget) -> Result<(Solution<W>, i64), Vec<Violation>> {
        let plan = self.plan.as_ref().ok_or_else(Vec::new)?;
        let valid = self.judge(plan, budget)?;
        let findings = self.wire.check_times(&valid.0, &plan.times);
        if findings.is_empty() {
            return Ok(valid);
        }
        Err(findings.iter().map(|finding| self.violation(finding)).collect())
    }

    fn violation(&self, finding: &Finding) -> Violation {
        let violation = Violation::of(finding, self.wire.items());
        Violation { detail: self.wording.reword(&violation.detail), ..violation }
    }

    /// The `initial` plan, repaired if it needs that.
    pub fn warm_start(&self, budget: &Budget) -> Option<(Solution<W>, i64)> {
        let plan = self.plan.as_ref()?;
        let budget = &budget.share(0.5);
        let (start, warning) = match self.judge(plan, budget) {
            Ok(valid) => (Some(valid), None),
            Err(violations) => {
                let repaired = solve::repaired(self.wire.instance(), &plan.placements, budget);
                let warning = repair_warning(&violations, repaired.is_some());
                (repaired, Some(warning))
            }
        };
        *self.reception.lock() = Reception { warning, was_rushed: budget.check().is_err() };
        start
    }

    pub fn error(&self, error: solve::Error) -> Error {
        let describe =
            |finding: &Finding| (finding.naming(|item| self.wire.items().get(item).quoted()), Place::Nowhere);
        self.wording.reword_error(Error::of_solver(error, describe))
    }
}

fn repair_warning(violations: &[Violation], is_repaired: bool) -> Warning {
    let (code, fate) =
        if is_repaired { ("initial_repaired", "was repaired") } else { ("initial_dropped", "could not be repaired") };
    let (count, first) = (violations.len(), &violations[0].detail);
    let detail = match count {
        1 => format!("the initial plan has a flaw and {fate}: {first}"),
        _ => format!("the initial plan has {count} flaws and {fate}. The first: {first}"),
    };
    Warning { code, detail }
}
