//! Online colouring with bandwidths: put requests onto as few channels as possible.
//!
//! Each request takes its weight out of one channel's capacity throughout its span. The named algorithms decide on
//! each request as it arrives; `auto` sees them all. A channel is a *colour*.

mod algorithms;
mod auto;
mod bounds;
mod check;
mod coloring;
mod exact;
mod first_fit;
mod instance;
mod local_search;
mod problem;
mod profile;
mod sweep;
#[cfg(test)]
mod tests;

pub use coloring::Coloring;
pub use instance::Instance;
