//! Tables of fields. One table drives the readers, the query parameters, the flags and the OpenAPI document.

use itertools::Itertools;

use super::{Decimal, Error};

/// A name that is this much like a known one (by Jaro and Winkler's measure) is mentioned in the warning about it.
const ALIKE: f64 = 0.88;

/// A named value that a request may hold.
#[derive(Debug)]
pub(crate) struct Field {
    pub name: &'static str,
    pub kind: Kind,
    /// One or two sentences for the OpenAPI document and the command line's help.
    pub about: &'static str,
}

/// The type and the range of a field.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A whole number in a closed range.
    Count(u64, u64),
    /// Any number.
    Number,
    /// A number that is 0 or more.
    Amount,
    /// A number above 0.
    Positive,
    /// A number strictly between 0 and 1.
    Fraction,
    /// An amount, which may also be written as a duration.
    Duration,
    /// An amount, which may also be written as a clock time or a date.
    Time,
    /// A time that may be before the origin.
    Instant,
    /// True or false.
    Flag,
    Text,
    Choice(&'static [&'static str]),
    /// A list of durations.
    Durations,
    /// A list of amounts.
    Amounts,
    /// A list of lists of vertex ids.
    IdLists,
    /// A list of equally long lists of durations.
    Matrix,
    /// A list of names, or a number of things that are then named 0, 1, and so on.
    Pool,
    /// The same, where a name may come with a capacity and a position.
    Slots,
    /// An amount for each of some names.
    Limits,
    /// On a vertex: one name, or a list of them.
    Naming(Naming),
}

/// What the names in a field of vertices refer to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    Vertices,
    Resources,
    /// Members of a [`Kind::Pool`].
    Members,
    /// Members of a [`Kind::Slots`], each of which may come with a cost.
    Slots,
    /// The one group that the vertex is in.
    Group,
}

impl Kind {
    /// A whole number from 1.
    pub const NATURAL: Self = Self::Count(1, i64::MAX as u64);

    /// Whether one query parameter or flag can hold it.
    pub fn is_scalar(self) -> bool {
        !matches!(self, Self::Durations | Self::IdLists | Self::Matrix)
    }

    /// Whether a clock time or a date will do for a number.
    #[inline]
    pub fn takes_moments(self) -> bool {
        matches!(self, Self::Time | Self::Instant)
    }

    /// Whether those or a duration will.
    #[inline]
    pub fn takes_times(self) -> bool {
        self.takes_moments() || matches!(self, Self::Duration | Self::Durations | Self::Matrix)
    }
}

impl Field {
    /// What it refers to, if it holds names rather than a number.
    #[inline]
    pub fn naming(&self) -> Option<Naming> {
        if let Kind::Naming(naming) = self.kind { Some(naming) } else { None }
    }

    /// Checks the range of a number, or of one entry of a list.
    #[inline]
    pub fn admit(&self, number: Decimal) -> Result<Decimal, Error> {
        let (holds, wanted) = match self.kind {
            Kind::Amount | Kind::Amounts | Kind::Duration | Kind::Time | Kind::Durations | Kind::Matrix => {
                (number >= Decimal::ZERO, "0 or more")
            }
            Kind::Positive => (number > Decimal::ZERO, "above 0"),
            Kind::Fraction => (number > Decimal::ZERO && number < Decimal::ONE, "between 0 and 1"),
            _ => (true, ""),
        };
        if holds { Ok(number) } else { Err(Error::invalid(format!("{} must be {wanted}, not {number}", self.name))) }
    }
}

pub(crate) const WEIGHT: Field = Field {
    name: "weight",
    kind: Kind::Duration,
    about: "Duration or size; 1 by default. Also read as `duration` and `size`.",
};
/// What a vertex holds of a resource, or the limit of one.
pub(super) const AMOUNT: Field = Field { name: "the amount of a resource", kind: Kind::Amount, about: "" };
/// Either end of a span.
pub(super) const SPAN: Field = Field { name: "span", kind: Kind::Instant, about: "" };

pub(crate) const DIRECTED: Field = Field {
    name: "directed",
    kind: Kind::Flag,
    about: "Each edge leads from its source to its target. Only feedback-vertex-set honours this.",
};
pub(crate) const FULL_DUPLEX: Field = Field {
    name: "full_duplex",
    kind: Kind::Flag,
    about: "Each end has one port to send and one to receive. That is the default for a matrix, and not for edges.",
};
pub(super) const MOVE_COST: Field = Field {
    name: "move_cost",
    kind: Kind::Amount,
    about: "Added to the objective for each job that differs from its row in `initial`; 0 by default.",
};
pub(super) const TIME_UNIT: Field = Field {
    name: "time_unit",
    kind: Kind::Choice(&["seconds", "minutes", "hours", "days"]),
    about: "The unit of bare numbers, in and out, where the request also has times; `minutes` by default.",
};
pub(super) const ORIGIN: Field = Field {
    name: "origin",
    kind: Kind::Text,
    about: "The date and time of 0, such as `2027-03-04T09:00`; by default the earliest in the request.",
};
/// The fields that a request to any problem may have at its top.
pub(crate) const COMMON_FIELDS: &[Field] = &[TIME_UNIT, ORIGIN, DIRECTED];

