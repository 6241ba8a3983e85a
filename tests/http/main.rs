//! The service as a caller meets it: the real binary, on a real socket.

mod documents;
mod files;
mod interval_coloring;
mod max_coloring;
mod online_coloring;
mod requests;
mod server;
mod serving;
