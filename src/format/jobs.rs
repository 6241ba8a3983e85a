//! The rules that all three job endpoints share: their fields, the way from a request to jobs with dense indices and
//! integers, and the words for them in a bottleneck.

use ahash::{AHashMap, AHashSet};
use itertools::Itertools;

use super::error::excerpt;
use super::field::MOVE_COST;
use super::id::Key;
use super::{Code, Decimal, Document, Error, Explanation, Field, Id, Ids, Kind, Naming, PlanRow, Pool, Scale, limits};
use crate::scheduling::job_scheduling::Job;
use crate::solve::Finding;

/// A limit that no job uses is compared with the names of this many resources.
const MOST_COMPARED: usize = 100;

pub(super) const RESOURCE_LIMITS: Field = Field {
    name: "resource_limits",
    kind: Kind::Limits,
    about: "The most of each resource that jobs may hold together; 1 by default. As a parameter, `cpu=16,db=2`.",
};

pub(super) const fn naming(name: &'static str, naming: Naming, about: &'static str) -> Field {
    Field { name, kind: Kind::Naming(naming), about }
}

pub(super) const AFTER: Field = naming("after", Naming::Vertices, "The jobs that must have ended before it starts.");
pub(super) const CONFLICTS: Field = naming("conflicts", Naming::Vertices, "The jobs that it is never together with.");
pub(super) const READS: Field = naming(
    "reads",
    Naming::Resources,
    "Resources of limit 1 that it shares with other readers, but not with a job that holds them.",
);
pub(super) const FAMILY: Field = naming("family", Naming::Group, "Jobs of different families are never together.");

/// The limit and the name of each resource.
pub(super) struct Stock {
    /// In the units of the resource's own scale, in which its amounts count too.
    pub limits: Vec<i64>,
    /// Whether the limit is 1 as the request states it.
    pub has_unit_limit: Vec<bool>,
    pub names: Vec<String>,
}

/// Sets what holds between the jobs: order, conflicts, families and resources. It takes the edges that are left.
pub(super) fn read_shared_rules(document: &mut Document, jobs: &mut [Job]) -> Result<Stock, Error> {
    relate(document, jobs)?;
    let stated = stated_limits(document);
    Ok(Stock {
        limits: hold_resources(document, jobs, &stated)?,
        has_unit_limit: stated.iter().map(|&limit| limit == Decimal::ONE).collect(),
        names: document.content.resource_names.iter().map(Id::quoted).collect(),
    })
}

fn relate(document: &mut Document, jobs: &mut [Job]) -> Result<(), Error> {
    let positions = |job: usize, field: &Field, keys: Option<&[Key]>| {
        let position = |&key: &Key| {
            document.vertices.position_of_key(key).ok_or_else(|| {
                let detail = document.vertices.explain_unknown(&document.vertices.of_key(key));
                Error::new(Code::UnknownId, detail).within(field.name).at(document.place(job, Some(field.name)))
            })
        };
        keys.unwrap_or_default().iter().map(position).collect::<Result<Vec<_>, _>>()
    };
    let mut families = AHashMap::new();
    let names = itertools::izip!(document.names(&AFTER), document.names(&CONFLICTS), document.names(&FAMILY));
    for (at, (job, (after, conflicts, family))) in jobs.iter_mut().zip(names).enumerate() {
        job.after = positions(at, &AFTER, after)?;
        job.conflicts = positions(at, &CONFLICTS, conflicts)?;
        let next = families.len();
        job.family = family.and_then(<[Key]>::first).map(|&key| *families.entry(key).or_insert(next));
    }
    for [u, v] in std::mem::take(&mut document.content.edges) {
        jobs[u as usize].conflicts.push(v as usize);
    }
    let loops = jobs.iter().enumerate().positions(|(at, job)| job.conflicts.contains(&at)).collect_vec();
    document.warn_of_vertices("self_loop", &loops, "self-loop(s) were dropped");
    document.ignore_direction("; for an order, use \"after\"");
    Ok(())
}

