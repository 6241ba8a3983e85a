//! The searches. All but that for job shops work on an *activity list*: an order of the jobs, each after its
//! predecessors, from which the serial scheme builds a schedule.

mod annealing;
mod genetic;
mod lists;
mod shop;
mod shop_graph;

pub(super) use annealing::Annealer;
pub(super) use genetic::Population;
pub(super) use lists::sample;
pub(super) use shop::{JOB_SHOP, ShopSearch};