/// What a problem schedules.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Items {
    /// Vertices, which conflict through edges, resources and spans.
    Vertices,
    /// Edges, which have ids and weights; their vertices have only ids.
    Edges,
}

/// What one problem's requests may hold beyond ids, conflicts and options.
#[derive(Debug)]
pub(crate) struct Schema {
    pub items: Items,
    /// Its own fields at the top of the request.
    pub fields: &'static [Field],
    /// The numbers and the names that each vertex may have.
    pub vertex_fields: &'static [Field],
}

impl Schema {
    /// The position in `vertex_fields` of a name or its alias.
    #[inline]
    pub fn column(&self, name: &str) -> Option<usize> {
        let meant = canonical(name);
        self.vertex_fields.iter().position(|field| field.name == meant || field.name == name)
    }

    /// Whether resources have limits and amounts, as they do where a problem takes the rules of real work.
    pub fn counts_resources(&self) -> bool {
        self.fields.iter().any(|field| field.kind == Kind::Limits)
    }

    /// Whether conflicts have weights, as they do where slots are given.
    pub fn weighs_conflicts(&self) -> bool {
        self.fields.iter().any(|field| field.kind == Kind::Slots)
    }

    /// Whether an `initial` plan bears on the objective.
    pub fn prices_moves(&self) -> bool {
        self.honours(MOVE_COST.name)
    }

    /// Whether vertices may conflict through spans.
    pub fn has_spans(&self) -> bool {
        self.items == Items::Vertices && !self.counts_resources()
    }

    /// Whether this is one of its own fields at the top.
    pub fn honours(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }

    /// All that may stand at the top of a request: its own fields, and the common ones.
    pub fn top_fields(&self) -> impl Iterator<Item = &'static Field> + Clone {
        self.fields.iter().chain(COMMON_FIELDS.iter().filter(|field| !self.honours(field.name)))
    }

    /// The names that mean something on a vertex or on an edge.
    fn names_on(&self, items: Items) -> Vec<&'static str> {
        let mut names = match (items, self.items) {
            (Items::Vertices, Items::Vertices) if self.has_spans() => vec!["id", "resources", "span"],
            (Items::Vertices, Items::Vertices) => vec!["id", "resources"],
            (Items::Vertices, Items::Edges) => vec!["id"],
            (Items::Edges, Items::Vertices) if self.weighs_conflicts() => vec!["source", "target", "weight"],
            (Items::Edges, Items::Vertices) => vec!["source", "target"],
            (Items::Edges, Items::Edges) => vec!["id", "source", "target", "weight"],
        };
        if items == Items::Vertices {
            names.extend(self.vertex_fields.iter().map(|field| field.name));
        }
        if names.contains(&"weight") {
            names.extend(["duration", "size"]);
        }
        names
    }
}

/// Every endpoint's name and schema, from which a message can tell where a field does mean something.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Peers(pub &'static [(&'static str, &'static Schema)]);

impl Peers {
    /// Help with a field of vertices or edges that `schema` ignores: who honours it, or which name it is close to.
    pub fn advice_on_item_field(self, schema: &Schema, items: Items, name: &str) -> Option<String> {
        let name = name.to_lowercase();
        let known = schema.names_on(items);
        if known.contains(&&*name) {
            return Some(format!("did you mean {name:?}?"));
        }
        if let Some(advice) = self.honouring(|peer| peer.names_on(items).contains(&&*name)) {
            return Some(advice);
        }
        if schema.honours(&name) {
            return Some("it belongs to the whole request, not to each item".into());
        }
        let likeness = |known: &str| strsim::jaro_winkler(&name, known);
        let nearest = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
        (likeness(nearest) > ALIKE).then(|| format!("did you mean {nearest:?}?"))
    }

    /// Says which endpoints honour a field at the top of a request, if any do.
    pub fn advice_on_top_field(self, name: &str) -> Option<String> {
        self.honouring(|peer| peer.honours(name))
    }

    fn honouring(self, honours: impl Fn(&Schema) -> bool) -> Option<String> {
        let names = self.0.iter().filter(|(_, schema)| honours(schema)).map(|(name, _)| name).join(", ");
        (!names.is_empty()).then(|| format!("it is honoured by {names}"))
    }
}

/// Other names for fields, each with the field's own.
pub(crate) const ALIASES: [(&str, &str); 6] = [
    ("jobs", "vertices"),
    ("nodes", "vertices"),
    ("conflicts", "edges"),
    ("links", "edges"),
    ("duration", "weight"),
    ("size", "weight"),
];

/// The field that an alias stands for.
#[inline]
pub(crate) fn canonical(name: &str) -> &str {
    ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, field)| field)
}
