//! The service as a caller meets it: the real binary, on a real socket.

mod documents;
mod files;
mod max_coloring;
mod requests;
mod server;
mod serving;