/// Each job's list of the members of a pool, if it has one. `kind` is what one member is called.
pub(super) fn members(
    document: &Document,
    field: &Field,
    pool: Option<&Pool>,
    kind: &str,
) -> Result<Vec<Option<Vec<usize>>>, Error> {
    let position = |job: usize, key: Key| {
        let name = document.vertices.of_key(key);
        pool.and_then(|pool| pool.position(&name)).ok_or_else(|| {
            let cure = match pool {
                Some(Pool::Numbered(count)) => format!("they are named from 0 to {}", count - 1),
                Some(Pool::Named { .. }) => format!("add it to the request's {kind}s, or correct the name"),
                None => format!("list the {kind}s at the top of the request, or with ?{kind}s=NAME,NAME"),
            };
            let detail = format!("no {kind} has the name {}; {cure}", name.quoted());
            Error::new(Code::UnknownId, detail).at(document.place(job, Some(field.name)))
        })
    };
    let list =
        |(job, keys): (usize, Option<&[Key]>)| keys.map(|keys| keys.iter().map(|&key| position(job, key)).collect());
    document.names(field).enumerate().map(|names| list(names).transpose()).collect()
}

/// Sets what each job holds and reads, and returns the limits. Each resource counts on a scale of its own.
fn hold_resources(document: &Document, jobs: &mut [Job], limits: &[Decimal]) -> Result<Vec<i64>, Error> {
    let content = &document.content;
    let amount = |at: usize| content.resource_amounts.get(at).copied().flatten().unwrap_or(Decimal::ONE);
    let mut scales = vec![Scale::WHOLE; limits.len()];
    for (at, &(resource, _)) in content.resource_uses.iter().enumerate() {
        scales[resource as usize] = scales[resource as usize].join(Scale::fitting([amount(at)]));
    }
    for (at, &(resource, job)) in content.resource_uses.iter().enumerate() {
        let (resource, job) = (resource as usize, job as usize);
        jobs[job].resources.push((resource, document.units(job, "resources", amount(at), scales[resource])?));
    }
    for (at, (job, reads)) in jobs.iter_mut().zip(document.names(&READS)).enumerate() {
        job.resources.sort_unstable();
        job.resources.dedup();
        job.reads = reads.unwrap_or_default().iter().map(|&resource| resource as usize).collect();
        if let Some(&shared) =
            job.reads.iter().find(|&&read| limits[read] != Decimal::ONE || scales[read] != Scale::WHOLE)
        {
            let name = content.resource_names[shared].quoted();
            let detail =
                format!("{name} cannot be read, as it is not one thing that is held whole; hold an amount of it");
            return Err(Error::invalid(detail).at(document.place(at, Some(READS.name))));
        }
    }
    Ok(limits.iter().zip(scales).map(|(&limit, scale)| scale.floor(limit)).collect())
}

/// The limit of each resource. One that no job names is most likely misspelled.
fn stated_limits(document: &mut Document) -> Vec<Decimal> {
    let content = &mut document.content;
    let stated = content.settings.limits(&RESOURCE_LIMITS).unwrap_or_default();
    let mut unused: AHashMap<_, _> = stated.iter().map(|(name, limit)| (name, *limit)).collect();
    let limits = content.resource_names.iter().map(|name| unused.remove(name).unwrap_or(Decimal::ONE)).collect();
    for (name, _) in stated.iter().filter(|(name, _)| unused.contains_key(name)).take(limits::WARNINGS) {
        let wanted = excerpt(&name.to_string());
        let is_one_slip_away = |known: &&Id| strsim::osa_distance(&wanted, &excerpt(&known.to_string())) == 1;
        let slip = content.resource_names.iter().take(MOST_COMPARED).find(is_one_slip_away);
        let advice = slip.map(|known| format!("; did you mean {}?", known.quoted())).unwrap_or_default();
        content
            .warnings
            .ignored(format!("the limit of {} was ignored, as no job has that resource{advice}", name.quoted()));
    }
    limits
}

