//! What every search shares: when to stop ([`Budget`]), the best so far ([`Incumbent`]), and a way to run several
//! searches at once ([`portfolio`]).

mod budget;
mod cores;
mod finding;
mod incumbent;
mod portfolio;
mod random;
mod sat;
mod signal;

pub(crate) use budget::{Budget, Terms};
pub(crate) use cores::Cores;
pub use finding::Finding;
pub(crate) use incumbent::{Found, Incumbent, Sense, Standing};
pub(crate) use portfolio::{Task, portfolio};
pub(crate) use random::Random;
pub(crate) use sat::{Lit, Sat};
pub use signal::{Signal, Stop};

pub(crate) use crate::graph::{Spent, Step};
