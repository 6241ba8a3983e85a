//! `POST /v1/timetabling`.

use serde::Serialize;
use utoipa::ToSchema;

use super::batches::{DEMAND, warn_of_lone_capacity};
use super::locks::{self, Pricing};
use crate::format::content::Content;
use crate::format::field::MOVE_COST;
use crate::format::jobs::{self, AFTER, CONFLICTS, FAMILY, Past, READS, RESOURCE_LIMITS, naming};
use crate::format::slots::Slots;
use crate::format::write::{Chart, Column};
use crate::format::{
    Blame, Clock, Code, Decimal, Document, Error, Explanation, Field, Id, Ids, Items, Kind, Naming, PlanRow, Pool,
    Scale, Schema, Wire, limits,
};
use crate::graph::Lists;
use crate::scheduling::timetabling::{Costs, Instance, Job, MOST_OVERLAPS, MOST_PAIRS, Rules, Slot, Timetable};
use crate::solve::{self, Finding};

const SLOTS: Field = Field {
    name: "slots",
    kind: Kind::Slots,
    about: "A number of slots, which are then named from 0, or their names (`mon,tue` as a parameter). In JSON a slot may \
        be `{id, capacity, position}`. It must be given.",
};
const CAPACITY: Field = Field {
    name: "capacity",
    kind: Kind::Amount,
    about: "The demands in a slot add up to at most this, unless it has a capacity of its own.",
};
const TOGETHER: Field = Field { name: "together", kind: Kind::IdLists, about: "Lists of ids that must share a slot." };
const SPREAD: Field = Field {
    name: "spread",
    kind: Kind::Amounts,
    about: "Costs by distance (`16,8,4,2,1` as a parameter): two jobs whose positions are d apart pay the d-th, times their overlap.",
};
const CLASH_COST: Field = Field {
    name: "clash_cost",
    kind: Kind::Amount,
    about: "Lets jobs that overlap share a slot, at this cost times their overlap.",
};
const OWN_SLOTS: Field =
    naming("slots", Naming::Slots, "The slots that it may have, each a name or `{id, cost}`; all by default.");

/// What writing one clash takes, beside its ids.
const BYTES_PER_CLASH: usize = 600;

pub(crate) struct Timetabling {
    instance: Instance,
    ids: Ids,
    slots: Pool,
    has_initial: bool,
    scales: Scales,
}

#[derive(Clone, Copy)]
struct Scales {
    demand: Scale,
    overlap: Scale,
    /// Of what an overlap of 1 costs.
    price: Scale,
    objective: Scale,
}

/// A slot for each job.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct TimetablingSolution {
    costs: TimetableCosts,
    /// With an `initial` plan: the jobs whose slot differs from their row there, in input order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    moved: Option<Vec<Id>>,
    /// One for each pair of jobs that overlap and share a slot.
    clashes: Vec<Clash>,
    /// Every slot, in the request's order.
    slots: Vec<FilledSlot>,
    /// One row for each job, in input order.
    schedule: Vec<TimetablingRow>,
}