/// The scale that holds the cost of a move.
pub(super) fn move_scale(document: &Document) -> Scale {
    Scale::fitting(document.content.settings.number(&MOVE_COST))
}

/// Where the jobs were in the `initial` plan, and what it costs to move one.
pub(super) struct Past<P> {
    pub previous: Vec<Option<P>>,
    pub move_cost: i64,
    pub is_given: bool,
}

impl<P> Past<P> {
    /// A row of which `read` makes nothing counts as none.
    pub fn read(document: &mut Document, scale: Scale, read: impl Fn(&PlanRow) -> Option<P>) -> Self {
        let content = &mut document.content;
        let move_cost = content.settings.number(&MOVE_COST).map_or(0, |cost| scale.floor(cost));
        if move_cost > 0 && content.initial.is_none() {
            content.warnings.ignored("move_cost has no effect, as there is no initial plan to move from");
        }
        let read = |job, row: &PlanRow| PlanRow::needs("place", read(row), job);
        let previous = content.initial.as_ref().map(|plan| plan.matched(&document.vertices, read).placements);
        Self { is_given: previous.is_some(), previous: previous.unwrap_or_default(), move_cost }
    }
}

/// The position of the member of a pool that a row names.
pub(super) fn member(pool: Option<&Pool>, kind: &str, name: &Id, job: usize) -> Result<u32, Finding> {
    let code = if kind == "slot" { "wrong_slot" } else { "wrong_machine" };
    let unknown = || Finding::new(code, format!("no {kind} has the name {}", name.quoted()), [job]);
    pool.and_then(|pool| pool.position(name)).map(|position| position as u32).ok_or_else(unknown)
}

/// The ids of the jobs that moved, for a request with an `initial` plan.
pub(super) fn moved_ids(has_initial: bool, ids: &Ids, moved: impl FnOnce() -> Vec<usize>) -> Option<Vec<Id>> {
    has_initial.then(|| moved().into_iter().map(|job| ids.get(job)).collect())
}

/// States the shared rules among some jobs, which are given in rising order. `listed` has any conflicts beside their own.
pub(super) fn explain_shared_rules(
    explanation: &mut Explanation,
    all: &[Job],
    chosen: &[usize],
    listed: impl Iterator<Item = [usize; 2]>,
    (limits, names): (&[i64], &[String]),
) {
    let jobs = || chosen.iter().map(|&job| &all[job]);
    let is_chosen = |job: &usize| chosen.binary_search(job).is_ok();
    let held = || jobs().flat_map(|job| &job.resources).copied();
    let totals = held().into_grouping_map().sum();
    let reads = || jobs().flat_map(|job| &job.reads).copied().filter(|resource| totals.contains_key(resource));
    let read: AHashSet<usize> = reads().collect();
    if let Some((resource, _)) = held().find(|&(resource, amount)| amount > limits[resource]) {
        explanation.facts.push(format!("one job needs more of the resource {} than its limit", names[resource]));
    }
    let contested = held().map(|(resource, _)| resource).filter(|at| totals[at] > limits[*at] || read.contains(at));
    explanation.note_shared(Explanation::NEED, chosen.len(), contested.chain(reads()), |resource| {
        names.get(resource).cloned()
    });
    let own = chosen.iter().flat_map(|&job| all[job].conflicts.iter().map(move |&other| [job, other]));
    let pairs = own.chain(listed).filter(|[u, v]| u != v && is_chosen(u) && is_chosen(v));
    explanation.note_pairs(chosen.len(), pairs.map(|[u, v]| [u.min(v), u.max(v)]).unique().count());
    let families = jobs().filter_map(|job| job.family).unique().count();
    explanation.note(families > 1, &format!("they are of {families} families"));
    explanation.note(jobs().any(|job| job.after.iter().any(is_chosen)), "some must come after others");
}
