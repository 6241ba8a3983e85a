//! What was read, as every answer reports it.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

/// The formats that are read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Format {
    #[default]
    Json,
    Csv,
    Xlsx,
    EdgeList,
    AdjacencyList,
    Cliques,
    Matrix,
    MatrixMarket,
    Dimacs,
    Metis,
    Graphml,
}

impl Format {
    /// The values of the parameter `format`, in the order of [`Self::ALL`].
    pub const NAMES: &[&str] = &[
        "json",
        "csv",
        "xlsx",
        "edge-list",
        "adjacency-list",
        "cliques",
        "matrix",
        "matrix-market",
        "dimacs",
        "metis",
        "graphml",
    ];
    const ALL: [Self; Self::NAMES.len()] = [
        Self::Json,
        Self::Csv,
        Self::Xlsx,
        Self::EdgeList,
        Self::AdjacencyList,
        Self::Cliques,
        Self::Matrix,
        Self::MatrixMarket,
        Self::Dimacs,
        Self::Metis,
        Self::Graphml,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|&known| known == name).map(|at| Self::ALL[at])
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// What the body was read as. If this is not what you meant, the rest of the answer is about another problem.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
pub(crate) struct Input {
    pub format: Format,
    pub vertices: usize,
    /// A conflict that is listed twice counts once. Those that resources and spans imply are not counted.
    pub edges: usize,
    /// The number of different resources.
    pub resources: usize,
    /// For a table with a header: each heading, with the field that it was read as, or `null`.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_object")]
    #[schema(value_type = std::collections::HashMap<String, Option<String>>, required = false)]
    pub columns: Vec<(String, Option<&'static str>)>,
    /// For a workbook: the sheet that was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub sheet: Option<String>,
    /// For a request with times: the unit of the answer's numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub time_unit: Option<&'static str>,
    /// For a request with dates or clock times: when the time 0 is.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub origin: Option<String>,
}

fn as_object<S: Serializer>(pairs: &[(String, Option<&str>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(heading, field)| (heading, field)))
}

#[cfg(test)]
mod tests {
    use super::Format;

    #[test]
    fn a_format_has_one_name_in_requests_and_answers() {
        for &name in Format::NAMES {
            let format = Format::named(name).unwrap();
            assert_eq!((format.name(), serde_json::to_value(format).unwrap()), (name, name.into()));
        }
    }
}
