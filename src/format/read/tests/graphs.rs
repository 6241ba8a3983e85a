//! The file formats of graphs.

use super::*;
use crate::format::{DIRECTED, Format};

fn path(edges: usize, first: usize) -> String {
    (first..first + edges).map(|vertex| format!("{vertex} {}\n", vertex + 1)).collect()
}

#[test]
fn a_first_line_that_fits_many_rows_is_a_count() {
    for first in [0, 1] {
        let document = read(&JOBS, format!("12 10\n{}", path(10, first)), "").unwrap();
        let Document { content, vertices, .. } = document;
        assert_eq!((vertices.len(), vertices.get(0).to_string(), content.edges.len()), (12, first.to_string(), 10));
        assert_eq!(content.warnings.list, []);
    }
    assert_eq!(outline(&TRAFFIC, "3 2\n1 2 5\n2 3 4\n", ""), "1 2 3 1-2=5 2-3=4");
    assert_eq!(jobs("3 2\n1 2\n3 1\n", ""), "3 2 1 3-2 1-2 3-1");
    assert_told(&JOBS, "3 2\n1 2\n3 1\n", "", "ambiguous_input", "header=count");
    assert_eq!(jobs("2 1\r\n10\t20\r\n", "header=count"), "10 20 10-20");
    assert_eq!(jobs("3 2\n10,20\n20,30\n", ""), "10 20 30 10-20 20-30");
    assert_eq!(jobs("3 1\n1 2\n", "header=count"), "1 2 3 1-2");
    assert_eq!(jobs("2\n10\t20\n", "header=count"), "10 20 10-20");
    assert_told(&JOBS, "3 5\n1 2\n", "header=count", "edge_count", "cut short");
    assert_told(&JOBS, "1 1\na b\n", "header=count", "invalid_value", "name 2");
}

#[test]
fn metis_is_read_with_or_without_weights() {
    assert_eq!(jobs("% a path and a loner\n4 2\n2\n1 3\n2\n\n", ""), "1 2 3 4 1-2 2-3");
    let weighted = "3 2 011\n7 2 5\n8 1 5 3 4\n9 2 4\n";
    assert_eq!(jobs(weighted, ""), "1=7 2=8 3=9 1-2 2-3");
    assert_eq!(outline(&TRAFFIC, weighted, ""), "1 2 3 1-2=5 2-3=4");
    let directed = read(&CYCLES, "3 3 0\n2\n3\n1\n", "").unwrap().content;
    assert_eq!((directed.edges.len(), directed.settings.flag(&DIRECTED)), (3, Some(true)));

    let ring = |n: usize| {
        format!("{n} {n}\n{}", (0..n).map(|v| format!("{} {}\n", (v + 1) % n + 1, (v + n - 1) % n + 1)).join(""))
    };
    assert_told(&JOBS, ring(4), "", "ambiguous_input", "format=metis");
    assert_told(&JOBS, ring(20), "", "ambiguous_format", "format=metis");
    assert_eq!(jobs(ring(3), "format=metis"), "1 2 3 1-2 1-3 2-3");
    assert_told(&JOBS, "3 1\n2\n3\n\n", "format=metis", "malformed", "one of its ends only");
    assert_told(&JOBS, "2 1\n2\n9\n", "format=metis", "unknown_id", "no vertex 9");
}

#[test]
fn dialects_of_dimacs_and_matrix_market_are_read() {
    assert_eq!(jobs("c a path\np tw 4 2\n1 2\nc more\n2 3\n", ""), "1 2 3 4 1-2 2-3");
    assert_eq!(jobs("p edge 2 1\nd 2 L2\nv 1 50 0\nv 2 70 0\nn 2 4\ne 1 2\n", ""), "1 2=4 1-2");
    let symmetric = "%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n2 1 5\n2 2 3\n";
    assert_eq!(outline(&TRAFFIC, symmetric, ""), "1 2 2-1=5 2-2=3");
    assert_eq!(outline(&TRAFFIC, symmetric, "full_duplex=true"), "1 2 2-1=5 1-2=5 2-2=3");
    assert_told(&TRAFFIC, symmetric, "", "ambiguous_input", "full_duplex=");
}

