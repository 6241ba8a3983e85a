//! Clock times, dates and durations, in and out.
//!
//! Solvers count in numbers: so many of the request's `time_unit` since its `origin`. Either may be known only when the
//! whole request has been seen, so a request with times is read twice. The first reading is a survey, from which the
//! [`Clock`] is settled; the second turns each time into its number.

mod clock;
mod parse;
mod survey;
mod unit;

pub(crate) use clock::{Clock, Period};
pub(super) use parse::{is_clock_time, is_duration, is_moment};
pub(super) use survey::Times;
pub(super) use unit::Unit;
