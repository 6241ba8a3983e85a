//! The list of all problems, with their types erased.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;
use utoipa::openapi::{RefOr, Schema as JsonSchema};

use super::Job;
use super::prepared::prepare;
use crate::format::{Error, Request, Schema, Wire, problems};
use crate::solve::{Algorithm, Problem, Sense};

/// Every problem. A row here gives it its routes, its part of the OpenAPI document and its command line.
pub(crate) static ENDPOINTS: &[Endpoint] = &[
    Endpoint::of::<problems::MaxColoring>(),
    Endpoint::of::<problems::SumMulticoloring>(),
    Endpoint::of::<problems::RobustColoring>(),
    Endpoint::of::<problems::EdgeColoring>(),
    Endpoint::of::<problems::IntervalColoring>(),
    Endpoint::of::<problems::OnlineColoring>(),
    Endpoint::of::<problems::ColorableSubgraph>(),
    Endpoint::of::<problems::FeedbackVertexSet>(),
];

/// Named JSON schemas.
pub(crate) type Components = Vec<(String, RefOr<JsonSchema>)>;

/// One problem, with its types erased.
#[derive(Debug)]
pub(crate) struct Endpoint {
    pub name: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
    pub maximizes: bool,
    pub schema: &'static Schema,
    pub prepare: fn(Request) -> Result<Arc<dyn Job>, Error>,
    pub algorithms: fn() -> Vec<AlgorithmInfo>,
    /// Adds the JSON schemas of its solution, and returns the name of the outermost.
    pub describe_solution: fn(&mut Components) -> String,
}

/// One algorithm of one problem.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct AlgorithmInfo {
    pub problem: &'static str,
    /// The value for `options.algorithm`.
    pub name: &'static str,
    pub applies_to: &'static str,
    pub guarantee: &'static str,
    pub complexity: &'static str,
    pub reference: &'static str,
}

impl Endpoint {
    const fn of<W: Wire>() -> Self {
        Self {
            name: W::Problem::NAME,
            summary: W::SUMMARY,
            example: W::EXAMPLE,
            maximizes: matches!(W::Problem::SENSE, Sense::Maximize),
            schema: &W::SCHEMA,
            prepare: prepare::<W>,
            algorithms: algorithms::<W::Problem>,
            describe_solution: describe::<W::Solution>,
        }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        ENDPOINTS.iter().find(|endpoint| endpoint.name == name)
    }
}

fn algorithms<P: Problem>() -> Vec<AlgorithmInfo> {
    let info = |&Algorithm { name, applies_to, guarantee, complexity, reference, .. }| AlgorithmInfo {
        problem: P::NAME,
        name,
        applies_to,
        guarantee,
        complexity,
        reference,
    };
    P::ALGORITHMS.iter().map(info).collect()
}

/// Adds the JSON schema of a type and of all that it holds, and returns its name.
pub(crate) fn describe<T: ToSchema>(components: &mut Components) -> String {
    T::schemas(components);
    components.push((T::name().into(), T::schema()));
    T::name().into()
}
