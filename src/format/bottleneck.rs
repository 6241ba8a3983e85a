//! Saying why, in the caller's ids and in one sentence. The sentence states only facts about the items of the bottleneck.

use std::ops::Range;

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Decimal, Id, Ids};
use crate::graph::{Conflicts, Spans};
use crate::solve;

/// A sentence names at most this many resources.
const MOST_NAMED: usize = 3;

/// Items that alone, under the rules among them, need the answer's bound or cannot be planned.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub(crate) struct Bottleneck {
    /// In input order.
    pub ids: Vec<Id>,
    /// The answer's own; `null` if the instance is infeasible.
    #[schema(required)]
    pub bound: Option<Decimal>,
    pub detail: String,
    /// Whether it is proved that none of them can be left out. If not, more time may give a smaller set.
    pub minimal: bool,
}

/// The items that a problem is asked about.
#[derive(Clone, Copy)]
pub(crate) struct Blame<'a> {
    /// In rising order.
    pub items: &'a [usize],
    /// Whether they explain a bound, rather than that there is no solution.
    pub is_feasible: bool,
    pub resource_names: &'a [Id],
}

/// What a problem can say about some of its items.
#[derive(Debug, Default)]
pub(crate) struct Explanation {
    /// What one item is called, such as `job`.
    pub noun: &'static str,
    /// What the bound measures, such as `a makespan`.
    pub measure: &'static str,
    /// The rules that hold among them, each as a clause.
    pub facts: Vec<String>,
}

impl Bottleneck {
    pub(crate) fn new(
        found: &solve::Bottleneck,
        bound: Option<Decimal>,
        items: &Ids,
        explanation: Explanation,
    ) -> Self {
        let Explanation { noun, measure, facts } = explanation;
        let (subject, needs) = match found.items.len() {
            1 => (format!("This {noun}"), "needs"),
            count => (format!("These {count} {noun}s"), "need"),
        };
        let claim = match bound {
            _ if found.items.is_empty() => format!("The bound is 0, which takes no {noun}"),
            Some(bound) => format!("{subject} alone {needs} {measure} of {bound}"),
            None => format!("{subject} alone cannot be planned"),
        };
        let doubt = if found.is_minimal { "" } else { " (fewer may be enough)" };
        let facts =
            if facts.is_empty() || found.items.is_empty() { String::new() } else { format!(": {}", in_words(&facts)) };
        let ids = found.items.iter().map(|&item| items.get(item)).collect();
        Self { ids, bound, detail: format!("{claim}{doubt}{facts}."), minimal: found.is_minimal }
    }
}

impl Explanation {
    pub const NEED: [&str; 2] = ["need the resource", "need the resources"];

    pub fn new(noun: &'static str, measure: &'static str) -> Self {
        Self { noun, measure, facts: Vec::new() }
    }

    /// Adds a fact if it holds.
    pub fn note(&mut self, holds: bool, fact: &str) {
        self.facts.extend(holds.then(|| fact.into()));
    }

    /// Names the resources that more than one of so many items use. `uses` has a resource for each use of it, and
    /// `verbs` lead up to one name and to several.
    pub fn note_shared(
        &mut self,
        verbs: [&str; 2],
        items: usize,
        uses: impl Iterator<Item = usize>,
        name: impl Fn(usize) -> Option<String>,
    ) {
        let shared = uses.sorted_unstable().dedup_with_count().filter(|&(users, _)| users > 1);
        let shared = shared.sorted_by_key(|&(users, _)| items - users.min(items)).collect_vec();
        let by_all = shared.iter().take_while(|&&(users, _)| users == items).count();
        for (who, resources) in [("all of them", &shared[..by_all]), ("some of them", &shared[by_all..])] {
            let mut names = resources.iter().filter_map(|&(_, resource)| name(resource)).take(MOST_NAMED).collect_vec();
            let unnamed = resources.len() - names.len();
            names.extend((unnamed > 0).then(|| format!("{unnamed} more")));
            let verb = verbs[usize::from(resources.len() > 1)];
            self.note(!resources.is_empty(), &format!("{who} {verb} {}", in_words(&names)));
        }
    }

