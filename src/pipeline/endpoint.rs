//! The list of all problems, with their types erased.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;
use utoipa::openapi::{RefOr, Schema as JsonSchema};

use super::Job;
use super::job::prepare;
use crate::format::{Document, Error, Peers, Request, Room, Schema, Wire, problems, read};
use crate::solve::{Algorithm, Problem, Sense};

/// Lists the endpoints, and beside them their schemas alone, which is all that the readers may know of them.
macro_rules! endpoints {
    ($($wire:ident),+ $(,)?) => {
        /// Every problem. A row here gives it its routes, its part of the OpenAPI document and its command line.
        pub(crate) static ENDPOINTS: &[Endpoint] = &[$(Endpoint::of::<problems::$wire>()),+];
        static PEERS: Peers = Peers(&[$((<problems::$wire as Wire>::Problem::NAME, &problems::$wire::SCHEMA)),+]);
    };
}

endpoints![
    MaxColoring,
    SumMulticoloring,
    RobustColoring,
    EdgeColoring,
    IntervalColoring,
    OnlineColoring,
    ColorableSubgraph,
    FeedbackVertexSet,
    JobScheduling,
    BatchScheduling,
    Timetabling,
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
    /// The columns that the rows of its schedules always have.
    pub columns: &'static [&'static str],
    job: fn(Document, Request) -> Result<Arc<dyn Job>, Error>,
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
            columns: W::COLUMNS,
            job: prepare::<W>,
            algorithms: algorithms::<W::Problem>,
            describe_solution: describe::<W::Solution>,
        }
    }

    /// Reads and validates a request. `room` is asked for the memory that unpacking a workbook takes.
    pub fn prepare(&self, request: Request, room: Room) -> Result<Arc<dyn Job>, Error> {
        let job = read::document(self.schema, PEERS, request, room).and_then(|document| (self.job)(document, request));
        job.map_err(|error| request.caller.reword_error(error))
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