#[test]
fn what_networkx_writes_is_read() {
    let weighted = "0 1 {'weight': 5, 'note': 'a, b'}\n1 2 {'weight': np.float64(0.5)}\n2 3 {}\n";
    assert_eq!(outline(&TRAFFIC, weighted, ""), "0 1 2 3 0-1=5 1-2=0.5 2-3");
    assert_eq!(jobs("(0, 0) (0, 1) {}\n", ""), "(0, 0) (0, 1) (0, 0)-(0, 1)");
    assert_eq!(jobs("New York,Rome,{}\n", ""), "New York Rome New York-Rome");
    assert_eq!(jobs("#script.py\n# GMT Mon Jan  4 10:00:00 2027\n# \n0 2 1\n1 2\n2\n", ""), "0 1 2 0-2 0-1 1-2");
    assert_eq!(jobs("a: b, c\nb: c\n", "format=adjacency-list"), "a b c a-b a-c b-c");
    assert_eq!(outline(&TRAFFIC, "a b\nb a\n", "format=adjacency-list"), "a b a-b");
    let tuples =
        r#"{"nodes": [{"id": [0, "é"]}, {"id": 1.50}], "links": [{"source": [ 0,"\u00e9" ], "target": 1.50}]}"#;
    assert_eq!(jobs(tuples, ""), r#"[0,"é"] 1.50 [0,"é"]-1.50"#);
    assert_told(&JOBS, "New York Rome {}\n", "", "malformed", "spaces");
}

#[test]
fn each_line_of_cliques_is_a_resource() {
    assert_eq!(jobs("0001 0002 0003\n0002\n0003 0004\n", "format=cliques"), "0001#0 0002#0#1 0003#0#2 0004#2");
    assert_told(&JOBS, "1 2 3 4\n2\n", "", "malformed", "format=cliques");
    assert_told(&JOBS, "1 2 3\n2 4\n", "", "ignored_field", "format=cliques");
}

fn graphml(keys: &str, direction: &str, graph: &str) -> String {
    format!("<?xml version='1.0'?>\n<graphml>{keys}\n<graph edgedefault='{direction}'>\n{graph}</graph></graphml>")
}

#[test]
fn graphml_has_weights_defaults_and_a_direction() {
    let keys = "<key id='w' for='node' attr.name='weight'><default>2</default></key><key id='e' for='edge' attr.name='weight'/>";
    let graph = "<edge source='a&amp;b' target='7'><data key='e'>5</data></edge>\
        <node id='a&amp;b'><data key='w'> &#52; </data></node><node id='7'/>";
    assert_eq!(jobs(graphml(keys, "undirected", graph), ""), "a&b=4 7=2 a&b-7");
    assert_eq!(outline(&TRAFFIC, graphml(keys, "undirected", graph), ""), "a&b 7 a&b-7=5");
    let content = read(&CYCLES, graphml(keys, "directed", graph), "").unwrap().content;
    assert_eq!((content.input.format, content.settings.flag(&DIRECTED)), (Format::Graphml, Some(true)));
    let latin = b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xB3'/></graph></graphml>";
    assert_eq!(jobs(latin, ""), "ł");
}

#[test]
fn graphml_that_is_hostile_or_beyond_a_graph_is_refused() {
    let key = "<key id='w' for='node' attr.name='weight'/>";
    let laughs = "<!DOCTYPE graphml [<!ENTITY a 'ha'><!ENTITY b '&a;&a;'>]><graphml/>";
    for (body, code, words) in [
        (laughs.into(), "malformed", "never expanded"),
        (
            graphml(key, "undirected", "<node id='a'><data key='w'>&secret;</data></node>"),
            "malformed",
            "never expanded",
        ),
        (graphml("", "undirected", "<node id='&secret;'/>"), "malformed", "not valid XML"),
        (graphml("", "undirected", &"<a>".repeat(100)), "too_large", "nesting"),
        (graphml("", "undirected", "<hyperedge/>"), "invalid_value", "hyperedges"),
        (graphml("", "undirected", "<node id='a'><graph/></node>"), "invalid_value", "inside a node"),
        (graphml("", "directed", "<edge source='a' target='b' directed='false'/>"), "invalid_value", "direction"),
        ("<graphml><graph><node id='a'/>".into(), "malformed", "send all of it"),
    ] {
        assert_told(&JOBS, body, "", code, words);
    }
    assert_eq!(refusal(&JOBS, graphml("", "undirected", "<node id='a'/>\n<node id='a'/>")), (Code::RepeatedId, 5));
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (body, name) in [
        (&b"Creator \"yEd\"\ngraph\n[\n node [ id 0 ]\n]\n"[..], "GML"),
        (b"// made by hand\nstrict digraph \"wait for\" {\n a -> b\n}\n", "DOT"),
        (b"<?xml version=\"1.0\"?>\n<gexf></gexf>", "GEXF"),
        (b"*Vertices 2\n*Edges\n1 2\n", "Pajek"),
        (b"11\np edge 3 3\n\x00\x80\xc0", "binary DIMACS"),
    ] {
        assert_told(&JOBS, body, "", "malformed", name);
    }
    assert_eq!(jobs("graph theory\ntheory graph\n", ""), "graph theory graph-theory theory-graph");
}