    /// Says how some vertices, given in rising order, conflict.
    pub fn note_conflicts(&mut self, conflicts: &Conflicts, vertices: &[usize], resources: &[Id]) {
        let uses = vertices.iter().flat_map(|&vertex| conflicts.resources_of(vertex));
        let uses = uses.map(|&resource| conflicts.given_number(resource));
        self.note_shared(Self::NEED, vertices.len(), uses, |resource| resources.get(resource).map(Id::quoted));
        let ends = vertices.iter().flat_map(|&vertex| conflicts.listed().neighbors(vertex));
        self.note_pairs(vertices.len(), ends.filter(|other| vertices.binary_search(other).is_ok()).count() / 2);
        self.note_spans(conflicts.spans(), vertices);
    }

    /// Says that so many pairs of so many items are listed as conflicts.
    pub fn note_pairs(&mut self, items: usize, pairs: usize) {
        match pairs {
            0 => {}
            _ if pairs == items * (items - 1) / 2 => self.facts.push("they all conflict with one another".into()),
            1 => self.facts.push("two of them conflict".into()),
            _ => self.facts.push(format!("there are {pairs} conflicts among them")),
        }
    }

    pub fn note_spans(&mut self, spans: &Spans, vertices: &[usize]) {
        let live = vertices.iter().map(|&vertex| spans.of(vertex));
        let all_meet = live.clone().map(|span| span.end).min() > live.clone().map(|span| span.start).max();
        self.note(any_overlap(live), if all_meet { "their spans all overlap" } else { "some of their spans overlap" });
    }

    /// Says if two of the stretches that pins hold overlap, and tells whether they do. `what` they are, such as `times`.
    pub fn note_pins(&mut self, pinned: impl Iterator<Item = Range<i64>>, items: usize, what: &str) -> bool {
        let overlap = any_overlap(pinned);
        self.note(overlap, &format!("{} are pinned to {what} that overlap", if items == 2 { "they" } else { "some" }));
        overlap
    }

    /// Says that some of the items, given in rising order, are in one of the sets that must be together.
    pub fn note_together(&mut self, sets: &[Vec<usize>], items: &[usize]) {
        let binds = |set: &Vec<usize>| !set.iter().filter(|item| items.binary_search(item).is_ok()).all_equal();
        self.note(sets.iter().any(binds), "some must be together");
    }

    /// Says that the demands of some items exceed the capacity of a batch or a slot, which `holder` names.
    pub fn note_demands(&mut self, demands: impl ExactSizeIterator<Item = i64>, capacity: Option<i64>, holder: &str) {
        let subject = if demands.len() == 1 { "its demand does not" } else { "their demands do not all" };
        let is_exceeded = capacity.is_some_and(|capacity| demands.sum::<i64>() > capacity);
        self.note(is_exceeded, &format!("{subject} fit the capacity of one {holder}"));
    }

    /// States a limit on a count, by the name of its field, if so many items can exceed it.
    pub fn note_limit(&mut self, field: &str, limit: Option<usize>, items: usize) {
        self.facts.extend(limit.filter(|&limit| limit < items).map(|limit| format!("{field} is {limit}")));
    }
}

fn any_overlap<T: Copy + Ord>(stretches: impl Iterator<Item = Range<T>>) -> bool {
    let by_start = stretches.filter(|stretch| !stretch.is_empty()).sorted_by_key(|stretch| stretch.start);
    by_start.tuple_windows().any(|(one, next)| next.start < one.end)
}

/// `a, b and c`.
fn in_words(parts: &[String]) -> String {
    match parts {
        [most @ .., last] if !most.is_empty() => {
            let comma = if parts.iter().any(|part| part.matches(' ').count() > 1) { "," } else { "" };
            format!("{}{comma} and {last}", most.join(", "))
        }
        _ => parts.concat(),
    }
}
