//! Robust coloring: batches when each duration is only known to lie in a range (min-max regret; Dahal 2017, chapter 5).
//!
//! A *scenario* picks a weight in each range. A batching's *regret* there is its cost less that of the best
//! *alternative* batching there, and the aim is the batching whose maximum regret is least. Even that of one given
//! batching is hard to find, so a solution carries both a proved upper bound on it, which is the objective, and the
//! worst case that was found.
//!
//! The method is *scenario generation*. The *master* problem finds the batching that does best in a pool of scenarios,
//! which bounds the optimum from below. *Separation* finds that batching's worst case, which joins the pool.

mod algorithms;
mod auto;
mod bipartite;
mod branch_and_price;
mod certified;
mod certify;
mod check;
mod exact_loop;
mod heuristic_loop;
mod instance;
mod kempe;
mod master;
mod pool;
mod problem;
mod scenario;
mod separation;
#[cfg(test)]
mod tests;

pub use certified::Certified;
pub use instance::Instance;
pub use scenario::Scenario;

pub use super::batching::Batching;
