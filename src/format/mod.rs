//! The outside world: what requests and answers look like, and the one way from the first to the second.
//!
//! ```text
//! bytes -> read -> Document -> Wire::read -> instance -> solve -> check -> Wire::write -> bytes
//! ```

mod answer;
mod decimal;
mod document;
mod draft;
mod error;
mod field;
mod id;
mod job;
pub(crate) mod limits;
mod options;
mod plan;
mod problems;
pub(crate) mod read;
mod settings;
mod wire;
pub(crate) mod write;

pub(crate) use answer::{Status, Summary, Verdict, Warning};
pub(crate) use decimal::{Decimal, Scale};
pub(crate) use document::Document;
pub(crate) use error::{Code, Error, Place};
pub(crate) use field::{Field, Items, Kind, Schema, WEIGHT};
pub(crate) use id::{Id, Ids};
pub(crate) use job::{Answer, Job, Request, Watcher};
pub(crate) use options::OPTIONS;
pub(crate) use plan::{Plan, PlanRow};
pub(crate) use problems::{AlgorithmInfo, Components, ENDPOINTS, Endpoint, describe};
pub(crate) use wire::Wire;
pub(crate) use write::Output;
