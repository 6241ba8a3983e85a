//! Tables of fields. One table drives the readers, the query parameters, the flags and the OpenAPI document.

use super::{Decimal, Error};

/// A named value that a request may hold.
#[derive(Debug)]
pub(crate) struct Field {
    pub name: &'static str,
    pub kind: Kind,
    /// One or two sentences for the OpenAPI document and the command line's help.
    pub about: &'static str,
}

/// The type and the range of a field. Fields of vertices are always single numbers.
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
    Text,
    Choice(&'static [&'static str]),
    /// A list of amounts.
    Amounts,
    /// A list of lists of vertex ids.
    IdLists,
    /// A list of equally long lists of amounts.
    Matrix,
}

impl Kind {
    /// A whole number from 1.
    pub const NATURAL: Self = Self::Count(1, i64::MAX as u64);

    /// Whether one query parameter or flag can hold it.
    pub fn is_scalar(self) -> bool {
        !matches!(self, Self::Amounts | Self::IdLists | Self::Matrix)
    }
}

impl Field {
    /// Checks the range of a number, or of one entry of a list.
    #[inline]
    pub fn admit(&self, number: Decimal) -> Result<Decimal, Error> {
        let (holds, wanted) = match self.kind {
            Kind::Amount | Kind::Amounts | Kind::Matrix => (number >= Decimal::ZERO, "0 or more"),
            Kind::Positive => (number > Decimal::ZERO, "above 0"),
            Kind::Fraction => (number > Decimal::ZERO && number < Decimal::ONE, "between 0 and 1"),
            _ => (true, ""),
        };
        if holds { Ok(number) } else { Err(Error::invalid(format!("{} must be {wanted}, not {number}", self.name))) }
    }
}

pub(crate) const WEIGHT: Field = Field {
    name: "weight",
    kind: Kind::Amount,
    about: "Duration or size; 1 by default. Also read as `duration` and `size`.",
};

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
    /// The numbers that each vertex may have.
    pub vertex_fields: &'static [Field],
}

impl Schema {
    /// The position in `vertex_fields` of a name or its alias.
    #[inline]
    pub fn column(&self, name: &str) -> Option<usize> {
        let name = canonical(name);
        self.vertex_fields.iter().position(|field| field.name == name)
    }
}

/// The field that an alias stands for.
#[inline]
pub(crate) fn canonical(name: &str) -> &str {
    match name {
        "jobs" | "nodes" => "vertices",
        "conflicts" | "links" => "edges",
        "duration" | "size" => "weight",
        other => other,
    }
}
