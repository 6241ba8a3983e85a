//! Job scheduling: a start and a machine for each job, under the rules of real work.
//!
//! Jobs may conflict, hold amounts of resources, read resources that others hold, belong to families, follow one another,
//! be limited to some machines, and have releases, deadlines and pins. With conflicts and order alone this is mixed graph
//! colouring; with counted resources it is project scheduling.
//!
//! ```
//! use chromasched::Options;
//! use chromasched::job_scheduling::{Instance, Job, Rules};
//!
//! // Two tests that wait for a build, on two runners.
//! let mut jobs = vec![Job::new(3), Job::new(2), Job::new(4)];
//! jobs[1].after = vec![0];
//! jobs[2].after = vec![0];
//! let mut rules = Rules::default();
//! rules.machines = Some(2);
//!
//! let outcome = Instance::new(jobs, rules)?.solve(&Options::default())?;
//! assert_eq!(outcome.solution().unwrap().starts(), [0, 3, 3]);
//! # Ok::<(), chromasched::Error>(())
//! ```

mod auto;
mod bounds;
mod check;
mod dispatch;
mod exact;
mod instance;
mod model;
mod obstacles;
mod opening;
mod priority;
mod problem;
mod profile;
mod relaxation;
mod rules;
mod schedule;
mod search;
mod serial;
#[cfg(test)]
mod tests;

pub use instance::Instance;
pub use rules::Rules;
pub use schedule::{Placement, Schedule};

pub use super::job::{Job, Objective};
