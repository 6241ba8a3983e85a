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
pub(crate) mod limits;
pub(crate) mod options;
mod plan;
pub(crate) mod problems;
pub(crate) mod read;
mod settings;
mod wire;
pub(crate) mod write;

pub(crate) use answer::{Status, Summary, Verdict, Violation, Warning};
pub(crate) use decimal::{Decimal, Scale};
pub(crate) use document::Document;
pub(crate) use error::{Code, Error, Place};
pub(crate) use field::{Field, Items, Kind, Schema, WEIGHT};
pub(crate) use id::{Id, Ids};
pub(crate) use options::OPTIONS;
pub(crate) use plan::{Matched, Plan, PlanRow};
pub(crate) use read::Request;
pub(crate) use wire::Wire;
pub(crate) use write::Output;
