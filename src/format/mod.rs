//! The outside world: what requests and answers look like.
//!
//! ```text
//! bytes -> read -> Draft -> Document -> Wire::read -> instance      solution -> Wire::write -> write -> bytes
//! ```

mod answer;
mod bottleneck;
mod caller;
mod content;
mod decimal;
mod document;
mod draft;
mod error;
mod field;
mod id;
mod input;
mod jobs;
mod json;
pub(crate) mod limits;
mod numbers;
pub(crate) mod options;
mod plan;
mod pool;
pub(crate) mod problems;
pub(crate) mod read;
mod scale;
mod settings;
mod slots;
mod spelling;
mod time;
mod timed_jobs;
mod warning;
mod wire;
mod wording;
pub(crate) mod write;

pub(crate) use answer::{Status, Summary, Verdict, Violation};
pub(crate) use bottleneck::{Blame, Bottleneck, Explanation};
pub(crate) use caller::Caller;
pub(crate) use decimal::Decimal;
pub(crate) use document::Document;
pub(crate) use error::{Code, Error, Place};
#[cfg(feature = "service")]
pub(crate) use field::ALIASES;
pub(crate) use field::{COMMON_FIELDS, DIRECTED, Field, Items, Kind, Naming, Peers, Schema, WEIGHT};
pub(crate) use id::{Id, Ids};
pub(crate) use input::{Format, Input};
pub(crate) use limits::Room;
pub(crate) use options::OPTIONS;
pub(crate) use plan::{Matched, Plan, PlanRow, StatedTimes};
pub(crate) use pool::Pool;
pub(crate) use read::Request;
pub(crate) use scale::Scale;
pub(crate) use time::{Clock, Period};
pub(crate) use warning::Warning;
pub(crate) use wire::Wire;
pub(crate) use wording::Wording;
pub(crate) use write::Output;
