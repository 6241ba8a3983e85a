//! What a problem must provide to be reached from outside.

use serde::Serialize;
use utoipa::ToSchema;

use super::write::Chart;
use super::{Blame, Clock, Document, Error, Explanation, Id, Ids, PlanRow, Scale, Schema, StatedTimes};
use crate::solve::{Finding, Problem};

/// An instance together with what it takes to speak of it in the caller's ids and units.
pub(crate) trait Wire: Send + Sync + Sized + 'static {
    type Problem: Problem;
    /// The answer's `solution`.
    type Solution: Serialize + ToSchema;
    /// One row of its `schedule`.
    type Row: Serialize;

    const SCHEMA: Schema;
    /// What the endpoint does, in one line.
    const SUMMARY: &'static str;
    /// A realistic request from `examples/`. It appears in the OpenAPI document, and a test solves it.
    const EXAMPLE: &'static str;
    /// The columns that its rows always have, for a table that has no row.
    const COLUMNS: &'static [&'static str];
    /// Whether judging a plan takes a search, so that its objective depends on the time that this is given.
    const OBJECTIVE_IS_SEARCHED_FOR: bool = false;

    fn read(document: &mut Document) -> Result<Self, Error>;

    /// The instance, the ids of what is scheduled, and the scale that the objective counts in.
    fn parts(&self) -> (&Self::Problem, &Ids, Scale);

    /// What a row of the caller's plan says about its item.
    fn placement(&self, item: usize, row: &PlanRow) -> Result<<Self::Problem as Problem>::Placement, Finding>;

    /// What is wrong with the times in a valid plan's rows, where its placements alone decide those times.
    fn check_times(&self, _: &<Self::Problem as Problem>::Solution, _: &[StatedTimes]) -> Vec<Finding> {
        Vec::new()
    }

    /// A solution that has passed the checker, in the caller's terms.
    fn write(&self, solution: &<Self::Problem as Problem>::Solution, clock: &Clock) -> Self::Solution;

    /// The rows, for a table.
    fn schedule(solution: &Self::Solution) -> &[Self::Row];

    fn chart(&self, solution: &Self::Solution) -> Chart;

    /// What the chart calls an item.
    fn label(&self, item: usize) -> Id {
        self.items().get(item)
    }

    /// The items that are not where the `initial` plan had them, where a solution lists those.
    fn moved(_: &Self::Solution) -> &[Id] {
        &[]
    }

    /// What can be said about the items of a bottleneck, if the problem has those.
    fn explain(&self, _: Blame) -> Explanation {
        Explanation::default()
    }

    /// The entries that solving takes beyond those of the request.
    fn implied_entries(&self) -> usize {
        0
    }

    /// The most bytes that ids take in an answer. Each is written in its row, and in two lists at most.
    fn id_bytes(&self) -> usize {
        let items = self.items();
        3 * (0..items.len()).map(|item| items.written_len(item)).sum::<usize>()
    }

    fn instance(&self) -> &Self::Problem {
        self.parts().0
    }

    fn items(&self) -> &Ids {
        self.parts().1
    }

    fn objective_scale(&self) -> Scale {
        self.parts().2
    }
}
