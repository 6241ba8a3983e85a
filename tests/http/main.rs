//! The service as a caller meets it: the real binary, on a real socket.

mod batch_scheduling;
mod bottlenecks;
mod documents;
mod edge_coloring;
mod exactness;
mod files;
mod forms;
mod interval_coloring;
mod invariance;
mod job_scheduling;
mod max_coloring;
mod online_coloring;
mod origins;
mod planning_again;
mod reading;
mod recipes;
mod requests;
mod robust_coloring;
mod server;
mod serving;
mod solves;
mod subgraphs;
mod sum_multicoloring;
mod timetabling;
mod wording;
