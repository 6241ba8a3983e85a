//! What the library offers beyond each problem's own instance: plans, and whole requests.

mod plans;
mod request;

pub use request::{Answer, Request, RequestError};
