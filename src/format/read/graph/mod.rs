//! The file formats of graphs, each of which says what its values are.

pub(super) mod dimacs;
pub(super) mod graphml;
pub(super) mod matrix_market;
pub(super) mod metis;
pub(super) mod networkx;
pub(super) mod pace;

use std::str::SplitWhitespace;

use crate::format::error::excerpt;
use crate::format::{Code, Error, Place};

/// Calls `read` with each line and its number, and places its error.
fn each_line(text: &str, mut read: impl FnMut(&str, usize) -> Result<(), Error>) -> Result<(), Error> {
    for (line, number) in text.lines().zip(1..) {
        read(line, number).map_err(|error| error.at(Place::Line(number)))?;
    }
    Ok(())
}

/// A count or a position in a file.
#[inline]
fn whole(word: Option<&str>, what: &str) -> Result<usize, Error> {
    let word = word.ok_or_else(|| Error::malformed(format!("the line ends where {what} should be")))?;
    word.parse().map_err(|_| Error::malformed(format!("{what} must be a whole number, not {:?}", excerpt(word))))
}

/// A vertex of a file that numbers them from 1 to `count`.
#[inline]
fn numbered_vertex(word: Option<&str>, count: usize) -> Result<u32, Error> {
    let vertex = whole(word, "a vertex")?;
    if (1..=count).contains(&vertex) {
        return Ok(vertex as u32);
    }
    Err(Error::new(Code::UnknownId, format!("there is no vertex {vertex}; the file numbers them 1 to {count}")))
}

/// Refuses anything but a comment at the end of a line.
#[inline]
fn end_of_line(mut words: SplitWhitespace) -> Result<(), Error> {
    match words.next().filter(|word| !word.starts_with(['#', '%'])) {
        Some(word) => {
            Err(Error::malformed(format!("{:?} is left over at the end of the line; remove it", excerpt(word))))
        }
        None => Ok(()),
    }
}
