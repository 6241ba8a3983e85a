//! Each problem as callers see it, a file each.

mod batch_scheduling;
mod batches;
mod colorable_subgraph;
mod edge_coloring;
mod feedback_vertex_set;
mod interval_coloring;
mod job_scheduling;
mod locks;
mod max_coloring;
mod online_coloring;
mod robust_coloring;
mod sum_multicoloring;
mod timetabling;

pub(crate) use batch_scheduling::BatchScheduling;
pub(crate) use colorable_subgraph::ColorableSubgraph;
pub(crate) use edge_coloring::EdgeColoring;
pub(crate) use feedback_vertex_set::FeedbackVertexSet;
pub(crate) use interval_coloring::IntervalColoring;
pub(crate) use job_scheduling::JobScheduling;
pub(crate) use max_coloring::MaxColoring;
pub(crate) use online_coloring::OnlineColoring;
pub(crate) use robust_coloring::RobustColoring;
pub(crate) use sum_multicoloring::SumMulticoloring;
pub(crate) use timetabling::Timetabling;
