//! Tells a file's format from its first lines, and names the formats that are known but not read.

use super::graph::{dimacs, graphml, matrix_market, metis, networkx, pace};
use super::parameters::Reading;
use crate::format::draft::Draft;
use crate::format::{Error, Format};

/// The sign of a format that is not read is sought in this many bytes from the top.
const BYTES_SAMPLED: usize = 4096;

pub(super) type Reader = fn(&mut Draft, &str, &Reading) -> Result<(), Error>;

/// The format and the reader of a file that says what its values are; `None` for a table.
pub(super) fn graph_file(text: &str, reading: &Reading) -> Option<(Format, Reader)> {
    let may_be = |format| reading.format.is_none_or(|named| named == format);
    let is =
        |format, recognises: fn(&str) -> bool| reading.format.map_or_else(|| recognises(text), |named| named == format);
    let is_said_to_be_a_table = reading.first_line.is_some() || reading.columns.is_some();
    if is(Format::MatrixMarket, matrix_market::recognises) {
        Some((Format::MatrixMarket, matrix_market::read))
    } else if is(Format::Graphml, graphml::recognises) {
        Some((Format::Graphml, graphml::read))
    } else if may_be(Format::EdgeList) && pace::recognises(text) {
        Some((Format::EdgeList, pace::read))
    } else if is(Format::Dimacs, dimacs::recognises) {
        Some((Format::Dimacs, dimacs::read))
    } else if may_be(Format::EdgeList) && !is_said_to_be_a_table && networkx::recognises(text) {
        Some((Format::EdgeList, networkx::read))
    } else if may_be(Format::AdjacencyList) && !is_said_to_be_a_table && networkx::recognises_multiline(text) {
        Some((Format::AdjacencyList, networkx::read_multiline))
    } else if reading.format == Some(Format::Metis) {
        Some((Format::Metis, metis::read))
    } else {
        None
    }
}

fn not_read(format: &str, cure: &str) -> Error {
    Error::malformed(format!("the body is {format}, which is not read; {cure}"))
}

fn convert_with(networkx_reader: &str) -> String {
    format!("convert it with networkx, as nx.write_graphml(nx.{networkx_reader}(FILE), \"graph.graphml\")")
}

/// Refuses the binary formats that people may try.
pub(super) fn refuse_unread_bytes(body: &[u8]) -> Result<(), Error> {
    match body {
        [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
            Err(not_read("a Parquet file", "save the table as CSV"))
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => Err(not_read("a PDF document", "save the table as CSV")),
        _ if is_binary_dimacs(body) => {
            Err(not_read("binary DIMACS", "convert it to the text form with the DIMACS challenge's bin2asc"))
        }
        _ => Ok(()),
    }
}

/// Such a file has the length of its preamble, the preamble with the `p` line, and then a row of bits for each vertex.
fn is_binary_dimacs(body: &[u8]) -> bool {
    let digits = body.iter().take(10).take_while(|byte| byte.is_ascii_digit()).count();
    let (length, rest) = body.split_at(digits);
    let length = str::from_utf8(length).ok().and_then(|length| length.parse().ok());
    let preamble = length.and_then(|length: usize| rest.strip_prefix(b"\n")?.get(..length));
    preamble.is_some_and(|preamble| dimacs::recognises(&String::from_utf8_lossy(preamble)))
}

/// Refuses the text formats of graphs that people may try.
pub(super) fn refuse_unread_text(text: &str) -> Result<(), Error> {
    let top = text[..text.floor_char_boundary(BYTES_SAMPLED)].trim_start();
    if top.starts_with(['{', '[']) {
        return Ok(());
    }
    if top.starts_with('<') && top.contains("<gexf") {
        return Err(not_read("GEXF", &convert_with("read_gexf")));
    }
    let is_preamble = |line: &&str| {
        line.is_empty()
            || ["#", "%", "//", "/*", "* ", "*/", "Creator ", "Version "].iter().any(|s| line.starts_with(s))
    };
    let lines: Vec<&str> = top.lines().map(str::trim).skip_while(is_preamble).take(2).collect();
    let start = lines.join(" ").to_lowercase();
    let start = start.strip_prefix("strict ").unwrap_or(&start);
    let after_keyword = start.strip_prefix("graph").or(start.strip_prefix("digraph"));
    match after_keyword.filter(|rest| rest.starts_with([' ', '\t', '[', '{'])).map(str::trim_start) {
        Some(rest) if rest.starts_with('[') => Err(not_read("GML", &convert_with("read_gml"))),
        Some(rest) if opens_a_body(rest) => Err(not_read("DOT", &convert_with("nx_pydot.read_dot"))),
        _ if start.starts_with("*vertices") || start.starts_with("*network") => {
            Err(not_read("Pajek's format", &convert_with("read_pajek")))
        }
        _ => Ok(()),
    }
}

/// Whether what follows DOT's keyword is a brace, with at most the graph's name before it.
fn opens_a_body(rest: &str) -> bool {
    rest.split_once('{').is_some_and(|(name, body)| {
        // An edge list of networkx may start `graph theory {}`.
        (name.starts_with('"') || name.split_whitespace().count() <= 1) && !body.starts_with(['}', '\''])
    })
}
