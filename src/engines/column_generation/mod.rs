//! Branch and price for colourings (Mehrotra and Trick 1996).
//!
//! The master problem covers the vertices with fractions of independent sets. There are too many of those to list, so
//! *column generation* solves it on a few, and asks the [`Model`] for others of negative reduced cost. A model may also
//! add rows that the solution violates. While the cover is fractional, the search branches on two vertices: they get
//! the same colour, or they conflict (Zykov's rule). Either way the node is again a graph, so pricing stays the same.
//!
//! The linear programs run on floating point and only steer. Each bound is recomputed by the model, in integers.

mod master;
mod model;
mod node;
mod tree;

pub(crate) use model::{Duals, Formulation, Model, Pricing};
pub(crate) use node::{Column, Cover, Node};
pub(crate) use tree::{BranchAndPrice, TreeParams};