/// The parts of the objective.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct TimetableCosts {
    clashes: Decimal,
    spread: Decimal,
    slots: Decimal,
    moves: Decimal,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Clash {
    ids: Vec<Id>,
    overlap: Decimal,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct FilledSlot {
    id: Id,
    /// The sum of its members' demands.
    load: Decimal,
    members: Vec<Id>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct TimetablingRow {
    id: Id,
    slot: Id,
}

impl Wire for Timetabling {
    type Problem = Instance;
    type Solution = TimetablingSolution;
    type Row = TimetablingRow;

    const SCHEMA: Schema = Schema {
        items: Items::Vertices,
        fields: &[SLOTS, SPREAD, CLASH_COST, CAPACITY, RESOURCE_LIMITS, TOGETHER, MOVE_COST],
        vertex_fields: &[DEMAND, OWN_SLOTS, AFTER, CONFLICTS, READS, FAMILY],
    };
    const SUMMARY: &'static str = "Give each job one of the given slots, under seats, clashes and spread";
    const EXAMPLE: &'static str = include_str!("../../../examples/timetabling.json");
    const COLUMNS: &'static [&'static str] = &["id", "slot"];

    fn read(document: &mut Document) -> Result<Self, Error> {
        limits::JOBS.admit(document.vertices.len())?;
        let slots = document.content.settings.slots(&SLOTS).cloned().ok_or_else(|| {
            Error::invalid("the request has no slots; give their number or their names, as in ?slots=18. For the fewest slots that will do, use max-coloring")
        })?;
        let scales = Scales::of(document);
        let mut jobs = own_rules(document, &slots.pool, scales)?;
        let conflicts = weighted_conflicts(document, scales.overlap);
        let mut stock = jobs::read_shared_rules(document, &mut jobs)?;
        let Content { settings, warnings, .. } = &mut document.content;
        let pricing = Pricing { has_clash_cost: settings.has(&CLASH_COST), has_spread: settings.has(&SPREAD) };
        locks::restate(&mut jobs, &mut stock, pricing, warnings)?;
        let past =
            Past::read(document, scales.objective, |row| Some(slots.pool.position_or_gone(Some(row.slot.as_ref()?))));
        let settings = &document.content.settings;
        let rules = Rules {
            slots: given_slots(&slots, settings.number(&CAPACITY), scales.demand),
            resource_limits: stock.limits,
            resource_names: stock.names,
            conflicts,
            unit_overlap: scales.overlap.floor(Decimal::ONE),
            together: document.vertex_lists(&TOGETHER)?,
            spread: settings
                .durations(&SPREAD)
                .unwrap_or_default()
                .iter()
                .map(|&cost| scales.price.floor(cost))
                .collect(),
            clash_cost: settings.number(&CLASH_COST).map(|cost| scales.price.floor(cost)),
            previous: past.previous,
            move_cost: past.move_cost,
        };
        let instance = Instance::new(jobs, rules).map_err(|error| refusal(document, error))?;
        warn_of_idle_fields(document, &instance);
        document.content.input.edges = instance.listed_conflicts();
        Ok(Self { instance, ids: document.vertices.clone(), slots: slots.pool, has_initial: past.is_given, scales })
    }

    fn parts(&self) -> (&Instance, &Ids, Scale) {
        (&self.instance, &self.ids, self.scales.objective)
    }

    fn placement(&self, job: usize, row: &PlanRow) -> Result<u32, Finding> {
        jobs::member(Some(&self.slots), "slot", PlanRow::needs("slot", row.slot.as_ref(), job)?, job)
    }

    fn write(&self, timetable: &Timetable, _: &Clock) -> TimetablingSolution {
        let Self { instance, ids, scales, .. } = self;
        let Costs { clashes, spread, slots, moves } = instance.costs(timetable);
        let [clashes, spread, slots, moves] = [clashes, spread, slots, moves].map(|cost| scales.objective.number(cost));
        let clash = |(pair, overlap): ([usize; 2], i64)| Clash {
            ids: pair.map(|job| ids.get(job)).into(),
            overlap: scales.overlap.number(overlap),
        };
        let filled = |(slot, members): (usize, &[u32])| FilledSlot {
            id: self.slots.name(slot),
            load: scales.demand.number(members.iter().map(|&job| instance.jobs()[job as usize].demand).sum()),
            members: ids.of(members),
        };
        let row =
            |(job, &slot): (usize, &u32)| TimetablingRow { id: ids.get(job), slot: self.slots.name(slot as usize) };
        TimetablingSolution {
            costs: TimetableCosts { clashes, spread, slots, moves },
            moved: jobs::moved_ids(self.has_initial, ids, || instance.moved(timetable)),
            clashes: instance.clashes(timetable).into_iter().map(clash).collect(),
            slots: Lists::by_label(self.slots.len(), timetable.slots()).iter().enumerate().map(filled).collect(),
            schedule: timetable.slots().iter().enumerate().map(row).collect(),
        }
    }

    fn schedule(solution: &TimetablingSolution) -> &[TimetablingRow] {
        &solution.schedule
    }

    fn moved(solution: &TimetablingSolution) -> &[Id] {
        solution.moved.as_deref().unwrap_or_default()
    }

    fn explain(&self, Blame { items: chosen, is_feasible, .. }: Blame) -> Explanation {
        let (jobs, rules) = (self.instance.jobs(), self.instance.rules());
        let mut explanation = Explanation::new("job", "a cost");
        let listed = rules.conflicts.iter().map(|&(u, v, _)| [u, v]);
        jobs::explain_shared_rules(
            &mut explanation,
            jobs,
            chosen,
            listed,
            (&rules.resource_limits, &rules.resource_names),
        );
        explanation.note_together(&rules.together, chosen);
        let least_capacity = rules.slots.iter().filter_map(|slot| slot.capacity).min();
        explanation.note_demands(chosen.iter().map(|&job| jobs[job].demand), least_capacity, "slot");
        explanation.note(is_feasible && !rules.spread.is_empty(), "spread prices slots that are close");
        explanation.note(is_feasible && rules.clash_cost.is_some(), "clash_cost prices a shared slot");
        explanation.note(chosen.iter().any(|&job| jobs[job].slots.is_some()), "there are lists of slots to keep to");
        explanation.note(is_feasible && self.has_initial && rules.move_cost > 0, "move_cost prices each move");
        explanation.facts.push(if rules.slots.len() == 1 {
            "there is one slot".into()
        } else {
            format!("there are {} slots", rules.slots.len())
        });
        explanation
    }

    fn chart(&self, solution: &TimetablingSolution) -> Chart {
        let has_demands = self.instance.jobs().iter().any(|job| job.demand > 0);
        let column = |(at, (slot, given)): (usize, (&FilledSlot, &Slot))| Column {
            title: self.slots.label("slot", at),
            load: has_demands.then(|| slot.load.to_f64()),
            capacity: given.capacity.map(|capacity| self.scales.demand.number(capacity).to_f64()),
            members: slot.members.clone(),
        };
        let columns = solution.slots.iter().zip(&self.instance.rules().slots).enumerate().map(column).collect();
        Chart::Timetable { columns, clashing: solution.clashes.iter().flat_map(|clash| &clash.ids).cloned().collect() }
    }

    fn implied_entries(&self) -> usize {
        self.instance.overlaps()
    }

    /// A job's id is in its row and in up to three lists, and its row names a slot. A timetable drawn at random has a clash
    /// for one overlap in as many as there are slots, and one that was searched for has fewer.
    fn id_bytes(&self) -> usize {
        let lens = || (0..self.ids.len()).map(|job| self.ids.written_len(job));
        let clashes = self.instance.rules().clash_cost.map_or(0, |_| self.instance.overlaps() / self.slots.len());
        4 * lens().sum::<usize>()
            + (self.ids.len() + self.slots.len()) * self.slots.longest_name()
            + clashes * (BYTES_PER_CLASH + 2 * lens().max().unwrap_or(0))
    }
}

impl Scales {
    fn of(document: &Document) -> Self {
        let content = &document.content;
        let prices = content.settings.durations(&SPREAD).unwrap_or_default().iter().copied();
        let costs =
            prices.chain(content.settings.number(&CLASH_COST)).chain(content.slot_costs.iter().map(|&(.., cost)| cost));
        let price = Scale::fitting(costs).join(jobs::move_scale(document));
        let overlap = Scale::fitting(content.edge_weights.iter().flatten().copied());
        Self { demand: document.scale(&[DEMAND]), overlap, price, objective: price.times(overlap) }
    }
}

fn given_slots(slots: &Slots, capacity: Option<Decimal>, scale: Scale) -> Vec<Slot> {
    let slot = |(&position, own): (&i64, &Option<Decimal>)| Slot {
        position,
        capacity: own.or(capacity).map(|own| scale.floor(own)),
    };
    slots.positions.iter().zip(&slots.capacities).map(slot).collect()
}

/// The jobs with their demands and their lists of slots.
fn own_rules(document: &Document, slots: &Pool, scales: Scales) -> Result<Vec<Job>, Error> {
    let lists = jobs::members(document, &OWN_SLOTS, Some(slots), "slot")?;
    let job = |(demand, own): (i64, Option<Vec<usize>>)| Job {
        demand,
        slots: own.map(|own| own.into_iter().map(|slot| (slot, 0)).collect()),
        ..Job::default()
    };
    let mut jobs: Vec<Job> =
        document.amounts(&DEMAND, scales.demand, Decimal::ZERO)?.into_iter().zip(lists).map(job).collect();
    for &(job, position, cost) in &document.content.slot_costs {
        let cost = document.units(job as usize, OWN_SLOTS.name, cost, scales.objective)?;
        jobs[job as usize].slots.get_or_insert_default()[position as usize].1 = cost;
    }
    Ok(jobs)
}

/// Takes the edges, but for the self-loops, which the shared rules warn of.
fn weighted_conflicts(document: &mut Document, scale: Scale) -> Vec<(usize, usize, i64)> {
    let content = &mut document.content;
    let weight = |edge: usize| content.edge_weights.get(edge).copied().flatten().unwrap_or(Decimal::ONE);
    let conflict = |(edge, &[u, v]): (usize, &[u32; 2])| (u as usize, v as usize, scale.floor(weight(edge)));
    let conflicts = content.edges.iter().enumerate().map(conflict).collect();
    content.edges.retain(|[u, v]| u == v);
    conflicts
}

fn refusal(document: &Document, error: solve::Error) -> Error {
    if !matches!(&error, solve::Error::Invalid(finding) if finding.code == "too_many_overlaps") {
        return document.refusal(error);
    }
    let detail = format!(
        "a request may have at most {MOST_OVERLAPS} pairs of jobs that overlap, and {MOST_PAIRS} if a pair counts once for \
        each resource that it shares; a resource that thousands of jobs hold may need a higher limit in resource_limits"
    );
    Error::new(Code::TooLarge, detail)
}

fn warn_of_idle_fields(document: &mut Document, instance: &Instance) {
    let rules = instance.rules();
    warn_of_lone_capacity(document, rules.slots.iter().any(|slot| slot.capacity.is_some()));
    let content = &mut document.content;
    let is_priced = !rules.spread.is_empty() || rules.clash_cost.is_some();
    if is_priced && instance.overlaps() == 0 {
        content
            .warnings
            .ignored("spread and clash_cost have no effect, as no two jobs conflict or share a resource of limit 1");
    } else if !is_priced && content.edge_weights.iter().flatten().any(|&weight| weight != Decimal::ONE) {
        content.warnings.ignored("the weights of the conflicts have no effect without ?spread= or ?clash_cost=");
    }
}
