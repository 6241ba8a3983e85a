//! The service as a caller meets it: the real binary, on a real socket.

mod documents;
mod max_coloring;
mod requests;
mod server;
mod serving;
mod sum_multicoloring;
