//! Clock times, dates and durations, in and out.
//!
//! Solvers count in numbers: so many of the request's `time_unit` since its `origin`. Either may be known only when the
//! whole request has been seen, so a request with times is read twice. The first reading is a survey, from which the
//! [`Clock`] is settled; the second turns each time into its number.

mod clock;
mod date;
mod dial;
mod duration;
mod moment;
mod notation;
mod serials;
mod survey;
mod times;
mod unit;
mod zone;

pub(crate) use clock::{Clock, Period};
pub(super) use dial::is_clock_time;
pub(super) use duration::{first_amount, is_duration};
pub(super) use moment::{is_moment, readings, share_half_day};
pub(super) use notation::Notation;
pub(super) use times::Times;
