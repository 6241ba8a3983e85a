//! METIS graph files: `N M [FMT [NCON]]`, then one line for each vertex with its neighbours, numbered from 1.
//!
//! The three digits of `FMT` say whether a line starts with the vertex's size, whether its `NCON` weights follow, and
//! whether each neighbour has an edge's weight after it. Each edge is listed from both its ends, and `M` counts it once.
//! The directed graphs of PACE 2022 have the same form, but list only the arcs that leave a vertex.

use super::{numbered_vertex, whole};
use crate::format::draft::Draft;
use crate::format::field::FULL_DUPLEX;
use crate::format::read::parameters::Reading;
use crate::format::{DIRECTED, Decimal, Error, Place, limits};

/// Whether the whole text is a valid METIS file. Most other files fail on their first lines.
pub(in crate::format::read) fn recognises(text: &str) -> bool {
    let has_a_line_for_each_vertex = |header: &Header| {
        let mut further = lines(text).skip(1 + header.vertices);
        header.edges > 0 && further.all(|(line, _)| line.is_empty())
    };
    let header = lines(text).next().and_then(|(line, _)| Header::of(line).ok()).filter(has_a_line_for_each_vertex);
    header.is_some_and(|header| File::of(text).is_ok_and(|file| file.is_undirected || header.has_format))
}

pub(in crate::format::read) fn read(draft: &mut Draft, text: &str, _: &Reading) -> Result<(), Error> {
    let File { header, vertex_weights, arcs, arc_weights, is_undirected } = File::of(text)?;
    draft.number_vertices(1, header.vertices)?;
    for (vertex, weight) in vertex_weights.into_iter().enumerate() {
        draft.weigh_vertex(vertex, weight)?;
    }
    if header.has_sizes || header.weights_per_vertex > 1 {
        draft.content.warnings.ignored("of the numbers before a vertex's neighbours, only its first weight was read");
    }
    let settings = &mut draft.content.settings;
    if !is_undirected && !settings.has(&DIRECTED) {
        settings.set_flag(&DIRECTED, true);
    }
    let keeps_both = !is_undirected || settings.flag(&FULL_DUPLEX) == Some(true) || draft.is_directed();
    for (at, [from, to]) in arcs.into_iter().enumerate().filter(|(_, [from, to])| keeps_both || from <= to) {
        let edge = draft.add_edge([from, to])?;
        if let Some(&weight) = arc_weights.get(at) {
            draft.weigh_edge(edge, "weight", |_| Ok(weight))?;
        }
    }
    Ok(())
}

/// The lines from the header on, with their numbers. An empty one is a vertex with no neighbour.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let uncommented = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.starts_with(['%', '#']));
    uncommented.skip_while(|(line, _)| line.is_empty())
}

struct Header {
    vertices: usize,
    edges: usize,
    has_format: bool,
    has_sizes: bool,
    weights_per_vertex: usize,
    has_edge_weights: bool,
}

impl Header {
    fn of(line: &str) -> Result<Self, Error> {
        let mut words = line.split_whitespace();
        let vertices = whole(words.next(), "the number of vertices")?;
        let edges = whole(words.next(), "the number of edges")?;
        limits::VERTICES.admit(vertices)?;
        limits::EDGES.admit(edges)?;
        let format = words.next();
        let flags = u8::from_str_radix(format.unwrap_or("0"), 2).ok().filter(|&flags| flags < 8);
        let weights = whole(words.next().or(Some("1")), "the number of weights")?;
        let (Some(flags), None) = (flags, words.next()) else {
            return Err(Error::malformed(
                "a METIS file starts with `VERTICES EDGES`, and perhaps a format such as 011",
            ));
        };
        Ok(Self {
            vertices,
            edges,
            has_format: format.is_some(),
            has_sizes: flags & 4 != 0,
            weights_per_vertex: if flags & 2 != 0 { weights.max(1) } else { 0 },
            has_edge_weights: flags & 1 != 0,
        })
    }
}

struct File {
    header: Header,
    vertex_weights: Vec<Decimal>,
    arcs: Vec<[u32; 2]>,
    arc_weights: Vec<Decimal>,
    is_undirected: bool,
}

impl File {
    fn of(text: &str) -> Result<Self, Error> {
        let mut lines = lines(text);
        let (first, top) = lines.next().unwrap_or(("", 1));
        let header = Header::of(first).map_err(|error| error.at(Place::Line(top)))?;
        let mut file = Self {
            header,
            vertex_weights: Vec::new(),
            arcs: Vec::new(),
            arc_weights: Vec::new(),
            is_undirected: false,
        };
        for ((line, number), vertex) in lines.zip(1..) {
            file.line(line, vertex).map_err(|error| error.at(Place::Line(number)))?;
        }
        let (listed, promised) = (file.arcs.len(), file.header.edges);
        file.is_undirected = listed == 2 * promised && is_symmetric(&file.arcs);
        if file.is_undirected || listed == promised {
            return Ok(file);
        }
        let detail = if listed == 2 * promised {
            "some edge is listed from one of its ends only; list each from both".into()
        } else {
            format!("the file promises {promised} edges, each listed from both its ends, but lists {listed} neighbours")
        };
        Err(Error::malformed(detail).at(Place::Line(top)))
    }

    fn line(&mut self, line: &str, vertex: usize) -> Result<(), Error> {
        let Header { vertices, edges, has_sizes, weights_per_vertex, has_edge_weights, .. } = self.header;
        if vertex > vertices {
            let too_many = || Error::malformed(format!("the file promises {vertices} vertices, and has more lines"));
            return if line.is_empty() { Ok(()) } else { Err(too_many()) };
        }
        let mut words = line.split_whitespace().skip(has_sizes.into());
        let weight = |word: Option<&str>| {
            word.ok_or_else(|| Error::malformed("the line ends where a weight should be"))?.parse()
        };
        for at in 0..weights_per_vertex {
            let weight = weight(words.next())?;
            if at == 0 {
                self.vertex_weights.push(weight);
            }
        }
        while let Some(word) = words.next() {
            if self.arcs.len() == 2 * edges {
                return Err(Error::malformed(format!("the file promises {edges} edges, and has more")));
            }
            self.arcs.push([vertex as u32, numbered_vertex(Some(word), vertices)?]);
            if has_edge_weights {
                self.arc_weights.push(weight(words.next())?);
            }
        }
        Ok(())
    }
}

/// Whether each arc has one of its own the other way.
pub(in crate::format::read) fn is_symmetric(arcs: &[[u32; 2]]) -> bool {
    let mut forward: Vec<[u32; 2]> = arcs.iter().copied().filter(|[from, to]| from < to).collect();
    let mut backward: Vec<[u32; 2]> =
        arcs.iter().filter(|[from, to]| from > to).map(|&[from, to]| [to, from]).collect();
    forward.sort_unstable();
    backward.sort_unstable();
    forward == backward
}
